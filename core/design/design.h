/* Answers what a problem asks under [sweep] and [goal]. */
#pragma once

#include "core/design/goal.h"

typedef struct {
    BtSweep *sweep; /* each is NULL if it was not asked for */
    BtGoalResult *goal;
} BtDesign;

/* Fails if the goal names no quantity, which takes no solve to tell. */
bool bt_design_check(const BtProblem *problem, GError **error);

/* `solution` is that of the source as it stands. */
bool bt_design_answer(BtDesign *design, const BtSource *source, const BtSolution *solution,
                      const BtSweepOptions *options, GError **error);
void bt_design_clear(BtDesign *design);
