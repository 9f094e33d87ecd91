/* Whether an answer is good enough, and whether more work on it is worth while. Work counts
 * operations, in about seconds of one core, so a result is the same on every machine. */
#pragma once

#include "core/solver/solve-state.h"

/* The share of the error that the next order or round is expected to leave. */
double bt_effort_gain(const BtEstimate *estimate, bool of_energy);

/* Whether some aim is not met, and could be within the budget by steps of which the first costs
 * `next`, and each further one `growth` times the last. */
bool bt_effort_is_worth(const BtSolveState *state, const BtEstimate *estimate, double next,
                        double growth);

/* That of solving the same elements at a higher order. */
double bt_effort_predict(const BtSolvedMesh *solved, int order);
