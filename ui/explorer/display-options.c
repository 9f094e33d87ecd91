#include "ui/explorer/display-options.h"

#include "ui/explorer/setting.h"

struct _BtDisplayOptions {
    GtkBox parent;
    GtkDropDown *field, *show, *bulk, *map, *cut;
    GtkAdjustment *levels, *magnification, *cut_place; /* the magnification's is its logarithm */
    GtkCheckButton *mesh, *axes, *fixed, *flipped;
    GtkEditable *min, *max;
    GtkLabel *magnification_label;
    GtkWidget *cut_label, *cut_box;

    GPtrArray *fields;
    char *chosen_field; /* its name, which outlasts problems that lack it */
    bool chose_levels, chose_bulk;
    BtCutAxis faced_cut;
    bool is_quiet; /* while controls are set by the program */
};

G_DEFINE_FINAL_TYPE(BtDisplayOptions, bt_display_options, GTK_TYPE_BOX)

/* Two digits, so that the slider stops at round factors. */
static double get_magnification(BtDisplayOptions *self) {
    double exponent = gtk_adjustment_get_value(self->magnification);
    if (fabs(exponent) < 0.03)
        return 1;
    double unit = pow(10, floor(exponent) - 1);
    return unit * round(pow(10, exponent) / unit);
}

static const BtField *get_field(BtDisplayOptions *self) {
    guint index = gtk_drop_down_get_selected(self->field);
    return self->fields && index < self->fields->len ? self->fields->pdata[index] : bt_field_get(0);
}

static void on_changed(BtDisplayOptions *self) {
    g_autofree char *factor = g_strdup_printf("× %s", bt_show_number(get_magnification(self)).text);
    if (self->magnification_label)
        gtk_label_set_text(self->magnification_label, factor);
    if (!self->is_quiet)
        g_signal_emit_by_name(self, "changed");
}

static void on_field_changed(BtDisplayOptions *self) {
    if (self->is_quiet)
        return;
    g_free(self->chosen_field);
    self->chosen_field = g_strdup(get_field(self)->name);
    gtk_check_button_set_active(self->fixed, false);
    on_changed(self);
}

static void on_levels_changed(BtDisplayOptions *self) {
    self->chose_levels |= !self->is_quiet;
    on_changed(self);
}

static void on_bulk_changed(BtDisplayOptions *self) {
    self->chose_bulk |= !self->is_quiet;
    on_changed(self);
}

void bt_display_options_reset(BtDisplayOptions *self) {
    self->is_quiet = true;
    g_clear_pointer(&self->chosen_field, g_free);
    self->chose_levels = self->chose_bulk = false;
    gtk_drop_down_set_selected(self->show, BT_SHOW_BOTH);
    gtk_drop_down_set_selected(self->cut, BT_CUT_AUTOMATIC);
    gtk_adjustment_set_value(self->magnification, 0);
    gtk_adjustment_set_value(self->cut_place, 0.5);
    gtk_check_button_set_active(self->mesh, false);
    gtk_check_button_set_active(self->fixed, false);
    gtk_check_button_set_active(self->flipped, false);
    self->is_quiet = false;
}

static void offer_fields(BtDisplayOptions *self, const BtProblem *problem) {
    g_autoptr(GPtrArray) old = self->fields;
    self->fields = bt_scene_fields(problem);
    if (old && old->len == self->fields->len &&
        memcmp(old->pdata, self->fields->pdata, old->len * sizeof(void *)) == 0)
        return;
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    for (guint i = 0; i < self->fields->len; i++)
        gtk_string_list_append(labels, ((const BtField *)self->fields->pdata[i])->label);
    gtk_drop_down_set_model(self->field, G_LIST_MODEL(labels));
}

/* -1 if no field on offer has this name. */
static int find_field(BtDisplayOptions *self, const char *name) {
    for (guint i = 0; self->fields && i < self->fields->len; i++)
        if (g_strcmp0(((const BtField *)self->fields->pdata[i])->name, name) == 0)
            return (int)i;
    return -1;
}

void bt_display_options_adapt(BtDisplayOptions *self, const BtProblem *problem, bool is_solved) {
    BtSceneOptions defaults = bt_scene_options_default(problem);
    self->is_quiet = true;
    offer_fields(self, problem);
    gtk_drop_down_set_selected(self->field, MAX(find_field(self, self->chosen_field), 0));
    if (!self->chose_levels)
        gtk_adjustment_set_value(self->levels, defaults.n_levels);
    if (!self->chose_bulk)
        gtk_drop_down_set_selected(self->bulk, defaults.bulk);
    gtk_widget_set_sensitive(GTK_WIDGET(self->field), is_solved);
    gtk_widget_set_visible(self->cut_label, problem->dimension == 3);
    gtk_widget_set_visible(self->cut_box, problem->dimension == 3);
    self->is_quiet = false;
}

BtSceneOptions bt_display_options_get_scene(BtDisplayOptions *self) {
    return (BtSceneOptions){
        .field = get_field(self),
        .n_levels = (int)gtk_adjustment_get_value(self->levels),
        .picked = NAN,
        .show = gtk_drop_down_get_selected(self->show),
        .magnification = get_magnification(self),
        .bulk = gtk_drop_down_get_selected(self->bulk),
        .mesh = gtk_check_button_get_active(self->mesh),
        .cut = {gtk_drop_down_get_selected(self->cut), gtk_adjustment_get_value(self->cut_place),
                gtk_check_button_get_active(self->flipped)},
        .detail = 1,
    };
}

BtLook bt_display_options_get_look(BtDisplayOptions *self) {
    BtLook look = {.map = bt_colour_map_get((int)gtk_drop_down_get_selected(self->map)),
                   .axes = gtk_check_button_get_active(self->axes)};
    bool is_fixed = gtk_check_button_get_active(self->fixed);
    bool is_valid = bt_setting_read_number(gtk_editable_get_text(self->min), &look.min, NULL) &&
                    bt_setting_read_number(gtk_editable_get_text(self->max), &look.max, NULL) &&
                    look.min <= look.max && isfinite(look.max - look.min);
    GtkWidget *entries = gtk_widget_get_parent(GTK_WIDGET(self->min));
    (is_fixed && !is_valid ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(entries,
                                                                                     "error");
    if (!is_fixed || !is_valid)
        look.min = look.max = NAN;
    return look;
}

void bt_display_options_face_cut(BtDisplayOptions *self, const BtCamera *camera) {
    BtCutAxis cut = gtk_drop_down_get_selected(self->cut);
    if (cut == self->faced_cut)
        return;
    self->faced_cut = cut;
    BtVector axes[3];
    bt_camera_axes(camera, axes);
    int axis = (int)cut - BT_CUT_X;
    self->is_quiet = true;
    gtk_check_button_set_active(self->flipped,
                                axis >= 0 && bt_cut_depth((BtCut){0}, axis, 0, axes[2][axis]) < 0);
    self->is_quiet = false;
}

void bt_display_options_suggest_range(BtDisplayOptions *self, double min, double max) {
    if (gtk_check_button_get_active(self->fixed))
        return;
    self->is_quiet = true;
    gtk_editable_set_text(self->min, bt_show_number(min).text);
    gtk_editable_set_text(self->max, bt_show_number(max).text);
    self->is_quiet = false;
}

/* The field may be chosen before its problem is shown. */
static bool set_field(BtDisplayOptions *self, const char *name, GError **error) {
    static const BtProblem widest = {.dimension = 3};
    const BtField *field = bt_field_find(name);
    if (!(field && field->n_components == 1) && !bt_scene_find_field(&widest, name, error))
        return false;
    if (find_field(self, name) >= 0)
        gtk_drop_down_set_selected(self->field, find_field(self, name));
    g_free(self->chosen_field);
    self->chosen_field = g_strdup(name);
    return true;
}

static bool set_magnification(BtDisplayOptions *self, const char *value, GError **error) {
    double factor;
    if (!bt_setting_read_number(value, &factor, error))
        return false;
    if (factor < 0.1 || factor > 1000)
        return bt_fail(error, BT_ERROR_INPUT, "scale is from 0.1 to 1000.");
    gtk_adjustment_set_value(self->magnification, log10(factor));
    return true;
}

static bool set_range(BtDisplayOptions *self, const char *value, GError **error) {
    g_auto(GStrv) ends = g_strsplit(value, ":", 2);
    bool is_fixed = !g_str_equal(value, "auto");
    double min, max;
    if (is_fixed && !(g_strv_length(ends) == 2 && bt_setting_read_number(ends[0], &min, NULL) &&
                      bt_setting_read_number(ends[1], &max, NULL) && min < max))
        return bt_fail(error, BT_ERROR_INPUT, "range is auto, or MIN:MAX with MIN below MAX.");
    gtk_check_button_set_active(self->fixed, is_fixed);
    if (is_fixed) {
        gtk_editable_set_text(self->min, ends[0]);
        gtk_editable_set_text(self->max, ends[1]);
    }
    return true;
}

bool bt_display_options_set(BtDisplayOptions *self, const char *name, const char *value,
                            GError **error) {
    const BtSetting table[] = {
        {"levels", self->levels, NULL},
        {"show", self->show, "both deformed undeformed"},
        {"bulk", self->bulk, "hidden translucent solid"},
        {"mesh", self->mesh, NULL},
        {"axes", self->axes, NULL},
        {"map", self->map, "viridis plasma inferno cividis grey coolwarm turbo"},
        {"cut", self->cut, "auto none x y z"},
        {"cut-at", self->cut_place, NULL},
        {"cut-flipped", self->flipped, NULL},
        {0},
    };
    const BtSetting *setting = bt_setting_find(table, name);
    if (setting) {
        self->chose_levels |= setting->control == self->levels;
        self->chose_bulk |= setting->control == self->bulk;
        return bt_setting_apply(setting, value, error);
    }
    if (g_str_equal(name, "field"))
        return set_field(self, value, error);
    if (g_str_equal(name, "scale"))
        return set_magnification(self, value, error);
    if (g_str_equal(name, "range"))
        return set_range(self, value, error);
    return bt_fail(error, BT_ERROR_INPUT, "The view has no option \"%s\".", name);
}

static void bt_display_options_dispose(GObject *object) {
    BtDisplayOptions *self = BT_DISPLAY_OPTIONS(object);
    self->is_quiet = true;
    g_clear_pointer(&self->fields, g_ptr_array_unref);
    g_clear_pointer(&self->chosen_field, g_free);
    G_OBJECT_CLASS(bt_display_options_parent_class)->dispose(object);
}

static void bt_display_options_class_init(BtDisplayOptionsClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = bt_display_options_dispose;
    g_signal_new("changed", BT_TYPE_DISPLAY_OPTIONS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    gtk_widget_class_set_template_from_resource(
        widget, "/org/bulktrace/BulkTrace/explorer/display-options.ui");
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, field);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, show);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, bulk);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, map);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, cut);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, levels);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, magnification);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, cut_place);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, mesh);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, axes);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, fixed);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, flipped);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, min);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, max);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, magnification_label);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, cut_label);
    gtk_widget_class_bind_template_child(widget, BtDisplayOptions, cut_box);
    gtk_widget_class_bind_template_callback(widget, on_changed);
    gtk_widget_class_bind_template_callback(widget, on_field_changed);
    gtk_widget_class_bind_template_callback(widget, on_levels_changed);
    gtk_widget_class_bind_template_callback(widget, on_bulk_changed);
}

static void bt_display_options_init(BtDisplayOptions *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GtkStringList) names = gtk_string_list_new(NULL);
    for (int i = 0; bt_colour_map_get(i); i++)
        gtk_string_list_append(names, bt_colour_map_get(i)->name);
    gtk_drop_down_set_model(self->map, G_LIST_MODEL(names));
}
