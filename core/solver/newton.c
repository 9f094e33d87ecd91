#include "core/solver/newton.h"

#include "core/solver/weak-form.h"
#include <stdio.h>
#include <stdlib.h>
double P(const char *name, double fallback);
double P(const char *name, double fallback) {
    const char *v = getenv(name);
    return v ? atof(v) : fallback;
}

/* Integrals of stress squared over stiffness, which is twice an energy. */
typedef struct {
    double stress, change, compression;
} Norms;

static double square(const BtBody *body, int point, BtPlaneTensor stress) {
    double young = body->points[point].material.moduli.young;
    return young > 0 ? body->membranes->frames[point].weight * bt_dot(stress.v, stress.v) / young
                     : 0;
}

static double tension(const BtStep *step) {
    return step->load_factor * step->body->tension;
}

/* Takes the step, and moves each point's `trial` to the stress that its linearisation predicts. */
static Norms take_step(BtStep *step) {
    BtBody *body = step->body;
    int count = body->membranes->n_points, rank = body->membranes->rank;
    g_autofree BtGradient *before = body->gradients;
    body->gradients = g_new(BtGradient, count);
    for (int n = 0; n < body->plan.mesh->n_nodes; n++)
        bt_add_scaled(body->displacement[n], 1, step->change[n]);
    bt_body_update_gradients(body);

    double stress = 0, change = 0, compression = 0;

#pragma omp parallel for reduction(+ : stress, change, compression) num_threads(body->plan.threads)
    for (int q = 0; q < count; q++) {
        BtStressPoint *point = &body->points[q];
        BtKinematics last = bt_kinematics(rank, body->membranes->frames[q].axes, before[q].along);
        BtKinematics moved = {0};
        for (int a = 0; a < rank; a++)
            bt_subtract(body->gradients[q].along[a], before[q].along[a], moved.gradient[a]);
        const BtKinematics *from = &last, *by = &moved;
        BtPlaneTensor rise =
            bt_plane_apply(&point->stiffness, bt_symmetric_product(from->deformed, by->gradient));
        point->trial = bt_plane_add(point->trial, 1, rise);
        double lowest = bt_plane_principal(rank, point->trial).values[rank - 1];
        stress += square(body, q, point->trial);
        change += square(body, q, rise);
        compression += square(body, q, (BtPlaneTensor){{fmin(lowest, 0)}});
    }
    return (Norms){stress + pow(step->load_factor, 2) * body->least_energy +
                       2 * bt_weak_form_bulk_energy(body),
                   change, compression};
}

/* The size of a step in the energy norm, relative to the solution; 0 if rounding explains it. */
static double correction(const BtStep *step, Norms norms) {
    double size = fmax(step->decrement, norms.change);
    return size <= 100 * step->noise ? 0 : sqrt(size / norms.stress);
}

static void record(BtNewton *newton, double size) {
    BtIteration iteration = {.load_factor = newton->step->load_factor,
                             .correction = isfinite(size) ? size : 1};
    g_array_append_val(newton->log, iteration);
}

static void linearize(BtBody *body) {
#pragma omp parallel for num_threads(body->plan.threads)
    for (int q = 0; q < body->membranes->n_points; q++)
        bt_stress_point_linearize(&body->points[q], bt_body_strain(body, q));
}

static void adopt_stress(BtStep *step, bool keeps_taut) {
    BtBody *body = step->body;
#pragma omp parallel for num_threads(body->plan.threads)
    for (int q = 0; q < body->membranes->n_points; q++)
        if (keeps_taut)
            bt_stress_point_keep_taut(&body->points[q], 1e-6 * tension(step));
        else
            body->points[q].stress = body->points[q].trial;
}

/* The stress of a displacement from another mesh is good in a soft material, and noise in a stiff
 * one. */
static void guess_stress(BtStep *step, bool keeps_taut) {
    BtBody *body = step->body;
    for (int q = 0; q < body->membranes->n_points; q++)
        body->points[q].stress = bt_plane_isotropic(body->membranes->rank, 0.3 * tension(step));
    adopt_stress(step, keeps_taut);
}

static BtOutcome judge(BtNewton *newton, bool is_taut, Norms norms) {
    BtStep *step = newton->step;
    double allowed = fmax(pow(newton->tolerance, 2) * norms.stress, 100 * step->noise);
    if (is_taut && norms.compression > allowed)
        return BT_NEWTON_COMPRESSED;
    bool is_stable = step->analysis->pattern->is_symmetric ? step->status == BT_FACTOR_DEFINITE
                                                           : bt_step_resists_pressure(step);
    return is_stable ? BT_NEWTON_CONVERGED : BT_NEWTON_UNSTABLE;
}

/* The last factors serve as long as each step that they give is under a quarter of the last. */
static bool find_step(BtStep *step, double last_size, bool *is_fresh) {
    double last_decrement = step->moves_supports ? INFINITY : step->decrement;
    bt_step_find_residual(step);
    *is_fresh = !(last_size < 0.1 && bt_step_solve(step) &&
                  step->decrement <= fmax(last_decrement / 16, 100 * step->noise));
    return !*is_fresh || (bt_step_factorize(step, true) && bt_step_solve(step));
}

BtOutcome bt_newton_plain(BtNewton *newton, bool is_taut) {
    BtStep *step = newton->step;
    double last_size = INFINITY, best_size = INFINITY;
    for (int n_tangents = 0, n_stalls = 0; n_tangents < 20 && n_stalls < 4;) {
        linearize(step->body);
        if (!step->body->has_stress)
            guess_stress(step, is_taut || !step->body->bulk);
        step->body->has_stress = true;
        bool is_fresh;
        if (g_cancellable_is_cancelled(newton->cancellable) ||
            !find_step(step, last_size, &is_fresh))
            break;
        Norms norms = take_step(step);
        double size = correction(step, norms), compression = sqrt(norms.compression / norms.stress);
        if (P("DBG", 0))
            fprintf(stderr, "  plain %s c %.2e comp %.1e\n", is_fresh ? "T" : "-", size,
                    compression);
        adopt_stress(step, is_taut || (!step->body->bulk && size > 0.3));
        if (is_fresh)
            record(newton, size);
        n_tangents += is_fresh;
        double remaining = is_fresh ? size : size * fmin(1, 2 * size / last_size);
        if (remaining <= newton->tolerance && !step->moves_supports)
            return judge(newton, is_taut, norms);
        if (is_taut && compression > 0 &&
            (size < 3 * compression || (n_tangents > 2 && compression > 0.01)) &&
            last_size < INFINITY)
            return BT_NEWTON_COMPRESSED;
        n_stalls = size < 0.8 * best_size ? 0 : n_stalls + 1;
        best_size = fmin(best_size, size);
        last_size = size;
    }
    return BT_NEWTON_FAILED;
}

/* The integral of S : Z, which bounds the error that the barrier leaves in the energy. */
static double complementarity(const BtBody *body, double *barrier) {
    double gap = 0, measure = 0;
    for (int q = 0; q < body->membranes->n_points; q++) {
        double weight = body->membranes->frames[q].weight;
        gap += weight * bt_dot(body->points[q].stress.v, body->points[q].wrinkle.v);
        measure += weight;
    }
    *barrier = gap / (measure * body->membranes->rank);
    return gap;
}

static bool find_barrier_step(BtStep *step, double barrier) {
    BtBody *body = step->body;
#pragma omp parallel for num_threads(body->plan.threads)
    for (int q = 0; q < body->membranes->n_points; q++)
        bt_stress_point_linearize_barrier(&body->points[q], bt_body_strain(body, q), barrier);
    bt_step_find_residual(step);
    return bt_step_factorize(step, true) && bt_step_solve(step);
}

/* Returns the share of points that were held back from leaving the interior. */
static double follow_barrier(BtBody *body, double barrier, double keep) {
    int n_held = 0;
#pragma omp parallel for reduction(+ : n_held) num_threads(body->plan.threads)
    for (int q = 0; q < body->membranes->n_points; q++)
        n_held += bt_stress_point_follow_barrier(&body->points[q], barrier, keep);
    return (double)n_held / body->membranes->n_points;
}

BtOutcome bt_newton_barrier(BtNewton *newton, double slack, int limit) {
    BtStep *step = newton->step;
    BtBody *body = step->body;
    double barrier = slack * tension(step), fall = P("F0", 0.3), last_energy = INFINITY;
    for (int q = 0; q < body->membranes->n_points; q++)
        bt_stress_point_center(&body->points[q], bt_body_strain(body, q), tension(step), barrier);
    body->has_stress = true;
    for (int iteration = 0; iteration < limit; iteration++) {
        barrier *= fall;
        if (g_cancellable_is_cancelled(newton->cancellable) || !find_barrier_step(step, barrier))
            break;
        Norms norms = take_step(step);
        double held = follow_barrier(body, barrier, P("KEEP", 0.3) * fall);
        double gap = complementarity(body, &barrier);
        double energy = bt_weak_form_membrane_energy(body);
        double error = fmax(gap, fmax(step->decrement, fabs(energy - last_energy))) / norms.stress;
        record(newton, error);
        if (P("DBG", 0))
            fprintf(stderr,
                    "  barrier %d fall %.2f gap %.1e dec/gap %.1e dE %.1e held %.3f  E %.8g\n",
                    iteration, fall, gap / norms.stress, step->decrement / gap,
                    fabs(energy - last_energy) / norms.stress, held, energy);
        if (error <= fmax(fmax(newton->tolerance, 1e-9), 10 * sqrt(step->noise / norms.stress)))
            return BT_NEWTON_CONVERGED;
        fall = fmin(P("FMIN", 0.1) + P("FH", 1) * held + P("FD", 0.1) * step->decrement / gap,
                    P("FMAX", 0.5));
        last_energy = energy;
    }
    return BT_NEWTON_FAILED;
}

static double potential(const BtStep *step) {
    const BtBody *body = step->body;
    double work = 0;
    for (int n = 0; n < body->plan.mesh->n_nodes; n++)
        work += bt_dot(body->dead_load[n], body->displacement[n]);
    return bt_weak_form_membrane_energy(body) + bt_weak_form_bulk_energy(body) -
           step->load_factor * work;
}

/* Moves back along the step just taken until the potential has fallen. Returns the share kept. */
static double backtrack(BtStep *step, double before) {
    double share = 1;
    while (share > 1e-9 &&
           !(potential(step) <= before - 1e-4 * share * step->decrement + 1e-14 * fabs(before))) {
        share /= 2;
        for (int n = 0; n < step->body->plan.mesh->n_nodes; n++)
            bt_add_scaled(step->body->displacement[n], -share, step->change[n]);
        bt_body_update_gradients(step->body);
    }
    return share;
}

BtOutcome bt_newton_descend(BtNewton *newton) {
    BtStep *step = newton->step;
    BtBody *body = step->body;
    double prestress = tension(step);
    for (int iteration = 0; iteration < 400; iteration++) {
        if (g_cancellable_is_cancelled(newton->cancellable) ||
            step->status == BT_FACTOR_OUT_OF_MEMORY)
            break;
        linearize(body);
        for (int q = 0; q < body->membranes->n_points; q++)
            body->points[q].stress = bt_plane_add(body->points[q].trial, prestress,
                                                  bt_plane_isotropic(body->membranes->rank, 1));
        bt_step_find_residual(step);
        if (!bt_step_factorize(step, false) || !bt_step_solve(step)) {
            prestress = fmax(4 * prestress, 1e-4 * tension(step));
            continue;
        }
        double before = potential(step), size = correction(step, take_step(step));
        record(newton, size);
        if (size <= newton->tolerance && !step->moves_supports)
            return BT_NEWTON_CONVERGED;
        prestress *= step->moves_supports || backtrack(step, before) == 1 ? 0.3 : 2;
    }
    return BT_NEWTON_FAILED;
}
