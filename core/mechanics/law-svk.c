/* Saint Venant-Kirchhoff: Hooke's law of plane stress, between S and E. */
#include "core/mechanics/isotropic.h"

enum { YOUNG, POISSON };

static void prepare(const BtLawInput *input, BtMembrane *membrane) {
    membrane->stiffness = input->thickness * input->parameters[YOUNG];
    membrane->constants[POISSON] = input->parameters[POISSON];
}

static BtPrincipalResponse principal(const BtMembrane *membrane, const double strain[2]) {
    int tangent_dimension = membrane->tangent_dimension;
    double poisson = tangent_dimension == 2 ? membrane->constants[POISSON] : 0;
    double modulus = membrane->stiffness / (1 - poisson * poisson);
    BtPrincipalResponse response = {0};
    for (int a = 0; a < tangent_dimension; a++) {
        for (int b = 0; b < tangent_dimension; b++) {
            response.stiffness[a][b] = a == b ? modulus : poisson * modulus;
            response.stress[a] += response.stiffness[a][b] * strain[b];
        }
        response.energy += response.stress[a] * strain[a] / 2;
    }
    return response;
}

/* A taut membrane needs no principal axes. */
static BtResponse respond(const BtMembrane *membrane, BtPlaneTensor strain, bool wrinkling) {
    bool is_rope = membrane->tangent_dimension == 1;
    double poisson = is_rope ? 0 : membrane->constants[POISSON];
    double first = membrane->stiffness / (1 - poisson * poisson), second = is_rope ? 0 : first;
    double mixed = poisson * first, shear = second - mixed, prestress = membrane->prestress;
    const double *e = strain.v;
    double s0 = first * e[0] + mixed * e[1] + prestress, s2 = shear * e[2];
    double s1 = is_rope ? 0 : mixed * e[0] + second * e[1] + prestress;
    if (wrinkling && !(s0 + s1 >= 0 && 2 * s0 * s1 >= s2 * s2))
        return bt_isotropic_respond(principal, membrane, strain, true);
    return (BtResponse){((s0 + prestress) * e[0] + (s1 + prestress) * e[1] + s2 * e[2]) / 2,
                        {{s0, s1, s2}},
                        {{{first, mixed, 0}, {mixed, second, 0}, {0, 0, shear}}},
                        BT_TAUT};
}

static double thickness_ratio(const BtMembrane *membrane, BtPlaneTensor strain) {
    double poisson = membrane->constants[POISSON], trace = strain.v[0] + strain.v[1];
    double ratio = membrane->tangent_dimension == 2
                       ? sqrt(fmax(1 - 2 * poisson / (1 - poisson) * trace, 0))
                       : 1 - 2 * poisson * trace;
    return fmax(ratio, BT_LEAST_THICKNESS_RATIO);
}

const BtLaw bt_law_saint_venant_kirchhoff = {.name = "svk",
                                             .label = "Saint Venant-Kirchhoff",
                                             .keys = {&bt_key_young, &bt_key_poisson},
                                             .prepare = prepare,
                                             .respond = respond,
                                             .thickness_ratio = thickness_ratio,
                                             .stiffens = true};
