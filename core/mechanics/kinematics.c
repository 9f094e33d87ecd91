#include "core/mechanics/kinematics.h"

/* See BtTrueStress. */
#define LEAST_BEARING 0.1

/* A rope is a strip of unit width along -z. */
static const double *second_axis(const BtKinematics *kinematics, int tangent_dimension) {
    static const BtVector width = {0, 0, -1};
    return tangent_dimension == 2 ? kinematics->deformed[1] : width;
}

void bt_kinematics_area(const BtKinematics *kinematics, int tangent_dimension, double area[3]) {
    bt_cross(kinematics->deformed[0], second_axis(kinematics, tangent_dimension), area);
}

void bt_kinematics_add_area_change(const BtKinematics *kinematics, int tangent_dimension,
                                   double factor, double change[][3][3]) {
    for (int j = 0; j < 3; j++) {
        BtVector unit = {0}, by_axis[2];
        unit[j] = factor;
        bt_cross(unit, second_axis(kinematics, tangent_dimension), by_axis[0]);
        bt_cross(kinematics->deformed[0], unit, by_axis[1]);
        for (int k = 0; k < 3 * tangent_dimension; k++)
            change[k / 3][k % 3][j] += by_axis[k / 3][k % 3];
    }
}

/* In an orthonormal frame of the deformed plane, F is a rotation times the upper triangular factor
 * of 1 + 2 E. The rotation that fits the old F best solves an orthogonal Procrustes problem. */
void bt_kinematics_impose_strain(BtKinematics *kinematics, int tangent_dimension,
                                 BtPlaneTensor strain) {
    BtVector *deformed = kinematics->deformed, first, second, normal;
    double least = BT_LEAST_STRETCH * BT_LEAST_STRETCH;
    double length = sqrt(fmax(1 + 2 * strain.v[0], least));
    bt_copy(deformed[0], first);
    double old_length = bt_normalize(first);
    if (tangent_dimension == 1) {
        bt_scale(deformed[0], old_length > 0 ? length / old_length : 0);
        return;
    }
    double height = sqrt(fmax(1 + 2 * strain.v[1], least));
    double lean = fmin(fmax(2 * bt_plane_entry(strain, 0, 1) / length, -height), height);
    double width = sqrt(fmax(height * height - lean * lean, least));
    bt_cross(first, deformed[1], normal);
    double old_width = bt_normalize(normal), old_lean = bt_dot(first, deformed[1]);
    bt_cross(normal, first, second);
    BtVector turn = {old_length * length + old_lean * lean + old_width * width,
                     old_width * lean - old_lean * width};
    bt_normalize(turn);
    for (int i = 0; i < 3; i++) {
        double along = turn[0] * first[i] + turn[1] * second[i];
        double across = turn[0] * second[i] - turn[1] * first[i];
        deformed[0][i] = length * along;
        deformed[1][i] = lean * along + width * across;
    }
}

void bt_first_piola_tangent(const BtKinematics *kinematics, int tangent_dimension,
                            const BtPlaneMap *stiffness, BtPlaneTensor stress,
                            double change[][4][3][3]) {
    for (int b = 0; b < tangent_dimension; b++)
        for (int j = 0; j < 3; j++) {
            BtPlaneTensor strain_change = {{0, 0, M_SQRT1_2 * kinematics->deformed[1 - b][j]}};
            strain_change.v[b] = kinematics->deformed[b][j];
            BtVector forces[2];
            bt_first_piola(kinematics, bt_plane_apply(stiffness, strain_change), forces);
            for (int a = 0; a < tangent_dimension; a++) {
                forces[a][j] += bt_plane_entry(stress, a, b);
                for (int i = 0; i < 3; i++)
                    change[a][b][i][j] += forces[a][i];
            }
        }
}

/* In an orthonormal frame of the deformed plane, F is upper triangular: (length, lean; 0, width).
 */
BtTrueStress bt_kinematics_true_stress(const BtKinematics *kinematics, int tangent_dimension,
                                       BtPlaneTensor stress) {
    double length = fmax(bt_norm(kinematics->deformed[0]), BT_LEAST_STRETCH);
    if (tangent_dimension == 1) {
        double bearing = fmax(length, LEAST_BEARING), own = stress.v[0] * length * length / bearing;
        return (BtTrueStress){length, bearing, {own, own}, fabs(own)};
    }
    BtVector area;
    bt_kinematics_area(kinematics, tangent_dimension, area);
    double stretch = fmax(bt_norm(area), BT_LEAST_STRETCH);
    double lean = bt_dot(kinematics->deformed[0], kinematics->deformed[1]) / length;
    BtPlaneTensor cauchy =
        bt_plane_transform(stress, (BtVector[2]){{length, lean}, {0, stretch / length}});
    BtPrincipal principal = bt_plane_principal(tangent_dimension, cauchy);
    double bearing = fmax(stretch, LEAST_BEARING);
    double first = principal.values[0] / bearing, second = principal.values[1] / bearing;
    return (BtTrueStress){
        stretch, bearing, {first, second}, sqrt(first * first - first * second + second * second)};
}
