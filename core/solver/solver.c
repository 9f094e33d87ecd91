#include "core/solver/solver.h"

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "core/fem/blas.h"
#include "core/solver/diagnosis.h"
#include "core/solver/draft.h"
#include "core/solver/load-path.h"
#include "core/solver/nested-iteration.h"
#include "core/solver/refinement.h"

#define BLAS_BYTES (140.0 * 1024 * 1024)

struct BtSolver {
    BtMeshCache *cache;
    bool has_blas_buffer;
    BtDraftPlan draft;
    BtSolution *last; /* the start for the next solve */
};

BtSolver *bt_solver_new(void) {
    BtSolver *solver = g_new0(BtSolver, 1);
    solver->cache = bt_mesh_cache_new();
    return solver;
}

void bt_solver_free(BtSolver *solver) {
    bt_mesh_cache_free(solver->cache);
    g_clear_pointer(&solver->last, bt_solution_unref);
    bt_draft_plan_clear(&solver->draft);
    g_free(solver);
}

BtGeometry *bt_solver_survey(BtSolver *solver, BtProblem *problem, GCancellable *cancellable,
                             GError **error) {
    return bt_mesh_cache_survey(solver->cache, problem, cancellable, error);
}

static bool find_answer(BtSolveState *state, GError **error) {
    if (state->options->resolution.order > 0)
        return bt_nested_iteration_solve(state, state->options->resolution, error);
    if (bt_problem_fixes_mesh(state->problem))
        return bt_nested_iteration_solve(state, (BtResolution){state->problem->mesh.order, 0},
                                         error);
    return state->options->is_draft ? bt_draft_solve(state, error)
                                    : bt_refinement_run(state, error);
}

static void describe_answer(BtSolveState *state) {
    BtResult *result = state->result;
    result->solution = bt_solution_ref(state->answer->solution);
    while (result->steps->len > 0 &&
           ((BtSolution *)result->steps->pdata[result->steps->len - 1])->load_factor >=
               result->solution->load_factor)
        g_ptr_array_remove_index(result->steps, result->steps->len - 1);
    g_ptr_array_add(result->steps, result->solution);
    bt_solve_state_show(state, result->solution, (int)result->steps->len);

    bt_model_describe(state->answer->model, !state->options->is_draft, state->answer->best_samples,
                      result);
    result->dofs = state->problem->dimension * result->solution->mesh->n_nodes;
    bt_diagnose_input(state);
    bt_diagnose_equilibrium(result, state->answer);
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

static bool run(BtSolveState *state, GError **error) {
    double start = bt_now();
    state->geometry =
        bt_mesh_cache_survey(state->cache, state->problem, state->options->cancellable, error);
    state->result->seconds.mesh = bt_now() - start;
    if (!state->geometry || !find_answer(state, error)) {
        bt_diagnose_refusal(state->geometry, *error);
        return false;
    }
    describe_answer(state);
    if (!bt_load_path_finish(state, error))
        return false;
    if (!state->result->failure && !state->options->is_draft)
        bt_diagnose_accuracy(state);
    state->result->seconds.total = bt_now() - start;
    return bt_diagnose_finite(state->result, error);
}

/* With a serial BLAS, the solves of several windows take turns. */
static bool run_in_turn(BtSolveState *state, GError **error) {
    if (bt_blas_is_thread_safe())
        return run(state, error);
    bool is_solved;
#pragma omp critical(serial_blas)
    is_solved = run(state, error);
    return is_solved;
}

BtResult *bt_solver_solve(BtSolver *solver, BtProblem *problem, const BtSolveOptions *options,
                          GError **error) {
    static const BtSolveOptions defaults = {0};
    options = options ? options : &defaults;
    BtSolveState state = {.cache = solver->cache,
                          .earlier = solver->last,
                          .draft = &solver->draft,
                          .problem = problem,
                          .options = options,
                          .threads = options->threads > 0 ? options->threads : bt_default_threads(),
                          .steps = problem->steps > 0 ? problem->steps : MAX(options->steps, 1),
                          .result = bt_result_new()};
    GError *failure = NULL;
    if (make_room_for_blas(solver, &state, &failure) && run_in_turn(&state, &failure)) {
        g_clear_pointer(&solver->last, bt_solution_unref);
        solver->last = state.result->failure ? NULL : bt_solution_ref(state.first);
    } else {
        g_propagate_error(error, failure);
        g_clear_pointer(&state.result, bt_result_unref);
    }
    bt_solve_state_clear(&state);
    bt_mesh_cache_trim(solver->cache);
    return state.result;
}
