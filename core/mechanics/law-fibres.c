/* A sheet of parallel fibres in a bulk material: Saint Venant-Kirchhoff's law along the warp a, and
 * nothing across it. With the strain e = a . E a, the stress is (prestress + young e) a (x) a. */
#include "core/mechanics/warp.h"

enum { YOUNG, WARP_X };
enum { COSINE, SINE, SLACKENS };

static BtLawFault check(const BtLawInput *input, int tangent_dimension) {
    return tangent_dimension == 1 ? (BtLawFault){0}
                                  : bt_warp_check(input->parameters + WARP_X, input->axes);
}

static void prepare(const BtLawInput *input, BtMembrane *membrane) {
    BtVector direction = {1};
    if (membrane->tangent_dimension == 2)
        bt_warp_project(input->parameters + WARP_X, input->axes, direction);
    membrane->stiffness = input->thickness * input->parameters[YOUNG];
    membrane->constants[COSINE] = direction[0];
    membrane->constants[SINE] = direction[1];
    membrane->constants[SLACKENS] = input->slackens;
}

static BtResponse respond(const BtMembrane *membrane, BtPlaneTensor strain, bool wrinkling) {
    double c = membrane->constants[COSINE], s = membrane->constants[SINE];
    BtVector along = {c * c, s * s, M_SQRT2 * c * s};
    double stiffness = membrane->stiffness, prestress = membrane->prestress;
    double own = bt_dot(along, strain.v), stress = prestress + stiffness * own;
    if (stress < 0 && (wrinkling || membrane->constants[SLACKENS] != 0))
        return (BtResponse){.energy = stiffness > 0 ? -prestress * prestress / stiffness / 2 : 0,
                            .tension = BT_SLACK};
    BtResponse response = {.energy = (prestress + stress) * own / 2};
    bt_add_scaled(response.stress.v, stress, along);
    for (int i = 0; i < 3; i++)
        bt_add_scaled(response.stiffness.m[i], stiffness * along[i], along);
    return response;
}

const BtLaw bt_law_fibres = {
    .name = "fibres",
    .label = "Parallel fibres",
    .keys = {&bt_key_young, &bt_keys_warp[0], &bt_keys_warp[1], &bt_keys_warp[2]},
    .prepare = prepare,
    .respond = respond,
    .check = check,
    .stiffens = true};
