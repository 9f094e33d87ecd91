#include "core/solver/refinement.h"

#include "core/base/clock.h"
#include "core/geometry/features/features.h"
#include "core/solver/describe.h"
#include "core/solver/effort.h"
#include "core/solver/marking.h"
#include "core/solver/narrow-peaks.h"
#include "core/solver/single-mesh.h"

#define MOST_ROUNDS 24

/* Refinement stops after this many meshes that did not gain a tenth on the best. */
#define MOST_STALLS 8

/* The iterations and the rule across the layers get these shares of what is allowed. */
#define ITERATION_SHARE 0.02
#define ACROSS_SHARE 0.3

/* Triangles lock where more than this share is wrinkled or slack, and the strain is below this. A
 * tenth of that share is found at the corners of most taut membranes. */
#define LOCKING_LOOSE_SHARE 0.1
#define LOCKING_STRAIN 3e-3

/* The order rises past 6 only while each step leaves less than this of the change in stress. */
#define FAST_RATIO 0.35

/* A better answer is shown once this much work has gone by. */
#define WORK_BETWEEN_PICTURES 0.3

typedef struct {
    BtSolveState *state;
    BtAttempt attempt;    /* the next */
    BtAttempt last;       /* if it has a series, the one that must follow */
    BtSolvedMesh *lower;  /* the order before it on the same elements, or NULL */
    BtSolvedMesh *judged; /* the last that got an estimate, or NULL */
    BtEvidence evidence;
    bool may_switch_cells, is_tight;
    int tried_order;    /* the highest that the mesher has tried */
    double round_start; /* the work before these elements */
    double shown_work;
    double best_error;
    int n_stalls;
} Adaptation;

static bool is_on_quadrilaterals(const Adaptation *loop) {
    return bt_scheme_needs_quadrilaterals(loop->attempt.scheme, loop->state->problem);
}

/* The barrier leaves about the root of its gap in the stress, which is all that a wrinkled membrane
 * is worth unless it is tight. In the plane, iterations cost little. */
static BtTolerances choose_tolerances(const BtSolveState *state, bool is_tight) {
    const BtAims *aims = &state->aims;
    double taut = ITERATION_SHARE * fmin(aims->tolerance, aims->accuracy);
    taut = state->problem->dimension == 2 ? fmin(taut, 2e-10) : taut;
    is_tight |= aims->names_tolerance || state->problem->dimension == 2;
    return (BtTolerances){taut, 5 * fmin(pow(fmin(aims->accuracy, 0.02), 2), is_tight ? taut : 1)};
}

/* Orders rise by two, since an odd one gains little on the even one below it. Wrinkles gain little
 * from either. An order that the user fixed is the last of three, or if it is low, is judged by a
 * higher one. */
static int first_order(const Adaptation *loop) {
    int fixed = loop->state->problem->mesh.order;
    if (fixed > 0)
        return fixed > BT_TRUSTED_ORDER ? fixed - 4 : fixed;
    return 2;
}

static int next_order(const Adaptation *loop) {
    int order = loop->attempt.resolution.order;
    return order + (order < 4 && is_on_quadrilaterals(loop) ? 1 : 2);
}

static bool should_raise_order(const Adaptation *loop) {
    const BtMeshSettings *asked = &loop->state->problem->mesh;
    if (asked->order > 0 || next_order(loop) > BT_MAX_ORDER)
        return false;
    const BtEstimate *estimate = loop->judged->estimate;
    bool is_fast = estimate->gain < FAST_RATIO && estimate->of_data < estimate->errors.stress / 2;
    return asked->size > 0 || (!is_on_quadrilaterals(loop) && (next_order(loop) <= 6 || is_fast));
}

/* Enough to stay below the aims, or below the error that is expected along the level sets. */
static int choose_stations(const Adaptation *loop) {
    if (!loop->judged || loop->state->problem->mesh.order > 0)
        return 0;
    const BtEstimate *estimate = loop->judged->estimate;
    const BtAims *aims = &loop->state->aims;
    double gain = bt_effort_gain(estimate, false), energy = estimate->errors.energy * pow(gain, 6);
    double fields = fmax(ACROSS_SHARE * aims->accuracy,
                         gain * fmax(estimate->errors.stress, estimate->errors.displacement));
    return bt_across_stations(&loop->evidence.across, ACROSS_SHARE * fields,
                              ACROSS_SHARE *
                                  fmax(aims->tolerance, aims->names_tolerance ? 0 : energy));
}

/* Takes over a reference to the series. */
static void begin_series(Adaptation *loop, BtMeshSeries *series) {
    bool keeps_layers =
        loop->attempt.series && loop->lower &&
        bt_mesh_series_n_layers(series) == bt_mesh_series_n_layers(loop->attempt.series);
    g_clear_pointer(&loop->attempt.series, bt_mesh_series_unref);
    if (!keeps_layers || loop->state->problem->dimension == 2) /* for ropes it costs little */
        loop->evidence.across.n_measured = 0;
    loop->attempt.series = series;
    loop->attempt.resolution.order = first_order(loop);
    loop->attempt.scheme.stations = choose_stations(loop);
    loop->round_start = loop->state->work;
    bt_evidence_restart(&loop->evidence);
    bt_solved_mesh_set(&loop->lower, NULL);
    bt_attempt_set(&loop->last, NULL);
}

static bool raise_order(Adaptation *loop) {
    if (loop->last.series) {
        bt_attempt_set(&loop->attempt, &loop->last);
        bt_attempt_set(&loop->last, NULL);
        return true;
    }
    loop->attempt.resolution.order = next_order(loop);
    loop->attempt.scheme.stations = choose_stations(loop);
    return loop->attempt.resolution.order <= BT_MAX_ORDER;
}

/* Quadrilaterals with the reduced rule do not lock. Under pressure they are less stable. Wrinkles
 * need all the points that they can get. */
static bool switch_cells(Adaptation *loop) {
    BtSolveState *state = loop->state;
    const BtModelOverview *overview = &state->latest->overview;
    if (!loop->last.series)
        loop->attempt.scheme.is_sparse &= overview->loose_share < LOCKING_LOOSE_SHARE / 10;
    if (!loop->may_switch_cells || !overview->is_sliced || overview->strain > LOCKING_STRAIN ||
        overview->loose_share < LOCKING_LOOSE_SHARE)
        return false;
    loop->may_switch_cells = false;
    BtMeshSeries *series =
        bt_solve_state_series(state, state->problem->mesh.cell != BT_CELL_HEXAHEDRON, NULL);
    if (!series)
        return false;
    loop->attempt.scheme.is_reduced = true;
    loop->evidence = (BtEvidence){0};
    begin_series(loop, bt_narrow_peaks_resolve(state, series));
    return true;
}

/* The mesher tries only the low orders. If a higher one inverts an element, it starts again. */
static bool remesh_for_order(Adaptation *loop, const GError *failure) {
    BtSolveState *state = loop->state;
    int order = loop->attempt.resolution.order;
    if (!g_error_matches(failure, BT_ERROR, BT_ERROR_ILL_POSED) || order <= loop->tried_order ||
        state->n_rounds > 0 || state->problem->mesh.file || is_on_quadrilaterals(loop))
        return false;
    loop->tried_order = order;
    double start = bt_now();
    g_autoptr(BtMeshSeries) series = bt_mesh_cache_series_for_order(
        state->cache, order, state->threads, state->options->cancellable);
    state->seconds.mesh += bt_now() - start;
    loop->evidence = (BtEvidence){0};
    if (series)
        begin_series(loop, bt_narrow_peaks_resolve(state, series));
    return series != NULL;
}

/* If the iteration is all that keeps the energy from its aim, the orders start again with a tighter
 * one. An energy's error is at least the square of that in the stress. */
static bool tighten(Adaptation *loop, const BtEstimate *estimate) {
    double aim = loop->state->aims.tolerance, noise = estimate->iteration_energy;
    if (loop->is_tight || estimate->errors.energy <= aim || noise < ACROSS_SHARE * aim ||
        pow(estimate->gain * estimate->difference->stress, 2) > aim ||
        estimate->errors.energy > 20 * noise)
        return false;
    loop->is_tight = true;
    loop->attempt.tolerances = choose_tolerances(loop->state, true);
    loop->attempt.tolerances.taut *= fmin(ITERATION_SHARE * aim / noise, 1);
    loop->attempt.tolerances.taut = fmax(loop->attempt.tolerances.taut, 1e-13);
    begin_series(loop, bt_mesh_series_ref(loop->attempt.series));
    return true;
}

static bool has_stalled(Adaptation *loop, const BtErrors *errors, bool for_energy) {
    double error =
        for_energy ? loop->state->aims.accuracy * errors->energy : bt_errors_of_fields(errors);
    loop->n_stalls = error < 0.9 * loop->best_error ? 0 : loop->n_stalls + 1;
    loop->best_error = fmin(loop->best_error, error);
    return loop->n_stalls >= MOST_STALLS;
}

static bool refine(Adaptation *loop, const BtEstimate *estimate) {
    BtSolveState *state = loop->state;
    double round_work = state->work - loop->round_start, start = bt_now();
    bool for_energy = bt_errors_of_fields(&estimate->errors) <= state->aims.accuracy;
    if (state->problem->mesh.size > 0 || !bt_effort_is_worth(state, estimate, round_work, 1) ||
        state->n_rounds + 1 == MOST_ROUNDS || has_stalled(loop, &estimate->errors, for_energy))
        return false;
    g_autofree BtMark *marks = bt_marks_new(estimate, for_energy);
    g_autoptr(BtMeshSeries) finer =
        bt_mesh_series_refine(loop->attempt.series, marks, state->options->cancellable, NULL);
    state->seconds.mesh += bt_now() - start;
    if (!finer) {
        state->stop = BT_STOP_NO_MESH;
        return false;
    }
    double growth =
        (double)bt_mesh_series_n_elements(finer) / bt_mesh_series_n_elements(loop->attempt.series);
    if (growth == 1 || !bt_effort_is_worth(state, estimate, growth * round_work, growth))
        return false;
    if (for_energy || !bt_marks_follow_peak(estimate))
        loop->evidence.growth.count = 0;
    state->n_rounds++;
    begin_series(loop, g_steal_pointer(&finer));
    return true;
}

/* A finer mesh has to prove itself if its order is lower than the answer's, or if its iteration
 * stalled. */
static bool is_better_answer(const BtSolveState *state, const BtSolvedMesh *solved) {
    const BtSolvedMesh *answer = state->answer;
    if (!answer || !answer->estimate)
        return true;
    const BtErrors *new = &solved->estimate->errors, *old = &answer->estimate->errors;
    bool has_stalled = solved->estimate->iteration_energy > fmax(old->energy, new->energy / 2);
    if (solved->attempt.resolution.order >= answer->attempt.resolution.order && !has_stalled)
        return true;
    return bt_errors_of_fields(new) < fmax(bt_errors_of_fields(old), state->aims.accuracy) &&
           (new->energy < old->energy || bt_errors_of_fields(old) > state->aims.accuracy);
}

/* Only the third order shows a rate. A first mesh may do without, unless that is cheap. */
static int least_order(const Adaptation *loop) {
    const BtSolveState *state = loop->state;
    if (state->problem->mesh.order > 0)
        return state->problem->mesh.order;
    bool is_cheap = state->problem->dimension == 2 && state->latest->overview.is_sliced;
    return (state->n_rounds > 0 || is_cheap) && !is_on_quadrilaterals(loop) && !state->last_step
               ? BT_TRUSTED_ORDER + 2
               : BT_TRUSTED_ORDER;
}

/* Compares the latest mesh with the order before. Returns whether there is an estimate to act on.
 */
static bool assess(Adaptation *loop) {
    BtSolveState *state = loop->state;
    int fixed = state->problem->mesh.order;
    BtSolvedMesh *judged = fixed > 0 && fixed <= BT_TRUSTED_ORDER ? loop->lower : state->latest;
    BtSolvedMesh *other = judged == loop->lower ? state->latest : loop->lower;
    bool is_ready = loop->lower && loop->attempt.resolution.order >= least_order(loop);
    if (loop->lower) {
        judged->estimate =
            bt_estimate_new(judged->solution, other->solution, &loop->evidence,
                            bt_mesh_series_defect(loop->attempt.series), state->threads);
        bt_attempt_set(&judged->other, &other->attempt);
        bt_solved_mesh_set(&loop->judged, judged);
        if (is_ready && !should_raise_order(loop))
            bt_estimate_follow_peak(judged->estimate);
        loop->evidence = judged->estimate->evidence;
        bt_draft_consider(state, judged);
    }
    if (is_ready ? is_better_answer(state, judged) : !state->answer && loop->attempt.is_final)
        bt_solved_mesh_set(&state->answer, is_ready ? judged : state->latest);
    if (loop->lower && loop->lower != state->answer)
        g_clear_pointer(&loop->lower->model, bt_model_free);
    bt_solved_mesh_set(&loop->lower, state->latest);
    return is_ready;
}

/* Chooses what comes after a mesh that reached the load. False if nothing does. */
static bool plan_next(Adaptation *loop) {
    BtSolveState *state = loop->state;
    if (switch_cells(loop))
        return true;
    if (!assess(loop))
        return raise_order(loop);
    const BtEstimate *estimate = loop->judged->estimate;
    if (tighten(loop, estimate))
        return true;
    if (!should_raise_order(loop))
        return refine(loop, estimate);
    return bt_effort_is_worth(state, estimate, bt_effort_predict(state->latest, next_order(loop)),
                              1) &&
           raise_order(loop);
}

/* The first solution is shown at once, as a sketch. */
static void show_news(Adaptation *loop) {
    BtSolveState *state = loop->state;
    const BtSolvedMesh *best = state->answer ? state->answer : state->latest;
    if (!state->options->on_result || !best || !best->model ||
        (state->last_step && !state->answer) ||
        (loop->shown_work > 0 &&
         (best != state->latest || state->work < loop->shown_work + WORK_BETWEEN_PICTURES)))
        return;
    loop->shown_work = state->work;
    g_autoptr(BtResult) result = bt_describe(state, best, false);
    state->options->on_result(result, state->options->data);
}

/* A limit load is a number like the others: the order rises until it has settled. */
static bool falls_short(Adaptation *loop) {
    BtSolveState *state = loop->state;
    const BtSolvedMesh *latest = state->latest, *before = state->answer;
    bool has_settled = before && fabs(before->report.weak_load / latest->report.weak_load - 1) <
                                     ACROSS_SHARE * state->aims.accuracy;
    bt_solved_mesh_set(&state->answer, state->latest);
    return latest->report.ending == BT_PATH_LIMIT && !has_settled &&
           state->problem->mesh.order == 0 && raise_order(loop);
}

static bool run_loop(Adaptation *loop, GError **error) {
    BtSolveState *state = loop->state;
    for (bool goes_on = true; goes_on;) {
        int fixed = state->problem->mesh.order;
        bool is_trusted = loop->attempt.resolution.order >= (fixed > 0 ? fixed : BT_TRUSTED_ORDER);
        loop->attempt.is_final =
            is_trusted && (!state->answer || state->answer->report.ending != BT_PATH_REACHED);
        g_autoptr(GError) failure = NULL;
        BtEnding ending = bt_solve_state_try(state, loop->attempt, &failure);
        if (ending == BT_ABORTED || (ending == BT_NOT_BUILT && is_trusted && !state->answer)) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
        if (ending == BT_REACHED) {
            goes_on = plan_next(loop);
        } else if (ending == BT_FELL_SHORT && loop->attempt.is_final) {
            goes_on = falls_short(loop);
        } else if (!state->answer || !is_trusted) {
            goes_on = raise_order(loop);
        } else if (!(goes_on = remesh_for_order(loop, failure))) {
            state->stop = ending == BT_FELL_SHORT ? BT_STOP_NO_EQUILIBRIUM : BT_STOP_NO_MESH;
        }
        if (goes_on)
            show_news(loop);
    }
    return !g_cancellable_set_error_if_cancelled(state->options->cancellable, error);
}

static bool begin_anew(Adaptation *loop, GError **error) {
    BtSolveState *state = loop->state;
    const BtProblem *problem = state->problem;
    BtMeshSeries *series = bt_solve_state_series(state, false, error);
    if (!series)
        return false;
    bool general_path = state->options->general_path;
    BtScheme *scheme = &loop->attempt.scheme;
    *scheme = bt_scheme_first(problem);
    scheme->has_exact_slices = !general_path;
    scheme->general_path = general_path;
    scheme->is_estimated = true;
    scheme->is_sparse = problem->dimension == 3 && scheme->is_lean && !problem->levelset.discrete &&
                        !bt_features_exist(state->geometry->features);
    loop->attempt.tolerances = choose_tolerances(state, false);
    loop->may_switch_cells =
        problem->dimension == 3 && !bt_problem_has_follower_loads(problem) && !general_path &&
        !problem->film && problem->mesh.order == 0 && !problem->mesh.file &&
        (problem->mesh.cell == BT_CELL_POINT || problem->mesh.cell == BT_CELL_HEXAHEDRON);
    loop->tried_order = MAX(problem->mesh.order, BT_TRUSTED_ORDER);
    begin_series(loop, bt_narrow_peaks_resolve(state, series));
    return true;
}

static bool begin_like(Adaptation *loop, const BtSolvedMesh *like) {
    bool is_lower = like->attempt.resolution.order < like->other.resolution.order;
    bt_attempt_set(&loop->attempt, is_lower ? &like->attempt : &like->other);
    bt_attempt_set(&loop->last, is_lower ? &like->other : &like->attempt);
    loop->evidence = like->estimate->evidence;
    loop->evidence.difference = NULL;
    loop->tried_order = BT_MAX_ORDER;
    loop->state->n_rounds = 1;
    return true;
}

bool bt_refinement_run(BtSolveState *state, const BtSolvedMesh *like, GError **error) {
    Adaptation loop = {.state = state, .best_error = INFINITY};
    bool is_solved =
        (like ? begin_like(&loop, like) : begin_anew(&loop, error)) && run_loop(&loop, error);
    bt_attempt_set(&loop.attempt, NULL);
    bt_attempt_set(&loop.last, NULL);
    bt_solved_mesh_set(&loop.lower, NULL);
    bt_solved_mesh_set(&loop.judged, NULL);
    return is_solved;
}
