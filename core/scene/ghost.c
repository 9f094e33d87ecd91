#include "core/scene/ghost.h"

#include "core/scene/arrangement.h"

static BtRole ghost_role(const BtScene *pinned) {
    bool is_picked = !isnan(pinned->options.picked);
    BtRole sections = is_picked ? BT_ROLE_PICKED_SECTIONS : BT_ROLE_SECTIONS;
    BtRole members = is_picked ? BT_ROLE_PICKED : BT_ROLE_LEVELS;
    if (pinned->shapes[sections].indices->len > 0)
        return sections;
    return pinned->shapes[members].indices->len > 0 ? members : BT_ROLE_OUTLINE;
}

void bt_scene_share_ghost(BtScene *scene, const BtScene *other) {
    bt_scene_append_from(scene, &scene->shapes[BT_ROLE_PINNED], other, BT_ROLE_PINNED);
}

void bt_scene_add_ghost(BtScene *scene, const BtScene *pinned) {
    bt_scene_append_from(scene, &scene->shapes[BT_ROLE_PINNED], pinned, ghost_role(pinned));
    if (!scene->solution) {
        scene->shapes[BT_ROLE_PINNED].coloured = false;
        return;
    }
    scene->min = MIN(scene->min, pinned->min);
    scene->max = MAX(scene->max, pinned->max);
}

void bt_scene_add_swept(BtScene *scene, const BtScene *other, const char *name) {
    g_auto(BtPrimitives) line = bt_primitives_make();
    bt_scene_append_from(scene, &line, other,
                         scene->dimension == 2 ? BT_ROLE_LEVELS : BT_ROLE_SECTIONS);
    bt_primitives_append(&scene->shapes[BT_ROLE_SWEPT], &line);
    bt_in_place_name(scene, &line, (BtVector){0}, name);
    scene->min = MIN(scene->min, other->min);
    scene->max = MAX(scene->max, other->max);
}
