/* Keeps the widget that has the keyboard in sight. GtkViewport's scroll-to-focus would take a row
 * that was just made, and has no place yet, to be at the top. */
#pragma once

#include <gtk/gtk.h>

void bt_follow_focus(GtkScrolledWindow *scroller, GtkWindow *window);
