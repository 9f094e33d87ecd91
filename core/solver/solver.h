/* From a problem to its result. A solver remembers its last geometry, meshes and solution, so
 * solving again after a small edit is quick. One thread uses a solver at a time. */
#pragma once

#include "core/geometry/geometry.h"
#include "core/results/result.h"
#include "core/solver/mesh-series.h"

typedef struct BtSolver BtSolver;

/* The mesh that is being solved, and how often it has been refined. All zeros while meshing. */
typedef struct {
    int order, dofs, round;
} BtProgress;

/* All zeros are good defaults. The callbacks run on the calling thread. */
typedef struct {
    int steps;   /* load steps to show if the problem names none; 0 is 1 */
    int threads; /* 0: all cores */

    /* One coarse mesh, on which the stress was within about 10 % in the last full solve. The result
     * has no estimates and no residual error. */
    bool is_draft;

    /* Ignore the layers of a swept mesh: the same answer, more slowly. */
    bool general_path;

    /* With an order, exactly this mesh is solved, whatever the problem asks. */
    BtResolution resolution;

    GCancellable *cancellable;

    /* The result has only the last load step, and bt_solver_solve_step() gives the others. */
    bool defers_steps;

    /* Now and then, the best result so far. The first is a sketch, whose errors are infinite. */
    void (*on_result)(BtResult *result, void *data);
    void (*on_progress)(BtProgress progress, void *data);
    void *data;
} BtSolveOptions;

BtSolver *bt_solver_new(void);
void bt_solver_free(BtSolver *solver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSolver, bt_solver_free)

/* The problem's geometry, borrowed until the solver's next call. Solving will reuse it. */
BtGeometry *bt_solver_survey(BtSolver *solver, BtProblem *problem, GCancellable *cancellable,
                             GError **error);

/* NULL and an error if nothing could be solved. A load that was reached only in part gives a
 * result with `failure` set. The last load step is solved first, so their number changes no answer.
 */
BtResult *bt_solver_solve(BtSolver *solver, BtProblem *problem, const BtSolveOptions *options,
                          GError **error);

/* One of the earlier load steps of the last solve, from 1, as a result of its own. It is on that
 * solve's mesh, unless it needs a finer one to be rid of a warning. */
BtResult *bt_solver_solve_step(BtSolver *solver, int step, const BtSolveOptions *options,
                               GError **error);
