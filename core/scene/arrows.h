/* Arrows for forces. In 2D they are notes; in 3D solids, which membranes can hide. */
#pragma once

#include "core/scene/scene.h"

typedef struct {
    float position[3]; /* of its tail; of its tip if it `pushes` */
    BtVector force;
    bool pushes;
} BtArrow;

/* An array of BtArrow. */
GArray *bt_arrows_new(void);
void bt_arrows_add(GArray *arrows, const float position[3], const double force[3], bool pushes);

/* Of those that are finite. */
double bt_arrows_greatest(const GArray *arrows);

/* `role` is BT_ROLE_LOADS or BT_ROLE_REACTIONS. A force of `unit` gets the full length. */
void bt_scene_add_arrows(BtScene *scene, BtRole role, const GArray *arrows, double unit);

/* A unit vector, in a shape of its own: a solid in 3D, and three strokes in 2D. Gives its tip. */
void bt_scene_add_unit_vector(BtScene *scene, BtRole role, const float tail[3],
                              const double direction[3], float tip[3]);

/* Other solids, in units of the scene. */
void bt_primitives_add_ball(BtPrimitives *shape, const float center[3], double radius);
void bt_primitives_add_rod(BtPrimitives *shape, const float from[3], const float to[3],
                           double radius);
