#include "core/solver/solve-state.h"

#include "core/base/clock.h"

void bt_attempt_set(BtAttempt *place, const BtAttempt *from) {
    BtMeshSeries *old = place->series;
    *place = from ? *from : (BtAttempt){0};
    if (place->series)
        bt_mesh_series_ref(place->series);
    g_clear_pointer(&old, bt_mesh_series_unref);
}

static void clear_solved_mesh(void *data) {
    BtSolvedMesh *solved = data;
    g_clear_pointer(&solved->model, bt_model_free);
    g_clear_pointer(&solved->estimate, bt_estimate_free);
    bt_solution_unref(solved->solution);
    bt_attempt_set(&solved->attempt, NULL);
    bt_attempt_set(&solved->other, NULL);
}

void bt_solved_mesh_set(BtSolvedMesh **place, BtSolvedMesh *solved) {
    BtSolvedMesh *old = *place;
    *place = solved ? g_rc_box_acquire(solved) : NULL;
    if (old)
        g_rc_box_release_full(old, clear_solved_mesh);
}

void bt_solve_state_clear(BtSolveState *state) {
    bt_solved_mesh_set(&state->answer, NULL);
    bt_solved_mesh_set(&state->latest, NULL);
    g_clear_pointer(&state->first, bt_solution_unref);
    g_clear_pointer(&state->iterations, g_array_unref);
    bt_attempt_set(&state->draft, NULL);
}

BtMeshSeries *bt_solve_state_series(BtSolveState *state, bool of_hexahedra, GError **error) {
    double start = bt_now();
    BtMeshSeries *series = bt_mesh_cache_series(state->cache, of_hexahedra, state->threads,
                                                state->options->cancellable, error);
    state->seconds.mesh += bt_now() - start;
    return series;
}

BtDiscretization *bt_solve_state_spaces(BtSolveState *state, const BtAttempt *attempt,
                                        GError **error) {
    double start = bt_now();
    BtDiscretization *spaces =
        bt_mesh_series_discretize(attempt->series, state->problem, attempt->resolution,
                                  attempt->scheme, state->options->cancellable, error);
    state->seconds.mesh += bt_now() - start;
    return spaces;
}

/* A guess would only inherit its limit loads, so to have its own, a mesh follows the whole path. */
static void guess(const BtSolveState *state, BtModel *model, const BtMesh *mesh,
                  const BtAttempt *attempt) {
    const BtSolvedMesh *latest = state->latest;
    BtSolution *from = latest ? latest->solution : state->start;
    bool inherits = state->last_step || state->options->is_draft;
    if (!from || state->problem->is_prescribed ||
        (latest && latest->report.ending != BT_PATH_REACHED) ||
        (!inherits && bt_solution_has_limits(from)))
        return;
    bool same_elements =
        latest ? latest->attempt.series == attempt->series &&
                     latest->attempt.resolution.refinements == attempt->resolution.refinements
               : bt_solution_as_drawn(from)->mesh == mesh;
    bt_model_guess(model, from,
                   same_elements                     ? BT_FROM_SAME_ELEMENTS
                   : from->problem == state->problem ? BT_FROM_OTHER_ELEMENTS
                                                     : BT_FROM_OTHER_PROBLEM,
                   state->last_step ? state->last_step : from);
}

static bool advance(BtSolveState *state, BtSolvedMesh *solved, GError **error) {
    const BtAttempt *attempt = &solved->attempt;
    bool persists = attempt->is_final || !state->latest || bt_problem_is_convex(state->problem);
    BtModelGoal goal = {state->goal, persists, attempt->tolerances, state->options->cancellable};
    guint first = state->iterations->len;
    bool is_done =
        bt_model_advance(solved->model, &goal, state->iterations, &solved->report, error);
    for (guint k = first; k < state->iterations->len; k++)
        g_array_index(state->iterations, BtIteration, k).mesh = state->n_meshes;
    state->n_meshes++;
    state->seconds.assemble += solved->report.cost.assemble;
    state->seconds.factor += solved->report.cost.factor;
    state->work += solved->report.cost.work;
    return is_done;
}

/* Takes over the model. */
static void keep(BtSolveState *state, const BtSolvedMesh *from) {
    BtSolvedMesh *solved = g_rc_box_new(BtSolvedMesh);
    *solved = *from;
    bt_mesh_series_ref(solved->attempt.series);
    solved->solution = bt_model_conclude(solved->model);
    solved->overview = bt_model_overview(solved->model, solved->solution->least_energy);
    bt_solved_mesh_set(&state->latest, NULL);
    state->latest = solved;
    state->work += solved->overview.set_up_work;
    if (!state->first)
        state->first = bt_solution_ref(solved->solution);
}

/* Each space has a recovery of its own, which its solutions keep. */
static bool serves(const BtSolution *film, const BtProblem *problem,
                   const BtDiscretization *spaces) {
    bool is_same = film && bt_problem_same_equations(film->problem, problem);
    for (guint s = 0; is_same && s < spaces->spaces->len; s++)
        is_same = g_array_index(film->parts, BtSolvedPart, s).recovery ==
                  ((const BtSpace *)spaces->spaces->pdata[s])->recovery;
    return is_same;
}

static bool fail_without_film(const BtModelReport *report, GError **error) {
    const double *range = report->missing_films.ranges[0];
    g_autofree char *where = report->missing_films.count > 0
                                 ? g_strdup_printf("phi from %.3g to %.3g", range[0], range[1])
                                 : g_strdup("some members");
    return bt_fail(
        error, BT_ERROR_NO_EQUILIBRIUM,
        "There is no form to load: no soap film exists for %s. Move the supports closer, "
        "or give the cables more force.",
        where);
}

static bool find_film(BtSolveState *state, const BtAttempt *attempt, BtModel *model,
                      GError **error) {
    const BtSolvedMesh *latest = state->latest;
    if (latest)
        bt_model_guess(model, latest->solution->film,
                       latest->attempt.series == attempt->series &&
                               latest->attempt.resolution.refinements ==
                                   attempt->resolution.refinements
                           ? BT_FROM_SAME_ELEMENTS
                           : BT_FROM_OTHER_ELEMENTS,
                       latest->solution->film);
    BtModelGoal goal = {1, true, attempt->tolerances, state->options->cancellable};
    BtModelReport report;
    g_autoptr(GArray) log = g_array_new(false, false, sizeof(BtIteration));
    if (!bt_model_advance(model, &goal, log, &report, error))
        return false;
    state->seconds.assemble += report.cost.assemble;
    state->seconds.factor += report.cost.factor;
    state->work += report.cost.work;
    return report.ending == BT_PATH_REACHED || fail_without_film(&report, error);
}

/* The film of a [form], with its `found` mesh. It is kept with the spaces, so an edit that leaves
 * the film alone does not find it again. */
static BtSolution *find_form(BtSolveState *state, const BtAttempt *attempt,
                             BtDiscretization *spaces, GError **error) {
    BtProblem *problem = state->problem->film;
    BtSolution **kept = bt_mesh_series_film(attempt->series, attempt->resolution);
    if (serves(*kept, problem, spaces))
        return bt_solution_ref(*kept);
    for (guint s = 0; s < spaces->spaces->len; s++)
        if (!bt_space_is_sliced(spaces->spaces->pdata[s])) {
            g_set_error(error, BT_ERROR, BT_ERROR_ILL_POSED,
                        "A form is found only on a layered mesh.");
            return NULL;
        }
    g_autoptr(BtModel) model =
        bt_model_new(problem, state->geometry, spaces, NULL, state->threads, error);
    if (!model || !find_film(state, attempt, model, error))
        return NULL;
    BtSolution *film = bt_model_conclude(model);
    film->found = bt_mesh_displaced(film->mesh, film->displacement);
    g_clear_pointer(kept, bt_solution_unref);
    *kept = bt_solution_ref(film);
    return film;
}

static BtEnding classify(const GError *error, bool is_from_meshing) {
    bool is_local = g_error_matches(error, BT_ERROR, BT_ERROR_SYSTEM) ||
                    g_error_matches(error, BT_ERROR, BT_ERROR_NO_EQUILIBRIUM) ||
                    (is_from_meshing && error->domain == BT_ERROR);
    return is_local ? BT_NOT_BUILT : BT_ABORTED;
}

BtEnding bt_solve_state_try(BtSolveState *state, BtAttempt attempt, GError **error) {
    g_autoptr(BtDiscretization) spaces = bt_solve_state_spaces(state, &attempt, error);
    if (!spaces)
        return classify(*error, true);
    if (state->options->on_progress)
        state->options->on_progress((BtProgress){attempt.resolution.order,
                                                 state->problem->dimension * spaces->mesh->n_nodes,
                                                 state->n_rounds},
                                    state->options->data);
    g_autoptr(BtSolution) film = NULL;
    if (state->problem->film && !(film = find_form(state, &attempt, spaces, error)))
        return classify(*error, false);
    g_autoptr(BtModel) model =
        bt_model_new(state->problem, state->geometry, spaces, film, state->threads, error);
    BtSolvedMesh solved = {.attempt = attempt, .model = model};
    if (model)
        guess(state, model, spaces->mesh, &attempt);
    if (!model || !advance(state, &solved, error))
        return classify(*error, false);
    bool is_reached = solved.report.ending == BT_PATH_REACHED;
    if (is_reached || attempt.is_final) {
        keep(state, &solved);
        model = NULL;
    }
    return is_reached ? BT_REACHED : BT_FELL_SHORT;
}

bool bt_solve_state_settle_for(BtSolveState *state, BtAttempt attempt, GError **error) {
    if (state->latest)
        g_clear_pointer(&state->latest->model, bt_model_free);
    attempt.is_final = true;
    if (bt_solve_state_try(state, attempt, error) > BT_FELL_SHORT)
        return false;
    bt_solved_mesh_set(&state->answer, state->latest);
    return true;
}
