#include "ui/widgets/choices.h"

#include <stdbool.h>

static bool has_labels(GListModel *model, const char *const *labels) {
    bool is_same = model && g_list_model_get_n_items(model) == g_strv_length((char **)labels);
    for (guint i = 0; is_same && labels[i]; i++)
        is_same = g_str_equal(labels[i], gtk_string_list_get_string(GTK_STRING_LIST(model), i));
    return is_same;
}

/* A new model selects its first row on the way, which is no choice of the user's. */
void bt_drop_down_offer(GtkDropDown *list, const char *const *labels, guint selected,
                        void *listener) {
    g_signal_handlers_block_matched(list, G_SIGNAL_MATCH_DATA, 0, 0, NULL, NULL, listener);
    if (!has_labels(gtk_drop_down_get_model(list), labels)) {
        g_autoptr(GtkStringList) model = gtk_string_list_new(labels);
        gtk_drop_down_set_model(list, G_LIST_MODEL(model));
    }
    gtk_drop_down_set_selected(list, selected);
    g_signal_handlers_unblock_matched(list, G_SIGNAL_MATCH_DATA, 0, 0, NULL, NULL, listener);
}
