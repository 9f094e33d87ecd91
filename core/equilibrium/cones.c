/* The primal-dual interior-point method, for what cannot be negative. docs/solver.md derives it. */
#include "core/equilibrium/methods.h"

#include "core/structure/weak-form.h"

/* The share of S or Z that one step may take away. */
#define REACH 0.98

#define MOST_TANGENTS 80
#define MOST_SLIDING_TANGENTS 300
#define MOST_STALLS 15

/* In the energy, of an iteration that can get no further. */
#define MOST_ERROR 3e-3

/* A step that changes the stress by more, squared, inflates the scale of its own error. */
#define WILD_CHANGE 0.1

/* Into an obstacle, as in BtStepMeasures. */
#define MOST_INTRUSION 1e-5

/* The barrier's error in the stress goes as the root of the gap. At a gap of 1e-3 it was 0.2 %. */
#define STRESS_PER_ROOT_GAP 0.06

/* The tension of members/smoothing.c, over the guessed one. Round and square airbags need 0.05. */
#define SMOOTHING 0.2

static bool may_be_indefinite(const BtBody *body) {
    return body->system->traits.is_pressed || body->system->traits.has_obstacles;
}

/* Far from the answer, whole steps gain most, with each point held inside on its own. */
static BtOutcome judge_soft_step(BtNewtonMethod *method G_GNUC_UNUSED, BtNewton *newton,
                                 const BtNewtonStep *step) {
    const BtBody *body = newton->step->body;
    if (step->before.approach > 1) /* an obstacle has cut it short */
        return BT_NEWTON_GOES_ON;
    body->unknowns->regime.barrier = 0.1 * step->after.gap[0] / body->system->scales.cone_measure;
    return step->count < 2 ? BT_NEWTON_GOES_ON : BT_NEWTON_CONVERGED;
}

BtOutcome bt_method_soften(BtNewton *newton, double slack) {
    BtBody *body = newton->step->body;
    body->unknowns->regime = (BtRegime){.tension = newton->tension,
                                        .start = slack,
                                        .has_cones = true,
                                        .barrier = 0.3 * slack * newton->tension,
                                        .keep = 0.1};
    body->unknowns->origin = BT_STRESS_ITERATED;
    newton->damping = 0;
    bt_body_run(body, BT_PHASE_START);
    return bt_newton_iterate(newton,
                             &(BtNewtonMethod){judge_soft_step, MOST_TANGENTS,
                                               .descends = may_be_indefinite(body),
                                               .lags_loads = bt_method_starts_lagging(newton)});
}

typedef struct {
    BtNewtonMethod base;
    double last_energy, best;
    int n_stalls;
} InteriorPoint;

/* It begins once damping was needed. An unsymmetric tangent does not tell, so there it is always
 * on. */
static void smooth(BtNewton *newton) {
    if (newton->damping > 0 || newton->control || !newton->step->matrix->sparsity->is_symmetric)
        newton->step->body->unknowns->regime.smoothing = SMOOTHING * newton->tension;
}

/* In a stiff material the stress across wrinkles sinks into rounding, and progress ends. The error
 * that is left then counts in the result's estimate. */
static double good_enough(const BtNewton *newton, int n_stalls, double rounding) {
    double stalled = n_stalls >= 6 ? MOST_ERROR : n_stalls >= 2 ? 1e-5 : 5e-9;
    return fmax(newton->tolerances.wrinkled, fmax(stalled, fmin(rounding, MOST_ERROR)));
}

/* The gap bounds the error that the barrier leaves in the energy. The last change is several times
 * the one that remains. */
static BtOutcome judge(BtNewtonMethod *method, BtNewton *newton, const BtNewtonStep *step) {
    InteriorPoint *own = (InteriorPoint *)method;
    BtBody *body = newton->step->body;
    double energy = bt_weak_form_energy(body), scale = step->before.stress;
    double change = fmax(step->decrement, fabs(energy - own->last_energy));
    double error = fmax(step->after.gap[0], 0.3 * change) / scale;
    g_array_index(newton->log, BtIteration, newton->log->len - 1).correction = error;
    bool slides = step->before.approach > BT_SLIDING;
    own->n_stalls = method->lags_loads || slides || error < 0.6 * own->best ? 0 : own->n_stalls + 1;
    own->best = own->n_stalls ? own->best : error;
    own->last_energy = energy;
    double enough = good_enough(newton, own->n_stalls, sqrt(newton->step->noise / scale));
    bool is_calm =
        step->before.change < WILD_CHANGE * scale && step->before.intrusion < MOST_INTRUSION;
    if (error <= enough && is_calm && !newton->step->moves_supports && !method->lags_loads) {
        double in_fields = STRESS_PER_ROOT_GAP * sqrt(error) + sqrt(step->before.added / scale);
        newton->error = (BtHiddenError){in_fields, in_fields, error * scale, 0};
        body->unknowns->is_wrinkled = true;
        return BT_NEWTON_CONVERGED;
    }
    smooth(newton);
    return own->n_stalls < MOST_STALLS ? BT_NEWTON_GOES_ON : BT_NEWTON_FAILED;
}

BtOutcome bt_method_interior_point(BtNewton *newton) {
    BtBody *body = newton->step->body;
    InteriorPoint method = {
        {judge, body->system->traits.has_obstacles ? MOST_SLIDING_TANGENTS : MOST_TANGENTS, REACH,
         .descends = may_be_indefinite(body), .corrects = true,
         .lags_loads = bt_method_starts_lagging(newton)},
        bt_weak_form_energy(body),
        INFINITY,
        0};
    body->unknowns->regime.keep = 1 - REACH;
    smooth(newton);
    return bt_newton_iterate(newton, &method.base);
}
