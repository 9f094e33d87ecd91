/* Saint Venant-Kirchhoff: W = lambda (tr E)^2 / 2 + mu E : E. It is for small strains, since tr E
 * measures the volume only to first order. */
#include "core/mechanics/solid.h"

static void respond(BtModuli moduli, BtSolidResponse *response) {
    BtVector *strain = response->strain;
    double mu = response->mu = bt_solid_shear_modulus(moduli);
    double confinement = 1 - (moduli.is_plane_stress ? 1 : 2) * moduli.poisson;
    double trace = strain[0][0] + strain[1][1] + strain[2][2];
    response->lambda = 2 * mu * moduli.poisson / confinement;
    if (moduli.is_plane_stress)
        bt_solid_set_thickness(response, sqrt(fmax(1 - response->lambda / mu * trace, 0)));
    for (int a = 0; a < (moduli.is_plane_stress ? 2 : 3); a++)
        for (int b = 0; b < 3; b++) {
            response->stress[a][b] = 2 * mu * strain[a][b] + (a == b) * response->lambda * trace;
            response->energy += response->stress[a][b] * strain[a][b] / 2;
        }
}

static void find_change(const BtSolidResponse *response, double change[][4][3][3]) {
    const BtVector *f = response->deformed;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            double left_cauchy = f[0][i] * f[0][j] + f[1][i] * f[1][j] + f[2][i] * f[2][j];
            for (int a = 0; a < 3; a++)
                for (int b = 0; b < 3; b++)
                    change[a][b][i][j] =
                        response->lambda * f[a][i] * f[b][j] +
                        response->mu * (f[b][i] * f[a][j] + (a == b) * left_cauchy) +
                        (i == j) * response->stress[a][b];
        }
}

const BtSolidLaw bt_solid_saint_venant_kirchhoff = {
    .name = "svk", .label = "Saint Venant-Kirchhoff", .respond = respond, .change = find_change};
