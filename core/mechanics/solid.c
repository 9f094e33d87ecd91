#include "core/mechanics/solid.h"

#include "core/mechanics/kinematics.h"

double bt_solid_higher_invariants(const BtSolidResponse *response) {
    const BtVector *e = response->strain;
    BtVector minors;
    bt_cross(e[0], e[1], minors);
    double second =
        minors[2] + (e[0][0] + e[1][1]) * e[2][2] - e[0][2] * e[0][2] - e[1][2] * e[1][2];
    return 2 * second + 4 * bt_dot(minors, e[2]);
}

BtSolidResponse bt_solid_deform(BtVector gradient[3]) {
    BtSolidResponse response = {0};
    BtVector *strain = response.strain, *deformed = response.deformed;
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++) {
            strain[a][b] = (gradient[a][b] + gradient[b][a] + bt_dot(gradient[a], gradient[b])) / 2;
            deformed[a][b] = (a == b) + gradient[a][b];
        }
    for (int a = 0; a < 3; a++)
        bt_cross(deformed[(a + 1) % 3], deformed[(a + 2) % 3], response.cofactors[a]);
    double ratio = response.volume_ratio = bt_dot(deformed[0], response.cofactors[0]);
    double trace = strain[0][0] + strain[1][1] + strain[2][2];
    response.dilatation =
        ratio > 0.5 ? 2 * (trace + bt_solid_higher_invariants(&response)) / (1 + ratio) : ratio - 1;
    return response;
}

void bt_solid_set_thickness(BtSolidResponse *response, double stretch) {
    response->deformed[2][2] = stretch;
    response->volume_ratio *= stretch;
    response->dilatation = response->volume_ratio - 1;
    for (int a = 0; a < 2; a++)
        bt_scale(response->cofactors[a], stretch);
}

BtSolidResponse bt_solid_respond(BtModuli moduli, BtVector gradient[3]) {
    BtSolidResponse response = bt_solid_deform(gradient);
    moduli.law->respond(moduli, &response);
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            bt_add_scaled(response.forces[a], response.stress[a][b], response.deformed[b]);
    return response;
}

BtSolidResponse bt_solid_respond_with_pressure(BtModuli moduli, BtVector gradient[3],
                                               double pressure) {
    BtSolidResponse response = bt_solid_respond(moduli, gradient);
    double modulus = bt_solid_mixed_modulus(moduli);
    if (modulus == 0)
        return response;
    response.energy += pressure * (response.dilatation - pressure / modulus / 2);
    for (int a = 0; a < 3; a++)
        bt_add_scaled(response.forces[a], pressure, response.cofactors[a]);
    return response;
}

double bt_solid_volume_ratio(const BtSolidResponse *response) {
    return fmax(fabs(response->volume_ratio), BT_LEAST_STRETCH);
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
