/* Finds the element at a point, through a grid of the elements' boxes. */
#pragma once

#include "core/mesh/mesh.h"

/* Newton's method for X(xi) = point in one element. Returns as bt_locator_find() does. */
double bt_mesh_invert_map(const BtMesh *mesh, int element, const double point[3], double xi[3]);

typedef struct BtLocator BtLocator;

/* Borrows the mesh, whose elements have the dimension of space. */
BtLocator *bt_locator_new(const BtMesh *mesh);
void bt_locator_free(BtLocator *locator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtLocator, bt_locator_free)

/* Returns how far outside that element the point is, in xi: <= 0 inside, and INFINITY if no
 * element is near. */
double bt_locator_find(const BtLocator *locator, const double point[3], int *element, double xi[3]);
