#include "core/fem/frame.h"

/* The columns of J, made up to three by unit normals. Returns the rows of its inverse in `dual`. */
static double invert_jacobian(const BtJet *jet, int cell_dimension, BtVector dual[3]) {
    BtVector columns[3] = {{0}, {0}, {0, 0, 1}};
    for (int r = 0; r < cell_dimension; r++)
        bt_copy(jet->slope[r].point, columns[r]);
    if (cell_dimension == 1) {
        bt_cross(columns[2], columns[0], columns[1]);
        bt_normalize(columns[1]);
    } else if (cell_dimension == 2) {
        bt_cross(columns[0], columns[1], columns[2]);
        bt_normalize(columns[2]);
    }
    for (int r = 0; r < 3; r++)
        bt_cross(columns[(r + 1) % 3], columns[(r + 2) % 3], dual[r]);
    double determinant = bt_dot(columns[0], dual[0]);
    for (int r = 0; r < 3; r++)
        bt_scale(dual[r], determinant == 0 ? 0 : 1 / determinant);
    return determinant;
}

/* A right-handed frame whose last axis in `dimension` is the unit normal. */
static void complete_axes(const double normal[3], int dimension, BtVector axes[3]) {
    bt_copy(normal, axes[dimension - 1]);
    if (dimension == 2) {
        bt_cross(normal, axes[2], axes[0]);
        return;
    }
    BtVector across = {0};
    across[fabs(normal[0]) < 0.7 ? 0 : 1] = 1;
    bt_cross(normal, across, axes[1]);
    bt_normalize(axes[1]);
    bt_cross(axes[1], normal, axes[0]);
}

/* In a surface, phi stays constant along (dphi/ds, -dphi/dr). The length of that in space is the
 * co-area weight. */
static void frame_of_curve(const BtJet *jet, int cell_dimension, BtFrame *frame) {
    *frame = (BtFrame){.to_cell = {{1}}};
    if (cell_dimension == 2)
        bt_copy((BtVector){jet->slope[1].phi, -jet->slope[0].phi}, frame->to_cell[0]);
    for (int r = 0; r < cell_dimension; r++)
        bt_add_scaled(frame->axes[0], frame->to_cell[0][r], jet->slope[r].point);
    frame->weight = bt_normalize(frame->axes[0]);
    bt_scale(frame->to_cell[0], frame->weight > 0 ? 1 / frame->weight : 0);
}

/* A cell that is itself a membrane. With the first axis along dX/dr, J is triangular. */
static void frame_of_surface(const BtJet *jet, BtFrame *frame) {
    const double *along = jet->slope[0].point, *across = jet->slope[1].point;
    BtVector first = {along[0], along[1], along[2]}, second, normal;
    bt_cross(along, across, normal);
    double length = bt_normalize(first), area = bt_normalize(normal), lean = bt_dot(first, across);
    bt_cross(normal, first, second);
    for (int i = 0; i < 3; i++) {
        frame->axes[0][i] = first[i];
        frame->axes[1][i] = second[i];
        frame->axes[2][i] = normal[i];
        frame->to_cell[0][i] = frame->to_cell[1][i] = frame->to_cell[2][i] = 0;
    }
    frame->weight = area;
    frame->to_cell[0][0] = 1 / length;
    frame->to_cell[1][0] = -lean / area;
    frame->to_cell[1][1] = length / area;
}

/* A cell that is itself a rope. */
static void frame_of_rope(const BtJet *jet, BtFrame *frame) {
    const double *along = jet->slope[0].point;
    double length = sqrt(along[0] * along[0] + along[1] * along[1]), inverse = 1 / length;
    double x = inverse * along[0], y = inverse * along[1];
    *frame = (BtFrame){
        .axes = {{x, y, 0}, {-y, x, 0}, {0, 0, 1}}, .to_cell = {{inverse}}, .weight = length};
}

void bt_frame_from_jet(const BtJet *jet, int dimension, BtCell cell, BtOver over, BtFrame *frame) {
    int cell_dimension = bt_cell_dimension(cell);
    if (over == BT_OVER_CURVES) {
        frame_of_curve(jet, cell_dimension, frame);
        return;
    }
    if (over == BT_OVER_LEVEL_SETS && cell_dimension == dimension - 1) {
        (dimension == 2 ? frame_of_rope : frame_of_surface)(jet, frame);
        if (frame->weight > 0)
            return;
    }
    BtVector dual[3];
    *frame = (BtFrame){.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                       .weight = invert_jacobian(jet, cell_dimension, dual)};
    if (over == BT_OVER_LEVEL_SETS) {
        BtVector normal = {0}; /* grad phi */
        if (cell_dimension < MIN(dimension, 3))
            bt_copy(dual[cell_dimension], normal);
        else
            for (int r = 0; r < cell_dimension; r++)
                bt_add_scaled(normal, jet->slope[r].phi, dual[r]);
        double steepness = bt_normalize(normal);
        frame->weight *= steepness;
        if (steepness > 0)
            complete_axes(normal, dimension, frame->axes);
    }
    for (int a = 0; a < bt_frame_tangent_dimension(dimension, over); a++)
        for (int r = 0; r < cell_dimension; r++)
            frame->to_cell[a][r] = bt_dot(dual[r], frame->axes[a]);
}

void bt_frame_gradient(const BtFrame *frame, int tangent_dimension, const BtJet *jet,
                       BtVector gradient[3]) {
    memset(gradient, 0, 3 * sizeof(BtVector));
    for (int a = 0; a < tangent_dimension; a++)
        for (int r = 0; r < 3; r++)
            bt_add_scaled(gradient[a], frame->to_cell[a][r], jet->slope[r].displacement);
}

/* By Nanson's formula M dA = det J J^-T n, and |Q . M| is the length of M's part in the frame. */
double bt_frame_side_weight(const BtFrame *frame, int tangent_dimension, BtCell cell, int side,
                            double conormal[3]) {
    BtVector normal;
    bt_cell_side_normal(cell, side, normal);
    for (int a = 0; a < 3; a++)
        conormal[a] = a < tangent_dimension ? bt_dot(frame->to_cell[a], normal) : 0;
    return frame->weight * bt_normalize(conormal);
}
