#include "core/geometry/survey/stationary.h"

#define MAX_NEWTON_STEPS 60
#define MAX_DESCENT_STEPS 400
#define N_RING_POINTS 24

/* The gradient along the stratum, relative to a typical one: Newton's method ends at the first
 * value, or at the second once it stalls. A point above the third is not stationary. */
#define CONVERGED_GRADIENT 1e-14
#define STALLED_GRADIENT 1e-9
#define ACCEPTED_GRADIENT 1e-6

/* The finite-difference step for the Hessian, relative to the reach, and the relative damping
 * that keeps it regular along a ridge. */
#define DIFFERENCE_STEP 1e-6
#define DAMPING 1e-10

/* Radii, relative to the reach, of the circles on which the signs of phi classify a point. The
 * large one serves where phi is flat to rounding on the small one. */
#define SMALL_RING 0.02
#define LARGE_RING 0.5

static int tangents_at(const BtStratum *stratum, const double point[3], BtVector tangents[3]) {
    BtNormalSpace space = bt_domain_normal_space(stratum->domain, stratum->walls, point);
    return bt_normal_space_tangents(&space, stratum->domain->dimension, tangents);
}

static void tangential_gradient(const BtStratum *stratum, const double point[3],
                                double gradient[3]) {
    BtNormalSpace space = bt_domain_normal_space(stratum->domain, stratum->walls, point);
    bt_expr_gradient(stratum->domain->phi, point, gradient);
    bt_normal_space_flatten(&space, gradient);
}

/* A Levenberg-Marquardt step, since along a ridge the Hessian is singular. */
static void newton_step(const BtStratum *stratum, const double point[3], const double gradient[3],
                        double step[3]) {
    BtVector tangents[3], columns[3];
    int count = tangents_at(stratum, point, tangents);
    double nudge = DIFFERENCE_STEP * stratum->reach + bt_domain_margin(stratum->domain), size = 0;
    for (int j = 0; j < count; j++) {
        BtVector beside = {point[0], point[1], point[2]};
        bt_add_scaled(beside, nudge, tangents[j]);
        tangential_gradient(stratum, beside, columns[j]);
        bt_add_scaled(columns[j], -1, gradient);
        size += bt_dot(columns[j], columns[j]);
    }
    BtNormalSpace equations = {0};
    for (int i = 0; i < count; i++) {
        BtVector row = {0};
        for (int j = 0; j < count; j++)
            row[j] = bt_dot(columns[i], columns[j]) + (i == j) * DAMPING * size;
        bt_normal_space_add(&equations, row, -nudge * bt_dot(columns[i], gradient));
    }
    step[0] = step[1] = step[2] = 0;
    for (int j = 0; j < count; j++)
        bt_add_scaled(step, equations.solution[j], tangents[j]);
}

bool bt_stationary_find(const BtStratum *stratum, double point[3]) {
    BtVector start = {point[0], point[1], point[2]}, gradient, step;
    double least = INFINITY, length = INFINITY;
    for (int i = 0, idle = 0; i < MAX_NEWTON_STEPS && idle < 4; i++) {
        if (!bt_domain_project(stratum->domain, stratum->walls, point) ||
            bt_distance(start, point) > 3 * stratum->reach)
            return false;
        tangential_gradient(stratum, point, gradient);
        double residual = bt_norm(gradient) / stratum->slope;
        idle = residual < 0.9 * least ? 0 : idle + 1;
        least = fmin(least, residual);
        if (residual < CONVERGED_GRADIENT || length < stratum->domain->resolution ||
            (idle > 0 && residual < STALLED_GRADIENT))
            return residual < ACCEPTED_GRADIENT;
        newton_step(stratum, point, gradient, step);
        length = bt_norm(step);
        bt_add_scaled(point, length > stratum->reach ? stratum->reach / length : 1, step);
    }
    return false;
}

/* Phi at `moved`, which is that far from the point along the stratum. */
static double phi_beside(const BtStratum *stratum, const double point[3], double distance,
                         const double direction[3], double moved[3]) {
    bt_offset(point, distance, direction, moved);
    if (!bt_domain_project(stratum->domain, stratum->walls, moved))
        return NAN;
    return bt_expr_value(stratum->domain->phi, moved);
}

bool bt_stationary_descend(const BtStratum *stratum, double sign, double point[3]) {
    BtVector start = {point[0], point[1], point[2]}, tangents[3], moved;
    double lowest = sign * phi_beside(stratum, start, 0, start, point), step = stratum->reach / 4;
    for (int i = 0; i < MAX_DESCENT_STEPS && bt_distance(start, point) < 2 * stratum->reach; i++) {
        if (step < 1e-4 * stratum->domain->resolution)
            return !isnan(lowest);
        bool has_moved = false;
        for (int t = 2 * tangents_at(stratum, point, tangents) - 1; t >= 0; t--) {
            double value =
                sign * phi_beside(stratum, point, t % 2 ? step : -step, tangents[t / 2], moved);
            if (value < lowest - 1e-3 * step * stratum->slope) {
                lowest = value;
                bt_copy(moved, point);
                has_moved = true;
            }
        }
        step *= has_moved ? 1 : 0.5;
    }
    return false;
}

typedef struct {
    bool has_higher, has_lower;
    int most_changes; /* of sign, around one ring */
} Rings;

static void walk_ring(const BtStratum *stratum, const double point[3], double radius,
                      const double u[3], const double v[3], Rings *rings) {
    double center = bt_expr_value(stratum->domain->phi, point);
    double noise = 10 * stratum->domain->resolution * stratum->slope + 1e-14 * fabs(center);
    int first = 0, last = 0, changes = 0;
    for (int i = 0; i < N_RING_POINTS; i++) {
        BtVector direction = {0}, moved;
        bt_add_scaled(direction, cos(2 * G_PI * i / N_RING_POINTS), u);
        bt_add_scaled(direction, sin(2 * G_PI * i / N_RING_POINTS), v);
        double rise = phi_beside(stratum, point, radius, direction, moved) - center;
        int sign = (rise > noise) - (rise < -noise);
        rings->has_higher |= sign > 0;
        rings->has_lower |= sign < 0;
        changes += sign * last < 0;
        first = first ? first : sign;
        last = sign ? sign : last;
    }
    rings->most_changes = MAX(rings->most_changes, changes + (first != last));
}

static BtStationaryKind shape_within(const BtStratum *stratum, const double point[3],
                                     double radius) {
    BtVector tangents[3] = {{0}};
    int n_rings = tangents_at(stratum, point, tangents) == 3 ? 8 : 1;
    Rings rings = {0};
    for (int r = 0; r < n_rings; r++) {
        BtVector across = {0};
        bt_add_scaled(across, cos(G_PI * r / n_rings), tangents[1]);
        bt_add_scaled(across, sin(G_PI * r / n_rings), tangents[2]);
        walk_ring(stratum, point, radius, tangents[0], across, &rings);
    }
    if (n_rings > 1)
        walk_ring(stratum, point, radius, tangents[1], tangents[2], &rings);
    if (rings.has_higher && rings.has_lower)
        return rings.most_changes > 2 ? BT_STATIONARY_SADDLE : BT_STATIONARY_SLOPE;
    return rings.has_higher  ? BT_STATIONARY_MINIMUM
           : rings.has_lower ? BT_STATIONARY_MAXIMUM
                             : BT_STATIONARY_FLAT;
}

BtStationaryKind bt_stationary_classify(const BtStratum *stratum, const double point[3]) {
    BtStationaryKind shape = shape_within(stratum, point, SMALL_RING * stratum->reach);
    return shape != BT_STATIONARY_FLAT ? shape
                                       : shape_within(stratum, point, LARGE_RING * stratum->reach);
}

bool bt_stationary_is_pole(const BtStratum *stratum, const double point[3]) {
    BtVector tangents[3], moved;
    double center = bt_expr_value(stratum->domain->phi, point), inner = 0, outer = 0;
    for (int t = 2 * tangents_at(stratum, point, tangents) - 1; t >= 0; t--) {
        double reach = t % 2 ? stratum->reach : -stratum->reach;
        double near = phi_beside(stratum, point, 1e-4 * reach, tangents[t / 2], moved);
        double far = phi_beside(stratum, point, 0.1 * reach, tangents[t / 2], moved);
        inner = fmax(inner, fabs(near - center));
        outer = fmax(outer, fabs(far - near));
    }
    return !isfinite(center) || inner > outer + 1e-12 * fabs(center);
}
