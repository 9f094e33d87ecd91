/* Woven fabric: Saint Venant-Kirchhoff's law, orthotropic on the axes of warp and fill. There the
 * compliance is D = (1/E_w, -nu/E_w; -nu/E_w, 1/E_f) and 1 / 2 G. */
#include "core/mechanics/fabric.h"

#include "core/mechanics/orthotropic.h"
#include "core/mechanics/warp.h"

/* The parameters, and the constants. The warp's modulus is the membrane's stiffness. */
enum { YOUNG, POISSON, YOUNG_FILL, SHEAR, WARP_X, WARP_Y, WARP_Z, PRESTRESS_FILL };
enum { FILL_PRESTRESS, CONTRACTION, FILL_MODULUS, SHEAR_MODULUS, COSINE, SINE };

/* clang-format off */
#define KEY(word, title, text, ...) \
    {.section = "material", .name = (word), .label = (title), .help = (text), .is_of_law = true, \
     __VA_ARGS__}

static const BtKey key_young_fill =
    KEY("young_fill", "Modulus of the fill", "Across the warp; Young's modulus is that along it",
        .range = BT_POSITIVE, .required = true);
static const BtKey key_shear =
    KEY("shear", "Shear modulus", "Against turning warp and fill towards each other",
        .range = BT_POSITIVE, .required = true);
static const BtKey key_prestress_fill =
    KEY("prestress_fill", "Prestress of the fill", "Across the warp; prestress is that along it",
        .fallback = "0", .advanced = true);
/* clang-format on */

static BtLawFault check(const BtLawInput *input, int tangent_dimension) {
    const double *given = input->parameters;
    if (tangent_dimension == 1)
        return (BtLawFault){0};
    if (!(given[POISSON] * given[POISSON] * given[YOUNG_FILL] < given[YOUNG]))
        return (BtLawFault){&bt_key_poisson,
                            "This fabric would give energy when it is stretched: poisson^2 must be "
                            "less than young/young_fill.",
                            false};
    return bt_warp_check(given + WARP_X, input->axes);
}

static void prepare(const BtLawInput *input, BtMembrane *membrane) {
    double *constants = membrane->constants;
    membrane->stiffness = input->thickness * input->parameters[YOUNG];
    constants[COSINE] = 1;
    if (membrane->tangent_dimension == 1)
        return;
    constants[FILL_PRESTRESS] = input->thickness * input->parameters[PRESTRESS_FILL];
    constants[CONTRACTION] = input->parameters[POISSON];
    constants[FILL_MODULUS] = input->thickness * input->parameters[YOUNG_FILL];
    constants[SHEAR_MODULUS] = input->thickness * input->parameters[SHEAR];
    BtVector direction;
    bt_warp_project(input->parameters + WARP_X, input->axes, direction);
    constants[COSINE] = direction[0];
    constants[SINE] = direction[1];
}

/* Its rows are orthonormal: the projectors on warp and fill, and their shear. */
static BtPlaneMap to_yarn_axes(const BtMembrane *membrane) {
    double c = membrane->constants[COSINE], s = membrane->constants[SINE], mixed = M_SQRT2 * c * s;
    return (BtPlaneMap){
        {{c * c, s * s, mixed}, {s * s, c * c, -mixed}, {-mixed, mixed, c * c - s * s}}};
}

void bt_fabric_yarns(const BtMembrane *membrane, BtPlaneTensor yarns[2]) {
    BtPlaneMap axes = to_yarn_axes(membrane);
    for (int a = 0; a < 2; a++)
        bt_copy(axes.m[a], yarns[a].v);
}

static BtResponse respond(const BtMembrane *membrane, BtPlaneTensor strain, bool wrinkling) {
    if (membrane->tangent_dimension == 1)
        return bt_law_saint_venant_kirchhoff.respond(membrane, strain, wrinkling);
    const double *constants = membrane->constants;
    BtOrthotropic law = {.young = {membrane->stiffness, constants[FILL_MODULUS]},
                         .poisson = constants[CONTRACTION],
                         .shear = constants[SHEAR_MODULUS],
                         .prestress = {{membrane->prestress, constants[FILL_PRESTRESS]}}};
    BtPlaneMap axes = to_yarn_axes(membrane);
    BtResponse own = bt_orthotropic_respond(&law, bt_plane_apply(&axes, strain), wrinkling);
    BtResponse response = {.energy = own.energy, .tension = own.tension};
    for (int a = 0; a < 3; a++) {
        BtVector row = {0};
        bt_add_scaled(response.stress.v, own.stress.v[a], axes.m[a]);
        for (int b = 0; b < 3; b++)
            bt_add_scaled(row, own.stiffness.m[a][b], axes.m[b]);
        for (int i = 0; i < 3; i++)
            bt_add_scaled(response.stiffness.m[i], axes.m[a][i], row);
    }
    return response;
}

/* The crimp of its yarns gives a fabric Poisson's ratios that no isotropic material has. */
const BtLaw bt_law_fabric = {.name = "fabric",
                             .label = "Fabric",
                             .keys = {&bt_key_young, &bt_key_poisson, &key_young_fill, &key_shear,
                                      &bt_keys_warp[0], &bt_keys_warp[1], &bt_keys_warp[2],
                                      &key_prestress_fill},
                             .prepare = prepare,
                             .respond = respond,
                             .check = check,
                             .unbounded = &bt_key_poisson,
                             .stiffens = true};
