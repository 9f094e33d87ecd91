/* A pinned result can be seen in every picture, whatever covers it. */
#include "tests/render/fixture.h"
#include "ui/render/offscreen.h"
#include "ui/render/scene-request.h"

typedef struct {
    const char *name, *problem, *pinned, *now;
    const char *option, *value;
    enum { LAST_STEP, NO_LOAD, PREVIEW } shown;
} PinnedCase;

static const PinnedCase cases[] = {
    {"ropes", "case1", "load.fy=-100", "load.fy=-101", "bulk", "solid", LAST_STEP},
    {"under", "case3", "load.fz=-400", "load.fz=-100", "cut", "none", LAST_STEP},
    {"inside", "case3", "load.fz=-100", "load.fz=-400", "bulk", "solid", LAST_STEP},
    {"side-by-side", "case3", "load.fz=-400", "load.fz=-100", "layout", "side-by-side", LAST_STEP},
    {"unloaded", "case1", "load.fy=-100", "levelset.max=0.1", "axes", "true", NO_LOAD},
    {"preview-ropes", "case1", "load.fy=-100", "levelset.max=0.1", "axes", "true", PREVIEW},
    {"preview-membranes", "case3", "load.fz=-400", "load.fz=-100", "axes", "true", PREVIEW},
};

static int count_unlike(cairo_surface_t *a, cairo_surface_t *b) {
    const unsigned char *first = cairo_image_surface_get_data(a),
                        *second = cairo_image_surface_get_data(b);
    int count = 0, size = cairo_image_surface_get_stride(a) * cairo_image_surface_get_height(a);
    for (int i = 0; i < size; i += 4)
        count += abs(first[i] - second[i]) + abs(first[i + 1] - second[i + 1]) +
                     abs(first[i + 2] - second[i + 2]) >
                 30;
    return count;
}

static void test_visible(const void *data) {
    const PinnedCase *test = data;
    g_autoptr(BtResult) pinned = bt_fixture_solve(test->problem, test->pinned, NULL);
    g_autoptr(BtResult) result = bt_fixture_solve(test->problem, test->now, NULL);
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    BtView view = bt_view_default();
    g_assert_true(bt_view_set(&view, test->option, test->value, NULL));
    view.step = test->shown == NO_LOAD ? 0 : BT_AUTOMATIC;
    BtSceneRequest request = bt_scene_request_of_result(result, &view);
    if (test->shown == PREVIEW)
        request = (BtSceneRequest){request.problem, result->solution->geometry, .view = view};
    request.pinned = pinned;
    request.detail = 1;
    g_autoptr(BtScene) reference = bt_scene_request_build(&request, builder);
    g_autoptr(BtScene) scene = bt_scene_request_build_shown(&request, builder, reference);
    BtFigure figure = bt_view_figure(&view, reference);
    figure.scene = scene;
    if (test->shown == PREVIEW)
        g_assert_cmpfloat(scene->max, <=, result->solution->geometry->interval.max + 1e-6);

    cairo_surface_t *images[2];
    for (int i = 0; i < 2; i++) {
        g_autoptr(BtOffscreen) offscreen = bt_offscreen_new(false, NULL);
        images[i] = bt_offscreen_draw_scene(offscreen, &figure, NULL);
        g_array_set_size(scene->shapes[BT_ROLE_PINNED].indices, 0);
    }
    g_test_message("%d pixels", count_unlike(images[0], images[1]));
    g_assert_cmpint(count_unlike(images[0], images[1]), >, 500);
    cairo_surface_destroy(images[0]);
    cairo_surface_destroy(images[1]);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/pinned/", cases[i].name, NULL);
        g_test_add_data_func(path, &cases[i], test_visible);
    }
    return g_test_run();
}
