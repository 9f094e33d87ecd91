/* Where the members of a solution touch obstacles, and how hard. */
#pragma once

#include "core/results/field.h"

/* The obstacles are kept out at the points of a rule. Between those, and between the members that
 * were solved, the mesh dips into them a little. This gives a solution with obstacles its
 * `intrusions`: how deep, for each element. */
void bt_solution_find_intrusions(BtSolution *solution);

/* The deepest of them, over the greatest displacement. */
double bt_solution_intrusion(const BtSolution *solution);

/* Gives a state its `contact_pressure`: what balances its stress and its load where it has the
 * obstacle's curvature. `normal` is the undeformed one. */
void bt_state_find_contact(const BtSolution *solution, int element, const double normal[3],
                           BtState *state);

typedef struct {
    BtVector force; /* on the member */
    double measure; /* the deformed length or area that touches */
} BtContact;

/* Those of the member phi = c, one for each obstacle. Free them with g_free(). */
BtContact *bt_level_contacts(const BtSolution *solution, double c);
