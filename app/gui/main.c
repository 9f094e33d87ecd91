/* The program that `bulktrace` becomes for the window, and for a command that draws a picture. */
#include "app/cli/cli.h"
#include "app/cli/terminal.h"
#include "app/gui/application.h"
#include "app/gui/worker.h"
#include "core/io/surface-file.h"
#include "core/results/level.h"
#include "ui/charts/plots.h"
#include "ui/export/figure-file.h"
#include "ui/export/movie.h"
#include "ui/export/surface.h"

static bool check(const BtPictureRequest *request, GError **error) {
    BtView view = bt_view_default();
    BtExportOptions options = {0};
    return bt_export_options_load(request->source, &view, &options, error) &&
           bt_view_check(&view, request->problem, error) &&
           bt_plot_check_profile(request->problem, view.profile.text, error) &&
           (!request->figure || bt_export_check_figure(request->figure, error)) &&
           (!request->surface ||
            bt_surface_check(request->surface, request->problem->dimension, error)) &&
           (!request->movie ||
            bt_export_check_movie(&options, request->source, request->problem->dimension,
                                  request->movie, error));
}

static void show_progress(int done, int total, G_GNUC_UNUSED void *data) {
    bt_terminal_show_progress("Making the movie", done, total);
}

static bool check_level(const BtResult *result, double c, GError **error) {
    BtLevel level;
    return isnan(c) || bt_level_evaluate(result->solution, c, &level, error);
}

/* As the window would have it. */
static BtDesignState *gather_design(const BtPictureRequest *request) {
    BtDesignState *design = bt_design_state_new(NULL);
    if (request->sweep)
        bt_design_state_begin_sweep(design, request->source, request->sweep->parameter);
    for (guint i = 0; request->sweep && i < request->sweep->points->len; i++)
        bt_design_state_add_point(design, request->sweep->points->pdata[i]);
    bt_design_state_set_goal(design, request->goal);
    return design;
}

static bool draw_result(BtResult *result, const BtPictureRequest *request, GError **error) {
    BtView view = bt_view_default();
    BtExportOptions options = {0};
    bt_export_options_load(request->source, &view, &options, NULL);
    BtSceneRequest scene = bt_scene_request_of_result(result, &view);
    g_autoptr(BtDesignState) design = gather_design(request);
    g_autoptr(GArray) swept = bt_design_list_swept(design);
    scene.swept = swept;
    scene.swept_name = design->parameter;
    g_autoptr(BtExportJob) job = bt_export_job_new(&scene, &options, request->source);
    bt_export_job_set_design(job, design);
    job->threads = request->threads;
    job->on_progress = show_progress;
    g_set_object(&job->cancellable, request->cancellable);
    bool ok = check_level(result, view.level, error) &&
              (!request->png || bt_export_figure(job, request->png, error)) &&
              (!request->figure || bt_export_figure(job, request->figure, error)) &&
              (!request->surface || bt_export_surface_at(job, request->levels, request->n_levels,
                                                         request->surface, error)) &&
              (!request->movie || bt_export_movie(job, request->movie, error));
    bt_terminal_hide_progress();
    return ok;
}

static bool draw_study(const BtStudy *study, const BtPictureRequest *request, GError **error) {
    BtView view = bt_view_default();
    BtExportOptions options = {0};
    bt_export_options_load(request->source, &view, &options, NULL);
    g_autoptr(GPtrArray) charts = bt_plot_study(study);
    g_autofree char *text = bt_source_to_text(request->source);
    return (!request->png || bt_export_charts(charts, &options, text, request->png, error)) &&
           (!request->figure || bt_export_charts(charts, &options, text, request->figure, error));
}

int main(int argc, char **argv) {
    if (bt_cli_accepts(argc, argv))
        return bt_cli_run(argc, argv, &(BtPictureHooks){check, draw_result, draw_study});
    int status = bt_application_run(argc, argv);
    if (bt_worker_any_left_behind()) {
        fflush(NULL);
        _Exit(status);
    }
    return status;
}
