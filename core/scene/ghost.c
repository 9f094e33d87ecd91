#include "core/scene/ghost.h"

static BtRole ghost_role(const BtScene *pinned) {
    bool is_picked = !isnan(pinned->options.picked);
    BtRole sections = is_picked ? BT_ROLE_PICKED_SECTIONS : BT_ROLE_SECTIONS;
    BtRole members = is_picked ? BT_ROLE_PICKED : BT_ROLE_LEVELS;
    if (pinned->shapes[sections].indices->len > 0)
        return sections;
    return pinned->shapes[members].indices->len > 0 ? members : BT_ROLE_OUTLINE;
}

static void copy_ghost(BtScene *scene, const BtScene *pinned, BtRole role) {
    BtPrimitives *ghost = &scene->shapes[BT_ROLE_PINNED];
    bt_primitives_append(ghost, &pinned->shapes[role]);
    for (guint i = 0; i < ghost->vertices->len; i++) {
        float *position = bt_primitives_vertex(ghost, i)->position;
        BtVector point;
        bt_scene_to_world(pinned, position, point);
        bt_scene_from_world(scene, point, position);
    }
}

void bt_scene_share_ghost(BtScene *scene, const BtScene *other) {
    copy_ghost(scene, other, BT_ROLE_PINNED);
}

void bt_scene_add_ghost(BtScene *scene, const BtScene *pinned) {
    copy_ghost(scene, pinned, ghost_role(pinned));
    if (!scene->solution) {
        scene->shapes[BT_ROLE_PINNED].coloured = false;
        return;
    }
    scene->min = MIN(scene->min, pinned->min);
    scene->max = MAX(scene->max, pinned->max);
}
