/* Gauss rules on the reference cells. */
#pragma once

#include "core/element/cell.h"

#include <glib.h>

typedef struct {
    int n_points;
    BtVector *points;
    double *weights;
} BtQuadrature;

/* `n` points in each direction, collapsed on simplices: exact to degree 2 n - 1. */
BtQuadrature *bt_quadrature_new(BtCell cell, int n);

/* As exact, with fewer points where a symmetric rule is known: 28 and 49 on a triangle for n = 6
 * and 8, and 14, 59 and 100 on a tetrahedron for n = 3, 5 and 6. */
BtQuadrature *bt_quadrature_new_symmetric(BtCell cell, int n);

/* For a stack: that rule on its base, at `n_across` Lobatto points of its last coordinate. */
BtQuadrature *bt_quadrature_new_stacked(BtCell cell, int n, int n_across);

/* Tells the pieces of a cell apart. */
typedef guint64 BtPieceFunction(const void *data, const double xi[3]);

/* A composite rule whose boxes are halved towards the borders between pieces. NULL if the cell is
 * all one piece. */
BtQuadrature *bt_quadrature_new_cut(BtCell cell, int n, BtPieceFunction *piece_at,
                                    const void *data);

void bt_quadrature_free(BtQuadrature *rule);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtQuadrature, bt_quadrature_free)

/* Rules on [0, 1], in rising order. Lobatto's includes both ends and is exact to degree 2 n - 3. */
void bt_quadrature_gauss(int n, double *points, double *weights);
void bt_quadrature_lobatto(int n, double *points, double *weights);
