/* One key of the problem in the form: its label, the control for its kind, and its fault. */
#pragma once

#include "core/problem/keys.h"
#include "ui/form/editor.h"

#include <gtk/gtk.h>

#define BT_TYPE_KEY_ROW (bt_key_row_get_type())
G_DECLARE_FINAL_TYPE(BtKeyRow, bt_key_row, BT, KEY_ROW, GtkBox)

/* A key that is not in the table is the user's own, and can be renamed and removed. */
BtKeyRow *bt_key_row_new(BtEditor *editor, const char *section, const char *name);

/* Shows what the editor holds now. */
void bt_key_row_refresh(BtKeyRow *self);
void bt_key_row_focus(BtKeyRow *self);
