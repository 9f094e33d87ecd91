/* Other results in the scene of one, while that is not shared yet. */
#pragma once

#include "core/scene/scene.h"

/* Adds the ropes of `pinned`; of membranes, their sections if they are cut. The range of values
 * then covers both scenes, unless `scene` is a preview, whose colours are c: there the ghost has
 * none. */
void bt_scene_add_ghost(BtScene *scene, const BtScene *pinned);

/* The ghost that another scene has. */
void bt_scene_share_ghost(BtScene *scene, const BtScene *other);

/* Adds the rope or the section of `other` under this name, and widens the range to it. */
void bt_scene_add_swept(BtScene *scene, const BtScene *other, const char *name);
