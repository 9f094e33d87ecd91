/* The engineer's signs for supports: hatching where all is held, and rollers where members may
 * slide. */
#pragma once

#include "core/scene/scene.h"

/* A boundary that is held, whose normals point outwards: a line in 2D, a surface in 3D. */
void bt_scene_add_support(BtScene *scene, const BtCondition *condition, const BtPrimitives *wall);

/* The end of a rope whose wall is not drawn. Its normal is the wall's. */
void bt_scene_add_held_end(BtScene *scene, const BtCondition *condition, const BtSceneVertex *end);

/* The line along which it holds a membrane. */
void bt_scene_add_held_rim(BtScene *scene, const BtCondition *condition, const BtPrimitives *rim);
