#include "ui/form/children.h"

GtkWidget *bt_children_find(GtkBox *box, const char *name) {
    BT_FOR_EACH_CHILD (child, box)
        if (g_str_equal(gtk_widget_get_name(child), name))
            return child;
    return NULL;
}

void bt_names_add(GPtrArray *names, const char *name) {
    if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
        g_ptr_array_add(names, g_strdup(name));
}

void bt_children_match(GtkBox *box, const GPtrArray *names, BtChildMaker *make, void *data) {
    GtkWidget *previous = NULL;
    for (guint i = 0; i < names->len; i++) {
        GtkWidget *child = bt_children_find(box, names->pdata[i]);
        if (!child) {
            child = make(names->pdata[i], data);
            gtk_widget_set_name(child, names->pdata[i]);
            gtk_box_insert_child_after(box, child, previous);
        } else if (gtk_widget_get_prev_sibling(child) != previous) {
            gtk_box_reorder_child_after(box, child, previous);
        }
        previous = child;
    }
    for (GtkWidget *last; (last = gtk_widget_get_last_child(GTK_WIDGET(box))) != previous;)
        gtk_box_remove(box, last);
}
