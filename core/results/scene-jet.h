/* Interpolates X, u and phi with their derivatives, at many points in turn.
 *
 * The points of a level set or a cap in a swept mesh share their last coordinate, so a stack is
 * first summed along it. Each point then costs only the basis of the stack's base. */
#pragma once

#include "core/results/contour.h"

/* Where X, u and phi are in a row of BtSceneJet. */
enum { BT_JET_POINT = 0, BT_JET_DISPLACEMENT = 3, BT_JET_PHI = 6, BT_JET_WIDTH = 8 };

typedef struct {
    double value[BT_JET_WIDTH];
    double slope[3][BT_JET_WIDTH]; /* d/dxi_r */
} BtSceneJet;

typedef struct BtInterpolator BtInterpolator;

/* Borrows both. `displacement` may be NULL. */
BtInterpolator *bt_interpolator_new(const BtMesh *mesh, const BtVector *displacement);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtInterpolator, g_free)

void bt_interpolator_evaluate(BtInterpolator *interpolator, const BtMeshPoint *at, BtSceneJet *jet);

/* The unit normal, at X + magnification * u, of a surface whose normal in xi is `across`. It holds
 * where uncoupled level sets have crossed too, since only their tangents enter. */
void bt_jet_normal(const BtSceneJet *jet, double magnification, const double across[3],
                   double normal[3]);
