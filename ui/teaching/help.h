/* The windows that explain the program. */
#pragma once

#include <gtk/gtk.h>

void bt_help_show_expressions(GtkWindow *parent);
void bt_help_show_about(GtkWindow *parent);
