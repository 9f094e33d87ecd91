#include "core/solver/single-mesh.h"

#include "core/solver/narrow-peaks.h"

/* A draft may have this estimated error in its stress. */
#define DRAFT_ERROR 0.1

/* Order 3 does if order 4 changed the stress of order 2 by less than this. */
#define CUBIC_CHANGE 0.15

/* The gap leaves about 1 % in the stress. */
#define LOOSE_TOLERANCES ((BtTolerances){1e-2, 2e-2})

/* On a fixed mesh the iteration runs nearly to rounding: a convergence study measures its error. */
#define FIXED_TOLERANCES ((BtTolerances){1e-12, 5e-12})

/* A fixed mesh with more nodes is reached by way of lower orders. */
#define LARGE_MESH_NODES 2500

void bt_draft_consider(BtSolveState *state, const BtSolvedMesh *solved) {
    if (state->draft.is_final)
        return;
    bt_attempt_set(&state->draft, &solved->attempt);
    state->draft.is_final = solved->estimate->errors.stress <= DRAFT_ERROR;
    if (state->draft.resolution.order == BT_TRUSTED_ORDER &&
        solved->estimate->difference->stress < CUBIC_CHANGE)
        state->draft.resolution.order--;
}

/* After an edit of the geometry, the order and the cells are kept, but not the refinement. */
static bool renew_plan(BtSolveState *state, BtAttempt *plan, const BtProblem *before,
                       GError **error) {
    const BtProblem *problem = state->problem;
    if (!plan->series || before->dimension != problem->dimension) {
        plan->resolution.order = BT_TRUSTED_ORDER;
        plan->scheme = bt_scheme_first(problem);
    } else if (bt_mesh_series_geometry(plan->series) == state->geometry &&
               bt_problem_same_meshes(before, problem)) {
        return true;
    }
    g_clear_pointer(&plan->series, bt_mesh_series_unref);
    BtMeshSeries *series =
        bt_solve_state_series(state, bt_scheme_needs_quadrilaterals(plan->scheme, problem), error);
    plan->series = series ? bt_narrow_peaks_resolve(state, series) : NULL;
    return series != NULL;
}

bool bt_draft_solve(BtSolveState *state, BtAttempt *plan, const BtProblem *before, GError **error) {
    if (!renew_plan(state, plan, before, error))
        return false;
    plan->tolerances = LOOSE_TOLERANCES;
    plan->scheme.stations = 3;
    plan->scheme.is_estimated = false;
    return bt_solve_state_settle_for(state, *plan, error);
}

/* Ropes gain from a start only on a very large mesh, and not if sliced: a stiff one locks at
 * order 2. */
static bool gains_from_start(const BtDiscretization *quadratic, int order) {
    int dimension = quadratic->mesh->dimension;
    double nodes = quadratic->mesh->n_nodes * pow(order / 2.0, dimension);
    return dimension == 3
               ? nodes > LARGE_MESH_NODES
               : !bt_space_is_sliced(quadratic->spaces->pdata[0]) && nodes > 10 * LARGE_MESH_NODES;
}

/* Nested iteration: lower orders find a start at a fraction of the cost. One that fails is passed
 * over. */
static bool find_start(BtSolveState *state, BtAttempt attempt, GError **error) {
    int top = attempt.resolution.order;
    attempt.resolution.order = 2;
    attempt.tolerances = LOOSE_TOLERANCES;
    g_autoptr(BtDiscretization) quadratic = top < BT_TRUSTED_ORDER || state->problem->is_prescribed
                                                ? NULL
                                                : bt_solve_state_spaces(state, &attempt, NULL);
    for (; quadratic && gains_from_start(quadratic, top) &&
           attempt.resolution.order <= MIN(4, top - 2);
         attempt.resolution.order += 2) {
        if (bt_solve_state_try(state, attempt, error) == BT_ABORTED)
            return false;
        g_clear_error(error);
    }
    return true;
}

bool bt_fixed_mesh_solve(BtSolveState *state, BtResolution resolution, GError **error) {
    BtAttempt attempt = {.series = bt_solve_state_series(state, false, error),
                         .resolution = resolution,
                         .scheme.general_path = state->options->general_path,
                         .tolerances = FIXED_TOLERANCES};
    return attempt.series && find_start(state, attempt, error) &&
           bt_solve_state_settle_for(state, attempt, error);
}
