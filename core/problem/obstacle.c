#include "core/problem/obstacle.h"

/* A ray is sampled from this share of its reach on, in steps that grow by the factor. */
#define FIRST_SHARE 1e-4
#define GROWTH 1.2

#define N_PROJECTIONS 12

double bt_obstacle_gap(const BtObstacle *obstacle, double c, const double place[3],
                       double normal[3]) {
    double value = bt_expr_value_of_solid(obstacle->solid, c, place, normal);
    double gap = value / bt_normalize(normal);
    if (isfinite(gap) && isfinite(bt_norm(normal)))
        return gap;
    bt_copy((BtVector){0}, normal);
    return INFINITY;
}

const BtObstacle *bt_obstacle_nearest(const BtProblem *problem, double c, const double place[3],
                                      double *gap, double normal[3]) {
    const BtObstacle *nearest = problem->obstacles;
    *gap = bt_obstacle_gap(nearest, c, place, normal);
    for (int k = 1; k < problem->n_obstacles; k++) {
        BtVector own;
        double other = bt_obstacle_gap(&problem->obstacles[k], c, place, own);
        if (other < *gap) {
            nearest = &problem->obstacles[k];
            *gap = other;
            bt_copy(own, normal);
        }
    }
    return nearest;
}

/* Of the differences to both sides the lesser counts, so that an edge has no curvature. */
void bt_obstacle_curvature(const BtObstacle *obstacle, double c, const double place[3],
                           double distance, BtVector curvature[3]) {
    BtVector normal;
    bt_obstacle_gap(obstacle, c, place, normal);
    for (int axis = 0; axis < 3; axis++)
        for (int side = -1; side <= 1; side += 2) {
            BtVector beside, change;
            bt_copy(place, beside);
            beside[axis] += side * distance;
            bt_obstacle_gap(obstacle, c, beside, change);
            bt_add_scaled(change, -1, normal);
            bt_scale(change, side / distance);
            if (side < 0 || bt_norm(change) < bt_norm(curvature[axis]))
                bt_copy(change, curvature[axis]);
        }
}

/* How far a ray stays inside. */
static double way_out(const BtObstacle *obstacle, double c, const double start[3],
                      const double direction[3], double reach) {
    double way = FIRST_SHARE * reach;
    while (fabs(way) < fabs(reach)) {
        BtVector place, slope;
        bt_copy(start, place);
        bt_add_scaled(place, way, direction);
        if (!(bt_expr_value_of_solid(obstacle->solid, c, place, slope) < 0))
            return fabs(way);
        way *= GROWTH;
    }
    return fabs(reach);
}

BtObstaclePart bt_obstacle_part(const BtObstacle *obstacle, double c, const double place[3],
                                double reach) {
    BtObstaclePart part = {.thickness = reach};
    BtVector normal = {0};
    double gap = 0;
    bt_copy(place, part.surface);
    for (int k = 0; k < N_PROJECTIONS && isfinite(gap); k++) {
        gap = bt_obstacle_gap(obstacle, c, part.surface, normal);
        bt_add_scaled(part.surface, -fmax(fmin(gap, reach), -reach), normal);
    }
    if (fabs(gap) < FIRST_SHARE * reach) { /* on an edge, the ray may only graze the next face */
        double thickness = way_out(obstacle, c, part.surface, normal, -reach);
        part.thickness = thickness > FIRST_SHARE * reach ? thickness : reach;
    }
    bt_copy(part.surface, part.middle);
    bt_add_scaled(part.middle, -part.thickness / 2, normal);
    return part;
}

double bt_obstacle_chord(const BtObstacle *obstacle, double c, const double inner[3],
                         const double direction[3], double reach) {
    double chord = way_out(obstacle, c, inner, direction, reach) +
                   way_out(obstacle, c, inner, direction, -reach);
    return chord > 2 * FIRST_SHARE * reach ? fmin(chord, reach) : reach;
}
