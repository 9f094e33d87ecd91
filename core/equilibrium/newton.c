#include "core/equilibrium/newton.h"

/* Of the damping, over the tension. A few per cent hold the lobes of a wrinkled cushion. */
#define LEAST_DAMPING 0.004
#define MOST_DAMPING 50.0

/* Bounds on Mehrotra's centring parameter, the next barrier over the last. */
#define LEAST_CENTERING 0.01
#define MOST_CENTERING 0.7
#define SLIDING_CENTERING 0.2

/* Loads lag while a step is longer than this share of the displacement. */
#define LAGGING_STEP 0.02

bool bt_newton_must_stop(const BtNewton *newton) {
    return g_cancellable_is_cancelled(newton->cancellable) ||
           newton->step->status == BT_LINEAR_OUT_OF_MEMORY;
}

/* Levenberg's damping, in the form of a tension, hardly slows the long waves. */
static bool factorize(BtNewton *newton, const BtNewtonMethod *method) {
    BtLinearStep *step = newton->step;
    bool descends = method->descends && !newton->control && step->matrix->sparsity->is_symmetric;
    bool gives_up = newton->seeks_stable && !step->body->system->traits.has_cones;
    BtParts parts = BT_TANGENT_PARTS;
    parts.load_growth = !method->lags_loads;
    newton->damping *= descends && newton->damping > LEAST_DAMPING ? 0.5 : 0;
    for (;;) {
        parts.damping = newton->damping * newton->tension;
        bool is_regular = bt_linear_step_factorize(step, parts, !descends && !gives_up);
        if (is_regular || !descends || bt_newton_must_stop(newton) ||
            newton->damping > MOST_DAMPING)
            return is_regular;
        newton->damping = fmax(4 * newton->damping, LEAST_DAMPING);
    }
}

bool bt_newton_refresh(BtNewton *newton) {
    bt_body_run(newton->step->body, BT_PHASE_LINEARIZE);
    newton->moved = 0;
    bool is_regular = bt_linear_step_factorize(newton->step, BT_TANGENT_PARTS, true);
    bt_body_run(newton->step->body, BT_PHASE_PERTURB);
    return is_regular;
}

static bool solve(const BtNewton *newton) {
    return bt_linear_step_solve(newton->step) &&
           (!newton->control || bt_load_control_correct(newton->control, newton->step));
}

/* The chord method tries the last factors first. */
static bool find_step(BtNewton *newton, const BtNewtonMethod *method, BtNewtonStep *taken) {
    BtLinearStep *step = newton->step;
    double last_decrement = step->moves_supports ? INFINITY : taken->decrement;
    bt_body_run(step->body, BT_PHASE_LINEARIZE);
    bt_linear_step_find_residual(step);
    taken->is_fresh = !(method->keeps_factors && solve(newton) &&
                        bt_linear_step_decrement(step) <= fmax(last_decrement / 16, step->noise));
    return !taken->is_fresh || (factorize(newton, method) && solve(newton));
}

/* The further a step towards no barrier at all would get, the lower the next barrier is set. */
static bool correct(BtNewton *newton, const BtNewtonStep *last) {
    BtBody *body = newton->step->body;
    BtStepMeasures predicted = bt_body_preview(body, newton->step->change);
    double length = 1 / fmax(predicted.overshoot, 1), *gap = predicted.gap;
    double centering = pow((gap[0] + length * (gap[1] + length * gap[2])) / gap[0], 2);
    bool would_slide = predicted.approach > BT_SLIDING;
    centering =
        fmin(fmax(centering, would_slide ? SLIDING_CENTERING : LEAST_CENTERING), MOST_CENTERING);
    body->unknowns->regime.barrier =
        gap[0] / body->system->scales.cone_measure *
        (would_slide && last->before.approach > BT_SLIDING ? 1 : centering);
    body->unknowns->regime.step_length = sqrt(length);
    bt_body_run(body, BT_PHASE_CORRECT);
    bt_linear_step_find_residual(newton->step);
    newton->step->cost.work += 2 * BT_WORK_PER_POINT * body->n_points;
    return solve(newton);
}

static void take_step(BtNewton *newton, const BtNewtonMethod *method, BtNewtonStep *taken) {
    BtLinearStep *step = newton->step;
    BtBody *body = step->body;
    taken->decrement = bt_linear_step_decrement(step);
    taken->before = bt_body_preview(body, step->change);
    newton->stress = taken->before.stress;
    taken->before.stress +=
        bt_system_least_energy(body->system, newton->tension) + newton->control_scale;
    double square = fmax(taken->decrement, taken->before.change);
    taken->size = square <= step->noise ? 0 : sqrt(square / taken->before.stress);
    newton->moved = taken->size + (taken->is_fresh ? 0 : newton->moved);
    if (taken->count++ == 0)
        newton->first_step = sqrt(bt_nodal_dot(step->change, step->change));
    double length = method->reach > 0 ? fmin(1, method->reach / taken->before.overshoot) : 1;
    length = fmin(length, 1 / fmax(taken->before.approach, 1));
    taken->after = bt_body_take_step(body, step->change, length);
}

BtOutcome bt_newton_iterate(BtNewton *newton, BtNewtonMethod *method) {
    BtUnknowns *unknowns = newton->step->body->unknowns;
    BtNewtonStep taken = {0};
    BtOutcome outcome = BT_NEWTON_GOES_ON;
    for (int n_tangents = 0; outcome == BT_NEWTON_GOES_ON; n_tangents += taken.is_fresh) {
        if (method->corrects)
            unknowns->regime.barrier = 0;
        if (n_tangents == method->most_tangents || bt_newton_must_stop(newton) ||
            !find_step(newton, method, &taken) || (method->corrects && !correct(newton, &taken)))
            return BT_NEWTON_FAILED;
        take_step(newton, method, &taken);
        if (!isfinite(taken.size) || isinf(taken.after.shrinkage))
            return BT_NEWTON_FAILED;
        if (taken.is_fresh)
            g_array_append_val(newton->log,
                               ((BtIteration){0, unknowns->load.load_factors[0], taken.size}));
        outcome = method->judge(method, newton, &taken);
        method->lags_loads &= bt_nodal_longest(newton->step->change) >
                              LAGGING_STEP * bt_nodal_longest(unknowns->nodal);
    }
    return outcome;
}
