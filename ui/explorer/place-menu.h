/* Asks where a weight or a post is to go. It activates app.add-weight or app.add-post. */
#pragma once

#include "core/scene/scene.h"

#include <gtk/gtk.h>

#define BT_TYPE_PLACE_MENU (bt_place_menu_get_type())
G_DECLARE_FINAL_TYPE(BtPlaceMenu, bt_place_menu, BT, PLACE_MENU, GtkPopover)

/* It suggests the undeformed place of `vertex`, or the middle of the scene if that is NULL, and
 * points at x and y of its parent. */
void bt_place_menu_open(BtPlaceMenu *self, const BtScene *scene, const BtSceneVertex *vertex,
                        double x, double y);
