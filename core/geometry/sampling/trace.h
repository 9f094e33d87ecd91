/* Cuts the domain out of a grid, with every function taken as linear in each simplex. The result
 * is conforming and has the domain's edges and corners, but its cells are of any shape and its
 * vertices are only near their surfaces.
 *
 * Where an active interior surface is live, it is traced like a wall, once, and faces its outside.
 * So in 3D an edge of the boundary's trace may have more than two cells. */
#pragma once

#include "core/geometry/sampling/grid.h"

typedef enum {
    BT_TRACE_BOUNDARY, /* cells face outward, and each lies on one surface */
    BT_TRACE_LEVEL,    /* those on the lower cap; in 3D, their edges on walls are the borders */
    BT_TRACE_INTERIOR, /* cells fill the domain, and its boundary is their borders */
} BtTracePart;

/* `open_sides`, unless NULL, gets the sides of the box that the domain reaches. */
BtComplex *bt_trace(const BtGrid *grid, BtTracePart part, unsigned *open_sides);

/* The level set phi = domain->levels.min, facing falling phi. */
BtComplex *bt_trace_level(const BtDomain *domain, double fineness);

/* Moves the vertices onto their surfaces, where those are near. */
void bt_trace_project(BtComplex *trace, const BtDomain *domain);
