#include "core/equilibrium/equilibrate.h"

#include "core/equilibrium/methods.h"
#include "core/structure/defects.h"
#include "core/structure/weak-form.h"

/* See bt_method_soften(): from no load, and from a state near the answer. The soft material pulls
 * like a soap film, so it would shrink a closed membrane, or a rim that slides, to a point. */
#define COLD_SLACK 1.0
#define CLOSED_SLACK 0.1
#define WARM_SLACK 1e-2

/* A membrane that keeps less of its area than this has collapsed. */
#define LEAST_MEASURE 0.02

/* Factors from before steps of this size say nothing of whether the answer is stable. */
#define STALE_STEP 0.05

static bool is_closed(const BtLinearStep *step) {
    const BtTraits *traits = &step->body->system->traits;
    return traits->is_pressed && step->rigid->len > 0 && !traits->is_stiff;
}

/* Shrunk to a point, a balloon feels no pressure: an equilibrium, but never the one meant. */
static bool has_collapsed(const BtBody *body) {
    double measure = 0;
    for (int q = 0; q < body->terms->region->n_points; q++) {
        BtKinematics kinematics = bt_term_kinematics(body->terms, q);
        BtVector area;
        bt_kinematics_area(&kinematics, body->terms->region->tangent_dimension, area);
        measure += bt_term_weight(body->terms, q) * bt_norm(area);
    }
    return measure < LEAST_MEASURE * body->system->scales.measure;
}

static BtNodal *follower_loads_new(const BtBody *body) {
    BtNodal *forces = bt_nodal_new(body->system->layout);
    bt_weak_form_loads(body, NULL, forces);
    bt_nodal_add(forces, -1, body->system->dead_load);
    return forces;
}

/* With no support, tension can balance only loads that push outwards on the whole. */
static bool is_crushed(const BtBody *body) {
    const BtMesh *mesh = body->system->plan.mesh;
    g_autofree BtNodal *forces = follower_loads_new(body);
    double outward = 0;
    for (int n = 0; n < mesh->n_nodes; n++) {
        BtVector arm;
        bt_subtract(mesh->points[n], mesh->points[0], arm);
        outward +=
            bt_dot(arm, forces->at[n]) + bt_norm(arm) * bt_norm(body->system->dead_load->at[n]);
    }
    return outward < 0;
}

static bool wrinkle(BtNewton *newton) {
    const BtBody *body = newton->step->body;
    return bt_method_interior_point(newton) == BT_NEWTON_CONVERGED &&
           !(body->system->traits.is_pressed && has_collapsed(body));
}

/* From the stress-free state the tangent is singular, so soft steps come first. */
static bool hang(BtNewton *newton) {
    if (bt_method_soften(newton, COLD_SLACK) != BT_NEWTON_CONVERGED)
        return false;
    if (newton->step->body->system->traits.has_obstacles)
        return wrinkle(newton);
    g_autoptr(BtUnknowns) soft = bt_unknowns_copy(newton->step->body->unknowns);
    if (bt_method_plain(newton, BT_EXPECT_TAUT_AT_ONCE) == BT_NEWTON_CONVERGED)
        return true;
    bt_body_restore(newton->step->body, soft);
    return wrinkle(newton);
}

/* The cones are tried once the law wants compression. A taut body that may snap fails for the size
 * of its load step, and a shorter one is the remedy. */
static bool solve_in_tension(BtNewton *newton, bool is_at_rest) {
    BtBody *body = newton->step->body;
    const BtSystem *system = body->system;
    bool closed = is_closed(newton->step);
    if (closed && is_crushed(body))
        return false;
    if (is_at_rest && !closed && !system->traits.is_stiff &&
        system->scales.at_rest < newton->tension / 2)
        return hang(newton);
    g_autofree BtNodal *start = bt_nodal_copy(body->unknowns->nodal);
    BtOwnLoad load = body->unknowns->load;
    BtOutcome outcome = body->unknowns->is_wrinkled || system->traits.has_obstacles
                            ? BT_NEWTON_COMPRESSED
                            : bt_method_plain(newton, BT_EXPECT_TAUT);
    if (outcome == BT_NEWTON_CONVERGED ||
        (outcome == BT_NEWTON_FAILED && system->traits.can_snap && !is_at_rest))
        return outcome == BT_NEWTON_CONVERGED;
    const double slacks[] = {WARM_SLACK, closed ? CLOSED_SLACK : COLD_SLACK};
    for (size_t k = is_at_rest; k < G_N_ELEMENTS(slacks) && !bt_newton_must_stop(newton); k++) {
        bt_body_move_to(body, start);
        body->unknowns->load = load;
        if (bt_method_soften(newton, slacks[k]) == BT_NEWTON_CONVERGED && wrinkle(newton))
            return true;
    }
    return false;
}

/* The hanging state is the one to start from even if compression is allowed: Newton's method alone
 * may end in an arch that is kinked. */
static bool solve_with_compression(BtNewton *newton, bool is_at_rest) {
    BtBody *body = newton->step->body;
    const BtTraits *traits = &body->system->traits;
    if (is_at_rest && !traits->is_stiff && !newton->stays_drawn && !solve_in_tension(newton, true))
        bt_body_move_to(body, NULL);
    g_autofree BtNodal *start = bt_nodal_copy(body->unknowns->nodal);
    if (bt_method_plain(newton, BT_EXPECT_ANYTHING) == BT_NEWTON_CONVERGED)
        return true;
    if (traits->can_snap || newton->control)
        return false;
    bt_body_move_to(body, start);
    return bt_method_plain(newton, BT_EXPECT_DESCENT) == BT_NEWTON_CONVERGED;
}

bool bt_equilibrate(BtNewton *newton, bool is_at_rest) {
    const BtTraits *traits = &newton->step->body->system->traits;
    newton->hides_stability = false;
    newton->damping = 0;
    if (traits->is_film)
        return bt_method_find_form(newton, !is_at_rest) == BT_NEWTON_CONVERGED;
    return (traits->has_cones ? solve_in_tension : solve_with_compression)(newton, is_at_rest);
}

BtStability bt_equilibrium_stability(BtNewton *newton) {
    BtLinearStep *step = newton->step;
    const BtBody *body = step->body;
    if (!body->system->traits.can_snap || newton->hides_stability)
        return BT_STABLE;
    if (body->system->traits.is_stiff) {
        bool is_stale = newton->moved > STALE_STEP && !body->unknowns->regime.has_cones;
        return (is_stale && !bt_newton_refresh(newton)) || step->status != BT_LINEAR_POSITIVE
                   ? BT_BUCKLED
                   : BT_STABLE;
    }
    if (step->status == BT_LINEAR_POSITIVE && step->matrix->sparsity->is_symmetric)
        return BT_STABLE;
    g_autofree BtNodal *pressure = follower_loads_new(body);
    g_autofree BtNodal *response = bt_nodal_copy(pressure);
    return bt_linear_step_respond(step, response, NULL) && bt_nodal_dot(pressure, response) >= 0
               ? BT_STABLE
               : BT_PAST_LIMIT;
}

static double *shares_new(const BtDefects *defects, int count) {
    double *shares = g_new(double, count), total = 0;
    for (int e = 0; e < count; e++)
        total += shares[e] = defects->works[e];
    for (int e = 0; total > 0 && e < count; e++)
        shares[e] /= total;
    return shares;
}

BtHiddenError bt_equilibrium_data_error(BtNewton *newton, const BtBasisTables *finer,
                                        const BtNodal *tangent, double **shares) {
    BtLinearStep *step = newton->step;
    BtBody *body = step->body;
    g_auto(BtDefects) defects = bt_defects_find(body, finer);
    bt_weak_form_residual(body, step->residual);
    bt_nodal_add(defects.forces, 1, step->residual);
    body->unknowns->regime.defects = defects.strains;
    bt_body_run(body, BT_PHASE_PERTURB);
    bt_weak_form_residual(body, step->residual);
    bt_nodal_add(defects.forces, -1, step->residual);
    BtNodal *change = defects.forces, *nodal = body->unknowns->nodal;
    if (!bt_linear_step_respond(step, change, NULL))
        bt_nodal_zero(change);
    if (tangent)
        bt_nodal_add(change, -bt_nodal_dot(change, tangent) / bt_nodal_dot(tangent, tangent),
                     tangent);
    BtStepMeasures after = bt_body_preview(body, change);
    body->unknowns->regime.defects = NULL;
    bt_body_run(body, BT_PHASE_PERTURB);
    step->cost.work += 8 * BT_WORK_PER_POINT * body->n_points;
    *shares = shares_new(&defects, body->system->plan.mesh->n_elements);
    double least = bt_system_least_energy(body->system, newton->tension);
    return (BtHiddenError){sqrt(after.change / (newton->stress + least)),
                           sqrt(bt_nodal_dot(change, change) / nodal->layout.n_nodes),
                           fabs((after.stress - newton->stress) / 2 + defects.energy),
                           defects.level};
}
