/* Makes meshes from meshes: other orders, smaller elements and other cells, on the same shape.
 * Once cancelled, they give an unfinished mesh that is only good for being thrown away. */
#pragma once

#include "core/mesh/mesh.h"

/* The same elements and facets with the nodes of another order, which may exceed BT_MAX_ORDER.
 * Nodes are numbered as the elements first use them; their points are left at 0. */
BtMesh *bt_mesh_renumber(const BtMesh *mesh, int order, GCancellable *cancellable);

/* Cuts each edge in `parts`, or with BT_INTO_QUADRILATERALS each triangle in three. Points follow
 * the old elements' maps, and so does phi, but for those quadrilaterals. */
#define BT_INTO_QUADRILATERALS 0
BtMesh *bt_mesh_subdivide(const BtMesh *mesh, int parts, int order, GCancellable *cancellable);

/* Computes the points of such a mesh again, after those of `coarse` have changed. */
void bt_mesh_follow(BtMesh *fine, const BtMesh *coarse, int parts, GCancellable *cancellable);

/* Cuts quadrilaterals or prisms into simplices, on the same nodes. */
BtMesh *bt_mesh_split_stacks(const BtMesh *mesh);

/* The nodes of the i-th of the two or three simplices that one element is cut into. */
void bt_mesh_stack_simplex(const BtMesh *mesh, int element, int i, int *nodes);
