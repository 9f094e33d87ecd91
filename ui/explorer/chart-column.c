#include "ui/explorer/chart-column.h"

#include "ui/charts/plots.h"
#include "ui/explorer/chart-view.h"
#include "ui/explorer/goal-bar.h"

/* In pixels: a chart that is still easy to read, beside the view and in a presentation. */
enum { WIDTH = 290, HEIGHT = 176, PRESENTED_WIDTH = 460 };
static const double PRESENTED_EMPHASIS = 1.55;

struct _BtChartColumn {
    GtkBox parent;
    GtkWidget *hint, *list;
    GtkExpander *fold;
    GtkDropDown *choice;
    BtGoalBar *goal;
    BtChartView *views[BT_N_PLOTS];
    const BtModels *models;
    BtPlotSubject subject; /* holds references */
    GArray *path;   /* the points of the load's chart, one for each step from rest; may be NULL */
    unsigned stale; /* a bit for each chart that does not show the subject yet */
    bool is_busy, is_unfolding;
    bool is_outdated; /* the charts that are being made are of a problem that has gone */
};

G_DEFINE_FINAL_TYPE(BtChartColumn, bt_chart_column, GTK_TYPE_BOX)

typedef struct {
    BtPlotSubject subject;
    unsigned plots;
} PlotJob;

static void clear_subject(BtPlotSubject *subject) {
    g_clear_pointer(&subject->result, bt_result_unref);
    g_clear_pointer(&subject->path, bt_result_unref);
    g_clear_pointer(&subject->pinned, bt_result_unref);
    g_clear_pointer(&subject->design, bt_design_state_unref);
    g_clear_pointer(&subject->step, bt_solution_unref);
}

static BtPlotSubject copy_subject(BtPlotSubject subject) {
    BtResult *results[] = {subject.result, subject.path, subject.pinned};
    for (size_t i = 0; i < G_N_ELEMENTS(results); i++)
        if (results[i])
            bt_result_ref(results[i]);
    if (subject.step)
        bt_solution_ref(subject.step);
    if (subject.design)
        bt_design_state_ref(subject.design);
    return subject;
}

static void free_job(void *job) {
    clear_subject(&((PlotJob *)job)->subject);
    g_free(job);
}

static void work(GTask *task, G_GNUC_UNUSED void *source, void *data,
                 G_GNUC_UNUSED GCancellable *cancellable) {
    const PlotJob *job = data;
    g_task_return_pointer(task, bt_plot_result(&job->subject, job->plots),
                          (GDestroyNotify)g_ptr_array_unref);
}

static void place_cursors(BtChartColumn *self) {
    for (int plot = 0; self->subject.result && plot < BT_N_PLOTS; plot++)
        bt_chart_view_set_cursor(self->views[plot], bt_plot_cursor(&self->subject, plot),
                                 self->subject.c);
}

static void keep_path(BtChartColumn *self, const BtChart *chart) {
    g_clear_pointer(&self->path, g_array_unref);
    self->path = g_array_ref(((BtSeries *)chart->series->pdata[0])->points);
}

static void catch_up(BtChartColumn *self);

static void on_plotted(G_GNUC_UNUSED GObject *source, GAsyncResult *task, void *data) {
    g_autoptr(BtChartColumn) self = data;
    g_autoptr(GPtrArray) charts = g_task_propagate_pointer(G_TASK(task), NULL);
    const PlotJob *job = g_task_get_task_data(G_TASK(task));
    self->is_busy = false;
    if (self->is_outdated || !self->subject.result) {
        catch_up(self);
        return;
    }
    for (int plot = 0; plot < BT_N_PLOTS; plot++) {
        if (!(job->plots & 1 << plot))
            continue;
        g_autoptr(GPtrArray) one = bt_charts_new();
        g_ptr_array_add(one, g_ptr_array_steal_index(charts, 0));
        bt_chart_view_set_charts(self->views[plot], one);
        if (plot == BT_PLOT_LOAD)
            keep_path(self, one->pdata[0]);
    }
    gtk_widget_set_visible(self->hint, false);
    gtk_widget_set_visible(self->list, true);
    place_cursors(self);
    catch_up(self);
}

/* The task does not hold the widget, whose last reference must not go on another thread. */
static void catch_up(BtChartColumn *self) {
    if (self->is_busy || !self->stale || !self->subject.result ||
        !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    PlotJob job = {copy_subject(self->subject), self->stale};
    self->is_outdated = false;
    self->stale = 0;
    self->is_busy = true;
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_plotted, g_object_ref(self));
    g_task_set_task_data(task, g_memdup2(&job, sizeof job), free_job);
    g_task_run_in_thread(task, work);
}

/* Where members follow their own paths, the path is what there is to see. */
static void place_load_chart(BtChartColumn *self, bool is_first) {
    GtkWidget *load = GTK_WIDGET(self->views[BT_PLOT_LOAD]);
    gtk_box_reorder_child_after(GTK_BOX(gtk_widget_get_parent(load)), load,
                                is_first ? GTK_WIDGET(self->choice)
                                         : GTK_WIDGET(self->views[BT_PLOT_ALONG]));
}

static const BtSolution *solution_of(const BtResult *result) {
    return result ? result->solution : NULL;
}

/* A bit for each chart that differs between two subjects. */
static unsigned compare(const BtPlotSubject *a, const BtPlotSubject *b) {
    if (a->result != b->result || solution_of(a->pinned) != solution_of(b->pinned))
        return BT_ALL_PLOTS;
    bool same_member = a->c == b->c || (isnan(a->c) && isnan(b->c));
    unsigned plots = a->step != b->step ? 1 << BT_PLOT_NEWTON | 1 << BT_PLOT_ALONG : 0;
    if (!g_str_equal(a->profile.text, b->profile.text) || a->design != b->design)
        plots |= 1 << BT_PLOT_STRESS | 1 << BT_PLOT_DISPLACEMENT;
    if (!same_member || a->field != b->field)
        plots |= 1 << BT_PLOT_ALONG;
    if (a->path != b->path || a->pinned != b->pinned ||
        (!same_member && a->result && a->result->solution->problem->target_displacement))
        plots |= 1 << BT_PLOT_LOAD;
    return plots;
}

/* The old charts stay until the new ones are made, unless there was no result between the two. */
static void follow(BtChartColumn *self) {
    const BtSolving *now = bt_solve_model_get(self->models->solve);
    BtPlayer *player = self->models->player;
    BtPlotSubject next = {bt_player_get_state(player).result,
                          now->pinned,
                          bt_player_get_shown(player),
                          bt_view_model_get_shown(self->models->view).view.field,
                          bt_view_model_get(self->models->view)->view.level,
                          now->whole,
                          bt_view_model_get(self->models->view)->view.profile,
                          now->design,
                          NAN};
    if (now->source && now->design && now->design->parameter)
        bt_source_evaluate(now->source, now->design->parameter, &next.swept, NULL);
    next = copy_subject(next);
    self->stale |= compare(&self->subject, &next);
    clear_subject(&self->subject);
    self->subject = next;
    gtk_label_set_text(
        GTK_LABEL(self->hint),
        next.result ? "Comparing the members of the family…"
                    : "Once the problem is solved, charts here compare the members of the family.");
    if (!next.result) {
        self->is_outdated = true;
        gtk_widget_set_visible(self->hint, true);
        gtk_widget_set_visible(self->list, false);
        return;
    }
    place_load_chart(self, next.result->solution->problem->target_displacement != NULL);
    place_cursors(self);
    catch_up(self);
}

/* A presentation has one chart at a time, in large type. */
static void arrange(BtChartColumn *self) {
    const BtViewChoices *chosen = bt_view_model_get(self->models->view);
    const BtProblem *problem = bt_solve_model_get(self->models->solve)->problem;
    bool is_presenting = chosen->presenting;
    bool has_no_range = problem && bt_problem_has_one_member(problem) && !*problem->sweep;
    for (int plot = 0; plot < BT_N_PLOTS; plot++) {
        GtkWidget *view = GTK_WIDGET(self->views[plot]);
        bool is_folded = plot == BT_PLOT_NEWTON && !gtk_expander_get_expanded(self->fold);
        is_folded |= plot <= BT_PLOT_DISPLACEMENT && has_no_range;
        gtk_widget_set_visible(view, is_presenting ? plot == chosen->chart : !is_folded);
        gtk_widget_set_size_request(view, -1, HEIGHT);
        bt_chart_view_set_emphasis(self->views[plot], is_presenting ? PRESENTED_EMPHASIS : 1);
    }
    gtk_widget_set_visible(GTK_WIDGET(self->goal), !is_presenting);
    gtk_widget_set_visible(GTK_WIDGET(self->fold), !is_presenting);
    gtk_widget_set_visible(GTK_WIDGET(self->choice), is_presenting);
    gtk_widget_set_size_request(GTK_WIDGET(self), is_presenting ? PRESENTED_WIDTH : WIDTH, -1);
}

void bt_chart_column_bind(BtChartColumn *self, const BtModels *models) {
    self->models = models;
    bt_goal_bar_bind(self->goal, models);
    bt_model_follow(models->solve, "notify::content", G_CALLBACK(arrange), self);
    g_object_bind_property(models->view, "chart", self->choice, "selected",
                           G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE);
    bt_model_follow(models->view, "notify::chart notify::presenting", G_CALLBACK(arrange), self);
    bt_model_follow(models->view, "changed", G_CALLBACK(follow), self);
    bt_model_follow(models->solve, "notify::steps notify::pinned notify::design",
                    G_CALLBACK(follow), self);
    bt_model_follow(models->player, "notify::shown notify::state", G_CALLBACK(follow), self);
}

static void on_folded(BtChartColumn *self) {
    self->is_unfolding = gtk_expander_get_expanded(self->fold);
    arrange(self);
}

/* Scrolls the unfolded chart into sight, once it has its room. */
static void on_resized(BtChartColumn *self, GtkAdjustment *scroll) {
    if (self->is_unfolding)
        gtk_adjustment_set_value(scroll, gtk_adjustment_get_upper(scroll));
    self->is_unfolding = false;
}

/* As its slider would. */
static void set_swept(BtChartColumn *self, const BtDesignState *design, double value) {
    BtEditor *editor = self->models->editor;
    const BtParameter *slider = bt_editor_find_parameter(editor, design->parameter);
    if (!slider)
        return;
    double step = bt_parameter_step(slider);
    BtSource *source = bt_editor_copy_source(editor);
    bt_source_set_parameter(source, slider->name,
                            CLAMP(step * round(value / step), design->min, design->max) + 0.0);
    bt_editor_commit(editor, source, BT_EDIT_DRAGGED, self);
}

static void on_level_picked(BtChartColumn *self, double x, double y) {
    const BtSolving *now = bt_solve_model_get(self->models->solve);
    bool is_swept = now->design && now->design->parameter;
    if (now->problem && !bt_problem_has_one_member(now->problem))
        bt_view_model_pick_level(self->models->view, is_swept ? y : x);
    if (is_swept)
        set_swept(self, now->design, x);
}

/* To the digits that were shown. */
static void on_limited(BtChartColumn *self, double limit) {
    BtShown text;
    bt_goal_bar_ask(self->goal, g_ascii_formatd(text.text, sizeof text.text, "%.3g", limit));
}

static void on_displacement_picked(BtChartColumn *self, double displacement) {
    double least = INFINITY;
    int nearest = 0;
    for (guint i = 0; self->path && i < self->path->len; i++) {
        double distance = fabs(g_array_index(self->path, BtChartPoint, i).x - displacement);
        if (distance < least) {
            least = distance;
            nearest = (int)i;
        }
    }
    bool is_last = self->path && nearest == (int)self->path->len - 1;
    bt_player_go_to(self->models->player, is_last ? G_MAXINT : nearest);
}

static void bt_chart_column_dispose(GObject *object) {
    clear_subject(&BT_CHART_COLUMN(object)->subject);
    g_clear_pointer(&BT_CHART_COLUMN(object)->path, g_array_unref);
    G_OBJECT_CLASS(bt_chart_column_parent_class)->dispose(object);
}

static void bt_chart_column_class_init(BtChartColumnClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = bt_chart_column_dispose;
    g_type_ensure(BT_TYPE_CHART_VIEW);
    g_type_ensure(BT_TYPE_GOAL_BAR);
    gtk_widget_class_set_template_from_resource(
        widget, "/org/bulktrace/BulkTrace/explorer/chart-column.ui");
    gtk_widget_class_bind_template_child(widget, BtChartColumn, hint);
    gtk_widget_class_bind_template_child(widget, BtChartColumn, list);
    gtk_widget_class_bind_template_child(widget, BtChartColumn, fold);
    gtk_widget_class_bind_template_child(widget, BtChartColumn, choice);
    gtk_widget_class_bind_template_child(widget, BtChartColumn, goal);
    gtk_widget_class_bind_template_callback(widget, on_limited);
    g_auto(GStrv) names = g_strsplit(BT_PLOT_NAMES, " ", -1);
    for (int plot = 0; plot < BT_N_PLOTS; plot++)
        gtk_widget_class_bind_template_child_full(widget, names[plot], false,
                                                  G_STRUCT_OFFSET(BtChartColumn, views) +
                                                      plot * (gssize)sizeof(BtChartView *));
    gtk_widget_class_bind_template_callback(widget, catch_up);
    gtk_widget_class_bind_template_callback(widget, on_folded);
    gtk_widget_class_bind_template_callback(widget, on_resized);
    gtk_widget_class_bind_template_callback(widget, on_level_picked);
    gtk_widget_class_bind_template_callback(widget, on_displacement_picked);
}

static void bt_chart_column_init(BtChartColumn *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    self->subject.c = NAN;
}
