#include "core/solver/nested-iteration.h"

/* A mesh with more nodes is reached by way of lower orders. */
#define LARGE_MESH_NODES 2500

/* On a fixed mesh the iteration runs nearly to rounding: a convergence study measures its error. */
#define FIXED_TOLERANCES ((BtTolerances){1e-12, 5e-12})

static bool try_lower_order(BtSolveState *state, BtAttempt attempt, int order, bool is_path,
                            GError **error) {
    g_autoptr(GError) failure = NULL;
    attempt.resolution.order = order;
    attempt.tolerances = BT_LOOSE_TOLERANCES;
    attempt.is_path = is_path;
    attempt.is_final = false;
    if (bt_solve_state_try(state, attempt, &failure) != BT_ABORTED)
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

static bool is_sliced(const BtDiscretization *spaces) {
    return bt_space_is_sliced(spaces->spaces->pdata[0]);
}

/* The highest order at which the first of ten load steps shows within a tenth of a long solve. */
static int path_order(const BtDiscretization *quadratic) {
    const BtMesh *mesh = quadratic->mesh;
    return mesh->dimension == 2 && mesh->n_nodes <= 2 * LARGE_MESH_NODES ? 4 : 2;
}

/* Ropes gain from a start only on a very large mesh, and not if sliced: a stiff one locks at
 * order 2. */
static bool gains_from_start(const BtDiscretization *quadratic, int order) {
    int dimension = quadratic->mesh->dimension;
    double nodes = quadratic->mesh->n_nodes * pow(order / 2.0, dimension);
    return dimension == 3 ? nodes > LARGE_MESH_NODES
                          : !is_sliced(quadratic) && nodes > 10 * LARGE_MESH_NODES;
}

bool bt_nested_iteration_prepare(BtSolveState *state, BtAttempt last, bool needs_start,
                                 GError **error) {
    int top = last.resolution.order;
    if (top < 3 || state->problem->is_prescribed || (state->steps == 1 && !needs_start))
        return true;
    last.resolution.order = 2;
    g_autoptr(BtDiscretization) quadratic = bt_solve_state_spaces(state, &last, NULL);
    if (!quadratic)
        return true;
    needs_start = needs_start && gains_from_start(quadratic, top);
    if (state->steps > 1 &&
        !try_lower_order(state, last, MIN(path_order(quadratic), top - 1), true, error))
        return false;
    for (int order = 2; needs_start && order <= MIN(4, top - 2); order += 2)
        if ((!state->latest || order > state->latest->attempt.resolution.order) &&
            !try_lower_order(state, last, order, false, error))
            return false;
    return true;
}

bool bt_nested_iteration_solve(BtSolveState *state, BtResolution resolution, GError **error) {
    BtAttempt attempt = {.family = bt_solve_state_family(state, false, error),
                         .resolution = resolution,
                         .scheme.general_path = state->options->general_path,
                         .tolerances = FIXED_TOLERANCES,
                         .is_final = true};
    if (!attempt.family || !bt_nested_iteration_prepare(state, attempt, true, error))
        return false;
    attempt.is_path = !state->has_path;
    if (state->latest) /* only its solution is needed, as a start */
        g_clear_pointer(&state->latest->model, bt_model_free);
    if (bt_solve_state_try(state, attempt, error) > BT_FELL_SHORT)
        return false;
    bt_solved_mesh_set(&state->answer, state->latest);
    return true;
}
