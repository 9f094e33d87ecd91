#include "ui/explorer/level-picker.h"

#include "ui/draw/ticks.h"

struct _BtLevelPicker {
    GtkGrid parent;
    GtkCheckButton *active;
    GtkAdjustment *level;
    GtkToggleButton *alone;
    GtkEditable *value;
    GtkLabel *numbers;
    const BtModels *models;
    bool is_typing; /* the entry holds a c that is not entered yet */
};

G_DEFINE_FINAL_TYPE(BtLevelPicker, bt_level_picker, GTK_TYPE_GRID)

static void show_value(BtLevelPicker *self) {
    const BtViewChoices *chosen = bt_view_model_get(self->models->view);
    double c = chosen->view.level, span = chosen->levels.max - chosen->levels.min;
    BtShown shown = isnan(c) ? (BtShown){""} : bt_typeset_within(c, span, 4);
    if (!g_str_equal(shown.text, gtk_editable_get_text(self->value)))
        gtk_editable_set_text(self->value, shown.text);
    self->is_typing = false;
    gtk_widget_remove_css_class(GTK_WIDGET(self->value), "error");
}

/* The slider of a discrete model stops only at its fibres. */
static void show_slider(BtLevelPicker *self) {
    BtViewChoices shown = bt_view_model_get_shown(self->models->view);
    BtLevelChoice levels = shown.levels;
    double c = shown.view.level, span = levels.max - levels.min;
    double step = span / (levels.discrete > 1 ? levels.discrete - 1 : 50);
    gtk_adjustment_configure(self->level, c, span > 0 ? levels.min : c, span > 0 ? levels.max : c,
                             step, MAX(step, span / 10), 0);
    /* What is being typed stays, also while solves come and go. */
    if (!self->is_typing)
        show_value(self);
}

static void on_moved(BtLevelPicker *self, GtkAdjustment *level) {
    g_object_set(self->models->view, "level", gtk_adjustment_get_value(level), NULL);
}

void bt_level_picker_offer_typing(BtLevelPicker *self) {
    gtk_widget_grab_focus(GTK_WIDGET(self->value));
}

static void on_typed(BtLevelPicker *self) {
    self->is_typing = true;
}

/* An empty entry picks none, and a c beyond the interval its end. */
static void on_entered(BtLevelPicker *self) {
    g_autoptr(GString) text = g_string_new(gtk_editable_get_text(self->value));
    g_string_replace(text, "−", "-", 0);
    if (!self->is_typing)
        return;
    if (!bt_view_model_set_option(self->models->view, "level", text->len ? text->str : "none",
                                  NULL)) {
        gtk_widget_add_css_class(GTK_WIDGET(self->value), "error");
        return;
    }
    show_value(self);
    gtk_editable_select_region(self->value, 0, -1);
}

void bt_level_picker_show_numbers(BtLevelPicker *self, const char *numbers) {
    const BtProblem *problem = bt_solve_model_get(self->models->solve)->problem;
    const char *hint =
        !problem ? ""
        : problem->dimension == 2
            ? "Each curve is a rope. Click one, or drag the slider, to single it out."
            : "Each surface is a membrane. Click one, or drag the slider, to single it out.";
    g_autoptr(GString) line = g_string_new(numbers ? numbers : hint);
    g_string_replace(line, "\n", "  ·  ", 0);
    gtk_label_set_text(self->numbers, line->str);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->numbers), numbers);
    (numbers ? gtk_widget_remove_css_class : gtk_widget_add_css_class)(GTK_WIDGET(self->numbers),
                                                                       "dim-label");
}

void bt_level_picker_bind(BtLevelPicker *self, const BtModels *models) {
    GBindingFlags both_ways = G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE;
    self->models = models;
    g_object_bind_property(models->view, "level-set", self->active, "active", both_ways);
    g_object_bind_property(models->view, "alone", self->alone, "active", both_ways);
    bt_model_follow(models->view, "notify::level notify::interval", G_CALLBACK(show_slider), self);
    bt_model_follow(models->view, "chosen::level notify::level-set", G_CALLBACK(show_value), self);
}

static void bt_level_picker_class_init(BtLevelPickerClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(
        widget, "/org/bulktrace/BulkTrace/explorer/level-picker.ui");
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, active);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, level);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, alone);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, value);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, numbers);
    gtk_widget_class_bind_template_callback(widget, on_moved);
    gtk_widget_class_bind_template_callback(widget, on_typed);
    gtk_widget_class_bind_template_callback(widget, on_entered);
}

static void bt_level_picker_init(BtLevelPicker *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
