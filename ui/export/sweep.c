#include "ui/export/sweep.h"

#include "core/problem/units.h"
#include "core/solver/solver.h"
#include "ui/charts/chart.h"

/* Scenes that are only measured. */
static const double SURVEY_DETAIL = 0.5;

static bool find_slider(const BtSource *source, const char *name, BtParameter *slider) {
    g_autoptr(GArray) parameters = bt_source_parameters(source);
    for (guint i = 0; i < parameters->len; i++) {
        *slider = g_array_index(parameters, BtParameter, i);
        if (slider->is_number && g_str_equal(slider->name, name))
            return isfinite(slider->max - slider->min);
    }
    return false;
}

bool bt_parameter_sweep_check(const BtSource *source, const char *name, GError **error) {
    BtParameter slider;
    if (find_slider(source, name, &slider))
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

static BtResult *solve_at(BtSolver *solver, const BtExportJob *job, double value, GError **error) {
    g_autoptr(BtSource) source = bt_source_copy(job->source);
    bt_source_set_parameter(source, job->options.animate, value);
    g_autoptr(BtProblem) problem = bt_source_compile(source, NULL, error);
    BtSolveOptions options = {.threads = job->threads, .cancellable = job->cancellable};
    return problem ? bt_solver_solve(solver, problem, &options, error) : NULL;
}

bool bt_parameter_sweep_solve(BtParameterSweep *sweep, const BtExportJob *job, int count,
                              GError **error) {
    BtParameter slider;
    if (!find_slider(job->source, job->options.animate, &slider))
        return bt_parameter_sweep_check(job->source, job->options.animate, error);
    *sweep = (BtParameterSweep){g_array_new(false, false, sizeof(double)),
                                g_ptr_array_new_with_free_func(release)};
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(GError) fault = NULL;
    double step = bt_parameter_step(&slider);
    bool has_result = false;
    for (int i = 0; i < count; i++) {
        double value = slider.min + (slider.max - slider.min) * i / (count - 1);
        value = CLAMP(step * round(value / step), slider.min, slider.max) + 0.0;
        BtResult *result = solve_at(solver, job, value, fault ? NULL : &fault);
        g_array_append_val(sweep->values, value);
        g_ptr_array_add(sweep->results, result);
        has_result |= result != NULL;
        if (g_cancellable_set_error_if_cancelled(job->cancellable, error))
            return false;
        if (job->on_progress)
            job->on_progress(i + 1, 2 * count, job->data);
    }
    if (!has_result)
        g_propagate_error(error, g_steal_pointer(&fault));
    return has_result;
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
