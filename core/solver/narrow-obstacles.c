#include "core/solver/narrow-obstacles.h"

#include "core/fem/frame.h"
#include "core/problem/obstacle.h"

/* Along the members, if it is a layer. */
static double element_length(const BtMesh *mesh, int element) {
    int corners[8], count = bt_mesh_corners(mesh, element, corners);
    count /= bt_mesh_element_is_layer(mesh, element) ? 2 : 1;
    double length = 0;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            length = fmax(length, bt_distance(mesh->points[corners[a]], mesh->points[corners[b]]));
    return length;
}

/* Any part of a rope may slide there. A membrane slides less far than it sags. */
static bool may_meet(const BtMesh *mesh, const double point[3], const BtFrame *frame,
                     const BtObstaclePart *part, double length) {
    BtVector way;
    bt_subtract(part->middle, point, way);
    return mesh->dimension == 2 || hypot(bt_dot(way, frame->axes[0]), bt_dot(way, frame->axes[1])) <
                                       length + fabs(bt_dot(way, frame->axes[2])) / 2;
}

const BtObstacle *bt_narrow_obstacle(const BtProblem *problem, const BtMesh *mesh, int element,
                                     double share, double span) {
    BtCell cell = mesh->elements[element].cell;
    BtVector xi;
    BtJet jet;
    BtFrame frame;
    bt_cell_center(cell, xi);
    bt_jet_evaluate(mesh, NULL, element, xi, &jet);
    bt_frame_from_jet(&jet, mesh->dimension, cell, BT_OVER_LEVEL_SETS, &frame);
    double length = element_length(mesh, element), c = jet.value.phi;
    for (const BtObstacle *obstacle = problem->obstacles;
         obstacle < problem->obstacles + problem->n_obstacles; obstacle++) {
        BtObstaclePart part = bt_obstacle_part(obstacle, c, jet.value.point, span);
        for (int a = 0; a < mesh->dimension - 1; a++)
            if (bt_obstacle_chord(obstacle, c, part.middle, frame.axes[a], span) < share * length &&
                may_meet(mesh, jet.value.point, &frame, &part, length))
                return obstacle;
    }
    return NULL;
}
