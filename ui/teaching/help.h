/* The windows that explain the program. */
#pragma once

#include <gtk/gtk.h>

/* The manual's page on formulas, in Markdown, from the core's tables. Free it with g_free(). */
char *bt_help_write_formulas(void);

void bt_help_show_about(GtkWindow *parent);
