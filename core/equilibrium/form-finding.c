/* Form finding. A soap film's tangent is singular along the film, so an elastic material is mixed
 * in (mechanics/soap.h). First it is anchored at the drawn shape and fades to a small share, which
 * lays a regular mesh on nearly the right shape. Then it is anchored at the present shape, as in
 * Bletzinger's updated reference strategy, and the residual is the film's alone. */
#include "core/equilibrium/methods.h"

#include "core/structure/weak-form.h"

#define MOST_STEPS 80

/* Of the elastic material. The last share is about the rate at which the shape then converges;
 * with much less, the errors of a coarse mesh push its nodes around. */
#define FIRST_SHARE 0.5
#define LAST_SHARE 0.02
#define SHARE_FALL 0.2

/* Of a line element in one step, over its length. Below 1 no element can fold. */
#define MOST_CHANGE 0.7

/* The share falls after a step with less change than the first, and the mesh is laid after one with
 * less than the second. */
#define NEAR_CHANGE 0.3
#define SETTLED_CHANGE 0.01

/* A film that shrinks below this stretch has pinched off. */
#define LEAST_STRETCH 0.02

/* A step that keeps more than this rate of the last, and has less than this share along the normal,
 * only lets the mesh creep over the shape. */
#define CREEP_RATE 0.3
#define CREEP 0.1

/* The barrier of a contact, over the tension: at the start, from afar and from near the shape, when
 * the mesh is laid, and at the end. Each whole step lowers it by the last factor. */
#define COLD_BARRIER 0.1
#define WARM_BARRIER 1e-3
#define LAID_BARRIER 1e-5
#define LAST_BARRIER 1e-8
#define BARRIER_FALL 0.2

/* Of a film on an obstacle: its elastic share, and a step that ends the iteration over its size. */
#define CONTACT_SHARE 1.5
#define CREEPING_MOTION 1e-4

typedef struct {
    BtNewtonMethod base;
    bool is_bubble; /* under a given pressure it is unstable, but it is what the user asks for */
    double last_motion;
} FormFinding;

/* On a mesh, the area does depend a little on where the nodes lie on the shape. Following that to
 * its end would gain less than the mesh's error, and distort the elements. A closed bubble can also
 * drift as a whole, while its mesh flows back. */
static BtOutcome judge_shape(FormFinding *finding, BtNewton *newton, const BtNewtonStep *step) {
    const BtScales *scales = &newton->step->body->system->scales;
    double motion = sqrt(step->before.normal_motion / scales->measure) / scales->length;
    double rate = motion / finding->last_motion;
    double remaining = motion * (rate == 0 ? 1 : rate < 0.9 ? rate / (1 - rate) : 9);
    bool creeps =
        rate > CREEP_RATE && step->before.overshoot < NEAR_CHANGE &&
        (finding->is_bubble || step->before.normal_motion < CREEP * CREEP * step->before.motion);
    finding->last_motion = motion;
    finding->base.keeps_factors = step->before.overshoot < SETTLED_CHANGE;
    newton->error = (BtHiddenError){0, creeps ? motion : remaining, step->decrement, 0};
    return creeps || remaining <= fmax(newton->tolerances.taut, 1e-14) ? BT_NEWTON_CONVERGED
                                                                       : BT_NEWTON_GOES_ON;
}

static BtOutcome judge(BtNewtonMethod *method, BtNewton *newton, const BtNewtonStep *step) {
    BtRegime *regime = &newton->step->body->unknowns->regime;
    if (step->after.shrinkage > 1 / LEAST_STRETCH || step->count == MOST_STEPS)
        return BT_NEWTON_FAILED;
    if (regime->film_anchor == BT_ANCHOR_PRESENT)
        return judge_shape((FormFinding *)method, newton, step);
    if (regime->film_share == LAST_SHARE && step->before.overshoot < SETTLED_CHANGE)
        regime->film_anchor = BT_ANCHOR_PRESENT;
    if (step->before.overshoot < NEAR_CHANGE)
        regime->film_share = fmax(SHARE_FALL * regime->film_share, LAST_SHARE);
    return BT_NEWTON_GOES_ON;
}

/* On an obstacle a mesh would gain area by slipping between the points that are held out. So it
 * keeps more of the elastic material, and stops as soon as the shape only creeps. */
static BtOutcome judge_in_contact(BtNewtonMethod *method, BtNewton *newton,
                                  const BtNewtonStep *step) {
    FormFinding *finding = (FormFinding *)method;
    BtRegime *regime = &newton->step->body->unknowns->regime;
    if (step->after.shrinkage > 1 / LEAST_STRETCH || step->count == MOST_STEPS)
        return BT_NEWTON_FAILED;
    double last = LAST_BARRIER * regime->tension, last_motion = finding->last_motion;
    bool has_settled = regime->barrier == last && step->before.intrusion < CREEPING_MOTION;
    if (regime->step_length == 1)
        regime->barrier = fmax(BARRIER_FALL * regime->barrier, last);
    if (regime->barrier < LAID_BARRIER * regime->tension)
        regime->film_anchor = BT_ANCHOR_PRESENT;
    const BtScales *scales = &newton->step->body->system->scales;
    double motion = sqrt(step->before.normal_motion / scales->measure) / scales->length;
    finding->last_motion = motion;
    double rate = fmin(motion / last_motion, 0.9);
    newton->error = (BtHiddenError){0, motion / (1 - rate), step->decrement, 0};
    bool creeps = rate > CREEP_RATE && motion < CREEPING_MOTION;
    return has_settled && (creeps || motion <= newton->tolerances.taut) ? BT_NEWTON_CONVERGED
                                                                        : BT_NEWTON_GOES_ON;
}

/* Closed, or a part of one between planes of symmetry: no point is held in all directions. */
static bool is_bubble(const BtSystem *system) {
    for (guint k = 0; k < system->constraints->list->len; k++)
        if (g_array_index(system->constraints->list, BtConstraint, k).n_held[0] ==
            system->layout.dimension)
            return false;
    return system->traits.is_pressed;
}

/* To the size at which pressure and tension do the same work. The first has one more power of it.
 */
static void scale_bubble(BtBody *body) {
    const BtSystem *system = body->system;
    g_autofree BtNodal *places = bt_nodal_copy(body->unknowns->nodal);
    g_autofree BtNodal *forces = bt_nodal_new(system->layout);
    for (int n = 0; n < system->layout.n_nodes; n++)
        bt_add_scaled(places->at[n], 1, system->plan.mesh->points[n]);
    bt_body_run(body, BT_PHASE_SETTLE);
    bt_weak_form_residual(body, forces);
    bt_constraints_release(system->constraints, forces);
    double excess = bt_nodal_dot(forces, places);
    bt_weak_form_loads(body, body->unknowns->load.load_factors, forces);
    bt_constraints_release(system->constraints, forces);
    double growth = excess / bt_nodal_dot(forces, places);
    bt_nodal_add(body->unknowns->nodal, growth > -1 && isfinite(growth) ? growth : 0, places);
    bt_body_move_to(body, body->unknowns->nodal);
}

static void start_contacts(const BtNewton *newton, double share) {
    BtRegime *regime = &newton->step->body->unknowns->regime;
    regime->tension = newton->tension;
    regime->start = share;
    regime->barrier = share * newton->tension;
    regime->keep = 0.1;
    regime->film_share = CONTACT_SHARE;
    bt_body_run(newton->step->body, BT_PHASE_START);
}

BtOutcome bt_method_find_form(BtNewton *newton, bool is_near) {
    BtBody *body = newton->step->body;
    bool has_bubble = is_bubble(body->system);
    FormFinding finding = {{body->system->traits.has_obstacles ? judge_in_contact : judge,
                            MOST_STEPS, MOST_CHANGE, .descends = !has_bubble},
                           has_bubble,
                           INFINITY};
    if (has_bubble)
        scale_bubble(body);
    body->unknowns->regime =
        (BtRegime){.film_share = is_near || has_bubble ? LAST_SHARE : FIRST_SHARE};
    if (body->system->traits.has_obstacles)
        start_contacts(newton, is_near ? WARM_BARRIER : COLD_BARRIER);
    body->unknowns->origin = BT_STRESS_UNKNOWN;
    body->unknowns->is_wrinkled = false;
    newton->hides_stability = has_bubble;
    return bt_newton_iterate(newton, &finding.base);
}
