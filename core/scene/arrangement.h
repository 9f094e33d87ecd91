/* Puts the membranes of a family side by side. */
#pragma once

#include "core/scene/sampling.h"

/* Decides an automatic arrangement, and finds the room that members need. The options'
 * magnification and motion are settled. */
void bt_arrangement_settle(const BtSolution *solution, BtSceneOptions *options);

/* How far each of the sampling's members is moved: into a table that faces the first camera, and is
 * read by rising c. Each gets a label in the scene. Free it with g_free(). */
BtVector *bt_scene_arrange(BtScene *scene, const BtSampling *sampling);
