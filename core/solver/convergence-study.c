#include "core/solver/convergence-study.h"

/* Errors below these are rounding, and say nothing of a rate. */
static const double floors[BT_N_NORMS] = {3e-12, 3e-12, 0};

/* The unknowns that fit in a few gigabytes: of a solid in 3D, whose factor fills in, and of all
 * else. */
#define SOLID_UNKNOWNS 1.5e5
#define OTHER_UNKNOWNS 2e6

typedef struct {
    BtProblem *problem;
    const BtStudyOptions *options;
    BtSolver *solver;
    unsigned orders; /* a bit for each */
    int refinements, done, total;
} Runner;

static int highest_order(const Runner *runner) {
    return (int)g_bit_storage(runner->orders) - 1;
}

static bool needs_reference(const Runner *runner) {
    return runner->options->measure == 0 || runner->options->energy == 0;
}

/* Two orders more on the finest mesh, or one halving more at the highest order. */
static BtResolution finest_resolution(const Runner *runner) {
    int order = highest_order(runner) + (needs_reference(runner) ? 2 : 0);
    return (BtResolution){MIN(order, BT_MAX_ORDER), runner->refinements + (order > BT_MAX_ORDER)};
}

/* Nodes that elements share count for each, which errs on the safe side. */
static bool fits(const Runner *runner, const BtMesh *first) {
    BtResolution finest = finest_resolution(runner);
    bool is_coupled = bt_problem_has_bulk(runner->problem) || !bt_mesh_element_is_layer(first, 0);
    double unknowns = 0;
    for (int e = 0; e < first->n_elements; e++)
        unknowns += first->dimension *
                    bt_cell_n_nodes(first->elements[e].cell, finest.order << finest.refinements);
    return unknowns <= (first->dimension == 3 && is_coupled ? SOLID_UNKNOWNS : OTHER_UNKNOWNS);
}

static void plan(Runner *runner, const BtMesh *first) {
    while (runner->options->refinements < 0 && !fits(runner, first)) {
        if (runner->refinements > 1)
            runner->refinements--;
        else if (runner->options->n_orders == 0 && highest_order(runner) > 1)
            runner->orders ^= 1U << highest_order(runner);
        else
            break;
    }
    runner->total =
        __builtin_popcount(runner->orders) * (runner->refinements + 1) + needs_reference(runner);
}

static bool solve_resolution(Runner *runner, BtResolution resolution, BtStudyRun *run,
                             GError **error) {
    const BtStudyOptions *options = runner->options;
    BtSolveOptions solve = {
        .threads = options->threads, .resolution = resolution, .cancellable = options->cancellable};
    g_autoptr(BtResult) result = bt_solver_solve(runner->solver, runner->problem, &solve, error);
    if (result && result->failure)
        g_propagate_error(error, g_error_copy(result->failure));
    if (!result || result->failure) {
        if (runner->done > 0)
            g_prefix_error(error, "At order %d with %d refinements: ", resolution.order,
                           resolution.refinements);
        return false;
    }
    *run = (BtStudyRun){.order = resolution.order,
                        .size = result->solution->mesh->size,
                        .dofs = result->dofs,
                        .measure = result->summary.measure,
                        .energy = result->summary.energy,
                        .residual_error = result->summary.residual_error};
    if (runner->done++ == 0)
        plan(runner, result->solution->mesh);
    if (options->on_run)
        options->on_run(runner->done, runner->total, options->data);
    return true;
}

static bool find_reference(Runner *runner, BtStudy *study, GError **error) {
    BtStudyRun finer;
    if (!solve_resolution(runner, finest_resolution(runner), &finer, error))
        return false;
    study->measure = study->measure != 0 ? study->measure : finer.measure;
    study->energy = study->energy != 0 ? study->energy : finer.energy;
    return true;
}

static double relative_error(double value, double reference) {
    return fabs(value - reference) / (reference != 0 ? fabs(reference) : 1);
}

/* Least squares over the last three meshes above rounding: the first ones are seldom asymptotic. */
static double fit_slope(const BtStudyRun *runs, int count, BtNorm norm) {
    while (count > 0 && !(runs[count - 1].errors[norm] > floors[norm]))
        count--;
    double n = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (int k = MAX(count - 3, 0); k < count; k++) {
        if (!(runs[k].errors[norm] > floors[norm]))
            continue;
        double x = log(runs[k].size), y = log(runs[k].errors[norm]);
        n++;
        sum_x += x;
        sum_y += y;
        sum_xx += x * x;
        sum_xy += x * y;
    }
    return n < 2 ? NAN : (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x * sum_x);
}

static void measure_errors(BtStudy *study, int n_meshes) {
    for (unsigned first = 0; first < study->runs->len; first += n_meshes) {
        BtStudyRun *runs = &g_array_index(study->runs, BtStudyRun, first);
        for (BtStudyRun *run = runs; run < runs + n_meshes; run++) {
            run->errors[BT_NORM_MEASURE] = relative_error(run->measure, study->measure);
            run->errors[BT_NORM_ENERGY] = relative_error(run->energy, study->energy);
            run->errors[BT_NORM_RESIDUAL] = run->residual_error;
        }
        BtStudyRate rate = {.order = runs->order};
        for (BtNorm norm = 0; norm < BT_N_NORMS; norm++)
            rate.slopes[norm] = fit_slope(runs, n_meshes, norm);
        g_array_append_val(study->rates, rate);
    }
}

static unsigned choose_orders(const BtProblem *problem, const BtStudyOptions *options) {
    unsigned orders = 0;
    for (int k = 0; k < options->n_orders; k++)
        orders |= 1U << options->orders[k];
    return orders ? orders : problem->dimension == 2 ? 0x1e : 0x0e;
}

BtStudy *bt_study_run(BtProblem *problem, const BtStudyOptions *options, GError **error) {
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtStudy) study = g_new(BtStudy, 1);
    *study =
        (BtStudy){options->measure, options->energy, g_array_new(false, false, sizeof(BtStudyRun)),
                  g_array_new(false, false, sizeof(BtStudyRate))};
    int usual = problem->dimension == 2 ? 3 : 2;
    Runner runner = {problem, options, solver, choose_orders(problem, options),
                     .refinements = options->refinements < 0 ? usual : options->refinements};
    for (int order = 1; order <= highest_order(&runner); order++)
        for (int refinements = 0; (runner.orders >> order & 1) && refinements <= runner.refinements;
             refinements++) {
            BtStudyRun run;
            if (!solve_resolution(&runner, (BtResolution){order, refinements}, &run, error))
                return NULL;
            g_array_append_val(study->runs, run);
        }
    if (needs_reference(&runner) && !find_reference(&runner, study, error))
        return NULL;
    measure_errors(study, runner.refinements + 1);
    return g_steal_pointer(&study);
}

void bt_study_free(BtStudy *study) {
    g_array_unref(study->runs);
    g_array_unref(study->rates);
    g_free(study);
}
