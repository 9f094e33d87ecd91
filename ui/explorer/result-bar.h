/* The numbers of the result on view, and the button that pins it, with the change against the
 * pinned one. */
#pragma once

#include "ui/model/models.h"

#include <gtk/gtk.h>

#define BT_TYPE_RESULT_BAR (bt_result_bar_get_type())
G_DECLARE_FINAL_TYPE(BtResultBar, bt_result_bar, BT, RESULT_BAR, GtkBox)

void bt_result_bar_bind(BtResultBar *self, const BtModels *models);
