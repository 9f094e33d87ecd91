#include "ui/teaching/manual.h"

#include "core/base/error.h"
#include "ui/teaching/help.h"
#include "ui/teaching/manual-page.h"

struct _BtManual {
    AdwWindow parent;
    GtkDropDown *contents;
    AdwClamp *holder;
    GtkAdjustment *scroll;
    char *anchor; /* to scroll to once the page has its size, or NULL */
};

G_DEFINE_FINAL_TYPE(BtManual, bt_manual, ADW_TYPE_WINDOW)

/* In the order of the contents. All but the formulas are in manual.gresource.xml. */
static const char *const pages[] = {"guide",        "lessons",     "tour",    "formulas",
                                    "problem-file", "figures",     "export",  "command-line",
                                    "method",       "accuracy",    "meshing", "solver",
                                    "verification", "performance", "install"};

static char *read_page(const char *name) {
    if (g_str_equal(name, "formulas"))
        return bt_help_write_formulas();
    g_autofree char *path = g_strconcat(BT_MANUAL_RESOURCE, name, ".md", NULL);
    g_autoptr(GBytes) text = g_resources_lookup_data(path, 0, NULL);
    return g_strdup(g_bytes_get_data(text, NULL));
}

static void show_page(BtManual *self) {
    g_autofree char *markdown = read_page(pages[gtk_drop_down_get_selected(self->contents)]);
    adw_clamp_set_child(self->holder, bt_manual_page_new(markdown));
    gtk_adjustment_set_value(self->scroll, 0);
}

static gboolean scroll_to_anchor(GtkWidget *widget, G_GNUC_UNUSED GdkFrameClock *clock,
                                 G_GNUC_UNUSED void *data) {
    BtManual *self = BT_MANUAL(widget);
    GtkWidget *heading =
        self->anchor ? bt_manual_page_find(adw_clamp_get_child(self->holder), self->anchor) : NULL;
    graphene_rect_t box;
    if (heading && gtk_widget_get_allocated_height(heading) == 0)
        return G_SOURCE_CONTINUE;
    if (heading && gtk_widget_compute_bounds(heading, GTK_WIDGET(self->holder), &box))
        gtk_adjustment_set_value(self->scroll, box.origin.y);
    g_clear_pointer(&self->anchor, g_free);
    return G_SOURCE_REMOVE;
}

/* -1 if there is none. */
static int find_page(const char *address) {
    size_t length = strcspn(address, ".#");
    for (int i = 0; i < (int)G_N_ELEMENTS(pages); i++)
        if (strlen(pages[i]) == length && strncmp(pages[i], address, length) == 0)
            return i;
    return -1;
}

static void go_to(BtManual *self, const char *address) {
    g_free(self->anchor);
    self->anchor = g_strdup(strchr(address, '#'));
    gtk_widget_add_tick_callback(GTK_WIDGET(self), scroll_to_anchor, NULL, NULL);
    if (find_page(address) >= 0)
        gtk_drop_down_set_selected(self->contents, find_page(address));
}

static void on_action(GtkWidget *widget, const char *name, GVariant *parameter) {
    const char *text = g_variant_get_string(parameter, NULL);
    g_autofree char *request = g_strconcat("example ", text, NULL);
    if (g_str_equal(name, "manual.follow"))
        go_to(BT_MANUAL(widget), text);
    else
        gtk_widget_activate_action(GTK_WIDGET(gtk_window_get_transient_for(GTK_WINDOW(widget))),
                                   "app.confirm", "s", request);
}

bool bt_manual_open(GtkWindow *parent, const char *address, GError **error) {
    if (find_page(address) < 0)
        return bt_fail(error, BT_ERROR_INPUT, "The manual has no page “%s”.", address);
    BtManual *self = g_object_get_data(G_OBJECT(parent), "manual");
    if (!self) {
        self = g_object_new(BT_TYPE_MANUAL, "transient-for", parent, NULL);
        g_object_set_data(G_OBJECT(parent), "manual", self);
    }
    go_to(self, address);
    if (!adw_clamp_get_child(self->holder))
        show_page(self);
    gtk_window_present(GTK_WINDOW(self));
    return true;
}

static void bt_manual_finalize(GObject *object) {
    g_free(BT_MANUAL(object)->anchor);
    G_OBJECT_CLASS(bt_manual_parent_class)->finalize(object);
}

static void bt_manual_class_init(BtManualClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = bt_manual_finalize;
    gtk_widget_class_set_template_from_resource(widget, BT_UI "teaching/manual.ui");
    gtk_widget_class_bind_template_child(widget, BtManual, contents);
    gtk_widget_class_bind_template_child(widget, BtManual, holder);
    gtk_widget_class_bind_template_child(widget, BtManual, scroll);
    gtk_widget_class_install_action(widget, "manual.follow", "s", on_action);
    gtk_widget_class_install_action(widget, "manual.set-up", "s", on_action);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
}

/* A page's first line is "# TITLE". */
static void bt_manual_init(BtManual *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GtkStringList) titles = gtk_string_list_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(pages); i++) {
        g_autofree char *markdown = read_page(pages[i]);
        gtk_string_list_take(titles, g_strndup(markdown + 2, strcspn(markdown + 2, "\n")));
    }
    gtk_drop_down_set_model(self->contents, G_LIST_MODEL(titles));
    g_signal_connect_object(self->contents, "notify::selected", G_CALLBACK(show_page), self,
                            G_CONNECT_SWAPPED);
}
