/* The numbers that each member of a family has, and that can be charted over c. */
#pragma once

#include "core/problem/units.h"
#include "core/results/level.h"

typedef struct {
    BtShown name;  /* its column in the CSV of the levels: "max_force", "reaction_left_x" */
    BtShown label; /* with its unit */
    bool is_stress;

    /* A member of BtLevel; or else a component of one of bt_level_forces(). */
    size_t offset;
    int force, axis;
} BtMemberNumber;

/* An array of BtMemberNumber: all that the members of this problem have. */
GArray *bt_member_numbers(const BtProblem *problem);

/* Fails with the names that there are. */
bool bt_member_number_find(const BtProblem *problem, const char *name, BtMemberNumber *number,
                           GError **error);

/* `size` gets what its error is relative to: the member's greatest force, for a component of one.
 */
double bt_member_number_value(const BtMemberNumber *number, const BtSolution *solution,
                              const BtLevel *level, double *size);
