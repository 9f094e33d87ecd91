/* Newton's method with stress as an unknown of its own. */
#include "core/solver/iteration.h"

#define MOST_TANGENTS 20
#define MOST_STALLS 4

static void adopt_stress(BtStep *step, bool keeps_taut) {
    BtBody *body = step->body;
#pragma omp parallel for num_threads(body->plan.threads)
    for (int q = 0; q < body->membranes->n_points; q++)
        if (keeps_taut)
            bt_stress_point_keep_taut(&body->points[q], 1e-6 * bt_iteration_tension(step));
        else
            body->points[q].stress = body->points[q].trial;
}

/* The stress of a displacement from another mesh is good in a soft material, and noise in a stiff
 * one. */
static void guess_stress(BtStep *step, bool keeps_taut) {
    BtBody *body = step->body;
    for (int q = 0; q < body->membranes->n_points; q++)
        body->points[q].stress =
            bt_plane_isotropic(body->membranes->rank, 0.3 * bt_iteration_tension(step));
    adopt_stress(step, keeps_taut);
    body->has_stress = true;
}

static BtOutcome judge(BtNewton *newton, bool is_taut, BtNorms norms) {
    BtStep *step = newton->step;
    double allowed = fmax(pow(newton->tolerance, 2) * norms.stress, step->noise);
    if (is_taut && norms.compression > allowed)
        return BT_NEWTON_COMPRESSED;
    step->body->iteration_error = 0.03 * sqrt(step->noise / norms.stress);
 bool is_stable = step->analysis->pattern->is_symmetric ? step->status == BT_FACTOR_DEFINITE
                                                           : bt_step_resists_pressure(step);
    return is_stable ? BT_NEWTON_CONVERGED : BT_NEWTON_UNSTABLE;
}

/* The last factors serve as long as each step that they give is under a quarter of the last. */
static bool find_step(BtStep *step, double last_size, bool *is_fresh) {
    double last_decrement = step->moves_supports ? INFINITY : step->decrement;
    bt_step_find_residual(step);
    *is_fresh = !(last_size < 0.1 && bt_step_solve(step) &&
                  step->decrement <= fmax(last_decrement / 16, step->noise));
    return !*is_fresh || (bt_step_factorize(step, true) && bt_step_solve(step));
}

/* Compression is real once it outweighs the steps, or outlasts the first few. */
static bool is_compressed(BtNorms norms, double size, int n_tangents) {
    double compression = sqrt(norms.compression / norms.stress);
    return size < 3 * compression || (n_tangents > 2 && compression > 0.01);
}

BtOutcome bt_newton_plain(BtNewton *newton, BtExpectation expectation) {
    bool is_taut = expectation != BT_EXPECT_ANYTHING;
    BtStep *step = newton->step;
    BtBody *body = step->body;
    double last_size = INFINITY, best_size = INFINITY;
    
    for (int n_tangents = 0, n_stalls = 0; n_tangents < MOST_TANGENTS && n_stalls < MOST_STALLS;) {
        bt_iteration_linearize(body);
        if (!body->has_stress)
            guess_stress(step, is_taut || !body->bulk);
        bool is_fresh;
        if (g_cancellable_is_cancelled(newton->cancellable) ||
            !find_step(step, last_size, &is_fresh))
            break;
        BtNorms norms = bt_iteration_take_step(step);
        double size = bt_iteration_correction(step, norms);
        adopt_stress(step, is_taut || (!body->bulk && size > 0.3));
        if (is_fresh)
            bt_iteration_record(newton, size);
        n_tangents += is_fresh;
        double remaining = is_fresh ? size : size * fmin(1, 2 * size / last_size);
        if (remaining <= newton->tolerance && !step->moves_supports)
            return judge(newton, is_taut, norms);
        if (is_taut && (isfinite(last_size) ? is_compressed(norms, size, n_tangents)
                                            : expectation == BT_EXPECT_TAUT_AT_ONCE &&
                                                  norms.compression > 0.1 * norms.stress))
            return size < 1 || body->load_factor == 0 ? BT_NEWTON_COMPRESSED : BT_NEWTON_FAILED;
        n_stalls = size < 0.8 * best_size ? 0 : n_stalls + 1;
        best_size = fmin(best_size, size);
        last_size = size;
    }
    return BT_NEWTON_FAILED;
}
