/* The pressure of a nearly incompressible bulk material, as an unknown of each element.
 *
 * It adds p (J - 1) - p^2 / (2 k) to the energy, with the k of bt_solid_mixed_modulus(), and is
 * condensed in its element. The tangent has a finite k, so that it stays well conditioned and
 * positive definite. Newton's method then also is the augmented Lagrangian iteration, and converges
 * to the answer for the true k, which may be infinite. */
#pragma once

#include "core/structure/body.h"

/* By the mesh's connections: at each node of each element. NULL if the body has no such pressure.
 * Free it with g_free(). */
double *bt_body_pressure_new(const BtBody *body);

/* Starts the iteration from a pressure at each node of the mesh. */
void bt_body_guess_pressure(BtBody *body, const double *nodal);
