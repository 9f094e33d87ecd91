/* The numbers of each member that can be charted: columns of the members' table, with their labels.
 */
#pragma once

#include "core/design/member-table.h"

typedef struct {
    BtShown name;  /* of its column: "max_force", "reaction_left_x" */
    BtShown label; /* with its unit */
    bool is_stress;
} BtMemberNumber;

/* An array of BtMemberNumber: all that the members of this problem have. */
GArray *bt_member_numbers(const BtProblem *problem);

/* Fails with the names that there are. */
bool bt_member_number_find(const BtProblem *problem, const char *name, BtMemberNumber *number,
                           GError **error);
