/* The slider that picks one level set, with a line for its numbers. */
#pragma once

#include "ui/model/models.h"

#include <gtk/gtk.h>

#define BT_TYPE_LEVEL_PICKER (bt_level_picker_get_type())
G_DECLARE_FINAL_TYPE(BtLevelPicker, bt_level_picker, BT, LEVEL_PICKER, GtkGrid)

void bt_level_picker_bind(BtLevelPicker *self, const BtModels *models);

/* Gives the keyboard to the entry of c. */
void bt_level_picker_offer_typing(BtLevelPicker *self);

/* From bt_describe_level(). With NULL, a hint stands in place of the numbers. */
void bt_level_picker_show_numbers(BtLevelPicker *self, const char *numbers);
