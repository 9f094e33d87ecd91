/* The choice of field, and the popover with all else that decides what is drawn. */
#pragma once

#include "ui/model/models.h"

#include <gtk/gtk.h>

#define BT_TYPE_DISPLAY_OPTIONS (bt_display_options_get_type())
G_DECLARE_FINAL_TYPE(BtDisplayOptions, bt_display_options, BT, DISPLAY_OPTIONS, GtkBox)

void bt_display_options_bind(BtDisplayOptions *self, const BtModels *models);
