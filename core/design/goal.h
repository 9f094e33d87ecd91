/* Finds where a number of the members takes a value, or is least or greatest. The samples at hand
 * bracket each such place, and further ones close in on it. */
#pragma once

#include "core/design/sweep.h"

typedef struct {
    GArray *at;   /* double: each c or value of the parameter that meets the goal, rising */
    double value; /* of the quantity there; NAN if nothing meets it */
    double nearest_at, nearest_value; /* the sample that comes nearest; NAN if there is none */
} BtGoalResult;

/* For the worst member, as bt_member_table_worst() has it. `options` are those of the sweep. These
 * fail if there is no such quantity, or if they are cancelled. */
BtGoalResult *bt_goal_seek_over_sweep(const BtSweep *sweep, const BtGoal *goal,
                                      const BtSweepOptions *options, GError **error);

/* Over c. In a discrete model only a fibre can be least or greatest. */
BtGoalResult *bt_goal_seek_over_members(const BtSolution *solution, const BtGoal *goal,
                                        GError **error);

void bt_goal_result_free(BtGoalResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtGoalResult, bt_goal_result_free)
