#include "core/solver/solver.h"

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "core/linear/blas.h"
#include "core/solver/describe.h"
#include "core/solver/diagnosis.h"
#include "core/solver/refinement.h"
#include "core/solver/single-mesh.h"

#define BLAS_BYTES (140.0 * 1024 * 1024)

/* The last solution is no start once the bounds of the domain have moved by this share of its
 * size. */
#define MAX_DOMAIN_MOVE 0.1

struct BtSolver {
    BtMeshCache *cache;
    bool has_blas_buffer;
    BtAttempt draft;
    BtProblem *drafted; /* that it was made for */

    /* Of the last solve, if that succeeded. */
    BtSolvedMesh *answer;
    BtSolution *first; /* the start for the next one */
    int n_steps;       /* to the full load */
    GPtrArray
        *steps; /* BtSolution of each earlier step, or NULL: the starts for their neighbours */
};

static void drop_step(void *solution) {
    g_clear_pointer(&solution, bt_solution_unref);
}

BtSolver *bt_solver_new(void) {
    BtSolver *solver = g_new0(BtSolver, 1);
    solver->cache = bt_mesh_cache_new();
    solver->steps = g_ptr_array_new_with_free_func(drop_step);
    return solver;
}

void bt_solver_free(BtSolver *solver) {
    bt_mesh_cache_free(solver->cache);
    bt_attempt_set(&solver->draft, NULL);
    bt_problem_unref(solver->drafted);
    bt_solved_mesh_set(&solver->answer, NULL);
    g_clear_pointer(&solver->first, bt_solution_unref);
    g_ptr_array_unref(solver->steps);
    g_free(solver);
}

BtGeometry *bt_solver_survey(BtSolver *solver, BtProblem *problem, GCancellable *cancellable,
                             GError **error) {
    return bt_mesh_cache_survey(solver->cache, problem, cancellable, error);
}

/* Only a convex problem has the same answer from any start. A draft of another takes the risk, if
 * nothing but its loads and materials was edited. */
static bool is_good_start(const BtSolveState *state, const BtSolution *last) {
    const BtProblem *problem = state->problem;
    bool is_convex = bt_problem_is_convex(problem);
    if (!last || last->mesh->dimension != problem->dimension || last->problem->is_prescribed ||
        !last->problem->target_displacement != !problem->target_displacement ||
        !(is_convex || state->options->is_draft))
        return false;
    if (bt_problem_same_meshes(last->problem, problem))
        return true;
    BtVector lower, upper;
    bt_mesh_bounds(last->mesh, lower, upper);
    double moved =
        bt_distance(lower, state->geometry->lower) + bt_distance(upper, state->geometry->upper);
    return is_convex && moved < MAX_DOMAIN_MOVE * bt_distance(lower, upper);
}

static void plan_drafts_for(BtSolver *solver, BtProblem *problem) {
    bt_problem_ref(problem);
    bt_problem_unref(solver->drafted);
    solver->drafted = problem;
}

static bool find_last_step(BtSolver *solver, BtSolveState *state, GError **error) {
    state->geometry =
        bt_mesh_cache_survey(state->cache, state->problem, state->options->cancellable, error);
    state->seconds.mesh = bt_now() - state->started;
    if (!state->geometry)
        return false;
    state->start = is_good_start(state, solver->first) ? solver->first : NULL;
    if (state->options->resolution.order > 0)
        return bt_fixed_mesh_solve(state, state->options->resolution, error);
    if (bt_problem_fixes_mesh(state->problem))
        return bt_fixed_mesh_solve(state, (BtResolution){state->problem->mesh.order, 0}, error);
    bool is_found = state->options->is_draft
                        ? bt_draft_solve(state, &solver->draft, solver->drafted, error)
                        : bt_refinement_run(state, NULL, error);
    if (state->draft.series)
        bt_attempt_set(&solver->draft, &state->draft);
    if (state->draft.series || state->options->is_draft)
        plan_drafts_for(solver, state->problem);
    return is_found;
}

/* The nearest step below is the start, since unloading from near a limit point overshoots. */
static bool find_earlier_step(BtSolver *solver, BtSolveState *state, GError **error) {
    const BtSolvedMesh *last = solver->answer;
    state->last_step = last->solution;
    state->geometry = last->solution->geometry;
    state->goal = (double)state->step / solver->n_steps;
    for (int k = 0; k < state->step; k++)
        state->start = solver->steps->pdata[k] ? solver->steps->pdata[k] : state->start;
    if (!last->estimate)
        return bt_solve_state_settle_for(state, last->attempt, error);
    if (state->options->is_draft)
        return bt_draft_solve(state, &solver->draft, solver->drafted, error);
    double allowed = state->aims.names_accuracy ? state->aims.accuracy : BT_WARNED_ERROR;
    state->aims.accuracy = fmax(allowed, bt_errors_of_fields(&last->estimate->errors));
    state->aims.tolerance = INFINITY;
    return bt_refinement_run(state, last, error);
}

/* BLAS maps a buffer for each thread that calls it, and never returns if it cannot. So under a
 * tight limit on addresses there is one thread, whose buffer is mapped before anything else. */
static bool make_room_for_blas(BtSolver *solver, BtSolveState *state, GError **error) {
    double room = bt_memory_addresses_available();
    if (room < 20 * BLAS_BYTES * state->threads || !bt_blas_is_thread_safe())
        state->threads = 1;
    if (!solver->has_blas_buffer && room < BLAS_BYTES)
        return bt_memory_require(BLAS_BYTES, "linear algebra", error);
    if (!solver->has_blas_buffer && isfinite(room))
        bt_blas_map_buffer();
    solver->has_blas_buffer = true;
    return true;
}

typedef bool FindStep(BtSolver *solver, BtSolveState *state, GError **error);

static BtResult *find_result(BtSolver *solver, BtSolveState *state, FindStep *find,
                             GError **error) {
    if (!make_room_for_blas(solver, state, error) || !find(solver, state, error)) {
        bt_diagnose_refusal(state->geometry, *error);
        return NULL;
    }
    g_autoptr(BtResult) result = bt_describe(state, state->answer, true);
    g_clear_pointer(&state->answer->model, bt_model_free);
    return bt_diagnose_finite(result, error) && bt_diagnose_posts(result, error)
               ? g_steal_pointer(&result)
               : NULL;
}

/* With a serial BLAS, the solves of several windows take turns. */
static BtResult *run(BtSolver *solver, BtSolveState *state, FindStep *find, GError **error) {
    BtResult *result = NULL;
    GError *failure = NULL;
    if (bt_blas_is_thread_safe()) {
        result = find_result(solver, state, find, &failure);
    } else {
#pragma omp critical(serial_blas)
        result = find_result(solver, state, find, &failure);
    }
    if (failure)
        g_propagate_error(error, failure);
    return result;
}

static BtSolveState state_for(BtSolver *solver, BtProblem *problem, const BtSolveOptions *options,
                              int step, int n_steps) {
    return (BtSolveState){.problem = problem,
                          .options = options,
                          .cache = solver->cache,
                          .threads = options->threads > 0 ? options->threads : bt_default_threads(),
                          .step = step,
                          .n_steps = n_steps,
                          .goal = 1,
                          .aims = {bt_problem_accuracy(problem), bt_problem_tolerance(problem),
                                   problem->mesh.accuracy > 0, problem->mesh.tolerance > 0},
                          .iterations = g_array_new(false, false, sizeof(BtIteration)),
                          .started = bt_now()};
}

BtResult *bt_solver_solve_step(BtSolver *solver, int step, const BtSolveOptions *options,
                               GError **error) {
    g_return_val_if_fail(solver->answer && step >= 1 && step <= (int)solver->steps->len, NULL);
    g_auto(BtSolveState) state = state_for(solver, solver->answer->solution->problem, options, step,
                                           (int)solver->steps->len + 1);
    BtResult *result = run(solver, &state, find_earlier_step, error);
    if (result && !result->failure) {
        drop_step(solver->steps->pdata[step - 1]);
        solver->steps->pdata[step - 1] = bt_solution_ref(state.first);
    }
    return result;
}

static BtResult *with_earlier_steps(BtSolver *solver, const BtResult *last, BtSolveOptions options,
                                    GError **error) {
    g_autoptr(GPtrArray) earlier = g_ptr_array_new_with_free_func((GDestroyNotify)bt_result_unref);
    options.on_result = NULL;
    for (int step = 1; step < last->n_steps; step++) {
        BtResult *result = bt_solver_solve_step(solver, step, &options, error);
        if (!result)
            return NULL;
        g_ptr_array_add(earlier, result);
    }
    return bt_result_join_steps(last, (BtResult *const *)earlier->pdata);
}

BtResult *bt_solver_solve(BtSolver *solver, BtProblem *problem, const BtSolveOptions *options,
                          GError **error) {
    static const BtSolveOptions defaults = {0};
    options = options ? options : &defaults;
    int n_steps = problem->steps > 0 ? problem->steps : MAX(options->steps, 1);
    g_auto(BtSolveState) state = state_for(solver, problem, options, n_steps, n_steps);
    bt_solved_mesh_set(&solver->answer, NULL);
    g_ptr_array_set_size(solver->steps, 0);
    g_autoptr(BtResult) result = run(solver, &state, find_last_step, error);
    bt_mesh_cache_trim(solver->cache);
    if (!result)
        return NULL;
    g_clear_pointer(&solver->first, bt_solution_unref);
    solver->first = result->failure ? NULL : bt_solution_ref(state.first);
    if (result->n_steps == 1)
        return g_steal_pointer(&result);
    solver->n_steps = n_steps;
    bt_solved_mesh_set(&solver->answer, state.answer);
    g_ptr_array_set_size(solver->steps, result->n_steps - 1);
    return options->defers_steps ? g_steal_pointer(&result)
                                 : with_earlier_steps(solver, result, *options, error);
}
