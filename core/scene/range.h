/* The range of a scene's colours. */
#pragma once

#include "core/scene/scene.h"

/* Sets `min` and `max` to the values on view. It leaves out what is near an array of
 * BtSingularPoint, which may be NULL, and a peak of stress that is too small to be seen. The value
 * of such a peak goes to `extremes`, and its vertex to `peaks` unless that is NULL. */
void bt_scene_find_range(BtScene *scene, const GArray *singular_points,
                         const BtSceneVertex *peaks[2]);

/* How far the range may be widened for the sake of an extreme. */
double bt_scene_range_slack(const BtScene *scene);
