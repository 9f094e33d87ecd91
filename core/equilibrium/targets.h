/* solver.target_displacement: the greatest displacement at which each member's path ends. A single
 * level set or a bulk is one member. On an unaligned mesh the load factor is a polynomial in c, and
 * the members are the level sets at its Lobatto points. */
#pragma once

#include "core/structure/body.h"

/* Also gives the body a load factor for each member. Fails if a target is not positive. */
bool bt_targets_find(BtBody *body, double *targets, GError **error);

/* The share of its target that each member reaches with this displacement. */
void bt_targets_reach(const BtBody *body, const BtNodal *nodal, const double *targets,
                      double *reach);

/* How fast that grows along a tangent. */
void bt_targets_rates(const BtBody *body, const BtNodal *tangent, const double *targets,
                      const double *reach, double *rates);

/* As closely as the members can be measured, in a displacement with this relative error. */
bool bt_targets_are_met(const BtBody *body, const double *reach, double goal, double error);
