/* The choice of field, and the popover with all else that decides what is drawn.
 * Signal "changed": the user changed one of them. */
#pragma once

#include "ui/render/figure.h"

#include <gtk/gtk.h>

#define BT_TYPE_DISPLAY_OPTIONS (bt_display_options_get_type())
G_DECLARE_FINAL_TYPE(BtDisplayOptions, bt_display_options, BT, DISPLAY_OPTIONS, GtkBox)

void bt_display_options_reset(BtDisplayOptions *self);

/* Offers what suits this problem, and gives its defaults to what the user has not chosen. */
void bt_display_options_adapt(BtDisplayOptions *self, const BtProblem *problem, bool is_solved);

BtSceneOptions bt_display_options_get_scene(BtDisplayOptions *self);

/* Its range is NAN if that is automatic. */
BtLook bt_display_options_get_look(BtDisplayOptions *self);

/* If another cut plane was chosen since the last call, opens it towards this camera. */
void bt_display_options_face_cut(BtDisplayOptions *self, const BtCamera *camera);

/* Shows the automatic range, as a start for a fixed one. */
void bt_display_options_suggest_range(BtDisplayOptions *self, double min, double max);

/* See bt_explorer_set_option(). */
bool bt_display_options_set(BtDisplayOptions *self, const char *name, const char *value,
                            GError **error);
