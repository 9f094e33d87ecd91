/* A page of the manual as widgets. The Markdown is GitHub's, and cmark-gfm reads it.
 *
 * A comment `<!-- set-up: TEXT -->` in a paragraph, which a browser does not show, is a button that
 * opens TEXT as the action `example` does.
 *
 * It activates manual.follow with a link's address, and manual.set-up with TEXT. */
#pragma once

#include <gtk/gtk.h>

#define BT_MANUAL_RESOURCE "/org/bulktrace/BulkTrace/manual/"

GtkWidget *bt_manual_page_new(const char *markdown);

/* The heading that GitHub would give this anchor, or NULL. */
GtkWidget *bt_manual_page_find(GtkWidget *page, const char *anchor);
