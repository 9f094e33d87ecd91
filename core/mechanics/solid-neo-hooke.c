/* Neo-Hooke: W = mu (tr E - ln J) + U(J), with U = lambda (J - 1)^2 / 2. The Kirchhoff stress is
 * mu (F F^T - 1) + g, where g = J U'.
 *
 * With a negative lambda that U would give way after a few per cent of strain. Blatz and Ko's then
 * serves, which has g = mu (1 - J^(-lambda / mu)). */
#include "core/mechanics/kinematics.h"
#include "core/mechanics/solid.h"

/* Up to this lambda / mu, which is poisson = 0.4, no element locks. The pressure has the rest. */
#define MOST_LAMBDA 4.0

typedef struct {
    double energy, stress, stiffness; /* U, g and J g' */
} Volumetric;

/* x - ln(1 + x), with all its digits */
static double beyond_logarithm(double x) {
    return fabs(x) < 1e-4 ? x * x * (0.5 - x * (1.0 / 3 - x / 4))
                          : x - log1p(fmax(x, BT_LEAST_STRETCH - 1));
}

static double lambda_over_mu(BtModuli moduli) {
    return moduli.poisson < 0.5 ? 2 * moduli.poisson / (1 - 2 * moduli.poisson) : INFINITY;
}

static double mixed_modulus(BtModuli moduli) {
    return bt_solid_shear_modulus(moduli) * fmax(lambda_over_mu(moduli) - MOST_LAMBDA, 0);
}

/* In units of mu, as is `lambda`. */
static Volumetric resist(double lambda, double dilatation) {
    double ratio = 1 + dilatation;
    if (lambda >= 0)
        return (Volumetric){lambda * dilatation * dilatation / 2, lambda * ratio * dilatation,
                            lambda * ratio * (ratio + dilatation)};
    double power = expm1(-lambda * log1p(dilatation));
    return (Volumetric){beyond_logarithm(power) / lambda, -power, lambda * (1 + power)};
}

/* The stretch of the thickness, less 1, that leaves no stress across a plate whose area has grown
 * by `growth`. It is the root of (1 - 2 nu) (t^2 - 1) + 2 nu J (J - 1), with J = t (1 + growth). */
static double find_thickening(double poisson, double growth) {
    if (poisson < 0)
        return expm1(-poisson / (1 - poisson) * log1p(growth));
    double area = 1 + growth, rest = 1 - 2 * poisson, weighted = 2 * poisson * area;
    double root = sqrt(weighted * weighted + 4 * rest * (rest + weighted * area));
    return -2 * weighted * growth / (2 * rest + weighted * (area + growth) + root);
}

/* The same as resist(), with the thickness condensed. It holds at poisson = 0.5 too. */
static Volumetric resist_as_plate(double poisson, double growth, BtSolidResponse *response) {
    double thickening = find_thickening(poisson, growth), stretch = 1 + thickening;
    double dilatation = growth + thickening * (1 + growth), across = 2 * stretch * stretch;
    bt_solid_set_thickness(response, stretch);
    Volumetric part = {.stress = -thickening * (1 + stretch)};
    double stiffness = INFINITY;
    if (poisson < 0.5) {
        Volumetric free = resist(lambda_over_mu((BtModuli){.poisson = poisson}), dilatation);
        part.energy = free.energy;
        stiffness = free.stiffness;
    }
    part.energy += beyond_logarithm(-part.stress) / 2;
    part.stiffness = stiffness == 0 ? 0 : across / (1 + across / stiffness);
    return part;
}

/* S = C^-1 (2 mu E + g). In this form, and that of the energy, small strains keep their digits. */
static void respond(BtModuli moduli, BtSolidResponse *response) {
    double mu = response->mu = bt_solid_shear_modulus(moduli);
    double growth = fmax(response->dilatation, BT_LEAST_STRETCH - 1);
    double lambda = bt_solid_mixed_modulus(moduli) > 0 ? MOST_LAMBDA : lambda_over_mu(moduli);
    Volumetric part = moduli.is_plane_stress ? resist_as_plate(moduli.poisson, growth, response)
                                             : resist(lambda, growth);
    response->energy = mu * (beyond_logarithm(growth * (2 + growth)) / 2 -
                             bt_solid_higher_invariants(response) + part.energy);
    response->spherical = mu * part.stress;
    response->lambda = mu * part.stiffness;
    double scale = mu / pow(bt_solid_volume_ratio(response), 2);
    for (int a = 0; a < (moduli.is_plane_stress ? 2 : 3); a++)
        for (int c = 0; c < 3; c++) {
            double inverse = scale * bt_dot(response->cofactors[a], response->cofactors[c]);
            bt_add_scaled(response->stress[a], 2 * inverse, response->strain[c]);
            response->stress[a][c] += inverse * part.stress;
        }
}

static void find_change(const BtSolidResponse *response, double change[][4][3][3]) {
    const BtVector *cofactors = response->cofactors;
    double square = pow(bt_solid_volume_ratio(response), 2);
    double direct = response->lambda / square,
           crossed = (response->mu - response->spherical) / square;
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            for (int i = 0; i < 3; i++)
                for (int j = 0; j < 3; j++)
                    change[a][b][i][j] = direct * cofactors[a][i] * cofactors[b][j] +
                                         crossed * cofactors[b][i] * cofactors[a][j] +
                                         (a == b && i == j) * response->mu;
}

const BtSolidLaw bt_solid_neo_hooke = {"neo-hooke", "Neo-Hooke", respond, find_change,
                                       mixed_modulus};
