/* The discrete model's fibres or sheets: the sides of elements that lie on its level sets. */
#pragma once

#include "core/mesh/mesh.h"

/* Whether phi is constant on a side, and if so its value. */
bool bt_side_is_level(const BtMesh *mesh, int element, int side, double *level);

/* Whether `level` is one of `count` equally spaced values from `min` to `max`. */
bool bt_fibres_include(double min, double max, int count, double level);

/* A mesh of any sides (BtFacet), with the same nodes as `mesh`, each facing out of its element. */
BtMesh *bt_sides_new(const BtMesh *mesh, const GArray *sides);

/* A mesh of those sides, with the same nodes as `mesh`, each side once and facing rising phi. Its
 * facets are where they end on walls or cross named interior surfaces. */
BtMesh *bt_fibres_new(const BtMesh *mesh, double min, double max, int count);

/* A mesh of the elements that lie between two level sets, with the same nodes as `mesh`: those of a
 * continuous family that has a cover. */
BtMesh *bt_band_new(const BtMesh *mesh, double min, double max);
