#include "core/solver/solver.h"

#include "core/base/memory.h"
#include "core/solver/diagnosis.h"
#include "core/solver/stock.h"
#include "core/solver/transfer.h"

#include <omp.h>
#include <stdio.h>

/* Below this order a mesh gives a start and a term of the error estimate, but no verdict. */
#define TRUSTED_ORDER 4

/* For states that are only drawn, or only lead to a finer mesh. */
#define LOOSE_TOLERANCE 2e-3

/* A fixed mesh with more nodes is reached by way of lower orders. */
#define PRELUDE_NODES 2500

/* A state on the way to a finer mesh is shown once this much work has gone by. */
#define WORK_BETWEEN_PICTURES 0.3

#define BLAS_BYTES (140.0 * 1024 * 1024)

struct BtSolver {
    BtStock *stock;
    bool has_blas_buffer;
    BtSolution *last; /* the start for the next solve */
};

typedef struct {
    BtSolver *solver;
    BtProblem *problem;
    const BtSolveOptions *options;
    BtGeometry *geometry;
    int threads, steps;
    BtResult *result;
    BtLadder ladder;

    /* The last rung that was kept. */
    BtModel *model;
    BtSolution *solution;
    BtRung rung;
    BtModelReport report;

    BtSolution *seed; /* the last of a low order, which is quicker to search for a finer mesh */

    int n_meshes;
    bool has_path;       /* the steps before the last are in the result */
    double unshown_work; /* since the last picture */
    int shown_nodes;     /* of its mesh */
    BtStop stop;
} Job;

static double now(void) {
    return 1e-6 * (double)g_get_monotonic_time();
}

BtSolver *bt_solver_new(void) {
    BtSolver *solver = g_new0(BtSolver, 1);
    solver->stock = bt_stock_new();
    return solver;
}

void bt_solver_free(BtSolver *solver) {
    bt_stock_free(solver->stock);
    g_clear_pointer(&solver->last, bt_solution_unref);
    g_free(solver);
}

BtGeometry *bt_solver_survey(BtSolver *solver, BtProblem *problem, GCancellable *cancellable,
                             GError **error) {
    return bt_stock_survey(solver->stock, problem, cancellable, error);
}

static void show(Job *job, BtSolution *solution, int step) {
    if (job->options->on_step)
        job->options->on_step(solution, step, job->steps, job->options->data);
    job->unshown_work = 0;
    job->shown_nodes = solution->mesh->n_nodes;
}

static const BtSpaces *get_spaces(Job *job, BtRung rung, GError **error) {
    double start = now();
    const BtSpaces *spaces =
        bt_stock_spaces(job->solver->stock, job->problem, rung, job->options->general_path,
                        job->options->cancellable, error);
    job->result->seconds.mesh += now() - start;
    return spaces;
}

/* Only a convex problem has the same answer from any start. Others start anew unless nothing but
 * their loads and materials was edited. */
static bool is_good_start(const Job *job, const BtSolution *last) {
    const BtProblem *problem = job->problem;
    if (!last || last->mesh->dimension != problem->dimension || last->problem->is_prescribed)
        return false;
    if (bt_problem_same_geometry(last->problem, problem))
        return true;
    BtVector lower, upper;
    bt_mesh_bounds(last->mesh, lower, upper);
    double moved =
        bt_distance(lower, job->geometry->lower) + bt_distance(upper, job->geometry->upper);
    return bt_problem_is_convex(problem) && moved < 0.1 * bt_distance(lower, upper);
}

static void start_from(const Job *job, BtModel *model, const BtMesh *mesh, BtSolution *from,
                       bool same_elements) {
    if (job->problem->is_prescribed)
        return;
    g_autofree BtVector *guess = bt_transfer(from, mesh, same_elements, job->threads);
    bt_model_guess(model, guess);
}

static bool advance(Job *job, BtModel *model, BtAdvance advance, double tolerance,
                    BtModelReport *report, GError **error) {
    BtResult *result = job->result;
    unsigned first = result->iterations->len;
    BtModelGoal goal = {advance, tolerance, job->options->cancellable};
    BtCost before = report->cost;
    report->log = result->iterations;
    bool is_done = bt_model_advance(model, &goal, report, error);
    for (unsigned k = first; k < result->iterations->len; k++)
        g_array_index(result->iterations, BtIteration, k).mesh = job->n_meshes - 1;
    result->seconds.assemble += report->cost.assemble - before.assemble;
    result->seconds.factor += report->cost.factor - before.factor;
    job->unshown_work += report->cost.work - before.work;
    return is_done;
}

/* Solves and shows the steps before the last, or as many of them as it can. */
static bool follow_path(Job *job, BtModel *model, BtModelReport *report, GError **error) {
    g_ptr_array_set_size(job->result->steps, 0);
    for (int step = 1; step < job->steps; step++) {
        BtAdvance goal = {(double)step / job->steps, true, false};
        if (!advance(job, model, goal, LOOSE_TOLERANCE, report, error))
            return false;
        if (report->load_factor < goal.load_factor)
            return true;
        BtSolution *solution = bt_model_solution(model);
        g_ptr_array_add(job->result->steps, solution);
        show(job, solution, step);
    }
    return true;
}

typedef struct {
    BtRung rung;
    double tolerance;
    bool is_path;  /* the load steps are solved on it */
    bool is_final; /* if it falls short of the load, that is the answer */
} Attempt;

static bool load_model(Job *job, BtModel *model, const BtMesh *mesh, Attempt attempt,
                       BtModelReport *report, GError **error) {
    if (attempt.is_path && job->steps > 1) {
        if (!follow_path(job, model, report, error))
            return false;
        if ((int)job->result->steps->len + 1 < job->steps)
            return true;
        report->cost.work /= job->steps / 2.0; /* about that of the last step alone */
    } else if (job->solution) {
        bool same_elements = job->rung.refinements == attempt.rung.refinements;
        bool has_seed = !same_elements && job->seed && job->seed->mesh->order == mesh->order;
        start_from(job, model, mesh, has_seed ? job->seed : job->solution, same_elements);
    } else if (is_good_start(job, job->solver->last)) {
        start_from(job, model, mesh, job->solver->last, false);
    }
    bool persists = attempt.is_final || !job->solution;
    return advance(job, model, (BtAdvance){1, persists, false}, attempt.tolerance, report, error);
}

static void keep(Job *job, BtModel *model, BtRung rung, const BtModelReport *report) {
    g_clear_pointer(&job->model, bt_model_free);
    g_clear_pointer(&job->solution, bt_solution_unref);
    job->model = model;
    job->solution = bt_model_solution(model);
    if (rung.order <= TRUSTED_ORDER) {
        g_clear_pointer(&job->seed, bt_solution_unref);
        job->seed = bt_solution_ref(job->solution);
    }
    job->rung = rung;
    job->report = *report;
}

typedef enum { REACHED, FELL_SHORT, NOT_BUILT, ABORTED } Ending;

/* Another rung may do without a mesh or memory that this one lacks. */
static Ending classify(const GError *error, bool is_from_meshing) {
    bool is_local = g_error_matches(error, BT_ERROR, BT_ERROR_SYSTEM) ||
                    (is_from_meshing && error->domain == BT_ERROR);
    return is_local ? NOT_BUILT : ABORTED;
}

static Ending try_rung(Job *job, Attempt attempt, GError **error) {
    bool is_news = job->solution && job->solution->mesh->n_nodes >= job->shown_nodes &&
                   (job->has_path || job->steps == 1);
    if (is_news && job->unshown_work > WORK_BETWEEN_PICTURES)
        show(job, job->solution, job->steps);
    const BtSpaces *spaces = get_spaces(job, attempt.rung, error);
    if (!spaces)
        return classify(*error, true);
    job->n_meshes++;
    BtModelReport report = {0};
    g_autoptr(BtModel) model =
        bt_model_new(job->problem, job->geometry, spaces, job->threads, error);
    if (!model || !load_model(job, model, spaces->mesh, attempt, &report, error))
        return classify(*error, false);
    bool is_reached = report.load_factor == 1;
    job->has_path = job->has_path || (attempt.is_path && is_reached);
    if (is_reached || attempt.is_final)
        keep(job, g_steal_pointer(&model), attempt.rung, &report);
    return is_reached ? REACHED : FELL_SHORT;
}

/* Ropes cost so little that their Newton iteration may as well run to the end. */
static double newton_tolerance(const BtProblem *problem, bool is_fixed) {
    double share = 0.02 * problem->mesh.tolerance;
    return is_fixed ? 1e-12 : problem->dimension == 2 ? fmin(share, 2e-10) : share;
}

/* A rung that only leads to others is passed over if it fails. */
static bool try_prelude(Job *job, BtRung rung, bool is_path, GError **error) {
    g_autoptr(GError) failure = NULL;
    if (try_rung(job, (Attempt){rung, LOOSE_TOLERANCE, is_path, false}, &failure) != ABORTED)
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

/* The highest order at which ten load steps cost about as much as the rest of the solve. */
static int path_order(const BtSpaces *quadratic) {
    bool is_sliced = ((BtSpace *)quadratic->spaces->pdata[0])->n_meshes > 1;
    if (quadratic->mesh->n_nodes > 2 * PRELUDE_NODES)
        return 2;
    return quadratic->mesh->dimension == 2 ? 4 : is_sliced ? 3 : 2;
}

/* Lower orders than `last` find the load path, and a start, at a fraction of the cost. Ropes gain
 * too little from such a start: at order 2 a stiff one locks. */
static bool play_prelude(Job *job, BtRung last, bool needs_start, GError **error) {
    needs_start = needs_start && job->problem->dimension == 3;
    if (last.order < 3 || job->problem->is_prescribed || (job->steps == 1 && !needs_start))
        return true;
    const BtSpaces *quadratic = get_spaces(job, (BtRung){2, last.refinements}, NULL);
    if (!quadratic)
        return true;
    bool is_large = quadratic->mesh->n_nodes * pow(last.order / 2.0, 3) > PRELUDE_NODES;
    BtRung path = {MIN(path_order(quadratic), last.order - 1), last.refinements};
    if (job->steps > 1 && !try_prelude(job, path, true, error))
        return false;
    for (int order = 2; needs_start && is_large && order <= MIN(4, last.order - 2); order += 2)
        if (order > job->rung.order &&
            !try_prelude(job, (BtRung){order, last.refinements}, false, error))
            return false;
    return true;
}

static bool solve_fixed(Job *job, BtRung rung, GError **error) {
    if (!play_prelude(job, rung, true, error))
        return false;
    Attempt attempt = {rung, newton_tolerance(job->problem, true), !job->has_path, true};
    return try_rung(job, attempt, error) <= FELL_SHORT;
}

static void note_rung(Job *job) {
    BtModelOverview overview = bt_model_overview(job->model);
    job->ladder.energy_scale = overview.energy_scale;
    job->ladder.floor = overview.iteration_error + bt_stock_defect(job->solver->stock);
    job->ladder.is_sliced = overview.is_sliced;
    job->ladder.is_wrinkled = overview.is_wrinkled;
    bt_ladder_add(&job->ladder, job->rung, overview.energy,
                  job->report.cost.work + overview.set_up_work);
    if (getenv("LAD"))
        fprintf(stderr, "rung p%d r%d E %.13g est %.1e work %.2g its %u wr %d el %d\n",
                job->rung.order, job->rung.refinements, overview.energy,
                bt_ladder_estimate(&job->ladder), job->report.cost.work,
                job->result->iterations->len, overview.is_wrinkled,
                job->solution->mesh->n_elements);
}

static Attempt plan_attempt(Job *job, BtRung rung) {
    bool chooses_order = job->problem->mesh.order == 0;
    bool has_answer = job->ladder.count > 0 && (!chooses_order || job->rung.order >= TRUSTED_ORDER);
    bool is_trusted = !chooses_order || rung.order >= TRUSTED_ORDER;
    bool is_path = !job->has_path && is_trusted;
    return (Attempt){rung, newton_tolerance(job->problem, false), is_path,
                     is_trusted && !has_answer};
}

static bool solve_to_tolerance(Job *job, GError **error) {
    BtRung rung = bt_ladder_first(job->problem);
    int order = job->problem->mesh.order;
    if (!play_prelude(job, (BtRung){order ? order : BT_MAX_ORDER, 0}, order > 0, error))
        return false;
    for (bool goes_on = true; goes_on;) {
        g_autoptr(GError) failure = NULL;
        Attempt attempt = plan_attempt(job, rung);
        Ending ending = try_rung(job, attempt, &failure);
        if (ending == ABORTED || (ending == NOT_BUILT && attempt.is_final)) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
        if (ending == REACHED) {
            note_rung(job);
            goes_on = bt_ladder_next(&job->ladder, &rung);
        } else if (job->problem->mesh.order == 0 && rung.order < TRUSTED_ORDER) {
            rung.order = TRUSTED_ORDER;
        } else {
            job->stop = ending == FELL_SHORT ? BT_STOP_NO_EQUILIBRIUM : BT_STOP_NO_MESH;
            goes_on = false;
        }
    }
    return true;
}

/* Solves the steps before the last once more, on the final mesh. */
static bool refine_steps(Job *job, GError **error) {
    GPtrArray *steps = job->result->steps;
    for (unsigned k = 0; k + 1 < steps->len; k++) {
        BtSolution *coarse = steps->pdata[k];
        BtModelReport report = {0};
        start_from(job, job->model, job->solution->mesh, coarse,
                   coarse->mesh->n_elements == job->solution->mesh->n_elements);
        if (!advance(job, job->model, (BtAdvance){coarse->load_factor, true, false},
                     newton_tolerance(job->problem, false), &report, error))
            return false;
        if (report.load_factor == coarse->load_factor) {
            steps->pdata[k] = bt_model_solution(job->model);
            bt_solution_unref(coarse);
        }
    }
    return true;
}

static void finish(Job *job) {
    BtResult *result = job->result;
    while (result->steps->len > 0 &&
           ((BtSolution *)result->steps->pdata[result->steps->len - 1])->load_factor >=
               job->solution->load_factor)
        g_ptr_array_remove_index(result->steps, result->steps->len - 1);
    result->solution = bt_solution_ref(job->solution);
    g_ptr_array_add(result->steps, result->solution);
    show(job, result->solution, (int)result->steps->len);

    bt_model_describe(job->model, result);
    result->summary.max_displacement = bt_solution_max_displacement(result->solution);
    result->dofs = job->problem->dimension * result->solution->mesh->n_nodes;
    bt_diagnose_equilibrium(result, &job->report);
    if (job->ladder.count > 0 && !result->failure)
        bt_diagnose_accuracy(result, &job->ladder, job->stop);
}

/* BLAS maps a buffer for each thread that calls it, and never returns if it cannot. So under a
 * tight limit on addresses there is one thread, whose buffer is mapped before anything else. */
static bool make_room_for_blas(Job *job, GError **error) {
    double room = bt_memory_addresses_available();
    if (room < 20 * BLAS_BYTES * job->threads)
        job->threads = 1;
    if (!job->solver->has_blas_buffer && room < BLAS_BYTES)
        return bt_memory_require(BLAS_BYTES, "linear algebra", error);
    bt_factor_claim_blas();
    if (!job->solver->has_blas_buffer && isfinite(room))
        bt_factor_map_blas();
    job->solver->has_blas_buffer = true;
    return true;
}

static bool run(Job *job, GError **error) {
    BtProblem *problem = job->problem;
    double start = now();
    job->geometry = bt_solver_survey(job->solver, problem, job->options->cancellable, error);
    job->result->seconds.mesh = now() - start;
    if (!job->geometry)
        return false;
    job->ladder = bt_ladder_start(problem, job->geometry);
    BtRung rung = job->options->rung;
    if (rung.order == 0 && bt_ladder_is_fixed(problem))
        rung = bt_ladder_first(problem);
    if (!(rung.order ? solve_fixed(job, rung, error) : solve_to_tolerance(job, error)))
        return false;
    finish(job);
    if (job->options->accurate_steps && !refine_steps(job, error))
        return false;
    job->result->seconds.total = now() - start;
    return bt_diagnose_finite(job->result, error);
}

BtResult *bt_solver_solve(BtSolver *solver, BtProblem *problem, const BtSolveOptions *options,
                          GError **error) {
    static const BtSolveOptions defaults = {0};
    options = options ? options : &defaults;
    Job job = {.solver = solver,
               .problem = problem,
               .options = options,
               .threads = options->threads > 0 ? options->threads : omp_get_max_threads(),
               .steps = problem->steps > 0 ? problem->steps : MAX(options->steps, 1),
               .result = bt_result_new()};
    GError *failure = NULL;
    if (make_room_for_blas(&job, &failure) && run(&job, &failure)) {
        g_clear_pointer(&solver->last, bt_solution_unref);
        solver->last = job.result->failure ? NULL : bt_solution_ref(job.solution);
    } else {
        g_propagate_error(error, failure);
        g_clear_pointer(&job.result, bt_result_unref);
    }
    g_clear_pointer(&job.model, bt_model_free);
    g_clear_pointer(&job.solution, bt_solution_unref);
    g_clear_pointer(&job.seed, bt_solution_unref);
    bt_stock_trim(solver->stock);
    return job.result;
}
