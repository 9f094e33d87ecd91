#include "ui/report/report-window.h"

#include "ui/explorer/chart-view.h"
#include "ui/form/wording.h"
#include "ui/widgets/notice.h"

typedef struct {
    BtReportRequest request;
    BtSource *source;
    GApplication *application; /* held, so that the process outlives the thread */
} Run;

struct _BtReportWindow {
    AdwWindow parent;
    GtkWidget *settings, *save;
    GtkSpinButton *order, *refinements;
    GtkLabel *explanation;
    GtkProgressBar *progress;
    BtNotice *notice;
    BtChartView *charts;
    AdwBin *table;
    BtEditor *editor;
    BtReportKind kind;
    Run *run; /* borrowed from its task; NULL if none is current */
    guint timer;
    BtReport *report;
};

G_DEFINE_FINAL_TYPE(BtReportWindow, bt_report_window, ADW_TYPE_WINDOW)

static guint finished_signal;

static const struct {
    const char *title, *explanation;
} kinds[] = {
    [BT_REPORT_STUDY] = {"Convergence Study",
                         "Each order is solved on meshes that halve in size, and compared with a "
                         "finer solution. The slope of a line is its rate of convergence."},
    [BT_REPORT_CROSS_CHECK] = {"Cross-Check with Surface FEM",
                               "The classical method meshes and solves chosen level sets one at a "
                               "time. Its results should lie on those of the one bulk solve."},
};

static GtkWidget *make_table(const GPtrArray *rows) {
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 28, "row-spacing", 2, "halign",
                                 GTK_ALIGN_CENTER, NULL);
    for (guint row = 0; row < rows->len; row++) {
        char **cells = rows->pdata[row];
        for (int column = 0; cells[column]; column++) {
            GtkWidget *label =
                g_object_new(GTK_TYPE_LABEL, "label", cells[column], "xalign", 1.0, NULL);
            gtk_widget_add_css_class(label, row == 0 ? "heading" : "numeric");
            gtk_grid_attach(grid, label, column, (int)row, 1, 1);
        }
    }
    return GTK_WIDGET(grid);
}

/* The first study chooses its own orders and meshes. */
static void show_settings(BtReportWindow *self, const BtStudy *study) {
    int highest_order = 0, n_meshes = 0;
    for (guint i = 0; i < study->runs->len; i++) {
        int order = g_array_index(study->runs, BtStudyRun, i).order;
        highest_order = MAX(highest_order, order);
        n_meshes += order == g_array_index(study->runs, BtStudyRun, 0).order;
    }
    gtk_spin_button_set_value(self->order, highest_order);
    gtk_spin_button_set_value(self->refinements, n_meshes - 1);
}

static void show_report(BtReportWindow *self, BtReport *report, const GError *error) {
    g_clear_pointer(&self->report, bt_report_free);
    self->report = report;
    if (report && report->study)
        show_settings(self, report->study);
    g_autofree char *message = error ? bt_word_message(error->message) : NULL;
    bt_notice_show(self->notice, BT_NOTICE_FAILURE, message);
    bt_chart_view_set_charts(self->charts, report ? report->charts : NULL);
    adw_bin_set_child(self->table, report ? make_table(report->table) : NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->progress), self->run != NULL);
    gtk_widget_set_sensitive(self->save, report != NULL);
}

static void stop(BtReportWindow *self) {
    if (self->run)
        g_cancellable_cancel(self->run->request.cancellable);
    self->run = NULL;
    g_clear_handle_id(&self->timer, g_source_remove);
}

static void work(GTask *task, void *window, void *data, GCancellable *cancellable) {
    (void)window, (void)cancellable;
    Run *run = data;
    GError *error = NULL;
    BtReport *report = bt_report_new(&run->request, &error);
    if (report)
        g_task_return_pointer(task, report, (GDestroyNotify)bt_report_free);
    else
        g_task_return_error(task, error);
}

static void on_done(GObject *unused, GAsyncResult *result, void *data) {
    (void)unused;
    g_autoptr(BtReportWindow) self = data;
    Run *run = g_task_get_task_data(G_TASK(result));
    g_autoptr(GError) error = NULL;
    g_autoptr(BtReport) report = g_task_propagate_pointer(G_TASK(result), &error);
    if (run == self->run) {
        stop(self);
        show_report(self, g_steal_pointer(&report), error);
        g_signal_emit(self, finished_signal, 0);
    }
    g_application_release(run->application);
    g_object_unref(run->request.cancellable);
    bt_source_free(run->source);
    g_free(run);
}

static gboolean show_progress(void *data) {
    BtReportWindow *self = data;
    gtk_progress_bar_set_fraction(self->progress,
                                  g_atomic_int_get(&self->run->request.percent_done) / 100.0);
    return G_SOURCE_CONTINUE;
}

static void start(BtReportWindow *self, int highest_order, int refinements) {
    stop(self);
    Run *run = self->run = g_new0(Run, 1);
    run->source = bt_editor_copy_source(self->editor);
    run->application = g_application_get_default();
    run->request = (BtReportRequest){
        .kind = self->kind,
        .source = run->source,
        .highest_order = highest_order,
        .refinements = refinements,
        .cancellable = g_cancellable_new(),
    };
    g_application_hold(run->application);
    show_report(self, NULL, NULL);
    self->timer = g_timeout_add(100, show_progress, self);
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_done, g_object_ref(self));
    g_task_set_task_data(task, run, NULL);
    g_task_run_in_thread(task, work);
}

static void on_start(BtReportWindow *self) {
    start(self, gtk_spin_button_get_value_as_int(self->order),
          gtk_spin_button_get_value_as_int(self->refinements));
}

BtReportWindow *bt_report_window_new(GtkWindow *parent, BtEditor *editor, BtReportKind kind) {
    BtReportWindow *self =
        g_object_new(BT_TYPE_REPORT_WINDOW, "transient-for", parent, "application",
                     gtk_window_get_application(parent), "title", kinds[kind].title, NULL);
    self->editor = g_object_ref(editor);
    self->kind = kind;
    bool spatial = bt_editor_get_dimension(editor) == 3;
    gtk_spin_button_set_value(self->order, spatial ? 3 : 4);
    gtk_spin_button_set_value(self->refinements, spatial ? 2 : 3);
    gtk_widget_set_visible(self->settings, kind == BT_REPORT_STUDY);
    gtk_label_set_text(self->explanation, kinds[kind].explanation);
    start(self, 0, -1);
    gtk_window_present(GTK_WINDOW(self));
    return self;
}

bool bt_report_window_is_running(BtReportWindow *self) {
    return self->run != NULL;
}

const BtReport *bt_report_window_get_report(BtReportWindow *self) {
    return self->report;
}

/* A run holds a reference, so closing is the time to cancel it, not disposal. */
static void bt_report_window_unmap(GtkWidget *widget) {
    BtReportWindow *self = BT_REPORT_WINDOW(widget);
    GTK_WIDGET_CLASS(bt_report_window_parent_class)->unmap(widget);
    stop(self);
    g_signal_emit(self, finished_signal, 0);
}

static void bt_report_window_finalize(GObject *object) {
    BtReportWindow *self = BT_REPORT_WINDOW(object);
    g_clear_pointer(&self->report, bt_report_free);
    g_clear_object(&self->editor);
    G_OBJECT_CLASS(bt_report_window_parent_class)->finalize(object);
}

static void bt_report_window_class_init(BtReportWindowClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = bt_report_window_finalize;
    widget->unmap = bt_report_window_unmap;
    finished_signal = g_signal_new("finished", BT_TYPE_REPORT_WINDOW, G_SIGNAL_RUN_LAST, 0, NULL,
                                   NULL, NULL, G_TYPE_NONE, 0);
    g_type_ensure(BT_TYPE_CHART_VIEW);
    gtk_widget_class_set_template_from_resource(widget, BT_UI "report/report-window.ui");
    gtk_widget_class_bind_template_child(widget, BtReportWindow, settings);
    gtk_widget_class_bind_template_child(widget, BtReportWindow, save);
    gtk_widget_class_bind_template_child(widget, BtReportWindow, order);
    gtk_widget_class_bind_template_child(widget, BtReportWindow, refinements);
    gtk_widget_class_bind_template_child(widget, BtReportWindow, explanation);
    gtk_widget_class_bind_template_child(widget, BtReportWindow, progress);
    gtk_widget_class_bind_template_child(widget, BtReportWindow, notice);
    gtk_widget_class_bind_template_child(widget, BtReportWindow, charts);
    gtk_widget_class_bind_template_child(widget, BtReportWindow, table);
    gtk_widget_class_bind_template_callback(widget, on_start);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void bt_report_window_init(BtReportWindow *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
