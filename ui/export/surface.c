#include "ui/export/surface.h"

#include "core/io/surface-file.h"
#include "core/scene/sampling.h"

typedef struct {
    const BtField *field;
    BtColourMap map;
    double min, max;
} Colouring;

static void colour_state(const BtState *state, const void *data, float srgb[3]) {
    const Colouring *colouring = data;
    double place = (*bt_field_values(colouring->field, state) - colouring->min) /
                   (colouring->max - colouring->min);
    BtColour colour = bt_colour_map_at(&colouring->map, CLAMP(place, 0, 1));
    srgb[0] = colour.red;
    srgb[1] = colour.green;
    srgb[2] = colour.blue;
}

static void add_levels_on_view(GArray *levels, const BtScene *scene, const BtView *view) {
    bool is_picked = !isnan(view->level);
    int count = is_picked && view->alone ? 0 : scene->options.n_levels;
    if (is_picked)
        g_array_append_val(levels, view->level);
    for (int i = 0; i < count; i++) {
        double c = bt_level_spaced(scene->first, scene->last, i, count);
        if (!is_picked || fabs(c - view->level) > 1e-6 * scene->c_span)
            g_array_append_val(levels, c);
    }
}

bool bt_export_surface_at(const BtExportJob *job, const double *levels, int count, const char *path,
                          GError **error) {
    if (!bt_export_job_require_result(job, error))
        return false;
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    BtSceneRequest solved = job->request;
    solved.view.tour = BT_TOUR_NONE;
    g_autoptr(BtScene) reference = bt_scene_request_build(&solved, builder);
    g_autoptr(BtScene) shown = bt_scene_request_build_shown(&solved, builder, reference);
    BtFigure figure = bt_view_figure(&job->request.view, reference);
    Colouring colouring = {.field = reference->options.field};
    colouring.map = bt_figure_colour_scale(&figure, &colouring.min, &colouring.max);

    g_autoptr(GArray) wanted = g_array_new(false, false, sizeof(double));
    g_array_append_vals(wanted, levels, count);
    if (count == 0)
        add_levels_on_view(wanted, shown, &job->request.view);
    BtSurfaceRequest request = {shown->solution, (void *)wanted->data, (int)wanted->len,
                                colour_state, &colouring};
    return bt_surface_write(&request, path, error);
}

bool bt_export_surface(const BtExportJob *job, const char *path, GError **error) {
    return bt_export_surface_at(job, NULL, 0, path, error);
}
