/* Recent problem files, kept in the desktop's own list. */
#pragma once

#include <gio/gio.h>

void bt_recent_add(const char *path);

/* Keeps the newest few as the items of `menu`, for as long as that lives. */
void bt_recent_attach(GMenu *menu);
