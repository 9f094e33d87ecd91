/* The heart of the Bulk Trace FEM: at a point, an orthonormal frame t_a of the level set, and the
 * co-area weight |grad phi| det J. Derivatives along t_a are the tangential gradient, so all that
 * is built on a frame is ordinary finite elements. */
#pragma once

#include "core/fem/jet.h"

/* What is integrated over. On an element of a single level set, that is always the level set.
 * Curves are the level sets in a surface of the bulk, or the sides of a single membrane. */
typedef enum { BT_OVER_LEVEL_SETS, BT_OVER_VOLUME, BT_OVER_CURVES } BtOver;

typedef struct {
    BtVector axes[3];    /* t_a; on a level set the next one is its normal, towards rising phi */
    BtVector to_cell[3]; /* dxi/ds_a, the direction of t_a in the reference cell */
    double weight;       /* measure for each unit of reference volume */
} BtFrame;

/* The number of axes t_a. */
static inline int bt_frame_tangent_dimension(int dimension, BtOver over) {
    return over == BT_OVER_CURVES ? 1 : (dimension == 2 ? 1 : 2) + (over == BT_OVER_VOLUME);
}

void bt_frame_from_jet(const BtJet *jet, int dimension, BtCell cell, BtOver over, BtFrame *frame);

/* gradient[a] = du/ds_a */
void bt_frame_gradient(const BtFrame *frame, int tangent_dimension, const BtJet *jet,
                       BtVector gradient[3]);

/* The weight on a side of the element, |Q . M| |grad phi| dA, for each unit of the side's cell.
 * Gives the unit conormal, in the axes of the frame. */
double bt_frame_side_weight(const BtFrame *frame, int tangent_dimension, BtCell cell, int side,
                            double conormal[3]);
