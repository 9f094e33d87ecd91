#include "ui/form/interval-slider.h"

#include <adwaita.h>

enum { HANDLE = 20, TRACK = 4, MARK = 3 }; /* in pixels */

struct _BtIntervalSlider {
    GtkWidget parent;
    GtkWidget *track, *fill, *handles[2];
    GtkLabel *ends[2];
    GPtrArray *marks; /* a widget for each critical point of `phi_range` */
    BtEditor *editor;
    BtGeometry *phi_range;
    BtGeometry *next_phi_range; /* came during a drag, which must not have its scale changed */
    double values[2];
    int held; /* the handle that is being dragged, or -1 */
};

G_DEFINE_FINAL_TYPE(BtIntervalSlider, bt_interval_slider, GTK_TYPE_WIDGET)

static const char *const keys[2] = {"min", "max"};

static double length_of(BtIntervalSlider *self) {
    return self->phi_range->interval.max - self->phi_range->interval.min;
}

static int travel(BtIntervalSlider *self) {
    return MAX(gtk_widget_get_width(GTK_WIDGET(self)) - HANDLE, 1);
}

static int position_of(BtIntervalSlider *self, double value) {
    double fraction = (value - self->phi_range->interval.min) / length_of(self);
    return HANDLE / 2 + (int)round(CLAMP(fraction, 0, 1) * travel(self));
}

static void refresh(BtIntervalSlider *self) {
    const BtProblem *problem = bt_editor_get_problem(self->editor);
    if (problem)
        gtk_widget_set_visible(GTK_WIDGET(self), !bt_problem_has_one_member(problem));
    gtk_widget_set_sensitive(GTK_WIDGET(self), self->phi_range != NULL);
    gtk_widget_queue_allocate(GTK_WIDGET(self));
    if (!self->phi_range || !problem)
        return;
    BtInterval range = self->phi_range->interval;
    self->values[0] = CLAMP(problem->levelset.min, range.min, range.max);
    self->values[1] = CLAMP(problem->levelset.max, range.min, range.max);
    for (int i = 0; i < 2; i++)
        gtk_accessible_update_property(GTK_ACCESSIBLE(self->handles[i]),
                                       GTK_ACCESSIBLE_PROPERTY_VALUE_MIN, range.min,
                                       GTK_ACCESSIBLE_PROPERTY_VALUE_MAX, range.max,
                                       GTK_ACCESSIBLE_PROPERTY_VALUE_NOW, self->values[i], -1);
}

static void add_mark(BtIntervalSlider *self, double value) {
    GtkWidget *mark = adw_bin_new();
    g_autofree char *tip =
        g_strdup_printf("The level sets change at %s", bt_show_number(value).text);
    gtk_widget_set_tooltip_text(mark, tip);
    gtk_widget_add_css_class(mark, "critical");
    gtk_widget_insert_before(mark, GTK_WIDGET(self), self->handles[0]);
    g_ptr_array_add(self->marks, mark);
}

static void label_end(GtkLabel *label, double value, double step) {
    gtk_label_set_text(label, bt_show_number(round(value / step) * step + 0.0).text);
}

void bt_interval_slider_set_phi_range(BtIntervalSlider *self, BtGeometry *phi_range) {
    BtGeometry **slot = self->held < 0 ? &self->phi_range : &self->next_phi_range;
    if (phi_range)
        bt_geometry_ref(phi_range);
    g_clear_pointer(slot, bt_geometry_unref);
    *slot = phi_range;
    if (self->held >= 0)
        return;
    g_ptr_array_set_size(self->marks, 0);
    for (int i = 0; phi_range && i < phi_range->n_critical_points; i++)
        add_mark(self, phi_range->critical_points[i].value);
    for (int i = 0; i < 2; i++)
        gtk_label_set_text(self->ends[i], "");
    if (phi_range) {
        double step = bt_slider_step(phi_range->interval.min, phi_range->interval.max);
        label_end(self->ends[0], phi_range->interval.min, step);
        label_end(self->ends[1], phi_range->interval.max, step);
    }
    refresh(self);
}

static void move_handle(BtIntervalSlider *self, int handle, double value) {
    BtInterval range = self->phi_range->interval;
    double step = bt_slider_step(range.min, range.max);
    value = handle == 0 ? fmin(value, self->values[1] - 2 * step)
                        : fmax(value, self->values[0] + 2 * step);
    value = CLAMP(round(value / step) * step + 0.0, range.min, range.max);

    /* A level set at the very end of the range is a point, so go just past it. */
    if (value == range.min || value == range.max)
        value = (handle == 0 ? floor(value / step) : ceil(value / step)) * step + 0.0;
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    BtSource *source = bt_editor_copy_source(self->editor);
    bt_source_set(source, "levelset", keys[handle],
                  g_ascii_formatd(text, sizeof text, "%.12g", value));
    bt_editor_commit(self->editor, source, BT_EDIT_DRAGGED, self->handles[handle]);
}

static void on_drag_update(BtIntervalSlider *self, double dx, double dy, GtkGestureDrag *drag) {
    (void)dy;
    double x = 0;
    if (self->held < 0 || !gtk_gesture_drag_get_start_point(drag, &x, NULL))
        return;
    double fraction = (x + dx - HANDLE / 2.0) / travel(self);
    move_handle(self, self->held, self->phi_range->interval.min + fraction * length_of(self));
}

static void on_drag_begin(BtIntervalSlider *self, double x, double y, GtkGestureDrag *drag) {
    (void)y;
    self->held = x > position_of(self, (self->values[0] + self->values[1]) / 2);
    gtk_gesture_set_state(GTK_GESTURE(drag), GTK_EVENT_SEQUENCE_CLAIMED);
    gtk_widget_grab_focus(self->handles[self->held]);
    if (fabs(x - position_of(self, self->values[self->held])) > HANDLE / 2.0)
        on_drag_update(self, 0, 0, drag);
}

static void on_drag_end(BtIntervalSlider *self) {
    g_autoptr(BtGeometry) next = g_steal_pointer(&self->next_phi_range);
    self->held = -1;
    if (next)
        bt_interval_slider_set_phi_range(self, next);
}

static gboolean on_key(BtIntervalSlider *self, guint key) {
    int direction = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
    int handle = gtk_widget_is_focus(self->handles[1]);
    if (direction != 0)
        move_handle(self, handle, self->values[handle] + direction * length_of(self) / 50);
    return direction != 0;
}

static void place(GtkWidget *child, int x, int y, int width, int height) {
    int least = 0;
    gtk_widget_measure(child, GTK_ORIENTATION_HORIZONTAL, -1, &least, NULL, NULL, NULL);
    gtk_widget_size_allocate(child, &(GtkAllocation){x, y, MAX(width, least), height}, -1);
}

static void bt_interval_slider_size_allocate(GtkWidget *widget, int width, int height,
                                             int baseline) {
    (void)baseline;
    BtIntervalSlider *self = BT_INTERVAL_SLIDER(widget);
    int x[2] = {HANDLE / 2, width - HANDLE / 2};
    for (int i = 0; i < 2; i++) {
        if (self->phi_range)
            x[i] = position_of(self, self->values[i]);
        place(self->handles[i], x[i] - HANDLE / 2, 0, HANDLE, HANDLE);
        place(GTK_WIDGET(self->ends[i]), i * width / 2, HANDLE, width / 2, height - HANDLE);
    }
    place(self->track, HANDLE / 2, (HANDLE - TRACK) / 2, travel(self), TRACK);
    place(self->fill, x[0], (HANDLE - TRACK) / 2, x[1] - x[0], TRACK);
    for (guint i = 0; self->phi_range && i < self->marks->len; i++)
        place(self->marks->pdata[i],
              position_of(self, self->phi_range->critical_points[i].value) - 1, 0, MARK, HANDLE);
}

static void bt_interval_slider_measure(GtkWidget *widget, GtkOrientation orientation, int for_size,
                                       int *minimum, int *natural, int *minimum_baseline,
                                       int *natural_baseline) {
    (void)for_size;
    GtkWidget *label = GTK_WIDGET(BT_INTERVAL_SLIDER(widget)->ends[0]);
    gtk_widget_measure(label, orientation, -1, minimum, NULL, NULL, NULL);
    *minimum = *natural = orientation == GTK_ORIENTATION_VERTICAL ? *minimum + HANDLE : 8 * HANDLE;
    *minimum_baseline = *natural_baseline = -1;
}

GtkWidget *bt_interval_slider_new(BtEditor *editor) {
    BtIntervalSlider *self = g_object_new(BT_TYPE_INTERVAL_SLIDER, NULL);
    self->editor = g_object_ref(editor);
    g_signal_connect_object(editor, "changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self);
    return GTK_WIDGET(self);
}

static void bt_interval_slider_dispose(GObject *object) {
    BtIntervalSlider *self = BT_INTERVAL_SLIDER(object);
    g_clear_pointer(&self->marks, g_ptr_array_unref);
    g_clear_pointer(&self->phi_range, bt_geometry_unref);
    g_clear_pointer(&self->next_phi_range, bt_geometry_unref);
    g_clear_object(&self->editor);
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(self)));)
        gtk_widget_unparent(child);
    G_OBJECT_CLASS(bt_interval_slider_parent_class)->dispose(object);
}

static void bind_pair(GtkWidgetClass *widget, const char *first, const char *second,
                      gssize offset) {
    gtk_widget_class_bind_template_child_full(widget, first, false, offset);
    gtk_widget_class_bind_template_child_full(widget, second, false,
                                              offset + (gssize)sizeof(GtkWidget *));
}

static void bt_interval_slider_class_init(BtIntervalSliderClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = bt_interval_slider_dispose;
    widget->measure = bt_interval_slider_measure;
    widget->size_allocate = bt_interval_slider_size_allocate;
    gtk_widget_class_set_css_name(widget, "interval");
    gtk_widget_class_set_template_from_resource(widget, BT_UI "form/interval-slider.ui");
    gtk_widget_class_bind_template_child(widget, BtIntervalSlider, track);
    gtk_widget_class_bind_template_child(widget, BtIntervalSlider, fill);
    bind_pair(widget, "min_handle", "max_handle", G_STRUCT_OFFSET(BtIntervalSlider, handles));
    bind_pair(widget, "min_end", "max_end", G_STRUCT_OFFSET(BtIntervalSlider, ends));
    gtk_widget_class_bind_template_callback(widget, on_drag_begin);
    gtk_widget_class_bind_template_callback(widget, on_drag_update);
    gtk_widget_class_bind_template_callback(widget, on_drag_end);
    gtk_widget_class_bind_template_callback(widget, on_key);
}

static void bt_interval_slider_init(BtIntervalSlider *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    self->marks = g_ptr_array_new_with_free_func((GDestroyNotify)gtk_widget_unparent);
    self->held = -1;
}
