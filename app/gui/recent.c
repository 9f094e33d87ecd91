#include "app/gui/recent.h"

#include <gtk/gtk.h>

#define MAX_ITEMS 8

void bt_recent_add(const char *path) {
    char type[] = "application/x-bulktrace", name[] = "BulkTrace", command[] = "bulktrace %f";
    g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);
    GtkRecentData data = {.mime_type = type, .app_name = name, .app_exec = command};
    if (uri)
        gtk_recent_manager_add_full(gtk_recent_manager_get_default(), uri, &data);
}

static int newest_first(const void *a, const void *b) {
    return g_date_time_compare(gtk_recent_info_get_modified((GtkRecentInfo *)b),
                               gtk_recent_info_get_modified((GtkRecentInfo *)a));
}

static void add_item(GMenu *menu, GtkRecentInfo *info) {
    g_autofree char *path = g_filename_from_uri(gtk_recent_info_get_uri(info), NULL, NULL);
    if (!path || !g_utf8_validate(path, -1, NULL) || !gtk_recent_info_exists(info))
        return;
    g_autofree char *name = g_path_get_basename(path);
    g_autoptr(GString) label = g_string_new(name);
    g_string_replace(label, "_", "__", 0); /* a single one marks a mnemonic */
    g_autofree char *request = g_strconcat("open ", path, NULL);
    g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
    g_menu_item_set_action_and_target(item, "app.confirm", "s", request);
    g_menu_append_item(menu, item);
}

static void fill(GMenu *menu) {
    GList *all = gtk_recent_manager_get_items(gtk_recent_manager_get_default());
    all = g_list_sort(all, newest_first);
    g_menu_remove_all(menu);
    for (GList *link = all; link; link = link->next)
        if (g_menu_model_get_n_items(G_MENU_MODEL(menu)) < MAX_ITEMS &&
            gtk_recent_info_has_application(link->data, "BulkTrace"))
            add_item(menu, link->data);
    g_list_free_full(all, (GDestroyNotify)gtk_recent_info_unref);
}

void bt_recent_attach(GMenu *menu) {
    g_signal_connect_object(gtk_recent_manager_get_default(), "changed", G_CALLBACK(fill), menu,
                            G_CONNECT_SWAPPED);
    fill(menu);
}
