/* Scenes, exports and reports, made at the same time and beside the worker, as in the window.
 * It needs no display, and is meant for ThreadSanitizer. */
#include "app/gui/worker.h"
#include "core/io/vtu.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"
#include "ui/explorer/scene-worker.h"
#include "ui/export/figure-file.h"
#include "ui/export/movie.h"
#include "ui/report/report.h"

enum { STEPS = 3 };

typedef struct {
    BtWorker *worker;
    BtSceneWorker *scenes;
    BtSource *source;
    BtResult *steps[STEPS]; /* of the solve under way */
    BtResult *result;       /* the latest */
    BtSolution *last_built; /* of the latest scene; only compared */
    int pending;            /* solves, exports and reports under way */
    bool is_building;
} Session;

static BtSceneRequest request_for(BtSolution *shown, BtResult *result) {
    BtSceneRequest request = {.problem = shown->problem,
                              .shown = shown,
                              .last = result ? result->solution : shown,
                              .result = result,
                              .view = bt_view_default(),
                              .detail = 1};
    request.view.level = 0.05;
    return request;
}

static void show(Session *session, BtSolution *step, BtResult *result) {
    BtSceneRequest request = request_for(step, result);
    session->is_building = true;
    bt_scene_worker_request(session->scenes, &request);
}

static void on_scenery(const BtScenery *scenery, void *data) {
    Session *session = data;
    g_assert_true(scenery->has_level);
    g_assert_cmpfloat(scenery->level.c, ==, 0.05);
    g_assert_cmpuint(scenery->scene->shapes[BT_ROLE_LEVELS].vertices->len, >, 0);
    g_assert_cmpfloat(scenery->reference->max, >, 0);
    session->last_built = scenery->scene->solution;
    session->is_building = !scenery->is_latest;
}

static void on_surveyed(BtProblem *problem, BtGeometry *geometry, void *data) {
    (void)problem, (void)geometry, (void)data;
}

static void on_progress(BtProgress progress, void *data) {
    (void)progress, (void)data;
}

static void on_result(BtResult *so_far, void *session) {
    show(session, so_far->solution, so_far);
}

/* The last step comes first, and then each earlier one as a job of its own. */
static void on_finished(BtResult *result, const GError *error, void *data) {
    Session *session = data;
    g_assert_no_error(error);
    session->steps[result->step - 1] = bt_result_ref(result);
    if (result->step > 1) {
        bt_worker_start(session->worker,
                        (BtWorkerJob){bt_source_copy(session->source), .threads = 1,
                                      .earlier_step = result->step - 1});
        return;
    }
    g_clear_pointer(&session->result, bt_result_unref);
    session->result = bt_result_join_steps(session->steps[STEPS - 1], session->steps);
    for (int i = 0; i < STEPS; i++)
        bt_result_unref(session->steps[i]);
    session->pending--;
}

static void start_solve(Session *session) {
    session->pending++;
    bt_worker_start(session->worker,
                    (BtWorkerJob){bt_source_copy(session->source), .steps = STEPS, .threads = 1});
}

static void wait_for_all(Session *session) {
    while (session->pending > 0 || session->is_building)
        g_main_context_iteration(NULL, true);
}

/* Leaves a result, and the worker solving again from it and on its mesh. */
static void set_up(Session *session, const void *unused) {
    (void)unused;
    session->source = bt_source_new_from_file(BT_TEST_PROBLEMS "/case1.btrace", NULL);
    bt_source_set(session->source, "mesh", "tolerance", "1e-3");
    session->scenes = bt_scene_worker_new(on_scenery, session);
    session->worker = bt_worker_new(
        &(BtWorkerListener){on_surveyed, on_progress, on_result, on_finished, session});
    start_solve(session);
    wait_for_all(session);
    bt_source_set(session->source, "load", "fy", "-120");
    start_solve(session);
}

static void tear_down(Session *session, const void *unused) {
    (void)unused;
    wait_for_all(session);
    bt_worker_free(session->worker);
    bt_scene_worker_free(session->scenes);
    bt_result_unref(session->result);
    bt_source_free(session->source);
}

static void on_task_done(GObject *unused, GAsyncResult *task, void *data) {
    (void)unused;
    Session *session = data;
    g_autoptr(GError) error = NULL;
    g_task_propagate_boolean(G_TASK(task), &error);
    g_assert_no_error(error);
    session->pending--;
}

static GTask *task_new(Session *session) {
    session->pending++;
    return g_task_new(NULL, NULL, on_task_done, session);
}

static void start_thread(Session *session, GTaskThreadFunc work, void *data) {
    g_autoptr(GTask) task = task_new(session);
    g_task_set_task_data(task, data, NULL);
    g_task_run_in_thread(task, work);
}

static void test_scenes(Session *session, const void *unused) {
    (void)unused;
    for (int round = 0; round < 20 || session->pending > 0; round++) {
        /* All but the first request come while a scene is being built. */
        for (int step = 0; step < STEPS; step++)
            show(session, session->result->steps->pdata[step], session->result);
        g_main_context_iteration(NULL, true);
    }
    show(session, session->result->steps->pdata[0], session->result);
    wait_for_all(session);
    g_assert_true(session->last_built == session->result->steps->pdata[0]);
}

typedef struct {
    BtExportWriter *write;
    const char *name;
    BtExportJob *job;
} ExportRun;

static void write_export(GTask *task, void *unused, void *data, GCancellable *cancellable) {
    (void)unused, (void)cancellable;
    const ExportRun *run = data;
    g_autofree char *path = bt_test_path(run->name);
    g_assert_true(run->write(run->job, path, NULL));
    g_task_return_boolean(task, true);
}

static void write_vtk(GTask *task, void *unused, void *data, GCancellable *cancellable) {
    (void)unused, (void)cancellable;
    const BtResult *result = data;
    g_autofree char *steps = bt_test_path("steps.pvd"), *levels = bt_test_path("levels.vtu");
    g_assert_true(bt_pvd_write(result->steps, steps, NULL));
    g_assert_true(bt_vtu_write_levels(result->solution, NULL, 0, levels, NULL));
    g_task_return_boolean(task, true);
}

static void assert_file_has(const char *name, const char *words) {
    g_autofree char *path = bt_test_path(name), *text = bt_test_read(path);
    g_assert_nonnull(strstr(text, words));
}

static void test_exports(Session *session, const void *unused) {
    (void)unused;
    g_autoptr(BtResult) exported = bt_result_ref(session->result);
    BtSceneRequest request = request_for(exported->solution, exported);
    BtExportOptions options = {.width = 320, .seconds = 0.2, .animate = "level"};
    g_autoptr(BtExportJob) job = bt_export_job_new(&request, &options, session->source);
    ExportRun runs[] = {{bt_export_steps, "frame.png", job},
                        {bt_export_chart_table, "charts.csv", job},
                        {bt_export_chains, "chains.svg", job},
                        {bt_export_figure, "figure.pdf", job},
                        {bt_export_movie, "movie.gif", job}};
    for (size_t i = 0; i < G_N_ELEMENTS(runs); i++)
        start_thread(session, write_export, &runs[i]);
    start_thread(session, write_vtk, exported);
    show(session, exported->solution, exported);
    wait_for_all(session);
    assert_file_has("frame-003.png", "PNG");
    assert_file_has("movie.gif", "GIF89a");
    assert_file_has("charts.csv", ",");
    assert_file_has("chains.svg", "</svg>");
    assert_file_has("steps.pvd", "steps-0003.vtu");
    assert_file_has("levels.vtu", "<VTKFile");
}

typedef struct {
    BtReportRequest request;
    BtReport *report;
} ReportRun;

static void make_report(GTask *task, void *unused, void *data, GCancellable *cancellable) {
    (void)unused, (void)cancellable;
    ReportRun *run = data;
    run->report = bt_report_new(&run->request, NULL);
    g_task_return_boolean(task, true);
}

static void test_reports(Session *session, const void *unused) {
    (void)unused;
    ReportRun study = {
        .request = {BT_REPORT_STUDY, session->source, .highest_order = 1, .refinements = 1}};
    ReportRun check = {.request = {.kind = BT_REPORT_CROSS_CHECK, .source = session->source}};
    start_thread(session, make_report, &study);
    start_thread(session, make_report, &check);
    g_assert_cmpint(g_atomic_int_get(&study.request.percent_done), <=, 100);
    wait_for_all(session);
    g_autoptr(BtReport) studied = study.report;
    g_autoptr(BtReport) checked = check.report;
    g_assert_cmpuint(studied->study->runs->len, >, 0);
    char **energies = checked->table->pdata[1];
    for (int method = 1; method <= 2; method++)
        bt_assert_close(g_ascii_strtod(energies[method], NULL), session->result->summary.energy,
                        2e-3);
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add("/threads/scenes", Session, NULL, set_up, test_scenes, tear_down);
    g_test_add("/threads/exports", Session, NULL, set_up, test_exports, tear_down);
    g_test_add("/threads/reports", Session, NULL, set_up, test_reports, tear_down);
    return g_test_run();
}
