/* The shape of a rigid obstacle, as the member phi = c meets it. Places are deformed ones. */
#pragma once

#include "core/problem/problem.h"

/* The distance from its surface, to first order: negative inside. Gives the unit normal, which
 * points out. Where the inequality has no slope or no value, they are INFINITY and 0. */
double bt_obstacle_gap(const BtObstacle *obstacle, double c, const double place[3],
                       double normal[3]);

/* The obstacle with the least gap, which it gives. The problem must have one. */
const BtObstacle *bt_obstacle_nearest(const BtProblem *problem, double c, const double place[3],
                                      double *gap, double normal[3]);

/* The derivative of that normal by the place, over this distance: on a ball, 1 / radius along the
 * surface. */
void bt_obstacle_curvature(const BtObstacle *obstacle, double c, const double place[3],
                           double distance, BtVector curvature[3]);

/* The part of an obstacle that is nearest to some place. */
typedef struct {
    BtVector surface, middle; /* on it, and halfway through it from there */
    double thickness;
} BtObstaclePart;

/* Looks no further than `reach`, which is then the thickness. */
BtObstaclePart bt_obstacle_part(const BtObstacle *obstacle, double c, const double place[3],
                                double reach);

/* About the length of the chord through an inner point along a unit vector, up to `reach`. */
double bt_obstacle_chord(const BtObstacle *obstacle, double c, const double inner[3],
                         const double direction[3], double reach);
