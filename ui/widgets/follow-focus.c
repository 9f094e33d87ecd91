#include "ui/widgets/follow-focus.h"

enum { MARGIN = 6 }; /* in pixels */

static gboolean reveal(GtkWidget *focus, G_GNUC_UNUSED GdkFrameClock *clock,
                       G_GNUC_UNUSED void *data) {
    GtkWidget *viewport = gtk_widget_get_ancestor(focus, GTK_TYPE_VIEWPORT);
    graphene_rect_t box;
    if (!viewport || !gtk_widget_is_focus(focus) || !gtk_widget_get_mapped(focus))
        return G_SOURCE_REMOVE;
    if (gtk_widget_get_allocated_height(focus) == 0)
        return G_SOURCE_CONTINUE;
    if (gtk_widget_compute_bounds(focus, gtk_viewport_get_child(GTK_VIEWPORT(viewport)), &box))
        gtk_adjustment_clamp_page(gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(viewport)),
                                  box.origin.y - MARGIN, box.origin.y + box.size.height + MARGIN);
    return G_SOURCE_REMOVE;
}

static void on_focus(GtkWidget *scroller, G_GNUC_UNUSED GParamSpec *spec, GtkWindow *window) {
    GtkWidget *focus = gtk_window_get_focus(window);
    if (focus && gtk_widget_is_ancestor(focus, scroller) &&
        gtk_widget_get_native(focus) == GTK_NATIVE(window))
        gtk_widget_add_tick_callback(focus, reveal, NULL, NULL);
}

void bt_follow_focus(GtkScrolledWindow *scroller, GtkWindow *window) {
    g_signal_connect_object(window, "notify::focus-widget", G_CALLBACK(on_focus), scroller,
                            G_CONNECT_SWAPPED);
}
