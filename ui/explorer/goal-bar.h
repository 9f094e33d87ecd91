/* Chooses the number of the first chart, asks where that is least, greatest or has a value, and
 * shows the answer with a button that goes there. It edits [goal] through app.mend. */
#pragma once

#include "ui/model/models.h"

#include <gtk/gtk.h>

#define BT_TYPE_GOAL_BAR (bt_goal_bar_get_type())
G_DECLARE_FINAL_TYPE(BtGoalBar, bt_goal_bar, BT, GOAL_BAR, GtkBox)

void bt_goal_bar_bind(BtGoalBar *self, const BtModels *models);

/* `value` is that of [goal]; empty for none. */
void bt_goal_bar_ask(BtGoalBar *self, const char *value);
