#include "core/mechanics/law.h"

#include <glib.h>

const BtKey bt_key_young = {.section = "material",
                            .name = "young",
                            .label = "Young's modulus",
                            .help = "Stress over strain",
                            .range = {0, INFINITY, false, true},
                            .required = true,
                            .is_of_law = true};

const BtKey bt_key_poisson = {.section = "material",
                              .name = "poisson",
                              .label = "Poisson's ratio",
                              .help = "Lateral contraction; it does not affect a rope's shape",
                              .fallback = "0",
                              .range = {-1, 0.5, true, false},
                              .is_of_law = true};

bool bt_law_has_key(const BtLaw *law, const BtKey *key) {
    for (int k = 0; k < BT_MAX_LAW_PARAMETERS; k++)
        if (law->keys[k] == key)
            return true;
    return false;
}

BtRange bt_law_range(const BtLaw *law, const BtKey *key) {
    return key == law->unbounded ? (BtRange){0} : key->range;
}

/* F = g F_e, with g = 1 + elongation. */
static BtPlaneTensor strain_from_free_size(const BtMembrane *membrane, BtPlaneTensor strain) {
    strain = bt_plane_add(strain, -1, bt_membrane_free_strain(membrane));
    bt_scale(strain.v, 1 / ((1 + membrane->elongation) * (1 + membrane->elongation)));
    return strain;
}

/* Each drawn length or area holds g or g^2 times as much material. */
BtResponse bt_membrane_respond_elongated(const BtMembrane *membrane, BtPlaneTensor strain,
                                         bool wrinkling) {
    BtResponse response =
        membrane->law->respond(membrane, strain_from_free_size(membrane, strain), wrinkling);
    double size = 1 + membrane->elongation, square = size * size;
    double amount = membrane->tangent_dimension == 2 ? square : size;
    response.energy *= amount;
    bt_scale(response.stress.v, amount / square);
    for (int i = 0; i < 3; i++)
        bt_scale(response.stiffness.m[i], amount / (square * square));
    return response;
}

double bt_membrane_thickness_ratio(const BtMembrane *membrane, BtPlaneTensor strain) {
    return membrane->law->thickness_ratio
               ? membrane->law->thickness_ratio(membrane, strain_from_free_size(membrane, strain))
               : 1;
}

/* By Sylvester's criterion, and by more than rounding: that of parallel fibres is singular. */
static bool is_definite(int tangent_dimension, const BtPlaneMap *map) {
    BtVector minors;
    bt_cross(map->m[0], map->m[1], minors);
    return map->m[0][0] > 0 &&
           (tangent_dimension == 1 ||
            (minors[2] > 1e-13 * map->m[0][0] * map->m[1][1] && bt_dot(minors, map->m[2]) > 0));
}

BtPlaneTensor bt_membrane_strain_of(const BtMembrane *membrane, BtPlaneTensor stress,
                                    BtPlaneTensor start) {
    BtPlaneTensor strain = start, free = bt_membrane_free_strain(membrane);
    for (int iteration = 0; iteration < 30; iteration++) {
        BtResponse response = bt_membrane_respond(membrane, strain, false);
        BtPlaneMap compliance =
            bt_plane_map_inverse(membrane->tangent_dimension, &response.stiffness);
        BtPlaneTensor step = bt_plane_apply(&compliance, bt_plane_add(stress, -1, response.stress));
        double size = bt_norm(step.v);
        if (!isfinite(size) || !is_definite(membrane->tangent_dimension, &response.stiffness))
            return start;
        strain = bt_plane_add(strain, 1, step);
        /* What remains is of the order of the step's square. */
        if (size * size <= 1e-10 * bt_distance(strain.v, free.v))
            return strain;
    }
    return start;
}
