/* The adaptive loop: solve, estimate, mark, refine. */
#pragma once

#include "core/solver/solve-state.h"

/* Finds the state's answer: it raises the order while that gains fast, and else halves the elements
 * where the estimate is greatest, until the aims are met or the work is too much. If `like` is not
 * NULL, it begins with the two meshes of that answer, and with what they have shown. */
bool bt_refinement_run(BtSolveState *state, const BtSolvedMesh *like, GError **error);
