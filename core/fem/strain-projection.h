/* The projection P of a strain, in each element, on polynomials of a lower degree.
 *
 * A stiff rope that crosses elements at an angle cannot keep its length at all their points: it
 * locks. So its law sees only P E (a B-bar method), of degree p - 2 in a triangle and p - 1 each
 * way in a quadrilateral. The geometric stiffness holds the modes that P E does not feel. */
#pragma once

#include "core/fem/assembly.h"

/* P = basis basis^T diag(rule's weights); basis[point][k] is orthonormal under the rule. */
typedef struct {
    const BtRegion *region; /* borrowed */
    double *bases[BT_N_CELLS];
    int n_terms[BT_N_CELLS];
} BtStrainProjection;

/* For a region of ropes in a plane mesh of order 2 or more. */
BtStrainProjection *bt_strain_projection_new(const BtRegion *region);
void bt_strain_projection_free(BtStrainProjection *projection);

/* In place, on a number at each point of an element, `stride` bytes apart. The adjoint under the
 * region's weights gives the stress that works on E itself. */
void bt_strain_projection_apply(const BtStrainProjection *projection, int element, bool is_adjoint,
                                void *values, size_t stride);

/* At one point: dE = direction . du/ds, and dS / d(P E). */
typedef struct {
    BtVector direction;
    double stiffness;
} BtAxialStiffness;

/* Adds the integral of stiffness (P dE)^2 to an element's matrix. `points` are the element's. */
void bt_strain_projection_add_stiffness(const BtStrainProjection *projection, int element,
                                        const BtAxialStiffness *points,
                                        const BtElementMatrix *matrix);
