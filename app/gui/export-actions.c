/* Exports. All but a report's are written on another thread. */
#include "app/gui/actions.h"
#include "core/io/vtu.h"
#include "ui/charts/plots.h"
#include "ui/export/figure-file.h"
#include "ui/export/movie.h"
#include "ui/export/surface.h"
#include "ui/window/export-dialog.h"

enum { PICTURE_PIXELS = 2000, PROGRESS_MS = 300 };

static bool write_bulk(const BtExportJob *job, const char *path, GError **error) {
    return bt_vtu_write(job->request.result->solution, path, error);
}

static bool write_levels(const BtExportJob *job, const char *path, GError **error) {
    return bt_vtu_write_levels(job->request.result->solution, NULL, 0, path, error);
}

static bool write_steps(const BtExportJob *job, const char *path, GError **error) {
    return bt_pvd_write(job->request.result->steps, path, error);
}

static bool write_named_figure(const BtExportJob *job, const char *path, GError **error) {
    return bt_export_check_figure(path, error) && bt_export_figure(job, path, error);
}

typedef enum {
    CLIPBOARD,
    PNG,
    FIGURE,
    MOVIE,
    FRAMES,
    TABLE,
    CHAINS,
    SURFACE,
    BULK,
    LEVELS,
    STEPS
} ExportKind;

static BtExportWriter *const writers[] = {
    [PNG] = bt_export_figure,      [FIGURE] = write_named_figure,   [MOVIE] = bt_export_movie,
    [FRAMES] = bt_export_steps,    [TABLE] = bt_export_chart_table, [CHAINS] = bt_export_chains,
    [BULK] = write_bulk,           [LEVELS] = write_levels,         [STEPS] = write_steps,
    [SURFACE] = bt_export_surface,
};

typedef struct {
    BtSession *session;
    ExportKind kind;
    char *path; /* NULL for the clipboard */
    BtExportJob *job;
    GBytes *png; /* for the clipboard */
    int percent; /* of a movie; atomic */
    guint timer;
} Export;

/* The view may still be of the problem before the last edit. */
static BtExportJob *new_job(BtSession *session) {
    BtExplorer *explorer = session->parts->explorer;
    BtSceneRequest request = bt_explorer_get_request(explorer);
    const BtSource *shown = bt_session_get_solving(session)->source;
    g_autoptr(BtSource) source =
        bt_source_copy(shown ? shown : bt_editor_get_source(session->models.editor));
    bt_source_set_path(source, bt_document_get_path(session->document));
    BtExportJob *job =
        bt_export_job_new(&request, &bt_view_model_get(session->models.view)->exports, source);
    bt_explorer_get_size(explorer, &job->width, &job->height);
    job->across = PICTURE_PIXELS;
    bt_export_job_set_design(job, bt_session_get_solving(session)->design);
    return job;
}

static void announce(BtSession *session, const char *path) {
    g_autofree char *name = path ? g_filename_display_basename(path) : NULL;
    g_autofree char *text = path ? g_strdup_printf("Exported “%s”", name) : g_strdup("Copied");
    bt_notice_show(session->parts->alert, BT_NOTICE_FAILURE, NULL);
    bt_window_toast(session->window, text);
}

static void work(GTask *task, G_GNUC_UNUSED void *source, void *data,
                 G_GNUC_UNUSED GCancellable *cancellable) {
    Export *export = data;
    GError *error = NULL;
    if (export->kind == CLIPBOARD)
        export->png = bt_export_png(export->job, &error);
    else
        writers[export->kind](export->job, export->path, &error);
    if (error)
        g_task_return_error(task, error);
    else
        g_task_return_boolean(task, true);
}

static void on_written(G_GNUC_UNUSED GObject *source, GAsyncResult *result, void *data) {
    g_autofree Export *export = data;
    BtSession *session = export->session;
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) png = export->png;
    g_task_propagate_boolean(G_TASK(result), &error);
    g_clear_handle_id(&export->timer, g_source_remove);
    session->exporting = NULL;
    if (png && session->window) {
        g_autoptr(GdkContentProvider) content =
            gdk_content_provider_new_for_bytes("image/png", png);
        gdk_clipboard_set_content(gtk_widget_get_clipboard(GTK_WIDGET(session->window)), content);
    }
    bool is_cancelled = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    if (!error && session->window)
        announce(session, export->path);
    else if (is_cancelled && session->window)
        bt_notice_show(session->parts->alert, BT_NOTICE_FAILURE, NULL);
    bt_export_job_free(export->job);
    g_free(export->path);
    bt_actions_release(session, is_cancelled ? NULL : error);
}

static void note_progress(int done, int total, void *export) {
    g_atomic_int_set(&((Export *)export)->percent, 100 * done / total);
}

static gboolean show_progress(void *data) {
    Export *export = data;
    g_autofree char *text =
        g_strdup_printf("Making the movie: %d %%", g_atomic_int_get(&export->percent));
    if (export->session->window)
        bt_notice_reword(export->session->parts->alert, text);
    return G_SOURCE_CONTINUE;
}

static void follow_progress(Export *export) {
    bt_notice_show(export->session->parts->alert, BT_NOTICE_OFFER, "Making the movie");
    bt_notice_add_button(export->session->parts->alert, "Stop", "app.cancel");
    export->job->on_progress = note_progress;
    export->job->data = export;
    export->timer = g_timeout_add(PROGRESS_MS, show_progress, export);
}

static void start(BtCall *call, BtExportJob *job) {
    Export *export = g_new(Export, 1);
    *export = (Export){call->session, call->action->variant, g_strdup(call->text), .job = job};
    call->session->exporting = job->cancellable;
    if (export->kind == MOVIE)
        follow_progress(export);
    bt_actions_hold(call->session);
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_written, export);
    g_task_set_task_data(task, export, NULL);
    g_task_run_in_thread(task, work);
}

static void export_view(BtCall *call) {
    start(call, new_job(call->session));
}

static void export_vtk(BtCall *call) {
    BtSession *session = call->session;
    BtResult *result = call->action->variant == STEPS
                           ? bt_session_get_solving(session)->whole
                           : bt_player_get_state(session->models.player).result;
    if (!result) {
        const char *cause = bt_session_get_solving(session)->failure;
        g_set_error(&call->error, BT_ERROR, BT_ERROR_INPUT, "There is no result to export%s%s",
                    cause ? ": " : ".", cause ? cause : "");
        return;
    }
    BtView view = bt_view_default();
    BtSceneRequest request = bt_scene_request_of_result(result, &view);
    start(call, bt_export_job_new(&request, &(BtExportOptions){0},
                                  bt_editor_get_source(session->models.editor)));
}

static void export_report(BtCall *call) {
    const BtReport *report =
        call->session->report ? bt_report_window_get_report(call->session->report) : NULL;
    if (!report)
        g_set_error(&call->error, BT_ERROR, BT_ERROR_INPUT,
                    "There is no finished study or cross-check to export.");
    else if (bt_report_write(report, call->text, &call->error))
        announce(call->session, call->text);
}

static void open_dialog(BtCall *call) {
    BtSession *session = call->session;
    bt_export_dialog_open(GTK_WINDOW(session->window), new_job(session), session->models.view,
                          call->action->variant == MOVIE);
}

static void choose_chains(BtCall *call) {
    BtViewModel *view = call->session->models.view;
    if (bt_view_model_set_option(view, "paper", call->text, &call->error))
        bt_actions_run(call->session, "choose",
                       bt_view_model_get(view)->exports.paper == BT_PAPER_POSTER
                           ? "export-chains"
                           : "export-chains pdf");
}

static BtNeed shown(G_GNUC_UNUSED const BtExportOptions *options) {
    return BT_NEED_SHOWN;
}

static BtNeed sketches(G_GNUC_UNUSED const BtExportOptions *options) {
    return BT_NEED_SKETCHES;
}

static BtNeed all(G_GNUC_UNUSED const BtExportOptions *options) {
    return BT_NEED_ALL;
}

static BtNeed pictured(const BtExportOptions *options) {
    bool has_path = options->content == BT_CONTENT_CHARTS ||
                    options->content == BT_CONTENT_CHART + BT_PLOT_LOAD;
    return has_path ? BT_NEED_ALL : BT_NEED_SHOWN;
}

static BtNeed animated(const BtExportOptions *options) {
    return !*options->animate || g_str_equal(options->animate, "load") ? BT_NEED_ALL
                                                                       : BT_NEED_SHOWN;
}

/* clang-format off */
const BtAction bt_export_actions[] = {
    {"picture", open_dialog, BT_WAIT_PICTURE, .variant = FIGURE, .needs = shown},
    {"movie", open_dialog, BT_WAIT_RESULT, .variant = MOVIE, .needs = sketches},
    {"chains", choose_chains, BT_WAIT_NEVER, .takes_text = true},
    {"copy-picture", export_view, BT_WAIT_PICTURE, .variant = CLIPBOARD, .needs = pictured},
    {"export-png", export_view, BT_WAIT_PICTURE, true, PNG, {"Picture", "png", true},
     .needs = pictured},
    {"export-figure", export_view, BT_WAIT_PICTURE, true, FIGURE, {"Picture", "png svg pdf", true},
     .needs = pictured},
    {"export-movie", export_view, BT_WAIT_RESULT, true, MOVIE, {"Movie", "gif mp4 html", true},
     .needs = animated},
    {"export-frames", export_view, BT_WAIT_RESULT, true, FRAMES, {"Frames", "png", true},
     .needs = all},
    {"export-csv", export_view, BT_WAIT_RESULT, true, TABLE, {"Charts", "csv", true},
     .needs = all},
    {"export-chains", export_view, BT_WAIT_RESULT, true, CHAINS,
     .file = {"Chain Sheet", "pdf svg", true}},
    {"export-surface", export_view, BT_WAIT_RESULT, true, SURFACE, {"Surface", "glb obj stl", true},
     .needs = shown},
    {"export-vtu", export_vtk, BT_WAIT_RESULT, true, BULK, {"Bulk Mesh", "vtu", true},
     .needs = shown},
    {"export-levels-vtu", export_vtk, BT_WAIT_RESULT, true, LEVELS, {"Level Sets", "vtu", true},
     .needs = shown},
    {"export-pvd", export_vtk, BT_WAIT_RESULT, true, STEPS, {"Load Steps", "pvd", true},
     .needs = all},
    {"export-report", export_report, BT_WAIT_REPORT, true, 0,
     .file = {"Report", "png svg pdf csv", true}},
    {0},
};
/* clang-format on */
