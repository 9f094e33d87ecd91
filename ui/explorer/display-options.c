#include "ui/explorer/display-options.h"

#include "ui/widgets/choices.h"

struct _BtDisplayOptions {
    GtkBox parent;
    GtkDropDown *field;
    GtkAdjustment *magnification; /* its logarithm */
    GtkCheckButton *automatic, *fixed;
    GtkEditable *min, *max;
    GtkLabel *magnification_label;
    GtkWidget *solid_options;
    const BtModels *models;
};

G_DEFINE_FINAL_TYPE(BtDisplayOptions, bt_display_options, GTK_TYPE_BOX)

/* The controls that have the id of their option, and show it as it is. */
static const char *const controls[] = {"levels",   "show",        "bulk",       "map",  "layout",
                                       "cut",      "cut-flipped", "cut-at",     "mesh", "axes",
                                       "domain",   "forces",      "directions", "grid", "contours",
                                       "wrinkles", "shadows",     "perspective"};

static const GBindingFlags BOTH_WAYS = G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE;

static void *get_control(BtDisplayOptions *self, const char *id) {
    return gtk_widget_get_template_child(GTK_WIDGET(self), BT_TYPE_DISPLAY_OPTIONS, id);
}

static void on_field_chosen(BtDisplayOptions *self) {
    const BtProblem *problem = bt_solve_model_get(self->models->solve)->problem;
    g_autoptr(GPtrArray) fields = problem ? bt_scene_fields(problem) : NULL;
    guint index = gtk_drop_down_get_selected(self->field);
    if (fields && index < fields->len)
        bt_view_model_set_option(self->models->view, "field",
                                 ((const BtField *)fields->pdata[index])->name, NULL);
}

static void offer_fields(BtDisplayOptions *self) {
    const BtSolving *now = bt_solve_model_get(self->models->solve);
    bool is_touring = bt_view_model_get(self->models->view)->view.tour != BT_TOUR_NONE;
    gtk_widget_set_sensitive(GTK_WIDGET(self->field), now->last.result && !is_touring);
    if (!now->problem)
        return;
    g_autoptr(GPtrArray) fields = bt_scene_fields(now->problem);
    g_autofree const char **labels = g_new0(const char *, fields->len + 1);
    for (guint i = 0; i < fields->len; i++)
        labels[i] = bt_scene_field_label(now->problem, fields->pdata[i]);
    guint selected = 0;
    g_ptr_array_find(fields, bt_view_model_get_shown(self->models->view).view.field, &selected);
    bt_drop_down_offer(self->field, labels, selected, self);
    gtk_widget_set_visible(self->solid_options, now->problem->dimension == 3);
}

static void show_range(BtDisplayOptions *self) {
    BtView view = bt_view_model_get_shown(self->models->view).view;
    gtk_editable_set_text(self->min, bt_show_number(view.min).text);
    gtk_editable_set_text(self->max, bt_show_number(view.max).text);
    gtk_widget_remove_css_class(gtk_widget_get_parent(GTK_WIDGET(self->min)), "error");
}

/* Ends that make no range stay as typed, so that the other end can follow. */
static void on_range_entered(BtDisplayOptions *self) {
    g_autofree char *range =
        g_strconcat(gtk_editable_get_text(self->min), ":", gtk_editable_get_text(self->max), NULL);
    if (isnan(bt_view_model_get(self->models->view)->view.min))
        return;
    bool is_range = bt_view_model_set_option(self->models->view, "range", range, NULL);
    (is_range ? gtk_widget_remove_css_class
              : gtk_widget_add_css_class)(gtk_widget_get_parent(GTK_WIDGET(self->min)), "error");
}

static gboolean scale_to_control(GBinding *binding, const GValue *scale, GValue *shown,
                                 void *data) {
    (void)binding, (void)data;
    double factor = g_value_get_double(scale);
    if (G_VALUE_HOLDS_STRING(shown))
        g_value_take_string(shown, g_strdup_printf("× %s", bt_show_number(factor).text));
    else
        g_value_set_double(shown, log10(factor));
    return true;
}

/* Two digits, so that the slider stops at round factors. */
static gboolean scale_from_slider(GBinding *binding, const GValue *shown, GValue *scale,
                                  void *data) {
    (void)binding, (void)data;
    double exponent = g_value_get_double(shown), unit = pow(10, floor(exponent) - 1);
    g_value_set_double(scale, fabs(exponent) < 0.03 ? 1 : unit * round(pow(10, exponent) / unit));
    return true;
}

void bt_display_options_bind(BtDisplayOptions *self, const BtModels *models) {
    BtViewModel *view = models->view;
    self->models = models;
    for (size_t i = 0; i < G_N_ELEMENTS(controls); i++) {
        void *control = get_control(self, controls[i]);
        const char *property = GTK_IS_DROP_DOWN(control)    ? "selected"
                               : GTK_IS_ADJUSTMENT(control) ? "value"
                                                            : "active";
        g_object_bind_property(view, controls[i], control, property, BOTH_WAYS);
    }
    g_object_bind_property_full(view, "scale", self->magnification, "value", BOTH_WAYS,
                                scale_to_control, scale_from_slider, NULL, NULL);
    g_object_bind_property_full(view, "scale", self->magnification_label, "label",
                                G_BINDING_SYNC_CREATE, scale_to_control, NULL, NULL, NULL);
    g_object_bind_property(view, "scale-set", self->automatic, "active",
                           BOTH_WAYS | G_BINDING_INVERT_BOOLEAN);
    g_object_bind_property(view, "range-set", self->fixed, "active", BOTH_WAYS);
    bt_model_follow(view, "notify::range notify::range-set", G_CALLBACK(show_range), self);
    bt_model_follow(view, "notify::field notify::tour", G_CALLBACK(offer_fields), self);
    bt_model_follow(models->solve, "notify::content", G_CALLBACK(offer_fields), self);
}

static void bt_display_options_class_init(BtDisplayOptionsClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(
        widget, "/org/bulktrace/BulkTrace/explorer/display-options.ui");
    for (size_t i = 0; i < G_N_ELEMENTS(controls); i++)
        gtk_widget_class_bind_template_child_full(widget, controls[i], false, 0);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, field);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, magnification);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, automatic);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, fixed);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, min);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, max);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, magnification_label);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, solid_options);
    gtk_widget_class_bind_template_callback(widget, on_field_chosen);
    gtk_widget_class_bind_template_callback(widget, on_range_entered);
}

static void bt_display_options_init(BtDisplayOptions *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GtkStringList) names = gtk_string_list_new(NULL);
    for (int i = 0; bt_colour_map_get(i); i++)
        gtk_string_list_append(names, bt_colour_map_get(i)->name);
    gtk_drop_down_set_model(get_control(self, "map"), G_LIST_MODEL(names));
}
