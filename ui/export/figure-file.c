#include "ui/export/figure-file.h"

#include "ui/charts/chart-draw.h"
#include "ui/draw/vector-file.h"
#include "ui/export/vector-scene.h"
#include "ui/render/offscreen.h"
#include "ui/render/overlay.h"

/* In points: a chart that stands alone, and each of several. */
enum {
    LONE_WIDTH = 480,
    LONE_HEIGHT = 320,
    CHART_WIDTH = 360,
    CHART_HEIGHT = 400,
    GRID_HEIGHT = 260
};

static bool is_vector(const char *path) {
    return bt_file_format(path) == BT_FORMAT_SVG || bt_file_format(path) == BT_FORMAT_PDF;
}

bool bt_export_check_figure(const char *path, GError **error) {
    g_autofree char *name = g_filename_display_name(path);
    return is_vector(path) || bt_file_format(path) == BT_FORMAT_PNG ||
           bt_fail(error, BT_ERROR_INPUT, "%s: A figure's name ends in .png, .svg or .pdf.", name);
}

static BtPen start_page(cairo_t *cr, BtPage page, double scale) {
    cairo_scale(cr, scale, scale);
    BtPen pen = bt_pen_new(cr, page.dark);
    bt_pen_grey(&pen, 0);
    if (!page.transparent)
        cairo_paint(cr);
    return pen;
}

static BtVectorFile *new_vector_file(BtPage page, const char *path) {
    return bt_vector_file_new(bt_file_format(path) == BT_FORMAT_SVG, page.width * page.printed,
                              page.height * page.printed);
}

/* Up to three stand in a row, and four in a square. */
static BtPage page_of_charts(guint count, const BtExportOptions *options) {
    double width = count <= 1 ? LONE_WIDTH : CHART_WIDTH * (count == 4 ? 2 : count);
    double height = count <= 1 ? LONE_HEIGHT : count == 4 ? 2 * GRID_HEIGHT : CHART_HEIGHT;
    return bt_page_new(options, width, height, MAX(2 * width, 1440));
}

cairo_surface_t *bt_export_draw_charts(const GPtrArray *charts, BtPage page, GError **error) {
    cairo_surface_t *image =
        bt_image_new(page.width * page.pixels, page.height * page.pixels, error);
    if (!image)
        return NULL;
    g_autoptr(cairo_t) cr = cairo_create(image);
    BtPen pen = start_page(cr, page, page.pixels);
    bt_charts_draw(&pen, charts, page.width, page.height);
    return image;
}

bool bt_export_charts(const GPtrArray *charts, const BtExportOptions *options,
                      const char *problem_text, const char *path, GError **error) {
    BtPage page = page_of_charts(charts->len, options);
    if (!is_vector(path)) {
        g_autoptr(cairo_surface_t) image = bt_export_draw_charts(charts, page, error);
        return image && bt_image_write(image, problem_text, path, error);
    }
    g_autoptr(BtVectorFile) file = new_vector_file(page, path);
    BtPen pen = start_page(bt_vector_file_cairo(file), page, page.printed);
    bt_charts_draw(&pen, charts, page.width, page.height);
    return bt_vector_file_write(file, problem_text, path, error);
}

BtPage bt_export_page(const BtExportJob *job) {
    int content = job->options.content;
    if (content != BT_CONTENT_VIEW)
        return page_of_charts(content == BT_CONTENT_CHARTS ? 4 : 1, &job->options);
    return bt_page_new(&job->options, job->width, job->height, job->across);
}

BtFigure bt_export_place_figure(const BtView *view, BtScene *reference, BtPage page) {
    BtFigure figure = bt_view_figure(view, reference);
    figure.width = page.width;
    figure.height = page.height;
    figure.scale = page.pixels;
    figure.look.dark = page.dark;
    figure.look.transparent = page.transparent;
    return figure;
}

/* The figure's scene is a new reference. */
static BtFigure build_figure(const BtExportJob *job, BtPage page) {
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    g_autoptr(BtScene) reference = bt_scene_request_build(&job->request, builder);
    BtFigure figure = bt_export_place_figure(&job->request.view, reference, page);
    figure.scene = bt_scene_request_build_shown(&job->request, builder, reference);
    return figure;
}

/* The view may be a preview. */
static bool has_content(const BtExportJob *job, GError **error) {
    return (job->request.problem && job->options.content == BT_CONTENT_VIEW) ||
           bt_export_job_require_result(job, error);
}

cairo_surface_t *bt_export_image(const BtExportJob *job, BtPage page, GError **error) {
    if (!has_content(job, error))
        return NULL;
    if (job->options.content != BT_CONTENT_VIEW) {
        g_autoptr(GPtrArray) charts = bt_export_job_charts(job);
        return bt_export_draw_charts(charts, page, error);
    }
    BtFigure figure = build_figure(job, page);
    g_autoptr(BtOffscreen) offscreen = bt_offscreen_new(false, error);
    cairo_surface_t *image = offscreen ? bt_offscreen_draw(offscreen, &figure, false, error) : NULL;
    bt_scene_unref(figure.scene);
    return image;
}

GBytes *bt_export_png(const BtExportJob *job, GError **error) {
    g_autofree char *text = bt_source_to_text(job->source);
    g_autoptr(cairo_surface_t) image = bt_export_image(job, bt_export_page(job), error);
    return image ? bt_image_encode(image, text, error) : NULL;
}

static bool embed_scene(cairo_t *cr, const BtFigure *figure, GError **error) {
    g_autoptr(BtOffscreen) offscreen = bt_offscreen_new(false, error);
    g_autoptr(cairo_surface_t) image =
        offscreen ? bt_offscreen_draw_scene(offscreen, figure, error) : NULL;
    if (!image)
        return false;
    cairo_save(cr);
    cairo_scale(cr, 1 / figure->scale, 1 / figure->scale);
    cairo_set_source_surface(cr, image, 0, 0);
    cairo_paint(cr);
    cairo_restore(cr);
    return true;
}

static bool write_vectors(const BtExportJob *job, const char *text, const char *path,
                          GError **error) {
    BtPage page = bt_export_page(job);
    BtFigure figure = build_figure(job, page);
    g_autoptr(BtScene) scene = figure.scene;
    g_autoptr(BtVectorFile) file = new_vector_file(page, path);
    cairo_t *cr = start_page(bt_vector_file_cairo(file), page, page.printed).cr;
    if (scene->dimension == 2)
        bt_vector_scene_draw(cr, &figure);
    else if (!embed_scene(cr, &figure, error))
        return false;
    bt_overlay_draw(cr, &figure);
    return bt_vector_file_write(file, text, path, error);
}

bool bt_export_figure(const BtExportJob *job, const char *path, GError **error) {
    if (!has_content(job, error))
        return false;
    g_autofree char *text = bt_source_to_text(job->source);
    if (job->options.content != BT_CONTENT_VIEW) {
        g_autoptr(GPtrArray) charts = bt_export_job_charts(job);
        return bt_export_charts(charts, &job->options, text, path, error);
    }
    if (is_vector(path))
        return write_vectors(job, text, path, error);
    g_autoptr(cairo_surface_t) image = bt_export_image(job, bt_export_page(job), error);
    return image && bt_image_write(image, text, path, error);
}

static char *step_path(const char *path, int step) {
    size_t length = strlen(path) - (bt_file_format(path) == BT_FORMAT_PNG ? strlen(".png") : 0);
    return g_strdup_printf("%.*s-%03d.png", (int)length, path, step);
}

bool bt_export_steps(const BtExportJob *job, const char *path, GError **error) {
    g_autoptr(BtOffscreen) offscreen =
        bt_export_job_require_result(job, error) ? bt_offscreen_new(false, error) : NULL;
    if (!offscreen)
        return false;
    BtSceneRequest request = job->request;
    g_autoptr(BtSource) source = bt_source_copy(job->source);
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    g_autoptr(BtScene) reference = bt_scene_request_build(&request, builder);
    BtPage page = bt_page_new(&job->options, job->width, job->height, job->across);
    BtFigure figure = bt_export_place_figure(&request.view, reference, page);
    for (int step = 1; step <= (int)request.result->steps->len; step++) {
        request.view.step = step;
        bt_export_options_store(source, request.problem, request.view, &job->options);
        g_autoptr(BtScene) scene = bt_scene_request_build_shown(&request, builder, reference);
        figure.scene = scene;
        g_autoptr(cairo_surface_t) image = bt_offscreen_draw(offscreen, &figure, false, error);
        g_autofree char *text = bt_source_to_text(source), *numbered = step_path(path, step);
        if (!image || !bt_image_write(image, text, numbered, error) ||
            g_cancellable_set_error_if_cancelled(job->cancellable, error))
            return false;
    }
    return true;
}
