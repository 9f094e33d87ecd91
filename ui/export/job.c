#include "ui/export/job.h"

#include "core/scene/playback.h"
#include "core/scene/sampling.h"
#include "ui/charts/plots.h"
#include "ui/export/chain-sheet.h"

enum { PICTURE_PIXELS = 1600 };

BtExportJob *bt_export_job_new(const BtSceneRequest *request, const BtExportOptions *options,
                               const BtSource *source) {
    BtExportJob *job = g_new(BtExportJob, 1);
    *job = (BtExportJob){bt_scene_request_copy(request),
                         *options,
                         bt_source_copy(source),
                         BT_FIGURE_WIDTH,
                         BT_FIGURE_HEIGHT,
                         PICTURE_PIXELS,
                         .cancellable = g_cancellable_new()};
    bt_export_options_store(job->source, request->problem, request->view, options);
    return job;
}

void bt_export_job_set_design(BtExportJob *job, BtDesignState *design) {
    g_clear_pointer(&job->design, bt_design_state_unref);
    job->design = design ? bt_design_state_ref(design) : NULL;
}

void bt_export_job_free(BtExportJob *job) {
    bt_export_job_set_design(job, NULL);
    bt_scene_request_clear(&job->request);
    bt_source_free(job->source);
    g_object_unref(job->cancellable);
    g_free(job);
}

static void clear_swept(void *swept) {
    bt_result_unref(((BtSweptResult *)swept)->result);
}

GArray *bt_design_list_swept(const BtDesignState *design) {
    g_autoptr(GArray) swept = g_array_new(false, false, sizeof(BtSweptResult));
    g_array_set_clear_func(swept, clear_swept);
    for (guint i = 0; design && i < design->points->len; i++) {
        const BtSweepPoint *point = design->points->pdata[i];
        if (point->result && !point->failure)
            g_array_append_vals(swept, &(BtSweptResult){point->value, bt_result_ref(point->result)},
                                1);
    }
    return swept->len > 0 ? g_steal_pointer(&swept) : NULL;
}

bool bt_export_job_require_result(const BtExportJob *job, GError **error) {
    return job->request.result ||
           bt_fail(error, BT_ERROR_INPUT, "There is no result to export. Solve first.");
}

static GPtrArray *plot(const BtExportJob *job, unsigned plots) {
    const BtSceneRequest *request = &job->request;
    g_autoptr(BtSolution) step =
        request->view.step == BT_AUTOMATIC
            ? bt_solution_ref(request->shown)
            : bt_playback_between(request->result->steps, request->view.step);
    double swept = NAN;
    if (job->design && job->design->parameter)
        bt_source_evaluate(job->source, job->design->parameter, &swept, NULL);
    BtPlotSubject subject = {request->result,
                             request->pinned,
                             step,
                             bt_scene_request_options(request).field,
                             request->view.level,
                             NULL,
                             request->view.profile,
                             job->design,
                             swept};
    return bt_plot_result(&subject, plots);
}

GPtrArray *bt_export_job_charts(const BtExportJob *job) {
    int content = job->options.content;
    return plot(job, content >= BT_CONTENT_CHART ? 1U << (content - BT_CONTENT_CHART)
                                                 : BT_ALL_PLOTS & ~(1U << BT_PLOT_NEWTON));
}

bool bt_export_chart_table(const BtExportJob *job, const char *path, GError **error) {
    if (!bt_export_job_require_result(job, error))
        return false;
    g_autoptr(GPtrArray) charts = plot(job, BT_ALL_PLOTS);
    return bt_charts_write_csv(charts, path, error);
}

bool bt_export_chains(const BtExportJob *job, const char *path, GError **error) {
    if (!bt_export_job_require_result(job, error))
        return false;
    const BtSceneRequest *request = &job->request;
    bool is_picked = !isnan(request->view.level);
    int discrete = request->problem->levelset.discrete;
    int count = is_picked      ? 1
                : discrete > 0 ? discrete
                               : bt_scene_request_options(request).n_levels;
    double min, max;
    bt_solution_level_range(request->last, &min, &max);
    g_autofree double *levels = g_new(double, count + 1);
    for (int i = 0; i < count; i++)
        levels[i] = is_picked ? request->view.level : bt_level_spaced(min, max, i, count);
    return bt_chain_sheet_write(request->last, levels, count, job->options.paper, path, error);
}
