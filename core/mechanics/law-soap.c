/* Form finding: the Cauchy stress is the prestress g, so S = g J C^-1, with C = 1 + 2 E. */
#include "core/mechanics/soap.h"

#include "core/mechanics/kinematics.h"

static void prepare(const BtLawInput *input, BtMembrane *membrane) {
    (void)input;
    membrane->stiffness = membrane->prestress;
}

BtResponse bt_soap_respond(const BtMembrane *film, BtPlaneTensor strain, double share,
                           BtFilmAnchor anchor) {
    int tangent_dimension = film->tangent_dimension;
    BtPrincipal axes = bt_plane_principal(tangent_dimension, strain);
    double inverses[2];
    for (int a = 0; a < 2; a++)
        inverses[a] = 1 / fmax(1 + 2 * axes.values[a], BT_LEAST_STRETCH);
    BtPlaneTensor inverse = bt_plane_compose(&axes, inverses);
    double energy = film->prestress / sqrt(inverses[0] * inverses[1]);
    double elastic = share * (anchor == BT_ANCHOR_DRAWN ? film->prestress : energy);

    BtResponse response = {.energy = energy, .stiffness = bt_plane_product(inverse, inverse)};
    bt_add_scaled(response.stress.v, energy, inverse.v);
    if (anchor == BT_ANCHOR_DRAWN)
        response.stress =
            bt_plane_add(response.stress, elastic,
                         bt_plane_add(bt_plane_isotropic(tangent_dimension, 1), -1, inverse));
    for (int i = 0; i < 3; i++) {
        bt_scale(response.stiffness.m[i], 2 * (elastic - energy));
        bt_add_scaled(response.stiffness.m[i], energy * inverse.v[i], inverse.v);
    }
    return response;
}

static BtResponse respond(const BtMembrane *membrane, BtPlaneTensor strain, bool wrinkling) {
    (void)wrinkling;
    return bt_soap_respond(membrane, strain, 0, BT_ANCHOR_PRESENT);
}

const BtLaw bt_law_soap = {
    .name = "soap", .label = "Soap film", .prepare = prepare, .respond = respond};
