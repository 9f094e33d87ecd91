/* Stress as an unknown of its own, at one quadrature point of a rope or membrane.
 *
 * After a step that turns a stiff rope, the stress of the new strain is far too high, and a tangent
 * built on it would crawl. So the geometric stiffness uses the stress that the linearised strain
 * predicts. The residual is unchanged, and so is the solution.
 *
 * With wrinkling, the wrinkle strain Z is a further unknown: S = dW(E + Z), S Z = 0, and both are
 * positive semidefinite. An interior-point method keeps S Z = barrier I while the barrier falls. */
#pragma once

#include "core/mechanics/membrane.h"

typedef struct {
    BtMembrane material;
    double pressure;       /* at the full load */
    BtPlaneTensor stress;  /* S, for the geometric stiffness */
    BtPlaneTensor wrinkle; /* Z */

    /* The linearisation: a change dE of strain gives the stress trial + stiffness dE. */
    BtPlaneTensor trial;
    BtPlaneMap stiffness;
} BtStressPoint;

/* Linearises the law itself, which carries compression. */
void bt_stress_point_linearize(BtStressPoint *point, BtPlaneTensor strain);

/* Takes `trial` as the new S, but lets no principal stress fall below a share of its last value or
 * below `floor`: the tangent then stays positive definite. */
void bt_stress_point_keep_taut(BtStressPoint *point, double floor);

/* Starts the interior-point method near the tension `stress`, with S Z about `barrier`. */
void bt_stress_point_center(BtStressPoint *point, BtPlaneTensor strain, double stress,
                            double barrier);

void bt_stress_point_linearize_barrier(BtStressPoint *point, BtPlaneTensor strain, double barrier);

/* Takes `trial` as the new S, and finds the new Z. Each keeps at least the share `keep` of its last
 * value in every direction. Returns whether that held either back. */
bool bt_stress_point_follow_barrier(BtStressPoint *point, double barrier, double keep);
