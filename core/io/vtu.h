/* VTK files for ParaView. Each is written atomically, and holds every BtField as a point array. */
#pragma once

#include "core/results/solution.h"

/* The bulk mesh at its undeformed points, as Lagrange cells of the solved order. */
bool bt_vtu_write(const BtSolution *solution, const char *path, GError **error);

/* Deformed level sets as welded lines or triangles: those at the `count` values of `levels`; or, if
 * that is NULL, `count` equally spaced ones (0: a default), or the fibres of a discrete model. */
bool bt_vtu_write_levels(const BtSolution *solution, const double *levels, int count,
                         const char *path, GError **error);

/* NAME.pvd, and beside it NAME-0001.vtu and so on for each BtSolution of `steps`, with the load
 * factor as time. */
bool bt_pvd_write(const GPtrArray *steps, const char *path, GError **error);
