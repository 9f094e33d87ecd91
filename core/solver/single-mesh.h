/* Single meshes, which have no estimate: a draft for a slider that moves, and a mesh that was
 * fixed. */
#pragma once

#include "core/solver/solve-state.h"

/* One coarse mesh, loosely iterated. `plan` was made for `before`, which may be NULL, and is
 * renewed if it does not suit the problem. */
bool bt_draft_solve(BtSolveState *state, BtAttempt *plan, const BtProblem *before, GError **error);

/* Call it with each new estimate of a full solve. The first mesh that is good enough for a draft
 * becomes the state's. */
void bt_draft_consider(BtSolveState *state, const BtSolvedMesh *solved);

/* Exactly this mesh, integrated as in the paper. */
bool bt_fixed_mesh_solve(BtSolveState *state, BtResolution resolution, GError **error);
