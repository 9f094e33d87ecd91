/* From a solved mesh to a whole result. */
#pragma once

#include "core/solver/solve-state.h"

/* The mesh must have its model. One that `is_final` also gets its residual error, and all warnings.
 */
BtResult *bt_describe(const BtSolveState *state, const BtSolvedMesh *solved, bool is_final);
