/* The obstacles of a scene, traced from their inequalities. */
#pragma once

#include "core/scene/forces.h"

/* Whether each member has obstacles of its own in this scene. */
bool bt_obstacles_are_apart(const BtScene *scene);

/* Adds them as the member phi = c meets them, around some members that were moved by `offset`.
 * There is no place for them beside a magnified displacement. */
void bt_scene_add_obstacles(BtScene *scene, const BtPrimitives *members, double c,
                            const double offset[3]);

/* The force of each on one member of a solution, where it acts. */
void bt_forces_add_contacts(BtForces *forces, const BtPrimitives *member, double c);
