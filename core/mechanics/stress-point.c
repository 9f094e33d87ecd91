#include "core/mechanics/stress-point.h"

void bt_stress_point_linearize(BtStressPoint *point, BtPlaneTensor strain) {
    BtResponse response = bt_membrane_respond(&point->material, strain, false);
    point->trial = response.stress;
    point->stiffness = response.stiffness;
}

void bt_stress_point_keep_taut(BtStressPoint *point, double floor) {
    BtPrincipal next = bt_plane_principal(point->material.rank, point->trial);
    for (int a = 0; a < point->material.rank; a++) {
        double least = fmax(floor, 0.3 * bt_dot(point->stress.v, next.basis[a].v));
        next.values[a] = fmax(next.values[a], least);
    }
    point->stress = bt_plane_compose(&next, next.values);
}

void bt_stress_point_center(BtStressPoint *point, BtPlaneTensor strain, double stress,
                            double barrier) {
    BtPrincipal axes = bt_plane_principal(point->material.rank, strain);
    double stresses[2] = {0}, wrinkles[2] = {0};
    for (int a = 0; a < point->material.rank; a++) {
        wrinkles[a] = barrier / stress + fmax(-axes.values[a], 0);
        stresses[a] = barrier / wrinkles[a];
    }
    point->stress = bt_plane_compose(&axes, stresses);
    point->wrinkle = bt_plane_compose(&axes, wrinkles);
}

/* S + dS = dW(E + Z) + C (dE + dZ)  and  Z + dZ = barrier S^-1 - sym(Z dS S^-1). Without dZ, that
 * is a law whose compliance is C^-1 plus that of the wrinkles. */
void bt_stress_point_linearize_barrier(BtStressPoint *point, BtPlaneTensor strain, double barrier) {
    int rank = point->material.rank;
    BtResponse elastic =
        bt_membrane_respond(&point->material, bt_plane_add(strain, 1, point->wrinkle), false);
    BtPlaneTensor inverse = bt_plane_inverse(rank, point->stress);
    BtPlaneMap compliance = bt_plane_map_inverse(rank, &elastic.stiffness);
    BtPlaneTensor misfit =
        bt_plane_apply(&compliance, bt_plane_add(elastic.stress, -1, point->stress));
    misfit = bt_plane_add(bt_plane_add(misfit, barrier, inverse), -1, point->wrinkle);

    BtPlaneMap wrinkling = bt_plane_product(point->wrinkle, inverse);
    for (int i = 0; i < 3; i++)
        bt_add_scaled(compliance.m[i], 1, wrinkling.m[i]);
    point->stiffness = bt_plane_map_inverse(rank, &compliance);
    point->trial = bt_plane_add(point->stress, 1, bt_plane_apply(&point->stiffness, misfit));
}

/* Rounding would make a tensor indefinite whose principal values are further apart. */
#define LEAST_RATIO 1e-14

/* Raises the principal values of `next`, relative to `*tensor`, to `keep`, and stores it. */
static bool move_inside(int rank, BtPlaneTensor *tensor, BtPlaneTensor next, double keep) {
    BtPrincipal last = bt_plane_principal(rank, *tensor);
    double roots[2] = {sqrt(last.values[0]),
                       sqrt(fmax(last.values[1], LEAST_RATIO * last.values[0]))};
    double scales[3] = {roots[0] * roots[0], roots[1] * roots[1], roots[0] * roots[1]};
    BtPlaneTensor relative;
    for (int k = 0; k < 3; k++)
        relative.v[k] = bt_dot(next.v, last.basis[k].v) / scales[k];
    BtPrincipal axes = bt_plane_principal(rank, relative);
    bool is_held = axes.values[rank - 1] < keep;
    relative = bt_plane_compose(
        &axes, (double[2]){fmax(axes.values[0], keep), fmax(axes.values[1], keep)});

    *tensor = (BtPlaneTensor){0};
    for (int k = 0; k < 3; k++)
        *tensor = bt_plane_add(*tensor, relative.v[k] * scales[k], last.basis[k]);
    double trace = tensor->v[0] + tensor->v[1];
    *tensor = bt_plane_add(*tensor, 1, bt_plane_isotropic(rank, LEAST_RATIO * trace));
    return is_held;
}

bool bt_stress_point_follow_barrier(BtStressPoint *point, double barrier, double keep) {
    int rank = point->material.rank;
    BtPlaneTensor inverse = bt_plane_inverse(rank, point->stress);
    BtPlaneMap wrinkling = bt_plane_product(point->wrinkle, inverse);
    BtPlaneTensor wrinkle =
        bt_plane_apply(&wrinkling, bt_plane_add(point->stress, -1, point->trial));
    bool is_held =
        move_inside(rank, &point->wrinkle, bt_plane_add(wrinkle, barrier, inverse), keep);
    return move_inside(rank, &point->stress, point->trial, keep) || is_held;
}
