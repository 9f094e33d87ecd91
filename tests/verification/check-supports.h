/* Compares the reactions and limit loads of single members with those of a draw. */
#pragma once

#include "core/results/solution.h"
#include "tests/verification/draws.h"
#include "tests/verification/trial.h"

/* Raises the errors of BT_CHECK_WALLS, _ANCHORS, _LIMIT and _FACTOR to those of one member. What is
 * missing, or is there and should not be, is wrong by 1. */
void bt_measure_supports(const BtSolution *solution, const BtKnownMember *member,
                         double errors[BT_N_CHECKS]);
