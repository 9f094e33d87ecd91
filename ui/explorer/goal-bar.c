#include "ui/explorer/goal-bar.h"

#include "ui/charts/member-numbers.h"
#include "ui/charts/plots.h"
#include "ui/draw/ticks.h"
#include "ui/form/wording.h"
#include "ui/widgets/choices.h"

/* A wavy curve may meet a goal at many places. */
enum { MOST_BUTTONS = 4 };

struct _BtGoalBar {
    GtkBox parent;
    GtkDropDown *number;
    GtkToggleButton *least, *greatest;
    GtkEditable *value;
    GtkWidget *question;
    GtkLabel *words;
    GtkBox *places;
    const BtModels *models;
    const BtSolving *now;
    BtDesignState *shown; /* in `places` */
};

G_DEFINE_FINAL_TYPE(BtGoalBar, bt_goal_bar, GTK_TYPE_BOX)

static const char *charted_number(BtGoalBar *self) {
    return bt_plot_choose_number(self->now->last.result,
                                 bt_view_model_get(self->models->view)->view.profile.text);
}

static void set_goal(BtGoalBar *self, const char *quantity, const char *value) {
    g_autofree char *settings =
        g_strdup_printf("goal.quantity=%s\ngoal.value=%s", *value ? quantity : "", value);
    gtk_widget_activate_action(GTK_WIDGET(self), "app.mend", "s", settings);
}

void bt_goal_bar_ask(BtGoalBar *self, const char *value) {
    if (self->now->last.result)
        set_goal(self, charted_number(self), value);
}

static void on_extreme(BtGoalBar *self, GtkToggleButton *button) {
    bt_goal_bar_ask(self, !gtk_toggle_button_get_active(button) ? ""
                          : button == self->least               ? "least"
                                                                : "greatest");
}

static void on_entered(BtGoalBar *self) {
    bt_goal_bar_ask(self, gtk_editable_get_text(self->value));
}

/* The least or the greatest is asked again of the new number. A value was meant for the old one. */
static void on_number_chosen(BtGoalBar *self) {
    const BtProblem *problem = self->now->problem;
    g_autoptr(GArray) numbers = bt_member_numbers(problem);
    guint index = gtk_drop_down_get_selected(self->number);
    if (index >= numbers->len)
        return;
    const char *name = g_array_index(numbers, BtMemberNumber, index).name.text;
    bt_view_model_set_option(self->models->view, "profile", name, NULL);
    if (problem->goal.kind != BT_GOAL_NONE)
        set_goal(self, name, problem->goal.kind == BT_GOAL_NUMBER ? "" : problem->goal.text);
}

static void offer_numbers(BtGoalBar *self) {
    if (!self->now->last.result)
        return;
    g_autoptr(GArray) numbers = bt_member_numbers(self->now->problem);
    g_autofree const char **labels = g_new0(const char *, numbers->len + 1);
    const char *charted = charted_number(self);
    guint selected = 0;
    for (guint i = 0; i < numbers->len; i++) {
        const BtMemberNumber *number = &g_array_index(numbers, BtMemberNumber, i);
        labels[i] = number->label.text;
        selected = g_ascii_strcasecmp(number->name.text, charted) == 0 ? i : selected;
    }
    bt_drop_down_offer(self->number, labels, selected, self);
}

/* What is being typed stays. */
static void show_question(BtGoalBar *self) {
    const BtProblem *problem = self->now->problem;
    if (!problem)
        return;
    gtk_widget_set_visible(self->question, !bt_problem_has_one_member(problem) || *problem->sweep);
    gtk_toggle_button_set_active(self->least, problem->goal.kind == BT_GOAL_LEAST);
    gtk_toggle_button_set_active(self->greatest, problem->goal.kind == BT_GOAL_GREATEST);
    if (!gtk_widget_get_focus_child(GTK_WIDGET(self->value)))
        gtk_editable_set_text(self->value,
                              problem->goal.kind == BT_GOAL_NUMBER ? problem->goal.text : "");
    offer_numbers(self);
}

static void add_place(BtGoalBar *self, const BtDesignState *design, double at) {
    BtShown exact;
    g_ascii_formatd(exact.text, sizeof exact.text, "%.7g", at);
    g_autofree char *label = g_strdup_printf(
        "Go to %s = %s",
        design->parameter ? design->parameter : bt_problem_name_of_c(self->now->problem),
        bt_typeset_number(at, 4).text);
    g_autofree char *setting =
        design->parameter ? g_strdup_printf("parameters.%s=%s", design->parameter, exact.text)
                          : g_strconcat("level=", exact.text, NULL);
    GtkWidget *button = gtk_button_new_with_label(label);
    gtk_label_set_ellipsize(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(button))),
                            PANGO_ELLIPSIZE_MIDDLE);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", setting);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button),
                                   design->parameter ? "app.mend" : "app.view");
    gtk_box_append(self->places, button);
}

/* The first gap, or else the first warning. */
static void describe_points(GString *text, const BtDesignState *design) {
    const BtSweepPoint *gap = NULL, *doubtful = NULL;
    int gaps = 0;
    for (guint i = design->points->len; i > 0; i--) {
        const BtSweepPoint *point = design->points->pdata[i - 1];
        gaps += point->failure != NULL;
        gap = point->failure ? point : gap;
        doubtful = point->warning ? point : doubtful;
    }
    if (gaps > 0)
        g_string_append_printf(text, "%d of %u values are gaps. ", gaps, design->points->len);
    if (!gap && !doubtful)
        return;
    g_autofree char *reason = bt_word_message(gap ? gap->failure->message : doubtful->warning);
    g_string_append_printf(text, "At %s = %s: %s", design->parameter,
                           bt_show_number((gap ? gap : doubtful)->value).text, reason);
}

static char *describe(const BtProblem *problem, const BtDesignState *design) {
    if (!design)
        return g_strdup(
            problem && bt_problem_has_one_member(problem)
                ? "Sweep a slider, by the arrows beside it, to chart this member over its range."
                : "");
    GString *text = g_string_new(NULL);
    if (design->failure)
        g_string_printf(text, "%s ", design->failure);
    else if (design->is_running && design->parameter)
        g_string_printf(text, "Sweeping %s: %u values so far… ", design->parameter,
                        design->points->len);
    else if (design->at && design->at->len == 0)
        g_string_printf(text, "No value meets that. The nearest is %s. ",
                        bt_typeset_number(design->value, 4).text);
    else if (design->at && design->parameter && !bt_problem_has_one_member(problem))
        g_string_printf(text, "The worst member then has %s. ",
                        bt_typeset_number(design->value, 4).text);
    describe_points(text, design);
    return g_string_free(text, false);
}

static void show_answer(BtGoalBar *self) {
    BtDesignState *design = self->now->problem ? self->now->design : NULL;
    g_autofree char *words = describe(self->now->problem, design);
    gtk_label_set_text(self->words, words);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->words), words);
    gtk_widget_set_visible(GTK_WIDGET(self->words), *words);
    if (design && self->shown && design->at == self->shown->at)
        return;
    g_clear_pointer(&self->shown, bt_design_state_unref);
    self->shown = design ? bt_design_state_ref(design) : NULL;
    for (GtkWidget *button; (button = gtk_widget_get_first_child(GTK_WIDGET(self->places)));)
        gtk_box_remove(self->places, button);
    for (guint i = 0; design && design->at && i < MIN(design->at->len, MOST_BUTTONS); i++)
        add_place(self, design, g_array_index(design->at, double, i));
}

void bt_goal_bar_bind(BtGoalBar *self, const BtModels *models) {
    self->models = models;
    self->now = bt_solve_model_get(models->solve);
    bt_model_follow(models->view, "changed", G_CALLBACK(offer_numbers), self);
    bt_model_follow(models->solve, "notify::content", G_CALLBACK(show_question), self);
    bt_model_follow(models->solve, "notify::content notify::design", G_CALLBACK(show_answer), self);
}

static void bt_goal_bar_finalize(GObject *object) {
    g_clear_pointer(&BT_GOAL_BAR(object)->shown, bt_design_state_unref);
    G_OBJECT_CLASS(bt_goal_bar_parent_class)->finalize(object);
}

static void bt_goal_bar_class_init(BtGoalBarClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = bt_goal_bar_finalize;
    gtk_widget_class_set_template_from_resource(widget,
                                                "/org/bulktrace/BulkTrace/explorer/goal-bar.ui");
    gtk_widget_class_bind_template_child(widget, BtGoalBar, number);
    gtk_widget_class_bind_template_child(widget, BtGoalBar, least);
    gtk_widget_class_bind_template_child(widget, BtGoalBar, greatest);
    gtk_widget_class_bind_template_child(widget, BtGoalBar, value);
    gtk_widget_class_bind_template_child(widget, BtGoalBar, question);
    gtk_widget_class_bind_template_child(widget, BtGoalBar, words);
    gtk_widget_class_bind_template_child(widget, BtGoalBar, places);
    gtk_widget_class_bind_template_callback(widget, on_number_chosen);
    gtk_widget_class_bind_template_callback(widget, on_extreme);
    gtk_widget_class_bind_template_callback(widget, on_entered);
}

static void bt_goal_bar_init(BtGoalBar *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
