/* Keeps a box's children in step with a list of names. A child whose name stays is not made again,
 * so it keeps the focus, the cursor and any drag. A child's name is its widget name. */
#pragma once

#include <gtk/gtk.h>

typedef GtkWidget *BtChildMaker(const char *name, void *data);

void bt_children_match(GtkBox *box, const GPtrArray *names, BtChildMaker *make, void *data);

/* NULL if there is none. */
GtkWidget *bt_children_find(GtkBox *box, const char *name);

/* Adds a copy of `name` to an array that owns its strings, unless it is there. */
void bt_names_add(GPtrArray *names, const char *name);

#define BT_FOR_EACH_CHILD(child, box)                                                              \
    for (GtkWidget * (child) = gtk_widget_get_first_child(GTK_WIDGET(box)); (child);               \
         (child) = gtk_widget_get_next_sibling(child))
