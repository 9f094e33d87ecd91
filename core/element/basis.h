/* Lagrange bases on the nodes of cell.h, of order 1 to BT_MAX_ORDER. */
#pragma once

#include "core/element/cell.h"

/* N_n(xi) for every node n, and dN_n/dxi unless `gradients` is NULL. Returns the number of nodes.
 */
int bt_basis_evaluate(BtCell cell, int order, const double xi[3], double *values,
                      BtVector *gradients);

/* The matrix [to node][from node] that takes nodal values of order `from` to the lattice of order
 * `to`, which may exceed BT_MAX_ORDER. Free it with g_free(). */
double *bt_basis_interpolation(BtCell cell, int from, int to);
