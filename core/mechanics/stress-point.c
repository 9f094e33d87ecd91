#include "core/mechanics/stress-point.h"

void bt_stress_point_linearize(BtStressPoint *point, BtPlaneTensor strain) {
    BtResponse response = bt_membrane_respond(point->material, strain, false);
    point->trial = response.stress;
    point->stiffness = response.stiffness;
}

void bt_stress_point_keep_taut(BtStressPoint *point, double floor) {
    BtPrincipal next = bt_plane_principal(point->material->tangent_dimension, point->trial);
    for (int a = 0; a < point->material->tangent_dimension; a++) {
        double least = fmax(floor, 0.3 * bt_dot(point->stress.v, next.basis[a].v));
        next.values[a] = fmax(next.values[a], least);
    }
    point->stress = bt_plane_compose(&next, next.values);
}

void bt_stress_point_center(BtStressPoint *point, BtPlaneTensor strain, double stress,
                            double barrier) {
    BtPrincipal axes =
        bt_plane_principal(point->material->tangent_dimension,
                           bt_plane_add(strain, -1, bt_membrane_free_strain(point->material)));
    double stresses[2] = {0}, wrinkles[2] = {0};
    for (int a = 0; a < point->material->tangent_dimension; a++) {
        wrinkles[a] = barrier / stress + fmax(-axes.values[a], 0);
        stresses[a] = barrier / wrinkles[a];
    }
    point->stress = bt_plane_compose(&axes, stresses);
    point->wrinkle = bt_plane_compose(&axes, wrinkles);
}

/* S + dS = dW(E + Z) + C (dE + dZ)  and  Z + dZ = wrinkle_target - sym(Z dS S^-1). Without dZ, that
 * is a law whose compliance is C^-1 plus that of the wrinkles. */
void bt_stress_point_linearize_barrier(BtStressPoint *point, BtPlaneTensor strain) {
    int tangent_dimension = point->material->tangent_dimension;
    BtPlaneTensor around = bt_plane_add(strain, 1, point->wrinkle);
    BtResponse elastic = bt_membrane_respond(point->material, around, false);
    /* Early on E + Z is far from the strain of S, where a nonlinear law's tangent misleads. */
    double excess =
        bt_distance(elastic.stress.v, point->stress.v) / (0.02 * point->material->stiffness);
    if (excess > 1 && bt_norm(elastic.stress.v) > 2 * bt_norm(point->stress.v)) {
        BtPlaneTensor free = bt_membrane_free_strain(point->material);
        around = bt_plane_add(free, 1 / excess, bt_plane_add(around, -1, free));
        elastic = bt_membrane_respond(point->material, around, false);
    }
    BtPlaneTensor inverse = bt_plane_inverse(tangent_dimension, point->stress);
    BtPlaneMap compliance = bt_plane_map_inverse(tangent_dimension, &elastic.stiffness);
    BtPlaneTensor misfit =
        bt_plane_apply(&compliance, bt_plane_add(elastic.stress, -1, point->stress));
    misfit = bt_plane_add(misfit, 1, bt_plane_add(strain, -1, around));
    point->wrinkle_target = (BtPlaneTensor){0};

    BtPlaneMap wrinkling = bt_plane_product(point->wrinkle, inverse);
    for (int i = 0; i < 3; i++)
        bt_add_scaled(compliance.m[i], 1, wrinkling.m[i]);
    point->stiffness = bt_plane_map_inverse(tangent_dimension, &compliance);
    point->trial = bt_plane_add(point->stress, 1, bt_plane_apply(&point->stiffness, misfit));
}

/* Rounding would make a tensor indefinite whose principal values are further apart. */
#define LEAST_RATIO 1e-14

/* Above this ratio, half of the digits of a determinant are left. */
#define CLEAR_RATIO 1e-8

/* A change of a positive definite tensor A, as A^-1/2 change A^-1/2 on the axes of A. */
typedef struct {
    BtPrincipal own, change;
    BtVector scales;
} Relative;

static Relative relate(int tangent_dimension, BtPlaneTensor tensor, BtPlaneTensor change) {
    Relative relative = {.own = bt_plane_principal(tangent_dimension, tensor)};
    double first = relative.own.values[0],
           second = fmax(relative.own.values[1], LEAST_RATIO * first);
    bt_copy((BtVector){first, second, sqrt(first * second)}, relative.scales);
    BtPlaneTensor scaled;
    for (int k = 0; k < 3; k++)
        scaled.v[k] = bt_dot(change.v, relative.own.basis[k].v) / relative.scales[k];
    relative.change = bt_plane_principal(tangent_dimension, scaled);
    return relative;
}

static double determinant(BtPlaneTensor tensor) {
    return tensor.v[0] * tensor.v[1] - tensor.v[2] * tensor.v[2] / 2;
}

/* Whether a tensor of a membrane is positive definite, and so clearly that its determinant has
 * digits to spare. Such a one needs no principal axes. */
static bool is_well_inside(BtPlaneTensor tensor) {
    double trace = tensor.v[0] + tensor.v[1];
    return trace > 0 && determinant(tensor) > CLEAR_RATIO * trace * trace;
}

/* The lesser root of det(change - root tensor) = 0. */
static double least_relative_change(int tangent_dimension, BtPlaneTensor tensor,
                                    BtPlaneTensor change) {
    if (tangent_dimension == 1)
        return change.v[0] / tensor.v[0];
    if (!is_well_inside(tensor))
        return relate(tangent_dimension, tensor, change).change.values[1];
    double square = determinant(tensor);
    double mixed =
        (tensor.v[0] * change.v[1] + tensor.v[1] * change.v[0] - tensor.v[2] * change.v[2]) / 2;
    return (mixed - sqrt(fabs(mixed * mixed - square * determinant(change)))) / square;
}

/* Adds a share of the change, but keeps at least `keep` of the tensor in every direction. */
static void move_inside(int tangent_dimension, BtPlaneTensor *tensor, BtPlaneTensor change,
                        double step_length, double keep) {
    BtPlaneTensor moved = bt_plane_add(*tensor, step_length, change);
    if (is_well_inside(bt_plane_add(moved, -keep, *tensor))) {
        *tensor = moved;
        return;
    }
    Relative relative = relate(tangent_dimension, *tensor, change);
    double factors[2];
    for (int a = 0; a < 2; a++)
        factors[a] = fmax(1 + step_length * relative.change.values[a], keep);
    BtPlaneTensor scaled = bt_plane_compose(&relative.change, factors);
    *tensor = (BtPlaneTensor){0};
    for (int k = 0; k < 3; k++)
        *tensor = bt_plane_add(*tensor, scaled.v[k] * relative.scales[k], relative.own.basis[k]);
    double trace = tensor->v[0] + tensor->v[1];
    *tensor = bt_plane_add(*tensor, 1, bt_plane_isotropic(tangent_dimension, LEAST_RATIO * trace));
}

typedef struct {
    BtPlaneTensor stress, wrinkle;
} Change;

static Change change_to(const BtStressPoint *point, BtPlaneTensor stress) {
    BtPlaneMap wrinkling = bt_plane_product(
        point->wrinkle, bt_plane_inverse(point->material->tangent_dimension, point->stress));
    BtPlaneTensor rise = bt_plane_add(stress, -1, point->stress);
    return (Change){rise, bt_plane_add(bt_plane_add(point->wrinkle_target, -1, point->wrinkle), -1,
                                       bt_plane_apply(&wrinkling, rise))};
}

void bt_stress_point_correct(BtStressPoint *point, double barrier, double step_length,
                             BtPlaneTensor stress, BtPlaneTensor quadratic_strain) {
    Change change = change_to(point, stress);
    BtPlaneTensor inverse = bt_plane_inverse(point->material->tangent_dimension, point->stress);
    BtPlaneMap product = bt_plane_product(change.wrinkle, inverse);
    point->wrinkle_target = bt_plane_add(point->wrinkle_target, barrier, inverse);
    point->wrinkle_target =
        bt_plane_add(point->wrinkle_target, -step_length, bt_plane_apply(&product, change.stress));
    point->trial = bt_plane_add(
        point->trial, 1,
        bt_plane_apply(&point->stiffness,
                       bt_plane_add(point->wrinkle_target, step_length, quadratic_strain)));
}

double bt_stress_point_preview(const BtStressPoint *point, BtPlaneTensor stress, double gap[3]) {
    int tangent_dimension = point->material->tangent_dimension;
    Change change = change_to(point, stress);
    gap[0] = bt_dot(point->stress.v, point->wrinkle.v);
    gap[1] = bt_dot(point->stress.v, change.wrinkle.v) + bt_dot(change.stress.v, point->wrinkle.v);
    gap[2] = bt_dot(change.stress.v, change.wrinkle.v);
    return -fmin(least_relative_change(tangent_dimension, point->stress, change.stress),
                 least_relative_change(tangent_dimension, point->wrinkle, change.wrinkle));
}

void bt_stress_point_follow(BtStressPoint *point, double step_length, double keep) {
    Change change = change_to(point, point->trial);
    move_inside(point->material->tangent_dimension, &point->wrinkle, change.wrinkle, step_length,
                keep);
    move_inside(point->material->tangent_dimension, &point->stress, change.stress, step_length,
                keep);
}

/* Whether both eigenvalues of S Z are above `least`, from its trace and determinant. */
static bool is_centered(const BtStressPoint *point, double least) {
    double trace = bt_dot(point->stress.v, point->wrinkle.v);
    return is_well_inside(point->stress) && is_well_inside(point->wrinkle) && trace > 2 * least &&
           determinant(point->stress) * determinant(point->wrinkle) > least * (trace - least);
}

/* On the axes of S, the product is W = S^1/2 Z S^1/2. Along a direction where it is too small,
 * whichever of S and Z changes the elastic strain less makes up for it. */
void bt_stress_point_recenter(BtStressPoint *point, double least) {
    int tangent_dimension = point->material->tangent_dimension;
    if (is_centered(point, least))
        return;
    Relative metric = relate(tangent_dimension, point->stress, point->stress);
    BtPlaneTensor product;
    for (int k = 0; k < 3; k++)
        product.v[k] = bt_dot(point->wrinkle.v, metric.own.basis[k].v) * metric.scales[k];
    BtPrincipal axes = bt_plane_principal(tangent_dimension, product);
    for (int a = 0; a < tangent_dimension; a++) {
        double value = fmax(axes.values[a], 1e-6 * least);
        if (value >= least)
            continue;
        BtPlaneTensor stress = {0}, wrinkle = {0};
        for (int k = 0; k < 3; k++) {
            stress =
                bt_plane_add(stress, (least / value - 1) * axes.basis[a].v[k] * metric.scales[k],
                             metric.own.basis[k]);
            wrinkle = bt_plane_add(wrinkle, (least - value) * axes.basis[a].v[k] / metric.scales[k],
                                   metric.own.basis[k]);
        }
        if (bt_norm(stress.v) < point->material->stiffness * bt_norm(wrinkle.v))
            point->stress = bt_plane_add(point->stress, 1, stress);
        else
            point->wrinkle = bt_plane_add(point->wrinkle, 1, wrinkle);
    }
}
