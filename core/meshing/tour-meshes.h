/* The two meshes that the tour compares. The solver's own would not do: where it can, it lays its
 * elements along the level sets, which is faster but hides that the method does not need it. */
#pragma once

#include "core/geometry/geometry.h"

/* A coarse mesh of the bulk that ignores the level sets. NULL if none can be made, as in 3D without
 * Gmsh. */
BtMesh *bt_tour_mesh_of_bulk(BtGeometry *geometry);

/* A thin layer round the level set at c, whose base is a classical mesh of that member. NULL if
 * none can be made. */
BtMesh *bt_tour_mesh_of_member(BtGeometry *geometry, double c);
