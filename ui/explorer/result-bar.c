#include "ui/explorer/result-bar.h"

#include "ui/draw/ticks.h"
#include "ui/explorer/result-text.h"

struct _BtResultBar {
    GtkBox parent;
    GtkToggleButton *button;
    GtkLabel *changes, *results, *details;
    const BtModels *models;
};

G_DEFINE_FINAL_TYPE(BtResultBar, bt_result_bar, GTK_TYPE_BOX)

static void append_change(GString *text, const char *name, double before, double after) {
    double percent = 100 * (after - before) / fabs(before);
    g_string_append_printf(text, "%s%s ", text->len > 0 ? "  ·  " : "", name);
    if (before == after || fabs(percent) < 0.005)
        g_string_append(text, "unchanged");
    else if (fabs(percent) < 1e4)
        g_string_append_printf(text, "%s%s %%", percent > 0 ? "+" : "",
                               bt_typeset_number(percent, fabs(percent) < 999 ? 3 : 4).text);
    else
        g_string_append_printf(text, "%s → %s", bt_typeset_number(before, 3).text,
                               bt_typeset_number(after, 3).text);
}

static bool is_singular(const BtResult *result) {
    return result->singular_points && result->singular_points->len > 0;
}

/* A peak at a singular point depends on the mesh alone, so it is not compared. */
static char *describe_changes(const BtResult *pinned, const BtResult *result) {
    if (result->solution == pinned->solution)
        return g_strdup("Now change something, and compare.");
    const BtSummary *before = &pinned->summary, *after = &result->summary;
    GString *text = g_string_new(NULL);
    if (!is_singular(pinned) && !is_singular(result))
        append_change(text, "Stress", before->max_von_mises, after->max_von_mises);
    append_change(text, "Displacement", before->max_displacement, after->max_displacement);
    append_change(text, "Energy", before->energy, after->energy);
    return g_string_free(text, false);
}

static void update(BtResultBar *self) {
    const BtSolving *now = bt_solve_model_get(self->models->solve);
    BtStepResult state = bt_player_get_state(self->models->player);
    const BtResult *result = state.result;
    g_autofree char *line = result ? bt_describe_result(state, result != now->last.result) : NULL;
    g_autofree char *details = result ? bt_describe_result_fully(state) : NULL;
    g_autofree char *changes = result && now->pinned ? describe_changes(now->pinned, result) : NULL;
    gtk_label_set_text(self->results, line ? line : now->geometry ? "Preview, not solved" : "");
    gtk_label_set_text(self->details, details ? details : "There is no result yet.");
    gtk_label_set_text(self->changes, changes ? changes : "");
    gtk_widget_set_visible(GTK_WIDGET(self->changes), changes != NULL);
    gtk_toggle_button_set_active(self->button, now->pinned != NULL);
    gtk_widget_set_sensitive(GTK_WIDGET(self->button), now->pinned || result);
}

static void on_toggled(BtResultBar *self, GtkToggleButton *button) {
    bool pins = gtk_toggle_button_get_active(button);
    if (pins != (bt_solve_model_get(self->models->solve)->pinned != NULL))
        bt_models_pin(self->models, pins, NULL);
}

void bt_result_bar_bind(BtResultBar *self, const BtModels *models) {
    self->models = models;
    bt_model_follow(models->solve, "notify::content notify::pinned", G_CALLBACK(update), self);
    bt_model_follow(models->player, "notify::state", G_CALLBACK(update), self);
}

static void bt_result_bar_class_init(BtResultBarClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/org/bulktrace/BulkTrace/explorer/result-bar.ui");
    gtk_widget_class_bind_template_child(widget, BtResultBar, button);
    gtk_widget_class_bind_template_child(widget, BtResultBar, changes);
    gtk_widget_class_bind_template_child(widget, BtResultBar, results);
    gtk_widget_class_bind_template_child(widget, BtResultBar, details);
    gtk_widget_class_bind_template_callback(widget, on_toggled);
}

static void bt_result_bar_init(BtResultBar *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
