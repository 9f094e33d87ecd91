#include "ui/explorer/chart-view.h"

#include "ui/charts/chart-draw.h"
#include "ui/draw/image.h"
#include "ui/draw/ticks.h"

#include <adwaita.h>
#include <math.h>

/* Of the type, in pixels, unless it is emphasised. */
static const double TYPE_SIZE = 12.5;

struct _BtChartView {
    GtkWidget parent;
    GPtrArray *charts;
    double emphasis;
    double pointer[2]; /* NAN while it is elsewhere */
    bool drags_limit;
    double limit; /* where that is now */
};

G_DEFINE_FINAL_TYPE(BtChartView, bt_chart_view, GTK_TYPE_WIDGET)

static BtPen make_pen(BtChartView *self, cairo_t *cr) {
    BtPen pen = bt_pen_new(cr, adw_style_manager_get_dark(adw_style_manager_get_default()));
    pen.size = TYPE_SIZE * self->emphasis;
    return pen;
}

static bool read_at(BtChartView *self, double x, double y, BtChartReading *reading) {
    if (!self->charts || self->charts->len == 0 || isnan(x))
        return false;
    GtkWidget *widget = GTK_WIDGET(self);
    g_autoptr(cairo_surface_t) nowhere = cairo_image_surface_create(CAIRO_FORMAT_A8, 1, 1);
    g_autoptr(cairo_t) cr = cairo_create(nowhere);
    BtPen pen = make_pen(self, cr);
    *reading = bt_charts_read(&pen, self->charts, MAX(gtk_widget_get_width(widget), 1),
                              MAX(gtk_widget_get_height(widget), 1), x, y);
    return true;
}

static void bt_chart_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    BtChartView *self = BT_CHART_VIEW(widget);
    int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);
    if (!self->charts || width == 0 || height == 0)
        return;
    g_autoptr(cairo_t) cr =
        gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, width, height));
    BtPen pen = make_pen(self, cr);
    bt_charts_draw(&pen, self->charts, width, height);
    BtChartReading reading;
    if (self->drags_limit) {
        bt_pen_colour(&pen, pen.theme.alert);
        bt_pen_line(&pen, 0, self->pointer[1], width, self->pointer[1], 1.5);
        bt_pen_label(&pen, bt_typeset_number(self->limit, 3).text, width / 2.0, self->pointer[1],
                     0.5, 0.5);
    } else if (read_at(self, self->pointer[0], self->pointer[1], &reading)) {
        bt_charts_draw_reading(&pen, self->charts, width, height, &reading);
    }
}

static void on_drag(BtChartView *self, double x, double y, GtkGesture *gesture) {
    BtChartReading reading;
    if (!gtk_gesture_get_point(gesture, NULL, &x, &y) || !read_at(self, x, y, &reading))
        return;
    if (!self->drags_limit) {
        g_signal_emit_by_name(self, "picked", reading.abscissa, reading.ordinate);
        return;
    }
    self->limit = reading.ordinate;
    self->pointer[1] = y;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_drag_begin(BtChartView *self, double x, double y, GtkGesture *gesture) {
    BtChartReading reading;
    self->drags_limit = read_at(self, x, y, &reading) && reading.takes_limit &&
                        g_signal_has_handler_pending(
                            self, g_signal_lookup("limited", BT_TYPE_CHART_VIEW), 0, false);
    on_drag(self, x, y, gesture);
}

static void on_drag_end(BtChartView *self) {
    if (self->drags_limit)
        g_signal_emit_by_name(self, "limited", self->limit);
    self->drags_limit = false;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_motion(BtChartView *self, double x, double y) {
    self->pointer[0] = x;
    self->pointer[1] = y;
    BtChartReading reading;
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   read_at(self, x, y, &reading) ? reading.words.text : "", -1);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_leave(BtChartView *self) {
    on_motion(self, NAN, NAN);
}

static void name_after_charts(BtChartView *self) {
    g_autoptr(GString) name = g_string_new("Chart");
    for (guint i = 0; self->charts && i < self->charts->len; i++) {
        const BtChart *chart = self->charts->pdata[i];
        g_string_append_printf(name, "%s %s over %s", i ? "," : ":", chart->title, chart->x_label);
    }
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL, name->str,
                                   -1);
}

void bt_chart_view_set_charts(BtChartView *self, GPtrArray *charts) {
    g_clear_pointer(&self->charts, g_ptr_array_unref);
    self->charts = charts ? g_ptr_array_ref(charts) : NULL;
    name_after_charts(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void bt_chart_view_set_cursor(BtChartView *self, double x, double y) {
    BtChart *chart = self->charts && self->charts->len > 0 ? self->charts->pdata[0] : NULL;
    if (!chart ||
        (chart->map->len == 0 && (x == chart->cursor || (isnan(x) && isnan(chart->cursor)))))
        return;
    chart->cursor = x;
    chart->cursor_y = y;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void bt_chart_view_set_emphasis(BtChartView *self, double factor) {
    self->emphasis = factor;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void bt_chart_view_finalize(GObject *object) {
    g_clear_pointer(&BT_CHART_VIEW(object)->charts, g_ptr_array_unref);
    G_OBJECT_CLASS(bt_chart_view_parent_class)->finalize(object);
}

static void bt_chart_view_class_init(BtChartViewClass *class) {
    G_OBJECT_CLASS(class)->finalize = bt_chart_view_finalize;
    GTK_WIDGET_CLASS(class)->snapshot = bt_chart_view_snapshot;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
    g_signal_new("picked", BT_TYPE_CHART_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 2, G_TYPE_DOUBLE, G_TYPE_DOUBLE);
    g_signal_new("limited", BT_TYPE_CHART_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 1, G_TYPE_DOUBLE);
}

static void bt_chart_view_init(BtChartView *self) {
    self->emphasis = 1;
    self->pointer[0] = self->pointer[1] = NAN;
    GtkEventController *motion = gtk_event_controller_motion_new();
    g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), self);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
    gtk_widget_add_controller(GTK_WIDGET(self), motion);
    gtk_widget_add_css_class(GTK_WIDGET(self), "view");
    GtkGesture *drag = gtk_gesture_drag_new();
    g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);
    g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
}
