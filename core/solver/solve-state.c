#include "core/solver/solve-state.h"

#include "core/base/clock.h"
#include "core/solver/load-path.h"

/* A state on the way to a finer mesh is shown once this much work has gone by. */
#define WORK_BETWEEN_PICTURES 0.3

/* The last solution is no start once the bounds of the domain have moved by this share of its
 * size. */
#define MAX_DOMAIN_MOVE 0.1

static void clear_solved_mesh(void *data) {
    BtSolvedMesh *solved = data;
    g_clear_pointer(&solved->model, bt_model_free);
    bt_solution_unref(solved->solution);
    g_free(solved->best_samples);
    bt_mesh_family_unref(solved->attempt.family);
}

void bt_solved_mesh_set(BtSolvedMesh **place, BtSolvedMesh *solved) {
    BtSolvedMesh *old = *place;
    *place = solved ? g_rc_box_acquire(solved) : NULL;
    if (old)
        g_rc_box_release_full(old, clear_solved_mesh);
}

void bt_solve_state_clear(BtSolveState *state) {
    bt_solved_mesh_set(&state->answer, NULL);
    bt_solved_mesh_set(&state->witness, NULL);
    bt_solved_mesh_set(&state->latest, NULL);
    g_clear_pointer(&state->first, bt_solution_unref);
}

void bt_solve_state_show(BtSolveState *state, BtSolution *solution, int step) {
    if (state->options->on_step)
        state->options->on_step(solution, step, state->steps, state->options->data);
    state->unshown_work = 0;
    state->shown_nodes = solution->mesh->n_nodes;
}

BtMeshFamily *bt_solve_state_family(BtSolveState *state, bool of_hexahedra, GError **error) {
    double start = bt_now();
    BtMeshFamily *family = bt_mesh_cache_family(state->cache, of_hexahedra, state->threads,
                                                state->options->cancellable, error);
    state->result->seconds.mesh += bt_now() - start;
    return family;
}

BtDiscretization *bt_solve_state_spaces(BtSolveState *state, const BtAttempt *attempt,
                                        GError **error) {
    double start = bt_now();
    BtDiscretization *spaces =
        bt_mesh_family_discretize(attempt->family, state->problem, attempt->resolution,
                                  attempt->scheme, state->options->cancellable, error);
    state->result->seconds.mesh += bt_now() - start;
    return spaces;
}

/* Only a convex problem has the same answer from any start. Others start anew unless nothing but
 * their loads and materials was edited. */
static bool is_good_start(const BtSolveState *state, const BtSolution *last) {
    const BtProblem *problem = state->problem;
    if (!last || last->mesh->dimension != problem->dimension || last->problem->is_prescribed ||
        !last->problem->target_displacement != !problem->target_displacement ||
        (problem->target_displacement && !state->options->is_draft))
        return false;
    if (bt_problem_same_meshes(last->problem, problem))
        return true;
    BtVector lower, upper;
    bt_mesh_bounds(last->mesh, lower, upper);
    double moved =
        bt_distance(lower, state->geometry->lower) + bt_distance(upper, state->geometry->upper);
    return bt_problem_is_convex(problem) && moved < MAX_DOMAIN_MOVE * bt_distance(lower, upper);
}

void bt_solve_state_guess(const BtSolveState *state, BtModel *model, BtSolution *from,
                          BtKinship kinship) {
    if (!state->problem->is_prescribed)
        bt_model_guess(model, from, kinship);
}

bool bt_solve_state_advance(BtSolveState *state, BtModel *model, BtAdvance advance,
                            BtTolerances tolerances, BtModelReport *report, GError **error) {
    BtResult *result = state->result;
    unsigned first = result->iterations->len;
    BtModelGoal goal = {advance, tolerances, state->options->cancellable};
    BtCost before = report->cost;
    report->log = result->iterations;
    bool is_done = bt_model_advance(model, &goal, report, error);
    for (unsigned k = first; k < result->iterations->len; k++)
        g_array_index(result->iterations, BtIteration, k).mesh = state->n_meshes - 1;
    result->seconds.assemble += report->cost.assemble - before.assemble;
    result->seconds.factor += report->cost.factor - before.factor;
    state->unshown_work += report->cost.work - before.work;
    return is_done;
}

/* Only a mesh that follows the whole path finds its limit points. Those after it inherit them. */
static bool knows_limits(const BtSolveState *state, const BtSolvedMesh *solved) {
    return !state->problem->target_displacement || state->answer ||
           solved->attempt.resolution.order >= BT_TRUSTED_ORDER;
}

static bool load_model(BtSolveState *state, BtModel *model, const BtMesh *mesh, BtAttempt attempt,
                       BtModelReport *report, GError **error) {
    const BtSolvedMesh *latest = state->latest;
    if (attempt.is_path && state->steps > 1) {
        if (!bt_load_path_sketch(state, model, report, error))
            return false;
        if ((int)state->result->steps->len + 1 < state->steps)
            return true;
        report->cost.work /= state->steps / 2.0; /* about that of the last step alone */
    } else if (latest && knows_limits(state, latest)) {
        bool same_elements =
            latest->attempt.family == attempt.family &&
            latest->attempt.resolution.refinements == attempt.resolution.refinements;
        bt_solve_state_guess(state, model, latest->solution,
                             same_elements ? BT_SAME_ELEMENTS : BT_SAME_PROBLEM);
    } else if (is_good_start(state, state->earlier)) {
        bt_solve_state_guess(state, model, state->earlier,
                             state->earlier->mesh == mesh ? BT_SAME_ELEMENTS : BT_UNRELATED);
    }
    bool persists = attempt.is_final || !latest || bt_problem_is_convex(state->problem);
    return bt_solve_state_advance(state, model, (BtAdvance){1, persists, false}, attempt.tolerances,
                                  report, error);
}

/* Takes over the model. */
static void keep(BtSolveState *state, BtAttempt attempt, BtModel *model,
                 const BtModelReport *report) {
    BtSolvedMesh *solved = g_rc_box_new(BtSolvedMesh);
    *solved = (BtSolvedMesh){.attempt = attempt,
                             .model = model,
                             .solution = bt_model_conclude(model),
                             .report = *report};
    solved->overview = bt_model_overview(model);
    bt_mesh_family_ref(attempt.family);
    bt_solved_mesh_set(&state->latest, NULL);
    state->latest = solved;
    state->work += solved->overview.set_up_work;
    if (!state->first)
        state->first = bt_solution_ref(solved->solution);
}

static BtEnding classify(const GError *error, bool is_from_meshing) {
    bool is_local = g_error_matches(error, BT_ERROR, BT_ERROR_SYSTEM) ||
                    (is_from_meshing && error->domain == BT_ERROR);
    return is_local ? BT_NOT_BUILT : BT_ABORTED;
}

static void show_news(BtSolveState *state) {
    BtSolution *best = state->answer ? state->answer->solution : NULL;
    if (best && best->mesh->n_nodes > state->shown_nodes &&
        (state->has_path || state->steps == 1) && state->unshown_work > WORK_BETWEEN_PICTURES)
        bt_solve_state_show(state, best, state->steps);
}

BtEnding bt_solve_state_try(BtSolveState *state, BtAttempt attempt, GError **error) {
    show_news(state);
    g_autoptr(BtDiscretization) spaces = bt_solve_state_spaces(state, &attempt, error);
    if (!spaces)
        return classify(*error, true);
    state->n_meshes++;
    BtModelReport report = {0};
    g_autoptr(BtModel) model =
        bt_model_new(state->problem, state->geometry, spaces, state->threads, error);
    if (!model || !load_model(state, model, spaces->mesh, attempt, &report, error))
        return classify(*error, false);
    bool is_reached = report.load_factor == 1;
    state->work += report.cost.work;
    state->has_path = state->has_path || (attempt.is_path && is_reached);
    if (is_reached || attempt.is_final)
        keep(state, attempt, g_steal_pointer(&model), &report);
    return is_reached ? BT_REACHED : BT_FELL_SHORT;
}
