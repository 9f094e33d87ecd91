#include "ui/form/parameter-slider.h"

/* Playing crosses the range in this time, and then goes back. */
static const double PLAY_SECONDS = 5;
enum { TICK_MS = 50 };

struct _BtParameterSlider {
    GtkBox parent;
    GtkLabel *label;
    GtkRange *scale;
    GtkToggleButton *play, *sweep;
    GtkEditable *min, *max;
    BtEditor *editor;
    char *name;
    double step;
    bool moving;
    guint playing;
    gint64 start_time; /* at which playing would have left the lower end */
};

G_DEFINE_FINAL_TYPE(BtParameterSlider, bt_parameter_slider, GTK_TYPE_BOX)

static void show_end(GtkEditable *end, double value) {
    BtShown shown = bt_show_number(value);
    if (!g_str_equal(shown.text, gtk_editable_get_text(end)))
        gtk_editable_set_text(end, shown.text);
}

/* A value that was typed beyond the range stretches the slider, and leaves the range as it is. */
static void set_range(BtParameterSlider *self, const BtParameter *parameter) {
    double min = fmin(parameter->min, parameter->value),
           max = fmax(parameter->max, parameter->value);
    self->step = bt_parameter_step(parameter);
    gtk_range_set_range(self->scale, min, max);
    gtk_range_set_increments(self->scale, fmax(self->step, (max - min) / 100), (max - min) / 10);
    show_end(self->min, min);
    show_end(self->max, max);
}

static bool is_swept(BtParameterSlider *self) {
    return g_strcmp0(bt_source_get(bt_editor_get_source(self->editor), "sweep", "parameter"),
                     self->name) == 0;
}

static void refresh(BtParameterSlider *self) {
    const BtParameter *parameter = bt_editor_find_parameter(self->editor, self->name);
    bool slides = parameter && parameter->is_number && isfinite(parameter->value) &&
                  parameter->min < parameter->max && isfinite(parameter->max - parameter->min);
    /* While a number is half typed, the rows below must not jump. */
    gtk_widget_set_sensitive(GTK_WIDGET(self), slides);
    if (slides || !bt_editor_find_fault(self->editor, "parameters", self->name))
        gtk_widget_set_visible(GTK_WIDGET(self), slides);
    if (!slides)
        return;
    gtk_toggle_button_set_active(self->sweep, is_swept(self));
    /* A guessed range follows the value, so it must hold still under the hand. */
    if (!self->moving)
        set_range(self, parameter);
    gtk_range_set_value(self->scale, parameter->value);
    g_autofree char *text =
        g_strdup_printf("%s = %s", self->name, bt_show_number(parameter->value).text);
    gtk_label_set_text(self->label, text);
}

static void stop(BtParameterSlider *self) {
    gtk_toggle_button_set_active(self->play, false);
}

static void on_edited(BtParameterSlider *self, BtEdit edit) {
    if (edit != BT_EDIT_DRAGGED && edit != BT_EDIT_SAVED)
        stop(self);
    if (self->moving || edit != BT_EDIT_DRAGGED || !self->playing)
        refresh(self);
}

static void move_to(BtParameterSlider *self, double value) {
    GtkAdjustment *range = gtk_range_get_adjustment(self->scale);
    value = round(value / self->step) * self->step + 0.0; /* never -0 */
    BtSource *source = bt_editor_copy_source(self->editor);
    bt_source_set_parameter(
        source, self->name,
        CLAMP(value, gtk_adjustment_get_lower(range), gtk_adjustment_get_upper(range)));
    self->moving = true;
    bt_editor_commit(self->editor, source, BT_EDIT_DRAGGED, self);
    self->moving = false;
}

static gboolean on_change_value(BtParameterSlider *self, GtkScrollType scroll, double value) {
    (void)scroll;
    stop(self);
    move_to(self, value);
    return GDK_EVENT_STOP;
}

static gboolean tick(void *data) {
    BtParameterSlider *self = data;
    GtkAdjustment *range = gtk_range_get_adjustment(self->scale);
    double crossings = (double)(g_get_monotonic_time() - self->start_time) / (1e6 * PLAY_SECONDS);
    double share = fabs(remainder(crossings, 2));
    move_to(self, (1 - share) * gtk_adjustment_get_lower(range) +
                      share * gtk_adjustment_get_upper(range));
    return G_SOURCE_CONTINUE;
}

static void on_play(BtParameterSlider *self) {
    bool plays = gtk_toggle_button_get_active(self->play);
    gtk_button_set_icon_name(GTK_BUTTON(self->play), plays ? "media-playback-pause-symbolic"
                                                           : "media-playback-start-symbolic");
    g_clear_handle_id(&self->playing, g_source_remove);
    if (!plays)
        return;
    GtkAdjustment *range = gtk_range_get_adjustment(self->scale);
    double lower = gtk_adjustment_get_lower(range);
    double share =
        (gtk_range_get_value(self->scale) - lower) / (gtk_adjustment_get_upper(range) - lower);
    self->start_time = g_get_monotonic_time() - (gint64)(1e6 * PLAY_SECONDS * share);
    /* Below drawing, which it must not starve. */
    self->playing = g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, TICK_MS, tick, self, NULL);
}

/* Ends that make no range go back to what they were. */
static void on_range_typed(BtParameterSlider *self) {
    const BtSource *source = bt_editor_get_source(self->editor);
    const char *value = bt_source_get(source, "parameters", self->name);
    const char *lower = gtk_editable_get_text(self->min), *upper = gtk_editable_get_text(self->max);
    GtkAdjustment *range = gtk_range_get_adjustment(self->scale);
    double min, max;
    bool is_same = g_str_equal(lower, bt_show_number(gtk_adjustment_get_lower(range)).text) &&
                   g_str_equal(upper, bt_show_number(gtk_adjustment_get_upper(range)).text);
    if (!value || is_same)
        return;
    if (!bt_source_evaluate(source, lower, &min, NULL) ||
        !bt_source_evaluate(source, upper, &max, NULL) || min >= max) {
        gtk_widget_error_bell(GTK_WIDGET(self));
        refresh(self);
        return;
    }
    g_autofree char *text =
        g_strdup_printf("%.*s in [%s, %s]", (int)(bt_parameter_range(value) - value), value,
                        bt_show_number(min).text, bt_show_number(max).text);
    BtSource *edited = bt_editor_copy_source(self->editor);
    bt_source_set(edited, "parameters", self->name, text);
    double now = gtk_range_get_value(self->scale);
    if (now < min || now > max)
        bt_source_set_parameter(edited, self->name, CLAMP(now, min, max));
    bt_editor_commit(self->editor, edited, BT_EDIT_CHOSEN, NULL);
}

/* A range that was only guessed is written down, or it would follow the value. */
static void on_sweep(BtParameterSlider *self) {
    const BtParameter *slider = bt_editor_find_parameter(self->editor, self->name);
    g_autoptr(GString) settings = g_string_new("sweep.parameter=");
    if (!is_swept(self))
        g_string_append(settings, self->name);
    else if (bt_source_get(bt_editor_get_source(self->editor), "levelset", "value"))
        g_string_append(settings,
                        "\ngoal.quantity=\ngoal.value="); /* nothing is left to search over */
    if (slider && !slider->has_range)
        g_string_append_printf(
            settings, "\nparameters.%s=%s in [%s, %s]", self->name,
            bt_source_get(bt_editor_get_source(self->editor), "parameters", self->name),
            bt_show_number(slider->min).text, bt_show_number(slider->max).text);
    gtk_widget_activate_action(GTK_WIDGET(self), "app.mend", "s", settings->str);
}

/* The wheel scrolls the form, and must not change a value that passes under the pointer. */
static void ignore_wheel(GtkWidget *scale) {
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(scale);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
            gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller),
                                                       GTK_PHASE_NONE);
    }
}

static void name_control(void *control, const char *words, const char *name) {
    g_autofree char *label = g_strconcat(words, name, NULL);
    gtk_widget_set_tooltip_text(control, *words ? label : NULL);
    gtk_accessible_update_property(control, GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
}

GtkWidget *bt_parameter_slider_new(BtEditor *editor, const char *name, bool labelled) {
    BtParameterSlider *self = g_object_new(BT_TYPE_PARAMETER_SLIDER, NULL);
    self->editor = g_object_ref(editor);
    self->name = g_strdup(name);
    gtk_widget_set_visible(GTK_WIDGET(self->label), labelled);
    /* Room for any value, so that the slider holds still. */
    int characters = (int)MIN(g_utf8_strlen(name, -1), 10) + 12;
    g_object_set(self->label, "width-chars", characters, "max-width-chars", characters, NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->min), !labelled);
    gtk_widget_set_visible(GTK_WIDGET(self->max), !labelled);
    name_control(self->scale, "", name);
    name_control(self->play, "Play ", name);
    name_control(self->sweep, "Sweep ", name);
    name_control(self->min, "Least ", name);
    name_control(self->max, "Greatest ", name);
    g_signal_connect_object(editor, "changed", G_CALLBACK(on_edited), self, G_CONNECT_SWAPPED);
    refresh(self);
    return GTK_WIDGET(self);
}

static void bt_parameter_slider_dispose(GObject *object) {
    g_clear_handle_id(&BT_PARAMETER_SLIDER(object)->playing, g_source_remove);
    G_OBJECT_CLASS(bt_parameter_slider_parent_class)->dispose(object);
}

static void bt_parameter_slider_finalize(GObject *object) {
    BtParameterSlider *self = BT_PARAMETER_SLIDER(object);
    g_clear_object(&self->editor);
    g_free(self->name);
    G_OBJECT_CLASS(bt_parameter_slider_parent_class)->finalize(object);
}

static void bt_parameter_slider_class_init(BtParameterSliderClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = bt_parameter_slider_dispose;
    G_OBJECT_CLASS(class)->finalize = bt_parameter_slider_finalize;
    gtk_widget_class_set_template_from_resource(widget, BT_UI "form/parameter-slider.ui");
    gtk_widget_class_bind_template_child(widget, BtParameterSlider, label);
    gtk_widget_class_bind_template_child(widget, BtParameterSlider, scale);
    gtk_widget_class_bind_template_child(widget, BtParameterSlider, play);
    gtk_widget_class_bind_template_child(widget, BtParameterSlider, sweep);
    gtk_widget_class_bind_template_child(widget, BtParameterSlider, min);
    gtk_widget_class_bind_template_child(widget, BtParameterSlider, max);
    gtk_widget_class_bind_template_callback(widget, on_change_value);
    gtk_widget_class_bind_template_callback(widget, on_play);
    gtk_widget_class_bind_template_callback(widget, on_sweep);
    gtk_widget_class_bind_template_callback(widget, on_range_typed);
}

static void bt_parameter_slider_init(BtParameterSlider *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    ignore_wheel(GTK_WIDGET(self->scale));
}
