#include "ui/render/view.h"

#include "core/expr/scope.h"
#include "core/scene/tour.h"

#include <string.h>

#define ROW(name, kind, member) name, BT_OPTION_##kind, .offset = offsetof(BtView, member)

const BtViewOption bt_view_options[] = {
    {ROW("levels", COUNT, n_levels), .unset = "auto", .absent = BT_AUTOMATIC, .max = 100},
    {ROW("level", NUMBER, level), .unset = "none", .absent = NAN, .min = -INFINITY,
     .max = INFINITY},
    {ROW("alone", SWITCH, alone)},
    {ROW("step", COUNT, step), .unset = "last", .absent = BT_AUTOMATIC, .min = -INFINITY,
     .max = INFINITY},
    {ROW("show", CHOICE, show), .choices = "both deformed undeformed"},
    {ROW("scale", NUMBER, scale), .unset = "auto", .absent = NAN, .min = 0.1, .max = 1000},
    {ROW("bulk", CHOICE, bulk), .choices = "hidden translucent solid", .unset = "auto",
     .absent = BT_AUTOMATIC},
    {ROW("layout", CHOICE, arrangement), .choices = "together side-by-side in-place",
     .unset = "auto", .absent = BT_AUTOMATIC},
    {ROW("map", CHOICE, map), .choices = "viridis plasma inferno cividis grey coolwarm turbo"},
    {ROW("cut", CHOICE, cut), .choices = "auto none x y z"},
    {ROW("cut-at", NUMBER, cut_at), .max = 1},
    {ROW("cut-flipped", SWITCH, cut_flipped)},
    {ROW("mesh", SWITCH, mesh)},
    {ROW("axes", SWITCH, axes)},
    {ROW("domain", SWITCH, domain)},
    {ROW("forces", SWITCH, forces)},
    {ROW("directions", SWITCH, directions)},
    {ROW("grid", SWITCH, grid)},
    {ROW("contours", SWITCH, contours)},
    {ROW("wrinkles", SWITCH, wrinkles)},
    {ROW("shadows", SWITCH, shadows)},
    {ROW("perspective", SWITCH, viewpoint.camera.perspective)},
    {ROW("tour", CHOICE, tour), .choices = "none bulk normals mesh co-area solution"},
    {0},
};

static const char *const standard_views[] = {"oblique", "front", "side", "top"};

BtView bt_view_default(void) {
    return (BtView){.field = bt_field_get(0),
                    .n_levels = BT_AUTOMATIC,
                    .level = NAN,
                    .step = BT_AUTOMATIC,
                    .scale = NAN,
                    .bulk = BT_AUTOMATIC,
                    .arrangement = BT_AUTOMATIC,
                    .min = NAN,
                    .max = NAN,
                    .cut_at = 0.5,
                    .axes = true,
                    .domain = true,
                    .forces = true,
                    .grid = true,
                    .wrinkles = true,
                    .shadows = true};
}

/* The field may be chosen before its problem is known. A range was for the field before. */
static bool set_field(BtView *view, const char *name, GError **error) {
    static const BtProblem widest = {.dimension = 3};
    const BtField *field = bt_field_find(name);
    if (!field || field->n_components != 1)
        field = bt_scene_find_field(&widest, name, error);
    if (field && field != view->field) {
        view->field = field;
        view->min = view->max = NAN;
    }
    return field != NULL;
}

static bool set_range(BtView *view, const char *value, GError **error) {
    g_auto(GStrv) ends = g_strsplit(value, ":", 2);
    double min = NAN, max = NAN;
    if (!g_str_equal(value, "auto") &&
        !(g_strv_length(ends) == 2 && bt_number_read(ends[0], &min, NULL) &&
          bt_number_read(ends[1], &max, NULL) && min < max && isfinite(max - min)))
        return bt_fail(error, BT_ERROR_INPUT, "range is auto, or MIN:MAX with MIN below MAX.");
    view->min = min;
    view->max = max;
    return true;
}

static bool set_standard_view(BtViewpoint *viewpoint, const char *value, GError **error) {
    int standard = bt_option_read_choice(value, "oblique front side top", error);
    if (standard >= 0)
        *viewpoint = (BtViewpoint){standard, .camera.perspective = viewpoint->camera.perspective};
    return standard >= 0;
}

/* "YAW PITCH" in degrees, and perhaps "X Y Z WIDTH HEIGHT" of what is framed. */
static bool set_camera(BtViewpoint *viewpoint, const char *value, GError **error) {
    if (g_str_equal(value, "auto"))
        return set_standard_view(viewpoint, "oblique", error);
    g_auto(GStrv) words = g_regex_split_simple("\\s+", value, 0, 0);
    guint count = g_strv_length(words);
    double n[7] = {[5] = 1, [6] = 1};
    bool is_valid = count == 2 || count == 7;
    for (guint i = 0; is_valid && i < count; i++)
        is_valid = bt_number_read(words[i], &n[i], NULL) && fabs(n[i]) < 1e100;
    if (!is_valid || fabs(n[1]) > 90 || MIN(n[5], n[6]) < 1e-100)
        return bt_fail(error, BT_ERROR_INPUT,
                       "camera is auto, or YAW PITCH in degrees with the pitch from -90 to 90. "
                       "X Y Z WIDTH HEIGHT may follow: the centre and size of what is framed.");
    BtCamera camera = {{n[2], n[3], n[4]}, n[5] / 2,          n[6] / 2,
                       n[0] * G_PI / 180,  n[1] * G_PI / 180, viewpoint->camera.perspective};
    *viewpoint = (BtViewpoint){.is_turned = true, .is_placed = count == 7, .camera = camera};
    return true;
}

/* ui/charts/member-numbers.h says which names a problem has. */
static bool set_profile(BtView *view, const char *name, GError **error) {
    if (strlen(name) >= sizeof view->profile.text)
        return bt_fail(error, BT_ERROR_INPUT, "No number of a member has so long a name.");
    g_strlcpy(view->profile.text, g_str_equal(name, "auto") ? "" : name, sizeof view->profile.text);
    return true;
}

bool bt_view_set(BtView *view, const char *name, const char *value, GError **error) {
    if (g_str_equal(name, "field"))
        return set_field(view, value, error);
    if (g_str_equal(name, "profile"))
        return set_profile(view, value, error);
    if (g_str_equal(name, "range"))
        return set_range(view, value, error);
    if (g_str_equal(name, "view"))
        return set_standard_view(&view->viewpoint, value, error);
    if (g_str_equal(name, "camera"))
        return set_camera(&view->viewpoint, value, error);
    const BtViewOption *option = bt_option_find(bt_view_options, name);
    return option ? bt_option_read(option, view, value, error)
                  : bt_fail(error, BT_ERROR_INPUT, "The view has no option \"%s\".", name);
}

static void write_viewpoint(const BtViewpoint *viewpoint, GStrvBuilder *list) {
    const BtCamera *camera = &viewpoint->camera;
    if (!viewpoint->is_turned && !viewpoint->is_placed) {
        if (viewpoint->standard != BT_VIEW_OBLIQUE)
            bt_option_write("view", standard_views[viewpoint->standard], list);
        return;
    }
    double numbers[] = {camera->yaw * 180 / G_PI, camera->pitch * 180 / G_PI,
                        camera->center[0],        camera->center[1],
                        camera->center[2],        2 * camera->half_width,
                        2 * camera->half_height};
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < (viewpoint->is_placed ? 7 : 2); i++)
        g_string_append_printf(text, "%s%s", i > 0 ? " " : "",
                               bt_option_show_number(numbers[i]).text);
    bt_option_write("camera", text->str, list);
}

GStrv bt_view_to_options(const BtView *view) {
    BtView plain = bt_view_default();
    g_autoptr(GStrvBuilder) list = g_strv_builder_new();
    g_autofree char *range = g_strconcat(bt_option_show_number(view->min).text, ":",
                                         bt_option_show_number(view->max).text, NULL);
    if (view->field != plain.field)
        bt_option_write("field", view->field->name, list);
    if (view->min < view->max)
        bt_option_write("range", range, list);
    bt_option_write_all(bt_view_options, view, &plain, list);
    if (*view->profile.text)
        bt_option_write("profile", view->profile.text, list);
    write_viewpoint(&view->viewpoint, list);
    return g_strv_builder_end(list);
}

bool bt_view_check(const BtView *view, const BtProblem *problem, GError **error) {
    return bt_scene_find_field(problem, view->field->name, error) != NULL;
}

BtSceneOptions bt_view_scene_options(const BtView *view, const BtProblem *problem) {
    BtSceneOptions scene = bt_scene_options_default(problem);
    if (bt_view_check(view, problem, NULL))
        scene.field = view->field;
    scene.tour = view->tour;
    scene.n_levels = bt_tour_levels(scene.tour, scene.n_levels);
    if (view->n_levels != BT_AUTOMATIC)
        scene.n_levels = scene.n_levels_apart = view->n_levels;
    if (view->bulk != BT_AUTOMATIC)
        scene.bulk = view->bulk;
    if (view->arrangement != BT_AUTOMATIC)
        scene.arrangement = view->arrangement;
    if (!isnan(view->scale))
        scene.magnification = view->scale;
    scene.picked = view->level;
    scene.show = view->show;
    scene.cut = (BtCut){view->cut, view->cut_at, view->cut_flipped};
    scene.mesh = view->mesh;
    scene.domain = view->domain;
    scene.forces = view->forces;
    scene.directions = view->directions;
    return scene;
}

BtLook bt_view_look(const BtView *view) {
    return (BtLook){.map = bt_colour_map_get(view->map),
                    .min = view->min,
                    .max = view->max,
                    .axes = view->axes,
                    .alone = view->alone,
                    .grid = view->grid,
                    .contours = view->contours,
                    .wrinkles = view->wrinkles,
                    .shadows = view->shadows};
}

BtFigure bt_view_figure(const BtView *view, BtScene *reference) {
    BtFigure figure = {.scene = reference,
                       .look = bt_view_look(view),
                       .camera = bt_viewpoint_camera(&view->viewpoint, reference),
                       .width = BT_FIGURE_WIDTH,
                       .height = BT_FIGURE_HEIGHT,
                       .scale = 1};
    bt_look_settle_range(&figure.look, reference);
    return figure;
}

BtFigure bt_figure_default(BtScene *scene) {
    BtView view = bt_view_default();
    return bt_view_figure(&view, scene);
}
