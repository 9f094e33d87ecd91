/* Finite strain along the axes t_a of a rope or membrane. H_a = du/ds_a is the displacement
 * gradient, and F_a = t_a + H_a the deformed axis. */
#pragma once

#include "core/mechanics/plane.h"

/* Slack material may shrink to nothing; quotients by a stretch stop here. */
#define BT_LEAST_STRETCH 1e-9

/* In a rope the second of each is 0. */
typedef struct {
    BtVector gradient[2], deformed[2];
} BtKinematics;

static inline BtKinematics bt_kinematics(int tangent_dimension, BtVector axes[3],
                                         BtVector gradient[3]) {
    BtKinematics kinematics = {0};
    for (int a = 0; a < tangent_dimension; a++) {
        bt_copy(gradient[a], kinematics.gradient[a]);
        bt_copy(gradient[a], kinematics.deformed[a]);
        bt_add_scaled(kinematics.deformed[a], 1, axes[a]);
    }
    return kinematics;
}

/* The symmetric part of A_a . B_b. */
static inline BtPlaneTensor bt_symmetric_product(const BtVector a[2], const BtVector b[2]) {
    return (BtPlaneTensor){{bt_dot(a[0], b[0]), bt_dot(a[1], b[1]),
                            M_SQRT1_2 * (bt_dot(a[0], b[1]) + bt_dot(a[1], b[0]))}};
}

/* E = sym(F . H) - H . H / 2. As (F . F - 1) / 2 it would lose the digits of small strains. */
static inline BtPlaneTensor bt_kinematics_strain(const BtKinematics *kinematics) {
    return bt_plane_add(bt_symmetric_product(kinematics->deformed, kinematics->gradient), -0.5,
                        bt_symmetric_product(kinematics->gradient, kinematics->gradient));
}

/* cof(F) N: the deformed normal times the stretch of length or area. */
void bt_kinematics_area(const BtKinematics *kinematics, int tangent_dimension, double area[3]);

/* Adds `factor` times its derivative: change[b][i][j] = d area_i / d H_bj. */
void bt_kinematics_add_area_change(const BtKinematics *kinematics, int tangent_dimension,
                                   double factor, double change[][3][3]);

/* Replaces the deformed axes by the nearest ones, in the same plane, that have this strain. */
void bt_kinematics_impose_strain(BtKinematics *kinematics, int tangent_dimension,
                                 BtPlaneTensor strain);

/* The first Piola-Kirchhoff stress, K_a = F_b S_ab. */
static inline void bt_first_piola(const BtKinematics *kinematics, BtPlaneTensor stress,
                                  BtVector forces[2]) {
    for (int a = 0; a < 2; a++)
        for (int i = 0; i < 3; i++)
            forces[a][i] = bt_plane_entry(stress, a, 0) * kinematics->deformed[0][i] +
                           bt_plane_entry(stress, a, 1) * kinematics->deformed[1][i];
}

/* The principal Cauchy stresses of F S F^T / bearing, the larger first; both equal in a rope. */
typedef struct {
    double stretch;
    double bearing; /* the stretch, but not that of material gathered into a seam */
    double principal[2], von_mises;
} BtTrueStress;

BtTrueStress bt_kinematics_true_stress(const BtKinematics *kinematics, int tangent_dimension,
                                       BtPlaneTensor stress);

/* Adds the derivative of K, change[a][b][i][j] = dK_ai / dH_bj: the material part and the geometric
 * one.
 */
void bt_first_piola_tangent(const BtKinematics *kinematics, int tangent_dimension,
                            const BtPlaneMap *stiffness, BtPlaneTensor stress,
                            double change[][4][3][3]);
