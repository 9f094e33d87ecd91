/* What a finished solve adds to the scene of its last step, while that is not shared yet. */
#pragma once

#include "core/results/result.h"
#include "core/scene/scene.h"

/* Widens the range to the extremes of the whole family. An extreme that is so far out that the
 * members on view would lose their colours is marked instead. So are singular points, whose
 * surroundings are left out of the range. */
void bt_scene_cover_family(BtScene *scene, const BtResult *result);

/* With a bulk material the members have no reactions of their own. Each boundary gets its sum. */
void bt_scene_add_resultants(BtScene *scene, const BtResult *result);

void bt_scene_mark_warnings(BtScene *scene, const BtResult *result);
