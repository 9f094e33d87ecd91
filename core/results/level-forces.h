/* The load on one member of the family, and the reactions of its supports. */
#pragma once

#include "core/results/solution.h"

/* Gives the load, and then the reaction of each of the problem's conditions. False, with zeros, if
 * a member has no forces of its own, as in a bulk material. */
bool bt_level_forces(const BtSolution *solution, double c, BtVector *forces);

/* The force of each obstacle on it. */
void bt_level_contact_forces(const BtSolution *solution, double c, BtVector *forces);

/* That of the solution, unless each member follows its own path. */
double bt_level_load_factor(const BtSolution *solution, double c);

/* The first maximum of that along the member's own path; NAN if it has passed none. */
double bt_level_limit_load_factor(const BtSolution *solution, double c);

/* Gives the load factors and limits of a layer's stations, over its height from 0 to 1; or those of
 * a whole part. False if they follow the common load. */
bool bt_layer_own_load(const BtSolvedPart *part, int layer, BtOwnLoad *own);
