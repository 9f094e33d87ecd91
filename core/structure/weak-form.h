/* The equilibrium of a body: for all test functions w, the sum of its terms
 *
 *     integral of (along_a . dw/ds_a + source . w)  -  load factor * dead load . w  =  0,
 *
 * each over its region, with tangential gradients. All of it is as the terms were last linearised.
 */
#pragma once

#include "core/structure/body.h"

/* Internal minus external forces, at every node. At a support that is its reaction. */
void bt_weak_form_residual(const BtBody *body, BtNodal *residual);

/* The external ones alone, for other values of the body's load factors; with NULL, the full load.
 */
void bt_weak_form_loads(const BtBody *body, const double *load_factors, BtNodal *forces);

/* The flux of the internal ones, at one point of a group's region. */
BtFlux bt_weak_form_flux(const BtTermGroup *group, int point);

/* Sets the matrix to a sum of parts, before any constraint. Returns the floating-point operations
 * of that. */
double bt_weak_form_matrix(const BtBody *body, BtParts parts, BtMatrix *matrix);

double bt_weak_form_energy(const BtBody *body);
