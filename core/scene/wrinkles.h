/* The borders of wrinkled regions, which the state of tension alone would leave ragged. */
#pragma once

#include "core/scene/scene.h"

/* Blurs the wrinkles of one membrane, so that they fade out towards the taut cloth. */
void bt_primitives_soften_wrinkles(BtPrimitives *membrane);

/* Splits the triangles in which taut, wrinkled and slack regions meet, so that their borders are
 * smooth. */
void bt_scene_sharpen_regions(BtScene *scene);
