/* Short lines on membranes that show a direction. */
#pragma once

#include "core/scene/scene.h"

/* Along the wrinkles of one membrane. */
void bt_scene_stroke_wrinkles(BtScene *scene, const BtPrimitives *membrane);

/* Along the warp and the fill of one membrane of fabric. Where they are straight, they join. */
void bt_scene_stroke_yarns(BtScene *scene, const BtPrimitives *membrane);

/* The places on one membrane for the next, as BtSceneVertex. */
GArray *bt_primitives_spread_crosses(const BtPrimitives *membrane);

/* Crosses along the principal stresses, each arm as long as its stress is great. */
void bt_scene_stroke_directions(BtScene *scene, const GArray *spots);
