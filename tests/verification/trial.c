#include "tests/verification/trial.h"

#include "core/results/field.h"
#include "tests/support/solve.h"
#include "tests/verification/check-supports.h"

/* The errors of a rope's stress at a point, and of the total load, that always pass. */
#define POINT_ERROR 0.05
#define LOAD_ERROR 1e-6

/* docs/accuracy.md promises nothing for a member with less than this share of the largest. */
#define LEAST_MEASURE 1e-3

/* The reference's greatest stress is that of some hundred members, which may be this much short. */
#define PEAK_SHORTFALL 2e-3

static BtDraw draw_problem(BtTrialKind kind, GRand *random) {
    static const double decades[][2] = {{0, 8}, {0, 8}, {0, 6}, {0, 4}, {1, 6},
                                        {1, 6}, {1, 6}, {1, 3}, {0, 0}, {0, 4}};
    BtDraw draw = {.stiffness = pow(10, bt_uniform(random, decades[kind][0], decades[kind][1])),
                   .energy = NAN,
                   .load = {NAN},
                   .peak = NAN,
                   .supported = g_array_new(FALSE, FALSE, sizeof(BtKnownMember)),
                   .members = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref)};
    if (kind == BT_TRIAL_ROPES)
        bt_draw_smooth_ropes(random, &draw);
    else if (kind == BT_TRIAL_MEMBRANES)
        bt_draw_smooth_membranes(random, &draw);
    else if (kind == BT_TRIAL_FEATURES)
        bt_draw_ropes_with_features(random, &draw);
    else if (kind == BT_TRIAL_POSTS || kind == BT_TRIAL_FOLLOWING)
        bt_draw_held_ropes(random, kind == BT_TRIAL_FOLLOWING, &draw);
    else if (kind == BT_TRIAL_MASTS)
        bt_draw_masts(random, &draw);
    else if (kind == BT_TRIAL_CABLES)
        bt_draw_cables(random, &draw);
    else if (kind == BT_TRIAL_TARGETS)
        bt_draw_targets(random, &draw);
    else
        bt_draw_round_membranes(random, kind == BT_TRIAL_RINGS, &draw);
    return draw;
}

static BtResult *solve(const char *text, const char *settings, char **failure) {
    g_autoptr(GError) error = NULL;
    g_autoptr(BtProblem) problem = bt_test_problem(text, settings);
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtResult) result = bt_solver_solve(solver, problem, NULL, &error);
    if (result && !result->failure)
        return g_steal_pointer(&result);
    *failure = g_strdup(result ? result->failure->message : error->message);
    return NULL;
}

static void solve_by_surfaces(const BtResult *result, BtDraw *draw) {
    g_autofree char *failure = NULL;
    g_autofree char *settings = g_strdup_printf("solver.method=surface mesh.size=%.17g",
                                                result->solution->mesh->size * 0.8);
    g_autoptr(BtResult) reference = solve(draw->text, settings, &failure);
    draw->energy = reference ? reference->summary.energy : NAN;
    draw->uncertainty = reference ? reference->errors.energy : NAN;
}

static BtCheck judge(double error, double estimate, double uncertainty) {
    return (BtCheck){error, estimate, uncertainty, error > 3 * estimate + uncertainty};
}

/* Raises the errors of the fields to those of one member. A point that the mesh lacks is wrong by
 * all of its value. */
static void measure_member(BtSolution *solution, const GArray *points, double errors[BT_N_CHECKS]) {
    double stress[2] = {0}, displacement[2] = {0}, worst = 0, greatest = 0;
    for (guint p = 0; p < points->len; p++) {
        const BtKnownPoint *known = &g_array_index(points, BtKnownPoint, p);
        BtState state = {0};
        bt_state_probe(solution, known->point, &state, NULL);
        double miss = fabs(state.von_mises - known->von_mises);
        stress[0] += known->weight * miss * miss;
        stress[1] += known->weight * known->von_mises * known->von_mises;
        displacement[0] +=
            known->weight * pow(bt_distance(state.displacement, known->displacement), 2);
        displacement[1] += known->weight * bt_dot(known->displacement, known->displacement);
        worst = fmax(worst, miss);
        greatest = fmax(greatest, known->von_mises);
    }
    errors[BT_CHECK_STRESS] = fmax(errors[BT_CHECK_STRESS], sqrt(stress[0] / stress[1]));
    errors[BT_CHECK_DISPLACEMENT] =
        fmax(errors[BT_CHECK_DISPLACEMENT], sqrt(displacement[0] / displacement[1]));
    if (solution->problem->dimension == 2)
        errors[BT_CHECK_POINTS] = fmax(errors[BT_CHECK_POINTS], worst / greatest);
}

static double measure_of(const GArray *points) {
    double measure = 0;
    for (guint p = 0; p < points->len; p++)
        measure += g_array_index(points, BtKnownPoint, p).weight;
    return measure;
}

static void check(BtTrial *trial, const BtResult *result, const BtDraw *draw) {
    double errors[BT_N_CHECKS], vague = draw->field_uncertainty, largest = 0;
    for (int c = 0; c < BT_N_CHECKS; c++)
        errors[c] = NAN;
    for (guint m = 0; m < draw->supported->len; m++)
        bt_measure_supports(result->solution, &g_array_index(draw->supported, BtKnownMember, m),
                            errors);
    for (guint m = 0; m < draw->members->len; m++)
        largest = fmax(largest, measure_of(draw->members->pdata[m]));
    for (guint m = 0; m < draw->members->len; m++)
        if (measure_of(draw->members->pdata[m]) >= LEAST_MEASURE * largest)
            measure_member(result->solution, draw->members->pdata[m], errors);
    BtCheck *checks = trial->checks;
    const BtErrors *said = &result->errors;
    checks[BT_CHECK_ENERGY] =
        judge(fabs(result->summary.energy / draw->energy - 1), said->energy, draw->uncertainty);
    checks[BT_CHECK_LOAD] = judge(bt_distance(result->load, draw->load) / bt_norm(draw->load),
                                  said->energy, draw->uncertainty + LOAD_ERROR);
    checks[BT_CHECK_STRESS] = judge(errors[BT_CHECK_STRESS], said->stress, vague);
    checks[BT_CHECK_DISPLACEMENT] = judge(errors[BT_CHECK_DISPLACEMENT], said->displacement, vague);
    checks[BT_CHECK_POINTS] = judge(errors[BT_CHECK_POINTS], trial->warning ? NAN : 0, POINT_ERROR);

    /* A number that comes with no estimate has to be exact. */
    checks[BT_CHECK_WALLS] = judge(errors[BT_CHECK_WALLS], fmax(said->reactions, 0), vague);
    checks[BT_CHECK_ANCHORS] = judge(errors[BT_CHECK_ANCHORS], fmax(said->reactions, 0), vague);
    checks[BT_CHECK_LIMIT] = judge(errors[BT_CHECK_LIMIT], fmax(said->limit, 0), vague);
    checks[BT_CHECK_FACTOR] =
        judge(errors[BT_CHECK_FACTOR], fmax(bt_errors_of_fields(said), 0), vague);

    /* Where the reference's peak is that of a few members, only a lower one is surely wrong. */
    double excess = result->summary.max_von_mises / draw->peak - 1;
    checks[BT_CHECK_PEAK] = excess > 0 && draw->has_every_peak
                                ? judge(excess, said->peak, vague + PEAK_SHORTFALL)
                                : judge(excess > 0 ? NAN : -excess, said->peak, vague);
    for (int c = 0; c < BT_N_CHECKS; c++) {
        trial->is_wrong |= checks[c].is_wrong;
        trial->is_checked |= isfinite(checks[c].error);
    }
}

/* A bar is meant to be in compression, and that excuses no error. */
static char *first_doubt(const BtResult *result) {
    for (guint w = 0; w < result->warnings->len; w++) {
        const BtWarning *warning = &g_array_index(result->warnings, BtWarning, w);
        if (!g_str_equal(warning->code, "compression"))
            return g_strdup(warning->message);
    }
    return NULL;
}

BtTrial bt_trial_run(BtTrialKind kind, guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    BtDraw draw = draw_problem(kind, random);
    BtTrial trial = {.text = draw.text, .stiffness = draw.stiffness};
    g_autoptr(BtResult) result = solve(trial.text, "", &trial.failure);
    if (result) {
        trial.warning = first_doubt(result);
        trial.unknowns = result->dofs;
        trial.seconds = result->seconds.total;
        if (kind == BT_TRIAL_MEMBRANES)
            solve_by_surfaces(result, &draw);
        check(&trial, result, &draw);
    }
    g_ptr_array_unref(draw.members);
    g_array_unref(draw.supported);
    return trial;
}

void bt_trial_clear(BtTrial *trial) {
    g_free(trial->text);
    g_free(trial->failure);
    g_free(trial->warning);
}
