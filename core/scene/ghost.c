#include "core/scene/ghost.h"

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
