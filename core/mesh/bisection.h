/* One round of conforming local refinement, for cells of any kind.
 *
 * Edges are chosen for halving first. With an edge go those opposite it in quadrilaterals, and the
 * longest edge of each triangle that it is in. Then each cell is cut at its chosen edges, the
 * longest first, so neighbours cut their common side alike (Plaza and Carey's skeleton-based
 * bisection). Unless there are tetrahedra, a triangle with three such edges gives four similar
 * ones (red-green-blue refinement). Children are of their parent's kind and orientation. */
#pragma once

#include "core/mesh/mesh.h"

/* How many more rounds halve all edges of a cell, and those at each of its corners. */
typedef struct {
    guint8 all, towards[8];
} BtHalvings;

typedef struct {
    int parent;
    BtCell cell;
    guint8 corners[8]; /* each is the mean of some corners of the parent, given as bits */
} BtChild;

#define BT_OWN_CORNERS                                                                             \
    { 1, 2, 4, 8, 16, 32, 64, 128 }

/* The BtChild of all elements, by parent; one that is not cut is its own child. Edges are not
 * halved below `shortest`. NULL if there is nothing to halve. */
GArray *bt_mesh_bisect(const BtMesh *mesh, const BtHalvings *halvings, double shortest);

/* The same, for just the edges whose ends have opposite signs. Only simplices may have such. */
GArray *bt_mesh_bisect_between(const BtMesh *mesh, const int *signs);

/* What is left for the children to do. Free it with g_free(). */
BtHalvings *bt_halvings_inherit(const BtHalvings *halvings, const GArray *children);

/* The children as a mesh of the same order, with the parents' shape, phi and boundaries. Unless it
 * is NULL, shares[4 child + corner] tells how far along its edge a corner lies, in place of 1/2. */
BtMesh *bt_mesh_of_children(const BtMesh *mesh, const GArray *children, const double *shares,
                            GCancellable *cancellable);

/* Hands facets and ridges on to a mesh of BtChild, for which it only matters between which corners
 * of their parents their own lie. */
void bt_mesh_inherit_boundaries(BtMesh *fine, const BtMesh *coarse, const GArray *children);
