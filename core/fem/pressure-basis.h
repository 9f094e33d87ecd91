/* The polynomials in which one element's pressure is sought. They jump from element to element, and
 * are few enough that holding the volume against them locks no displacement.
 *
 * With displacements of order p they have the total degree p - 1 in the reference coordinates, but
 * at most p - 2 in those of a triangle or tetrahedron. */
#pragma once

#include "core/fem/basis-table.h"

typedef struct {
    int count, n_points, n_nodes;
    double values[]; /* [function][the table's points, then the element's nodes] */
} BtPressureBasis;

/* Orthonormal under `weights`, one for each point. A function that vanishes wherever the weight is
 * positive is left out. Free it with g_free(). */
BtPressureBasis *bt_pressure_basis_new(const BtBasisTables *tables, BtCell cell, int order,
                                       const double *weights);

static inline const double *bt_pressure_basis_function(const BtPressureBasis *basis, int index) {
    return basis->values + (size_t)index * (basis->n_points + basis->n_nodes);
}
