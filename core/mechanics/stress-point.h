/* Stress as an unknown of its own, at one quadrature point of a rope or membrane.
 *
 * After a step that turns a stiff rope, the stress of the new strain is far too high, and a tangent
 * built on it would crawl. So the geometric stiffness uses the stress that the linearised strain
 * predicts. The residual is unchanged, and so is the solution.
 *
 * With wrinkling, the wrinkle strain Z is a further unknown: S = dW(E + Z), S Z = 0, and both are
 * positive semidefinite. An interior-point method keeps S Z = barrier I while the barrier falls. */
#pragma once

#include "core/mechanics/law.h"

typedef struct {
    const BtMembrane *material; /* borrowed */

    BtPlaneTensor stress;         /* S, for the geometric stiffness */
    BtPlaneTensor wrinkle;        /* Z */
    BtPlaneTensor wrinkle_target; /* the Z that the step aims at, if S were to stay */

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

/* Linearises the interior-point method, with the aim of S Z = 0. */
void bt_stress_point_linearize_barrier(BtStressPoint *point, BtPlaneTensor strain);

/* Aims at S Z = barrier I instead. A share of a predicted step, in which S becomes `stress` and the
 * strain has the quadratic part `quadratic_strain`, corrects the aim to second order. */
void bt_stress_point_correct(BtStressPoint *point, double barrier, double step_length,
                             BtPlaneTensor stress, BtPlaneTensor quadratic_strain);

/* Returns the greatest share of S or Z, in any direction, that the step to `stress` takes away.
 * From 1 on, the whole step would leave the interior. Gives S : Z as a polynomial in the step's
 * length. */
double bt_stress_point_preview(const BtStressPoint *point, BtPlaneTensor stress, double gap[3]);

/* Moves S and Z by a share of the step to `trial`. Each keeps at least `keep` of its last value in
 * every direction. */
void bt_stress_point_follow(BtStressPoint *point, double step_length, double keep);

/* Raises S Z to `least` in every direction. A point close to the boundary would block all steps. */
void bt_stress_point_recenter(BtStressPoint *point, double least);
