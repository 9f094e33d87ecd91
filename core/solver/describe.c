#include "core/solver/describe.h"

#include "core/base/clock.h"
#include "core/solver/diagnosis.h"

static void add_estimate(BtResult *result, const BtSolvedMesh *solved) {
    const BtEstimate *estimate = solved->estimate;
    if (estimate) {
        result->errors = estimate->errors;
        g_array_unref(result->singular_points);
        result->singular_points = g_array_ref(estimate->singular_points);
        g_array_append_vals(result->member_errors, estimate->members->data, estimate->members->len);
    } else if (solved->attempt.scheme.is_estimated && solved->report.ending == BT_PATH_REACHED) {
        result->errors.energy = result->errors.stress = result->errors.displacement =
            result->errors.peak = INFINITY;
    }
    g_array_append_val(result->step_errors, result->errors);
}

BtResult *bt_describe(const BtSolveState *state, const BtSolvedMesh *solved, bool is_final) {
    BtResult *result = bt_result_new();
    result->solution = bt_solution_ref(solved->solution);
    g_ptr_array_add(result->steps, result->solution);
    result->step = state->step;
    result->n_steps = state->n_steps;
    if (!state->last_step && solved->report.ending != BT_PATH_REACHED)
        result->step = result->n_steps =
            solved->report.ending == BT_PATH_BEYOND
                ? 1
                : MAX((int)ceil(solved->report.progress * state->n_steps), 1);
    result->dofs = state->problem->dimension * result->solution->mesh->n_nodes;
    const BtDifference *difference = solved->estimate ? solved->estimate->difference : NULL;
    bt_model_describe(solved->model, is_final && !state->options->is_draft && !state->last_step,
                      difference && difference->fine == solved->solution ? difference->best_samples
                                                                         : NULL,
                      result);
    add_estimate(result, solved);
    g_array_append_vals(result->iterations, state->iterations->data, state->iterations->len);
    bt_diagnose_input(result);
    bt_diagnose_equilibrium(result, solved);
    if (is_final && !result->failure && !state->options->is_draft)
        bt_diagnose_accuracy(result, state);
    result->seconds = state->seconds;
    result->seconds.total = bt_now() - state->started;
    return result;
}
