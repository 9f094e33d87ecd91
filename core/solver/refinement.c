#include "core/solver/refinement.h"

#include "core/base/clock.h"
#include "core/geometry/features/features.h"
#include "core/solver/draft.h"
#include "core/solver/effort.h"
#include "core/solver/marking.h"
#include "core/solver/narrow-peaks.h"
#include "core/solver/nested-iteration.h"

#define MOST_ROUNDS 24

/* Refinement stops after this many meshes that did not gain a tenth on the best. */
#define MOST_STALLS 4

/* Each round marks for the errors that are above this share of the worst. */
#define GOAL_SHARE (1.0 / 3)

/* The iterations and the rule across the layers get these shares of what is allowed. */
#define NEWTON_SHARE 0.02
#define WRINKLE_SHARE 0.1
#define ACROSS_SHARE 0.3
#define ACROSS_ACCURACY_SHARE 0.1
#define ROUGH_ACROSS_SHARE 0.4

/* Ropes cost little, so their iterations run nearly to rounding. */
#define ROPE_TOLERANCES ((BtTolerances){2e-10, 1e-9})

/* The gap at which the interior-point method leaves a fifth of a unit accuracy in the stress, over
 * the square of that accuracy. */
#define GAP_FOR_ACCURACY 5.0

/* Triangles lock where more than this share is wrinkled or slack, and the strain is below this. */
#define LOCKING_LOOSE_SHARE 0.1
#define LOCKING_STRAIN 3e-3

/* The order rises past 6 only while each step leaves less than this of the change in stress. */
#define FAST_RATIO 0.35

typedef struct {
    BtSolveState *state;
    BtAttempt attempt; /* the next; it has a reference to the family */
    BtAssessment assessment;
    int round;
    bool may_switch_cells;
    int tried_order;    /* the highest that the mesher has tried */
    double round_start; /* the work before this family */
    double best_error;
    int n_stalls;
} Adaptation;

static bool is_on_quadrilaterals(const Adaptation *loop) {
    return bt_scheme_needs_quadrilaterals(loop->attempt.scheme, loop->state->problem);
}

static BtTolerances choose_tolerances(const BtProblem *problem, bool is_tight) {
    double tolerance = bt_problem_tolerance(problem), accuracy = bt_problem_accuracy(problem);
    BtTolerances tolerances = {NEWTON_SHARE * fmin(tolerance, accuracy),
                               GAP_FOR_ACCURACY * pow(fmin(accuracy, 0.02), 2)};
    if (is_tight || problem->mesh.tolerance > 0)
        tolerances.wrinkled = fmin(tolerances.wrinkled, WRINKLE_SHARE * tolerance);
    if (problem->dimension == 2 && !bt_problem_has_bulk(problem))
        return (BtTolerances){fmin(tolerances.taut, ROPE_TOLERANCES.taut),
                              fmin(tolerances.wrinkled, ROPE_TOLERANCES.wrinkled)};
    return tolerances;
}

/* Orders rise by two, since an odd one gains little on the even one below it. Wrinkles gain little
 * from either. An order that the user fixed is the last of three, or if it is low, is judged by a
 * higher one. */
static int first_order(const Adaptation *loop) {
    int fixed = loop->state->problem->mesh.order;
    if (fixed > 0)
        return fixed > BT_TRUSTED_ORDER ? fixed - 4 : fixed;
    return is_on_quadrilaterals(loop) ? 3 : loop->round == 0 ? 2 : 4;
}

static int next_order(const Adaptation *loop) {
    int order = loop->attempt.resolution.order;
    return order + (order == 3 && is_on_quadrilaterals(loop) ? 1 : 2);
}

static bool must_raise_order(const Adaptation *loop) {
    int fixed = loop->state->problem->mesh.order, order = loop->attempt.resolution.order;
    if (fixed > 0)
        return order < fixed + 2 * loop->assessment.judges_lower;
    /* Two low orders may agree because neither sees a narrow feature. */
    if (order == BT_TRUSTED_ORDER && loop->state->problem->dimension == 2 &&
        bt_features_exist(loop->state->geometry->features))
        return true;
    if (order < BT_MAX_ORDER && loop->assessment.history.has_narrow_peaks)
        return true;
    return !loop->assessment.difference && next_order(loop) <= BT_MAX_ORDER;
}

static bool should_raise_order(const Adaptation *loop) {
    const BtProblem *problem = loop->state->problem;
    const BtAssessment *assessment = &loop->assessment;
    if (problem->mesh.order > 0 || next_order(loop) > BT_MAX_ORDER)
        return false;
    if (problem->mesh.size > 0 || is_on_quadrilaterals(loop))
        return problem->mesh.size > 0;
    return next_order(loop) <= 6 || (bt_effort_is_smooth(assessment) &&
                                     bt_history_field_ratio(&assessment->history) < FAST_RATIO);
}

/* A smooth solution aims at its energy. Another needs only enough stations to stay well below the
 * error along the level sets. The flank of a peak shows no rate, so it gets them all, as do ropes
 * with any feature. */
static int choose_stations(const Adaptation *loop) {
    const BtProblem *problem = loop->state->problem;
    const BtAssessment *assessment = &loop->assessment;
    const BtFeatures *features = loop->state->geometry->features;
    if (assessment->judges_lower || bt_features_have_peaks(features) ||
        (problem->dimension == 2 && bt_features_exist(features)))
        return 0;
    double tolerance = bt_problem_tolerance(problem), accuracy = bt_problem_accuracy(problem);
    BtAcrossError allowed = {ACROSS_SHARE * tolerance, fmin(ACROSS_ACCURACY_SHARE * accuracy,
                                                            ACROSS_SHARE * sqrt(tolerance))};
    if (assessment->difference && !bt_effort_is_smooth(assessment) &&
        problem->mesh.tolerance == 0) {
        double next = fmax(accuracy, GOAL_SHARE * fmax(assessment->errors.stress,
                                                       assessment->errors.displacement));
        allowed = (BtAcrossError){next * next, ROUGH_ACROSS_SHARE * next};
    }
    return bt_across_model_stations(&assessment->across, allowed);
}

/* Wrinkles and narrow features need all the points that they can get. */
static bool may_be_sparse(const Adaptation *loop) {
    const BtProblem *problem = loop->state->problem;
    return problem->dimension == 3 && loop->attempt.scheme.is_lean && !problem->levelset.discrete &&
           !loop->assessment.history.is_wrinkled && !loop->assessment.has_features;
}

/* Takes over a reference to the family. */
static void begin_family(Adaptation *loop, BtMeshFamily *family) {
    g_clear_pointer(&loop->attempt.family, bt_mesh_family_unref);
    loop->attempt.family = family;
    loop->attempt.resolution.order = first_order(loop);
    loop->attempt.scheme.stations = choose_stations(loop);
    loop->round_start = loop->state->work;
    bt_assessment_restart(&loop->assessment);
}

static void raise_order(Adaptation *loop) {
    loop->attempt.resolution.order = next_order(loop);
    if (loop->assessment.difference)
        loop->attempt.scheme.stations = choose_stations(loop);
}

/* Quadrilaterals with the reduced rule do not lock. Under pressure they are less stable. */
static bool switch_cells(Adaptation *loop) {
    BtSolveState *state = loop->state;
    const BtModelOverview *overview = &state->latest->overview;
    if (!loop->may_switch_cells || !overview->is_sliced || overview->strain > LOCKING_STRAIN ||
        overview->loose_share < LOCKING_LOOSE_SHARE)
        return false;
    loop->may_switch_cells = false;
    bool has_hexahedra = state->problem->mesh.cell == BT_CELL_HEXAHEDRON;
    BtMeshFamily *family = bt_solve_state_family(state, !has_hexahedra, NULL);
    if (!family)
        return false;
    loop->attempt.scheme.is_reduced = true;
    begin_family(loop, bt_narrow_peaks_resolve(state, family));
    return true;
}

/* Whether the answer will do without the next order, which only the default tolerance asks for. */
static bool may_end_early(const Adaptation *loop) {
    const BtSolveState *state = loop->state;
    return loop->attempt.resolution.order == BT_MAX_ORDER && state->problem->mesh.tolerance == 0 &&
           !loop->assessment.history.has_narrow_peaks &&
           bt_effort_fields_are_met(state->problem, &loop->assessment);
}

/* The mesher tries only the low orders. If a higher one inverts an element, it starts again. */
static bool remesh_for_order(Adaptation *loop, const GError *failure) {
    BtSolveState *state = loop->state;
    int order = loop->attempt.resolution.order;
    if (!g_error_matches(failure, BT_ERROR, BT_ERROR_ILL_POSED) || order <= loop->tried_order ||
        loop->round > 0 || state->problem->mesh.file || is_on_quadrilaterals(loop) ||
        may_end_early(loop))
        return false;
    loop->tried_order = order;
    double start = bt_now();
    g_autoptr(BtMeshFamily) family = bt_mesh_cache_family_for_order(
        state->cache, order, state->threads, state->options->cancellable);
    state->result->seconds.mesh += bt_now() - start;
    if (family)
        begin_family(loop, bt_narrow_peaks_resolve(state, family));
    return family != NULL;
}

/* The loose iteration serves the fields. If it is all that keeps a smooth solution from its
 * tolerance, the orders start again with a tight one. */
static bool tighten(Adaptation *loop) {
    const BtProblem *problem = loop->state->problem;
    const BtAssessment *assessment = &loop->assessment;
    BtTolerances tight = choose_tolerances(problem, true);
    double noise = assessment->higher->report.iteration_error;
    if (tight.wrinkled >= loop->attempt.tolerances.wrinkled || !bt_effort_is_smooth(assessment) ||
        noise < 0.3 * bt_problem_tolerance(problem) || assessment->mesh_error > 20 * noise)
        return false;
    loop->attempt.tolerances = tight;
    begin_family(loop, bt_mesh_family_ref(loop->attempt.family));
    return true;
}

static BtMark *marks_new(Adaptation *loop) {
    BtAssessment *assessment = &loop->assessment;
    const BtDifference *difference = assessment->difference;
    BtMark *marks = g_new0(BtMark, difference->fine->mesh->n_elements);
    bool are_met = bt_effort_fields_are_met(loop->state->problem, assessment);
    double error = are_met ? assessment->errors.energy : bt_errors_of_fields(&assessment->errors);
    if (loop->state->problem->dimension == 2)
        bt_mark_for_length(difference, GOAL_SHARE * error * assessment->higher->overview.strain,
                           marks);
    if (are_met) {
        bt_mark_for_energy(difference, marks);
        assessment->growth.count = 0;
        return marks;
    }
    double goal = GOAL_SHARE * error;
    bt_mark_for_fields(difference, goal / assessment->rule.factor, marks);
    if (assessment->errors.peak > goal)
        bt_mark_for_peak(difference, assessment->rule.factor, goal, marks);
    else
        assessment->growth.count = 0;
    return marks;
}

static bool has_stalled(Adaptation *loop) {
    const BtProblem *problem = loop->state->problem;
    const BtErrors *errors = &loop->assessment.errors;
    double error = bt_effort_fields_are_met(problem, &loop->assessment)
                       ? bt_problem_accuracy(problem) * errors->energy
                       : bt_errors_of_fields(errors);
    loop->n_stalls = error < 0.9 * loop->best_error ? 0 : loop->n_stalls + 1;
    loop->best_error = fmin(loop->best_error, error);
    return loop->n_stalls >= MOST_STALLS;
}

static bool can_afford(const Adaptation *loop, double next, double growth, double budget) {
    const BtSolveState *state = loop->state;
    return state->work + bt_effort_to_goal(state->problem, &loop->assessment, next, growth) <=
           budget;
}

static bool refine(Adaptation *loop, double budget) {
    BtSolveState *state = loop->state;
    double round_work = state->work - loop->round_start;
    if (state->problem->mesh.size > 0 || !can_afford(loop, round_work, 1, budget) ||
        ++loop->round == MOST_ROUNDS || has_stalled(loop))
        return false;
    double start = bt_now();
    g_autofree BtMark *marks = marks_new(loop);
    g_autoptr(BtMeshFamily) finer =
        bt_mesh_family_refine(loop->attempt.family, marks, state->options->cancellable, NULL);
    state->result->seconds.mesh += bt_now() - start;
    if (!finer) {
        state->stop = BT_STOP_NO_MESH;
        return false;
    }
    double growth =
        (double)bt_mesh_family_n_elements(finer) / bt_mesh_family_n_elements(loop->attempt.family);
    if (growth == 1 || !can_afford(loop, growth * round_work, growth, budget))
        return false;
    begin_family(loop, g_steal_pointer(&finer));
    return true;
}

/* A finer mesh with a lower order than the answer's has to prove itself. */
static bool is_better_answer(const Adaptation *loop) {
    const BtSolveState *state = loop->state;
    const BtAssessment *assessment = &loop->assessment;
    if (!state->answer)
        return loop->attempt.is_final;
    if (!assessment->difference || must_raise_order(loop))
        return false;
    return loop->attempt.resolution.order >= state->answer->attempt.resolution.order ||
           (assessment->errors.energy < state->result->errors.energy &&
            bt_errors_of_fields(&assessment->errors) < bt_errors_of_fields(&state->result->errors));
}

/* Chooses what comes after a mesh that reached the load. False if nothing does. */
static bool plan_next(Adaptation *loop) {
    BtSolveState *state = loop->state;
    BtAssessment *assessment = &loop->assessment;
    if (switch_cells(loop))
        return true;
    bt_assessment_add(assessment, state);
    bool is_unfinished = must_raise_order(loop);
    if (!is_unfinished && assessment->difference && !should_raise_order(loop))
        bt_assessment_follow_peak(assessment);
    if (assessment->difference)
        bt_draft_consider(state, &loop->attempt, assessment->errors.stress,
                          assessment->difference->stress);
    bool is_accepted = is_better_answer(loop);
    if (is_accepted)
        bt_assessment_accept(assessment, state);
    if (is_unfinished || !assessment->difference) {
        raise_order(loop);
        return is_unfinished;
    }
    if (tighten(loop))
        return true;
    double budget = bt_effort_budget(state->problem, assessment);
    if (budget == 0 && !is_accepted)
        bt_assessment_accept(assessment, state);
    if (!should_raise_order(loop))
        return refine(loop, budget);
    /* Without a singular point, a higher order may gain far more than a round does. */
    double next = bt_effort_predict(state->latest, next_order(loop));
    if (assessment->singular_points->len > 0 && !state->latest->overview.is_sliced
            ? !can_afford(loop, next, 1, budget)
            : state->work + next > budget)
        return false;
    raise_order(loop);
    return true;
}

static BtEnding solve_next(Adaptation *loop, GError **error) {
    BtSolveState *state = loop->state;
    int fixed = state->problem->mesh.order, order = loop->attempt.resolution.order;
    bool is_trusted = fixed > 0 ? order >= fixed : order >= BT_TRUSTED_ORDER;
    loop->attempt.scheme.is_sparse = may_be_sparse(loop);
    loop->attempt.is_path = !state->has_path && is_trusted;
    loop->attempt.is_final = is_trusted && !state->answer;
    return bt_solve_state_try(state, loop->attempt, error);
}

static bool run_loop(Adaptation *loop, GError **error) {
    BtSolveState *state = loop->state;
    for (bool goes_on = true; goes_on;) {
        g_autoptr(GError) failure = NULL;
        BtEnding ending = solve_next(loop, &failure);
        if (ending == BT_ABORTED || (ending == BT_NOT_BUILT && loop->attempt.is_final)) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
        if (ending == BT_REACHED) {
            goes_on = plan_next(loop);
        } else if (!state->answer && !loop->attempt.is_final) {
            loop->attempt.resolution.order = next_order(loop);
        } else if (!remesh_for_order(loop, failure)) {
            state->stop = ending == BT_FELL_SHORT ? BT_STOP_NO_EQUILIBRIUM : BT_STOP_NO_MESH;
            if (!state->answer)
                bt_solved_mesh_set(&state->answer, state->latest);
            goes_on = false;
        }
    }
    return !g_cancellable_set_error_if_cancelled(state->options->cancellable, error);
}

bool bt_refinement_run(BtSolveState *state, GError **error) {
    const BtProblem *problem = state->problem;
    BtMeshFamily *family = bt_solve_state_family(state, false, error);
    if (!family)
        return false;
    bool general_path = state->options->general_path;
    int fixed = problem->mesh.order;
    Adaptation loop = {.state = state,
                       .attempt = {.scheme = bt_scheme_first(problem),
                                   .tolerances = choose_tolerances(problem, false)},
                       .assessment = bt_assessment_make(state),
                       .may_switch_cells = problem->dimension == 3 &&
                                           !bt_problem_has_follower_loads(problem) &&
                                           !general_path && fixed == 0 && !problem->mesh.file &&
                                           (problem->mesh.cell == BT_CELL_POINT ||
                                            problem->mesh.cell == BT_CELL_HEXAHEDRON),
                       .tried_order = MAX(fixed, BT_TRUSTED_ORDER),
                       .best_error = INFINITY};
    loop.attempt.scheme.has_exact_slices = !general_path;
    loop.attempt.scheme.general_path = general_path;
    loop.assessment.judges_lower = fixed > 0 && fixed <= BT_TRUSTED_ORDER;
    begin_family(&loop, bt_narrow_peaks_resolve(state, family));
    BtAttempt last = loop.attempt;
    last.resolution.order = fixed > 0 ? fixed : BT_MAX_ORDER;
    bool is_solved =
        bt_nested_iteration_prepare(state, last, false, error) && run_loop(&loop, error);
    bt_assessment_clear(&loop.assessment);
    bt_mesh_family_unref(loop.attempt.family);
    return is_solved;
}
