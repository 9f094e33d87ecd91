#include "ui/explorer/level-picker.h"

#include "ui/draw/ticks.h"

/* Playing crosses the interval in this time, and then goes back. */
static const double PLAY_SECONDS = 4;
enum { TICK_MS = 40 };

struct _BtLevelPicker {
    GtkGrid parent;
    GtkCheckButton *active;
    GtkAdjustment *level;
    GtkToggleButton *alone, *play;
    GtkEditable *value;
    GtkLabel *name, *numbers;
    const BtModels *models;
    bool is_typing; /* the entry holds a c that is not entered yet */
    guint playing;
    gint64 start_time; /* at which playing would have left the lower end */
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

static void stop(BtLevelPicker *self) {
    gtk_toggle_button_set_active(self->play, false);
}

/* It sets the whole view, which is no choice of the user's, and so does not stop it. */
static gboolean tick(void *data) {
    BtLevelPicker *self = data;
    BtViewChoices next = *bt_view_model_get(self->models->view);
    double crossings = (double)(g_get_monotonic_time() - self->start_time) / (1e6 * PLAY_SECONDS);
    next.view.level =
        next.levels.min + fabs(remainder(crossings, 2)) * (next.levels.max - next.levels.min);
    bt_view_model_set_view(self->models->view, &next.view);
    return G_SOURCE_CONTINUE;
}

static void on_play(BtLevelPicker *self, GtkToggleButton *play) {
    bool plays = gtk_toggle_button_get_active(play);
    BtViewChoices shown = bt_view_model_get_shown(self->models->view);
    double span = shown.levels.max - shown.levels.min,
           share = span > 0 ? (shown.view.level - shown.levels.min) / span : 0;
    gtk_button_set_icon_name(GTK_BUTTON(play), plays ? "media-playback-pause-symbolic"
                                                     : "media-playback-start-symbolic");
    g_clear_handle_id(&self->playing, g_source_remove);
    self->start_time = g_get_monotonic_time() - (gint64)(1e6 * PLAY_SECONDS * share);
    if (plays)
        self->playing = g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, TICK_MS, tick, self, NULL);
}

/* One member leaves nothing to pick, and only its numbers are shown. */
static void adapt(BtLevelPicker *self) {
    const BtProblem *problem = bt_solve_model_get(self->models->solve)->problem;
    g_autofree char *name = g_strconcat(problem ? bt_problem_name_of_c(problem) : "c", " =", NULL);
    gtk_label_set_text(self->name, name);
    for (GtkWidget *part = gtk_widget_get_first_child(GTK_WIDGET(self)); part;
         part = gtk_widget_get_next_sibling(part))
        gtk_widget_set_visible(part, part == GTK_WIDGET(self->numbers) || !problem ||
                                         !bt_problem_has_one_member(problem));
    if (!problem || bt_problem_has_one_member(problem))
        stop(self);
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
        !problem || bt_problem_has_one_member(problem) ? ""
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
    bt_model_follow(models->view, "chosen::level", G_CALLBACK(stop), self);
    bt_model_follow(models->solve, "notify::content", G_CALLBACK(adapt), self);
}

static void bt_level_picker_dispose(GObject *object) {
    g_clear_handle_id(&BT_LEVEL_PICKER(object)->playing, g_source_remove);
    G_OBJECT_CLASS(bt_level_picker_parent_class)->dispose(object);
}

static void bt_level_picker_class_init(BtLevelPickerClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = bt_level_picker_dispose;
    gtk_widget_class_set_template_from_resource(
        widget, "/org/bulktrace/BulkTrace/explorer/level-picker.ui");
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, active);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, level);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, alone);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, play);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, name);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, value);
    gtk_widget_class_bind_template_child(widget, BtLevelPicker, numbers);
    gtk_widget_class_bind_template_callback(widget, on_moved);
    gtk_widget_class_bind_template_callback(widget, on_play);
    gtk_widget_class_bind_template_callback(widget, on_typed);
    gtk_widget_class_bind_template_callback(widget, on_entered);
}

static void bt_level_picker_init(BtLevelPicker *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
