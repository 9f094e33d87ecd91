/* The manual in a window of its own: the files of docs/, and the page on formulas. */
#pragma once

#include <adwaita.h>
#include <stdbool.h>

#define BT_TYPE_MANUAL (bt_manual_get_type())
G_DECLARE_FINAL_TYPE(BtManual, bt_manual, BT, MANUAL, AdwWindow)

/* Opens `parent`'s manual at an address such as "lessons" or "guide.md#comparing". The steps of
 * lessons activate app.confirm in `parent`. Fails if there is no such page. */
bool bt_manual_open(GtkWindow *parent, const char *address, GError **error);
