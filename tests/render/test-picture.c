/* Pictures drawn through EGL, checked pixel by pixel. */
#include "core/problem/png-chunk.h"
#include "tests/render/fixture.h"
#include "tests/support/scratch.h"
#include "ui/draw/prefix.h"
#include "ui/draw/ticks.h"
#include "ui/export/chain-sheet.h"
#include "ui/export/figure-file.h"
#include "ui/render/offscreen.h"
#include "ui/render/pick.h"

#include <epoxy/egl.h>

static cairo_surface_t *draw(const BtFigure *figure, bool gles) {
    g_autoptr(GError) error = NULL;
    g_autoptr(BtOffscreen) offscreen = bt_offscreen_new(gles, &error);
    g_assert_no_error(error);
    cairo_surface_t *image = bt_offscreen_draw(offscreen, figure, false, &error);
    g_assert_no_error(error);
    return image;
}

static guint32 pixel_at(cairo_surface_t *image, double x, double y) {
    const guint32 *words = (void *)cairo_image_surface_get_data(image);
    return words[(int)y * (cairo_image_surface_get_stride(image) / 4) + (int)x];
}

static double colour_distance(BtColour a, BtColour b) {
    return fabsf(a.red - b.red) + fabsf(a.green - b.green) + fabsf(a.blue - b.blue);
}

static BtColour colour_at(cairo_surface_t *image, double x, double y) {
    return bt_colour_from_hex(pixel_at(image, x, y) & 0xffffff);
}

/* The share of a grid of places at which two pictures of one page differ plainly. */
static double share_unlike(cairo_surface_t *a, cairo_surface_t *b) {
    int width = cairo_image_surface_get_width(a), height = cairo_image_surface_get_height(a);
    double ratio = (double)cairo_image_surface_get_width(b) / width, unlike = 0;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            unlike += colour_distance(colour_at(a, x, y),
                                      colour_at(b, (x + 0.5) * ratio, (y + 0.5) * ratio)) > 0.6;
    return unlike / width / height;
}

/* Every rope has the colour that the bar gives its stress, and pointing at it gives that stress. */
static void test_colours_and_picking(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("power-line", "load.fy=-6*(1 + y/10)", NULL);
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.n_levels = 2;
    options.forces = false;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    BtFigure figure = bt_figure_default(scene);
    figure.scale = 2;
    g_autoptr(cairo_surface_t) image = draw(&figure, false);
    BtProjection projection = bt_figure_projection(&figure);
    const BtPrimitives *ropes = &scene->shapes[BT_ROLE_LEVELS];
    g_assert_cmpint(ropes->vertices->len, >, 100);
    for (guint i = 0; i < ropes->vertices->len; i++) {
        const BtSceneVertex *vertex = bt_primitives_vertex(ropes, i);
        BtVector at;
        bt_project(&projection, vertex->position, at);
        double place = (vertex->value - scene->min) / (scene->max - scene->min);
        g_assert_cmpfloat(colour_distance(colour_at(image, 2 * at[0], 2 * at[1]),
                                          bt_colour_map_at(figure.look.map, place)),
                          <, 0.05);
        BtSceneVertex found;
        g_assert_true(bt_figure_pick(&figure, at[0], at[1] + 1, &found));
        g_assert_cmpfloat_with_epsilon(found.value, vertex->value, 1e-3 * vertex->value);
    }
    g_assert_false(bt_figure_pick(&figure, 300, 20, &(BtSceneVertex){0}));
}

/* Only the members, in the colours that the light gives them. */
static BtFigure plain_figure(const BtResult *result, BtSceneOptions options) {
    options.forces = false;
    options.show = BT_SHOW_DEFORMED;
    BtFigure figure = bt_figure_default(bt_fixture_scene(result, &options));
    figure.look.grid = false;
    figure.look.bare = true;
    return figure;
}

static double place_on_bar(const BtColourMap *map, BtColour colour) {
    double best = 0;
    for (int i = 1; i <= 100; i++)
        if (colour_distance(bt_colour_map_at(map, i / 100.0), colour) <
            colour_distance(bt_colour_map_at(map, best), colour))
            best = i / 100.0;
    return best;
}

/* A sphere faces every way. Whatever its colour, each part of it reads as that on the bar. */
static void test_light_keeps_colours(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("spheres", NULL);
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.n_levels = 1;
    options.cut.axis = BT_CUT_NONE;
    BtFigure figure = plain_figure(result, options);
    g_autoptr(BtScene) scene = figure.scene;
    bt_figure_resize(&figure, 240, 180);
    for (int step = 0; step <= 8; step++) {
        figure.look.min = scene->min - 100 * step / 8.0;
        figure.look.max = figure.look.min + 100;
        g_autoptr(cairo_surface_t) image = draw(&figure, false);
        for (int i = 0; i < 200; i++) {
            double radius = 78 * sqrt(i / 200.0);
            BtColour seen =
                colour_at(image, 120 + radius * cos(2.4 * i), 90 + radius * sin(2.4 * i));
            g_assert_cmpfloat_with_epsilon(place_on_bar(figure.look.map, seen), step / 8.0, 0.1);
            g_assert_cmpfloat(colour_distance(seen, bt_colour_map_at(figure.look.map, step / 8.0)),
                              <, 0.4);
        }
    }
}

/* Three equal discs, one above the other and inside the glass of their walls. */
static void test_equal_membranes(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("hencky", "levelset.max=1.2", "load.fz=-8", NULL);
    BtFigure figure = plain_figure(result, bt_scene_options_default(result->solution->problem));
    g_autoptr(BtScene) scene = figure.scene;
    g_autoptr(cairo_surface_t) image = draw(&figure, false);
    BtProjection projection = bt_figure_projection(&figure);
    const BtPrimitives *discs = &scene->shapes[BT_ROLE_LEVELS];
    guint each = discs->vertices->len / 3, compared = 0, alike = 0;
    for (guint i = 0; i < each; i++) {
        const float *rest = bt_primitives_vertex(discs, i)->rest;
        BtVector below, above;
        bt_project(&projection, bt_primitives_vertex(discs, i)->position, below);
        bt_project(&projection, bt_primitives_vertex(discs, 2 * each + i)->position, above);
        if (rest[1] < 0.1 || hypotf(rest[0], rest[1]) > 0.3)
            continue;
        alike += colour_distance(colour_at(image, below[0], below[1]),
                                 colour_at(image, above[0], above[1])) < 0.03;
        compared++;
    }
    /* Lines cross a few of the places. */
    g_assert_cmpint(compared, >, 50);
    g_assert_cmpfloat(alike, >, 0.85 * compared);
}

static int count_pixels(const BtFigure *figure, BtColour colour) {
    g_autoptr(cairo_surface_t) image = draw(figure, false);
    int count = 0;
    for (int y = 0; y < figure->height; y++)
        for (int x = 0; x < figure->width; x++)
            count += colour_distance(colour_at(image, x, y), colour) < 0.3;
    return count;
}

/* From below, the arrows of a weight would be dots. */
static void test_no_arrow_is_a_dot(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("hencky", "load.fz=-8", NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    BtFigure figure = bt_figure_default(scene);
    figure.look.bare = true;
    g_assert_cmpint(count_pixels(&figure, bt_theme_get(false).load), >, 200);
    figure.camera.pitch = -G_PI_2;
    bt_camera_fit(&figure.camera, scene);
    g_assert_cmpint(count_pixels(&figure, bt_theme_get(false).load), ==, 0);
}

/* The outer fibres of the arch pull, and the inner ones push. */
static void test_push_and_pull(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("case5", "mesh.order=3", "mesh.size=2", NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    BtFigure figure = bt_figure_default(scene);
    g_assert_cmpstr(scene->options.field->label, ==, "Tension");
    double min, max;
    BtColourMap map = bt_figure_colour_scale(&figure, &min, &max);
    const BtPrimitives *fibres = &scene->shapes[BT_ROLE_LEVELS];
    int count = 0;
    for (guint i = 0; i < fibres->vertices->len; i++) {
        const BtSceneVertex *vertex = bt_primitives_vertex(fibres, i);
        BtVector point;
        bt_scene_to_world(scene, vertex->rest, point);
        BtColour colour = bt_colour_map_at(&map, (vertex->value - min) / (max - min));
        if (point[1] > 3 || fabs(bt_norm(point) - 10) < 1.2)
            continue;
        g_assert_cmpfloat((colour.red - colour.blue) * (bt_norm(point) > 10 ? 1 : -1), >, 0.15);
        count++;
    }
    g_assert_cmpint(count, >, 20);
}

/* A taut rope sags by w L^2 / (8 T). Of nine tensions, five are drawn, each with its value. */
static void test_swept(void) {
    g_autoptr(GArray) swept = g_array_new(false, false, sizeof(BtSweptResult));
    g_autoptr(GPtrArray) results = g_ptr_array_new_with_free_func((GDestroyNotify)bt_result_unref);
    for (int tension = 20; tension <= 100; tension += 10) {
        g_autofree char *prestress = g_strdup_printf("material.prestress=%d", tension);
        BtSweptResult one = {tension,
                             bt_fixture_solve("power-line", "domain.right=x - 2",
                                              "levelset.max=0.001", "material.thickness=1",
                                              "material.young=1", prestress, "load.fy=-6", NULL)};
        g_array_append_val(swept, one);
        g_ptr_array_add(results, one.result);
    }
    BtView view = bt_view_default();
    BtSceneRequest request = bt_scene_request_of_result(results->pdata[7], &view);
    request.swept = swept;
    request.swept_name = "T";
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    g_autoptr(BtScene) scene = bt_scene_request_build(&request, builder);
    int count = 0;
    for (guint i = 0; i < scene->notes->len; i++) {
        const BtNote *note = &g_array_index(scene->notes, BtNote, i);
        BtVector point;
        bt_scene_to_world(scene, note->position, point);
        if (note->kind != BT_NOTE_MEMBER)
            continue;
        double tension = 20 + 20 * count++;
        g_assert_cmpfloat(g_ascii_strtod(note->text + strlen("T = "), NULL), ==, tension);
        bt_fixture_assert_near(point[1] - 0.0005, -3 / tension, 0.01);
    }
    g_assert_cmpint(count, ==, 5);
    g_assert_true(scene->min < 21 && scene->max > 100);
}

static void check_unit(const char *length, const char *force, BtQuantity quantity, double size,
                       const char *name, double shown) {
    BtProblem problem = {
        .dimension = 2, .length_unit = (char *)length, .force_unit = (char *)force};
    BtPrefixedUnit unit = bt_prefixed_unit(&problem, quantity, size);
    g_assert_cmpstr(unit.name.text, ==, name);
    bt_fixture_assert_near(unit.factor * size, shown, 1e-12);
}

static void test_units(void) {
    check_unit("m", "N", BT_QUANTITY_STRESS, 5.8e7, "MPa", 58);
    check_unit("m", "kN", BT_QUANTITY_STRESS, 20, "kPa", 20);
    check_unit("mm", "N", BT_QUANTITY_STRESS, 1500, "MPa", 1500);
    check_unit("mm", "kN", BT_QUANTITY_STRESS, 0.2, "MPa", 200);
    check_unit("m", "N", BT_QUANTITY_FORCE, 13000, "kN", 13);
    check_unit("in", "lbf", BT_QUANTITY_STRESS, 3e4, "lbf/in²", 3e4);
    check_unit("", "", BT_QUANTITY_STRESS, 3e7, "", 3e7);
}

/* The same picture comes from OpenGL ES, and in tiles at five times the size. */
static void test_same_everywhere(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("case4", NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    BtFigure figure = bt_figure_default(scene);
    bt_figure_resize(&figure, 800, 400);
    g_autoptr(cairo_surface_t) desktop = draw(&figure, false);
    g_autoptr(cairo_surface_t) embedded = draw(&figure, true);
    g_assert_cmpfloat(share_unlike(desktop, embedded), <, 1e-4);
    bt_figure_resize(&figure, 4000, 2000);
    g_autoptr(cairo_surface_t) large = draw(&figure, false);
    g_assert_cmpfloat(share_unlike(desktop, large), <, 0.015);

    bt_figure_resize(&figure, 800, 400);
    bt_camera_orbit(&figure.camera, 1.5, 0);
    g_autoptr(cairo_surface_t) turned = draw(&figure, false);
    g_assert_cmpfloat(share_unlike(desktop, turned), >, 0.05);
}

static PFNEGLQUERYDEVICESEXTPROC query_devices;
static PFNEGLGETPLATFORMDISPLAYEXTPROC get_display;

static EGLBoolean query_with_dead_first(EGLint most, EGLDeviceEXT *devices, EGLint *count) {
    EGLBoolean found = query_devices(most - 1, devices + 1, count);
    devices[0] = NULL;
    ++*count;
    return found;
}

static EGLDisplay get_display_of_live_device(EGLenum platform, void *device,
                                             const EGLint *options) {
    return device ? get_display(platform, device, options) : EGL_NO_DISPLAY;
}

/* As on a machine where neither Mesa's platform nor the first device works. */
static void test_later_device(void) {
    query_devices = (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    get_display = (PFNEGLGETPLATFORMDISPLAYEXTPROC)eglGetProcAddress("eglGetPlatformDisplayEXT");
    epoxy_eglQueryDevicesEXT = query_with_dead_first;
    epoxy_eglGetPlatformDisplayEXT = get_display_of_live_device;
    g_autoptr(GError) error = NULL;
    g_autoptr(BtOffscreen) offscreen = bt_offscreen_new(false, &error);
    epoxy_eglQueryDevicesEXT = query_devices;
    epoxy_eglGetPlatformDisplayEXT = get_display;
    g_assert_no_error(error);
    g_assert_nonnull(offscreen);
}

static void test_png(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("case1", NULL);
    g_autofree char *path = bt_test_path("figure.png");
    g_autoptr(BtSource) source =
        bt_source_new_from_text("[problem]\ntitle = <b>Seile & Bögen</b>\n", -1, NULL);
    BtView view = bt_view_default();
    BtSceneRequest request = bt_scene_request_of_result(result, &view);
    BtExportOptions options = {.width = 400, .background = BT_BACKGROUND_TRANSPARENT};
    g_autoptr(BtExportJob) job = bt_export_job_new(&request, &options, source);
    g_assert_true(bt_export_figure(job, path, NULL));
    g_autoptr(cairo_surface_t) image = cairo_image_surface_create_from_png(path);
    g_assert_cmpint(cairo_image_surface_get_height(image), ==, 300);
    g_assert_cmphex(pixel_at(image, 1, 1), ==, 0);

    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autoptr(GBytes) png = g_file_load_bytes(file, NULL, NULL, NULL);
    g_autofree char *carried = bt_png_extract_problem(png, NULL);
    g_assert_cmpstr(carried, ==,
                    "[problem]\ntitle = <b>Seile & Bögen</b>\n\n[view]\npicture-width = "
                    "400\npicture-background = transparent\n");
    g_autoptr(GBytes) cut_short = g_bytes_new_from_bytes(png, 0, 70);
    g_autoptr(GError) error = NULL;
    g_assert_null(bt_png_extract_problem(cut_short, &error));
    bt_test_assert_error(error, BT_ERROR_INPUT, "cut short");

    g_clear_error(&error);
    g_assert_false(bt_export_options_set(&options, "picture-width", "8193", &error));
    bt_test_assert_error(error, BT_ERROR_INPUT, "8192");
}

/* A sheet of ropes 400 mm long is that wide, and its margins. */
static void test_chain_sheet(void) {
    g_autoptr(BtResult) result =
        bt_fixture_solve("power-line", "domain.right=x - 0.4", "levelset.max=0.1", NULL);
    g_autofree char *svg = bt_test_path("chains.svg"), *pdf = bt_test_path("chains.pdf");
    g_assert_true(
        bt_chain_sheet_write(result->solution, (double[]){0, 0.1}, 2, BT_PAPER_POSTER, svg, NULL));
    g_autofree char *drawing = bt_test_read(svg);
    char *unit;
    double points = g_ascii_strtod(strstr(drawing, "width=\"") + strlen("width=\""), &unit);
    g_assert_true(g_str_has_prefix(unit, "pt"));
    g_assert_cmpfloat_with_epsilon(points * 25.4 / 72, 400 + 2 * 18, 1.01);
    g_assert_true(
        bt_chain_sheet_write(result->solution, (double[]){0.05}, 1, BT_PAPER_A4, pdf, NULL));
    g_autofree char *document = bt_test_read(pdf);
    g_assert_true(g_str_has_prefix(document, "%PDF"));
}

static void test_numbers(void) {
    BtTicks ticks = bt_ticks_find(-0.31, 0.29, 7);
    g_assert_cmpint(ticks.count, ==, 6);
    g_assert_cmpstr(bt_ticks_label(&ticks, 0).text, ==, "−0.3");
    g_assert_cmpstr(bt_ticks_label(&ticks, 3).text, ==, "0");
    ticks = bt_ticks_find(0, 2.1e-7, 5);
    g_assert_cmpstr(bt_ticks_label(&ticks, 1).text, ==, "0.5×10⁻⁷");
    ticks = bt_ticks_find(1e7, 1e7 + 1, 2);
    g_assert_cmpstr(bt_ticks_label(&ticks, 1).text, ==, "10000000.5");
    g_assert_cmpint(bt_ticks_find(1, 1, 5).count, ==, 0);
    g_assert_cmpstr(bt_typeset_within(-5e-12, 0.5, 4).text, ==, "0");
    g_assert_cmpstr(bt_typeset_within(1e6 + 0.25, 2, 3).text, ==, "1000000.25");
    g_assert_cmpstr(bt_typeset_number(9.9996, 4).text, ==, "10.00");
    g_assert_cmpstr(bt_typeset_number(-5.7e10, 2).text, ==, "−5.7×10¹⁰");
}

static void test_default_map_brightens(void) {
    double last = 0;
    for (int i = 0; i <= 50; i++) {
        BtColour colour = bt_colour_map_at(bt_colour_map_get(0), i / 50.0);
        double luma = 0.2126 * colour.red + 0.7152 * colour.green + 0.0722 * colour.blue;
        g_assert_cmpfloat(luma, >, last);
        last = luma;
    }
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/picture/colours-and-picking", test_colours_and_picking);
    g_test_add_func("/picture/light-keeps-colours", test_light_keeps_colours);
    g_test_add_func("/picture/equal-membranes", test_equal_membranes);
    g_test_add_func("/picture/no-arrow-is-a-dot", test_no_arrow_is_a_dot);
    g_test_add_func("/picture/push-and-pull", test_push_and_pull);
    g_test_add_func("/picture/swept", test_swept);
    g_test_add_func("/picture/units", test_units);
    g_test_add_func("/picture/same-everywhere", test_same_everywhere);
    g_test_add_func("/picture/png", test_png);
    g_test_add_func("/picture/chain-sheet", test_chain_sheet);
    g_test_add_func("/picture/numbers", test_numbers);
    g_test_add_func("/picture/default-map-brightens", test_default_map_brightens);
    g_test_add_func("/picture/later-device", test_later_device);
    return g_test_run();
}
