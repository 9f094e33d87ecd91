/* Decides which named boundaries the facets of a mesh belong to. */
#pragma once

#include "core/mesh/geometry.h"

/* Facets come in with their surface, or for a mesh file with their group. A facet joins a cap if
 * phi is at that end of the part all over it, and any further wall that passes through all its
 * nodes. Without a bulk material a cap belongs to no wall: it is one of the ropes or membranes. */
void bt_mesh_name_facets(BtMesh *mesh, const BtGeometry *geometry, BtInterval part);
