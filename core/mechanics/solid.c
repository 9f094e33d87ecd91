#include "core/mechanics/solid.h"

#include "core/mechanics/isotropic.h"
#include "core/mechanics/kinematics.h"

BtSolidResponse bt_solid_respond(BtModuli moduli, BtVector gradient[3]) {
    double mu = moduli.young / (2 + 2 * moduli.poisson);
    double confinement = 1 - (moduli.is_plane_stress ? 1 : 2) * moduli.poisson;
    BtSolidResponse response = {.mu = mu, .lambda = 2 * mu * moduli.poisson / confinement};
    BtVector strain[3];
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++) {
            strain[a][b] = (gradient[a][b] + gradient[b][a] + bt_dot(gradient[a], gradient[b])) / 2;
            response.deformed[a][b] = (a == b) + gradient[a][b];
        }
    double trace = strain[0][0] + strain[1][1] + strain[2][2];
    if (moduli.is_plane_stress)
        response.deformed[2][2] =
            fmax(sqrt(fmax(1 - response.lambda / mu * trace, 0)), BT_LEAST_THICKNESS_RATIO);
    for (int a = 0; a < (moduli.is_plane_stress ? 2 : 3); a++)
        for (int b = 0; b < 3; b++) {
            response.stress[a][b] = 2 * mu * strain[a][b] + (a == b) * response.lambda * trace;
            response.energy += response.stress[a][b] * strain[a][b] / 2;
            bt_add_scaled(response.forces[a], response.stress[a][b], response.deformed[b]);
        }
    return response;
}

void bt_solid_change(const BtSolidResponse *response, double change[][4][3][3]) {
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

double bt_solid_volume_ratio(const BtSolidResponse *response) {
    BtVector area;
    bt_cross(response->deformed[0], response->deformed[1], area);
    return fmax(fabs(bt_dot(area, response->deformed[2])), BT_LEAST_STRETCH);
}

double bt_solid_cauchy(const BtSolidResponse *response, double cauchy[9]) {
    double ratio = bt_solid_volume_ratio(response), deviator = 0;
    for (int k = 0; k < 9; k++) {
        cauchy[k] = 0;
        for (int a = 0; a < 3; a++)
            cauchy[k] += response->forces[a][k / 3] * response->deformed[a][k % 3] / ratio;
    }
    double mean = (cauchy[0] + cauchy[4] + cauchy[8]) / 3;
    for (int k = 0; k < 9; k++)
        deviator += pow(cauchy[k] - (k % 4 == 0) * mean, 2);
    return sqrt(1.5 * deviator);
}
