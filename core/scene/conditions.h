/* Which of a problem's conditions holds where, and the engineer's signs for supports: hatching
 * where all is held, and rollers where members may slide. */
#pragma once

#include "core/scene/scene.h"

/* The condition on the boundary of this name, or NULL. */
const BtCondition *bt_scene_find_condition(const BtProblem *problem, const char *name);

/* The same by a BtFacet's `boundary`. */
const BtCondition *bt_scene_condition_on(const BtSolution *solution, int boundary);

/* The name of the wall, interior surface or physical group at this undeformed position of the
 * scene; NULL if none is near. */
const char *bt_scene_wall_at(const BtScene *scene, const float rest[3]);

typedef enum {
    BT_WALL_FREE,
    BT_WALL_LOADED,
    BT_WALL_CLAMPED,
    BT_WALL_GUIDED, /* held in some directions only, or moved */
} BtWallState;

/* For these, the condition may be NULL. */
BtWallState bt_condition_state(const BtCondition *condition, int dimension);
bool bt_condition_is_support(const BtCondition *condition);

/* A boundary that is held, whose normals point outwards: a line in 2D, a surface in 3D. */
void bt_scene_add_support(BtScene *scene, const BtCondition *condition, const BtPrimitives *wall);

/* The end of a rope whose wall is not drawn. Its normal is the wall's. */
void bt_scene_add_held_end(BtScene *scene, const BtCondition *condition, const BtSceneVertex *end);

/* The line along which it holds a membrane. */
void bt_scene_add_held_rim(BtScene *scene, const BtCondition *condition, const BtPrimitives *rim);
