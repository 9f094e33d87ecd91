#include "ui/export/sweep.h"

#include "core/design/sweep.h"
#include "core/problem/units.h"
#include "ui/charts/chart.h"

/* Scenes that are only measured. */
static const double SURVEY_DETAIL = 0.5;

bool bt_parameter_sweep_check(const BtSource *source, const char *name, GError **error) {
    BtParameter slider;
    if (bt_source_find_slider(source, name, &slider, NULL))
        return true;
    g_autoptr(GArray) parameters = bt_source_parameters(source);
    g_autoptr(GString) known = g_string_new("load, level, turn");
    for (guint i = 0; i < parameters->len; i++)
        if (g_array_index(parameters, BtParameter, i).is_number)
            g_string_append_printf(known, ", %s", g_array_index(parameters, BtParameter, i).name);
    return bt_fail(error, BT_ERROR_INPUT, "A movie cannot animate '%s'. It is none of %s.", name,
                   known->str);
}

static void release(void *result) {
    if (result)
        bt_result_unref(result);
}

static void on_point(G_GNUC_UNUSED BtSweepPoint *point, int done, int planned, void *data) {
    const BtExportJob *job = data;
    if (job->on_progress)
        job->on_progress(done, 2 * planned, job->data);
}

bool bt_parameter_sweep_solve(BtParameterSweep *sweep, const BtExportJob *job, int count,
                              GError **error) {
    BtSweepOptions options = {count,    BT_NO_MEMBERS, true, job->threads, job->cancellable,
                              on_point, (void *)job};
    g_autoptr(BtSweep) solved = bt_sweep_run(job->source, job->options.animate, &options, error);
    if (!solved)
        return false;
    *sweep = (BtParameterSweep){g_array_new(false, false, sizeof(double)),
                                g_ptr_array_new_with_free_func(release)};
    for (guint i = 0; i < solved->points->len; i++) {
        const BtSweepPoint *point = solved->points->pdata[i];
        g_array_append_vals(sweep->values, &point->value, 1);
        g_ptr_array_add(sweep->results, point->result ? bt_result_ref(point->result) : NULL);
    }
    return true;
}

void bt_parameter_sweep_clear(BtParameterSweep *sweep) {
    g_clear_pointer(&sweep->values, g_array_unref);
    g_clear_pointer(&sweep->results, g_ptr_array_unref);
}

static BtScene *survey(BtResult *result, const BtView *view, BtSceneBuilder *builder) {
    if (!result)
        return NULL;
    BtSceneRequest request = bt_scene_request_of_result(result, view);
    request.detail = SURVEY_DETAIL;
    return bt_scene_request_build(&request, builder);
}

void bt_parameter_sweep_settle(const BtParameterSweep *sweep, BtView *view, BtFigure *figure) {
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    double scale = view->scale, min = INFINITY, max = -INFINITY;
    for (guint i = 0; isnan(view->scale) && i < sweep->results->len; i++) {
        g_autoptr(BtScene) scene = survey(sweep->results->pdata[i], view, builder);
        scale = scene ? fmin(scale, scene->options.magnification) : scale;
    }
    view->scale = scale;
    if (figure->scene)
        view->arrangement = figure->scene->options.arrangement;
    BtCamera all = figure->camera;
    for (guint i = 0; i < sweep->results->len; i++) {
        g_autoptr(BtScene) scene = survey(sweep->results->pdata[i], view, builder);
        if (!scene)
            continue;
        BtCamera own = all;
        bt_camera_fit(&own, scene);
        if (min > max)
            all = own;
        bt_camera_include(&all, &own);
        min = fmin(min, scene->min);
        max = fmax(max, scene->max);
    }
    if (!view->viewpoint.is_placed)
        figure->camera = all;
    if (isnan(view->min)) {
        figure->look.min = min;
        figure->look.max = max;
    }
}

GPtrArray *bt_parameter_sweep_plot(const BtParameterSweep *sweep, const BtResult *posed,
                                   const char *name) {
    const BtProblem *problem = posed->solution->problem;
    bool of_stress = posed->singular_points->len == 0 && !bt_problem_is_soap(problem);
    BtShown title = of_stress
                        ? bt_label_with_unit(problem, "Largest stress", BT_QUANTITY_STRESS)
                        : bt_label_with_unit(problem, "Largest displacement", BT_QUANTITY_LENGTH);
    GPtrArray *charts = bt_charts_new();
    BtSeries *series = bt_chart_add_series(bt_charts_add(charts, title.text, name), NULL,
                                           BT_SERIES_LINE | BT_SERIES_DOTS);
    for (guint i = 0; i < sweep->results->len; i++) {
        const BtResult *result = sweep->results->pdata[i];
        if (!result || result->failure)
            bt_series_break(series);
        else
            bt_series_add(series, g_array_index(sweep->values, double, i),
                          of_stress ? result->summary.max_von_mises
                                    : result->summary.max_displacement);
    }
    return charts;
}
