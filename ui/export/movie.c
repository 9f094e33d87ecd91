#include "ui/export/movie.h"

#include "core/scene/playback.h"
#include "ui/charts/plots.h"
#include "ui/draw/pen.h"
#include "ui/export/caption.h"
#include "ui/export/figure-file.h"
#include "ui/export/frames.h"
#include "ui/export/sweep.h"
#include "ui/export/web-page.h"
#include "ui/render/offscreen.h"

/* A GIF is for a web page or a chat, and grows fast with its size. */
enum { GIF_PIXELS = 800, MP4_PIXELS = 1440, HTML_PIXELS = 1000, ANGLES_TO_FRAME = 16 };

/* Of a page: the stops of its slider, and the size of its chart in points. */
enum { STOPS = 21, CHART_WIDTH = 330, CHART_HEIGHT = 300 };
static const double MOVIE_DETAIL = 1.5;

typedef enum { MOVIE_LOAD, MOVIE_LEVEL, MOVIE_TURN, MOVIE_PARAMETER } MovieKind;

/* Each frame of a parameter is a solve, so there are fewer. */
static const struct {
    double seconds, rest;
    int rate, sketched;
} timings[] = {[MOVIE_LOAD] = {2.4, 1.2, 25, 12},
               [MOVIE_LEVEL] = {4, 0.4, 25, 12},
               [MOVIE_TURN] = {6, 0, 25, 18},
               [MOVIE_PARAMETER] = {3, 0.6, 10, 5}};

typedef struct {
    const BtExportJob *job;
    MovieKind kind;
    int count;
    bool is_page;           /* which shows numbers, and so no states between load steps */
    BtSceneRequest request; /* borrows from the job */
    BtSceneBuilder *builder;
    BtScene *reference;
    BtScene *shown; /* in a turn */
    BtFigure figure;
    BtParameterSweep sweep;
    BtOffscreen *offscreen;
} Movie;

static void movie_clear(Movie *movie) {
    g_clear_pointer(&movie->offscreen, bt_offscreen_free);
    g_clear_pointer(&movie->reference, bt_scene_unref);
    g_clear_pointer(&movie->shown, bt_scene_unref);
    g_clear_pointer(&movie->builder, bt_scene_builder_free);
    bt_parameter_sweep_clear(&movie->sweep);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Movie, movie_clear)

/* A slider's name wins over the built-in ones. */
static MovieKind kind_of(const BtExportOptions *options, const BtSource *source) {
    static const char *const names[] = {"load", "level", "turn"};
    if (!*options->animate)
        return MOVIE_LOAD;
    MovieKind kind = MOVIE_LOAD;
    while (kind < MOVIE_PARAMETER && !g_str_equal(names[kind], options->animate))
        kind++;
    return bt_parameter_sweep_check(source, options->animate, NULL) ? MOVIE_PARAMETER : kind;
}

double bt_export_movie_seconds(const BtExportJob *job) {
    double seconds = job->options.seconds;
    return seconds > 0 ? seconds : timings[kind_of(&job->options, job->source)].seconds;
}

static bool check_kind(const BtExportOptions *options, const BtSource *source, int dimension,
                       GError **error) {
    if (kind_of(options, source) == MOVIE_TURN && dimension == 2)
        return bt_fail(error, BT_ERROR_INPUT,
                       "Ropes lie in a plane: only membranes can be turned.");
    return kind_of(options, source) != MOVIE_PARAMETER ||
           bt_parameter_sweep_check(source, options->animate, error);
}

bool bt_export_check_movie(const BtExportOptions *options, const BtSource *source, int dimension,
                           const char *path, GError **error) {
    BtFileFormat format = bt_file_format(path);
    g_autofree char *name = g_filename_display_name(path);
    if (format != BT_FORMAT_GIF && format != BT_FORMAT_MP4 && format != BT_FORMAT_HTML)
        return bt_fail(
            error, BT_ERROR_INPUT,
            "%s: A movie's name ends in .gif or .mp4, or in .html for a page with a slider.", name);
    return check_kind(options, source, dimension, error) &&
           (format != BT_FORMAT_MP4 || bt_mp4_check(error));
}

BtPage bt_export_movie_page(const BtExportJob *job, BtFileFormat format) {
    int pixels = format == BT_FORMAT_GIF   ? GIF_PIXELS
                 : format == BT_FORMAT_MP4 ? MP4_PIXELS
                                           : HTML_PIXELS;
    BtPage page = bt_page_new(&job->options, job->width, job->height, pixels);
    page.transparent = false;
    return page;
}

/* Keeps the centre, and takes in what any direction shows. */
static void frame_turn(BtCamera *camera, const BtScene *scene) {
    for (int i = 1; i < ANGLES_TO_FRAME; i++) {
        BtCamera turned = *camera;
        bt_camera_orbit(&turned, 2 * G_PI * i / ANGLES_TO_FRAME, 0);
        bt_camera_fit(&turned, scene);
        BtVector axes[3], offset;
        bt_camera_axes(&turned, axes);
        bt_subtract(turned.center, camera->center, offset);
        camera->half_width =
            MAX(camera->half_width, turned.half_width + fabs(bt_dot(offset, axes[0])));
        camera->half_height =
            MAX(camera->half_height, turned.half_height + fabs(bt_dot(offset, axes[1])));
    }
}

static BtScene *build_load(Movie *movie, double time) {
    const GPtrArray *steps = movie->request.result->steps;
    g_autoptr(BtSolution) step = movie->is_page
                                     ? bt_playback_between(steps, round(time * steps->len))
                                     : bt_playback_at(steps, time);
    return bt_scene_request_build_step(&movie->request, movie->builder, movie->reference, step);
}

/* The legend must serve from no load to the full one. */
static void start_from_rest(Movie *movie) {
    BtLook *look = &movie->figure.look;
    movie->figure.keyed = movie->reference;
    g_autoptr(BtScene) rest = build_load(movie, 0);
    if (isnan(movie->request.view.min)) {
        look->min = fmin(look->min, rest->min);
        look->max = fmax(look->max, rest->max);
    }
}

static bool prepare(Movie *movie, BtPage page, GError **error) {
    const BtExportJob *job = movie->job;
    BtView *view = &movie->request.view;
    movie->request = job->request;
    movie->request.detail = MIN(job->request.detail, MOVIE_DETAIL);
    movie->builder = bt_scene_builder_new();
    movie->offscreen = bt_offscreen_new(false, error);
    if (!movie->offscreen)
        return false;
    movie->reference = bt_scene_request_build(&movie->request, movie->builder);
    movie->figure = bt_export_place_figure(view, movie->reference, page);
    if (movie->kind == MOVIE_PARAMETER) {
        if (!bt_parameter_sweep_solve(&movie->sweep, job, movie->count, error))
            return false;
        bt_parameter_sweep_settle(&movie->sweep, view, &movie->figure);
    } else if (movie->kind == MOVIE_TURN) {
        movie->shown =
            bt_scene_request_build_shown(&movie->request, movie->builder, movie->reference);
        if (!view->viewpoint.is_placed)
            frame_turn(&movie->figure.camera, movie->reference);
    } else if (movie->kind == MOVIE_LEVEL) {
        view->scale = movie->reference->options.magnification;
    } else {
        start_from_rest(movie);
    }
    return true;
}

static BtScene *build_level(Movie *movie, double time) {
    double min, max;
    int gaps = movie->request.problem->levelset.discrete - 1;
    bt_solution_level_range(movie->request.last, &min, &max);
    time = gaps > 0 ? round(time * gaps) / gaps : time;
    movie->request.view.level = (1 - time) * min + time * max;
    g_autoptr(BtScene) last = bt_scene_request_build(&movie->request, movie->builder);
    return bt_scene_request_build_shown(&movie->request, movie->builder, last);
}

/* NULL for a value of the parameter that has no result. */
static BtScene *build_scene(Movie *movie, int index) {
    double time = index / (movie->count - 1.0);
    if (movie->kind == MOVIE_TURN)
        return bt_scene_ref(movie->shown);
    if (movie->kind == MOVIE_LEVEL)
        return build_level(movie, time);
    if (movie->kind == MOVIE_LOAD)
        return build_load(movie, time);
    BtResult *result = movie->sweep.results->pdata[index];
    if (!result)
        return NULL;
    BtSceneRequest request = bt_scene_request_of_result(result, &movie->request.view);
    request.detail = movie->request.detail;
    return bt_scene_request_build(&request, movie->builder);
}

static void name_value(const Movie *movie, int index, const BtFigure *figure,
                       cairo_surface_t *image) {
    g_autoptr(cairo_t) cr = cairo_create(image);
    cairo_scale(cr, figure->scale, figure->scale);
    BtPen pen = bt_pen_new(cr, figure->look.dark);
    pen.bold = true;
    g_autofree char *text =
        g_strdup_printf("%s = %s%s", movie->job->options.animate,
                        bt_show_number(g_array_index(movie->sweep.values, double, index)).text,
                        figure->scene ? "" : " cannot be solved");
    bt_pen_label(&pen, text, 0.4 * figure->width, 10, 0, 0);
}

static cairo_surface_t *draw_frame(int index, void *data, GError **error) {
    Movie *movie = data;
    const BtExportJob *job = movie->job;
    if (g_cancellable_set_error_if_cancelled(job->cancellable, error))
        return NULL;
    g_autoptr(BtScene) scene = build_scene(movie, index);
    BtFigure figure = movie->figure;
    figure.scene = scene;
    if (movie->kind == MOVIE_TURN)
        bt_camera_orbit(&figure.camera, 2 * G_PI * index / movie->count, 0);
    cairo_surface_t *image = scene ? bt_offscreen_draw(movie->offscreen, &figure, false, error)
                                   : bt_offscreen_draw_scene(movie->offscreen, &figure, error);
    if (image && movie->kind == MOVIE_PARAMETER && !movie->is_page)
        name_value(movie, index, &figure, image);
    int solves = movie->kind == MOVIE_PARAMETER ? movie->count : 0;
    if (job->on_progress)
        job->on_progress(solves + index + 1, solves + movie->count, job->data);
    return image;
}

/* What a page says at one stop of its slider. */
typedef struct {
    char *value, *numbers;
    double cursor; /* in its chart */
    double offset; /* from what is on view; the page opens at the nearest */
} PageStop;

static PageStop describe_parameter(const Movie *movie, int index) {
    const char *name = movie->job->options.animate;
    const BtResult *result = movie->sweep.results->pdata[index];
    double value = g_array_index(movie->sweep.values, double, index), posed = value;
    bt_source_evaluate(movie->job->source, name, &posed, NULL);
    return (PageStop){g_strdup_printf("%s = %s", name, bt_show_number(value).text),
                      !result ? g_strdup("cannot be solved")
                      : result->failure
                          ? g_strdup("The full load is not reached.")
                          : bt_caption_new(result, result->solution, movie->request.view.level),
                      value, fabs(value - posed)};
}

/* After that frame was drawn. */
static PageStop describe_stop(const Movie *movie, int index) {
    if (movie->kind == MOVIE_PARAMETER)
        return describe_parameter(movie, index);
    BtResult *result = movie->request.result;
    int chosen = movie->request.view.step == BT_AUTOMATIC ? (int)result->steps->len
                                                          : movie->request.view.step;
    g_autoptr(BtSolution) step =
        bt_playback_between(result->steps, movie->kind == MOVIE_LOAD ? index : chosen);
    double c = movie->request.view.level, picked = movie->job->request.view.level, min, max;
    bt_solution_level_range(step, &min, &max);
    char *numbers = bt_caption_new(result, step, c);
    if (movie->kind == MOVIE_TURN)
        return (PageStop){g_strdup_printf("%d°", 360 * index / movie->count), numbers, c, index};
    if (movie->kind == MOVIE_LEVEL)
        return (PageStop){g_strconcat("c = ", bt_typeset_within(c, max - min, 4).text, NULL),
                          numbers, c, fabs(c - (isnan(picked) ? (min + max) / 2 : picked))};
    return (PageStop){
        g_strdup_printf("%s %% of the %s", bt_typeset_number(100 * step->load_factor, 3).text,
                        bt_word_progress(step->problem)),
        numbers, bt_plot_cursor(&(BtPlotSubject){result, .step = step, .c = c}, BT_PLOT_LOAD),
        abs(index - chosen)};
}

static GPtrArray *plot_page(const Movie *movie) {
    const BtSceneRequest *request = &movie->job->request;
    if (movie->kind == MOVIE_PARAMETER)
        return bt_parameter_sweep_plot(&movie->sweep, request->result, movie->job->options.animate);
    return bt_plot_result(&(BtPlotSubject){request->result, request->pinned,
                                           .c = request->view.level,
                                           .profile = request->view.profile},
                          1 << (movie->kind == MOVIE_LOAD ? BT_PLOT_LOAD : BT_PLOT_STRESS));
}

static bool write_page(Movie *movie, const char *path, GError **error) {
    static const char *const sliders[] = {"Load", "Level c", "Turn"};
    const BtExportJob *job = movie->job;
    BtPage of_chart = {CHART_WIDTH, CHART_HEIGHT, .pixels = 2, .dark = movie->figure.look.dark};
    g_autoptr(GPtrArray) charts = plot_page(movie);
    g_autoptr(BtWebPage) page = bt_web_page_new(
        job->source, movie->kind == MOVIE_PARAMETER ? job->options.animate : sliders[movie->kind],
        of_chart.dark);
    int first = 0;
    double least = INFINITY;
    for (int index = 0; index < movie->count; index++) {
        g_autoptr(cairo_surface_t) figure = draw_frame(index, movie, error);
        if (!figure)
            return false;
        PageStop stop = describe_stop(movie, index);
        g_autofree char *value = stop.value, *numbers = stop.numbers;
        first = stop.offset < least ? index : first;
        least = fmin(least, stop.offset);
        ((BtChart *)charts->pdata[0])->cursor = stop.cursor;
        g_autoptr(cairo_surface_t) chart = bt_export_draw_charts(charts, of_chart, error);
        if (!chart || !bt_web_page_add(page, figure, chart, value, numbers, error))
            return false;
    }
    return bt_web_page_write(page, first, bt_export_movie_seconds(job), path, error);
}

static int count_stops(const BtExportJob *job, MovieKind kind) {
    int fibres = job->request.problem->levelset.discrete;
    if (kind == MOVIE_LOAD)
        return (int)job->request.result->steps->len + 1;
    return kind == MOVIE_LEVEL && fibres > 1 ? MIN(fibres, STOPS) : STOPS;
}

bool bt_export_movie(const BtExportJob *job, const char *path, GError **error) {
    if (!bt_export_job_require_result(job, error) ||
        !bt_export_check_movie(&job->options, job->source, job->request.problem->dimension, path,
                               error))
        return false;
    BtFileFormat format = bt_file_format(path);
    bool is_page = format == BT_FORMAT_HTML;
    MovieKind kind = kind_of(&job->options, job->source);
    int count = is_page ? count_stops(job, kind)
                        : (int)MAX(lround(bt_export_movie_seconds(job) * timings[kind].rate), 2);
    g_auto(Movie) movie = {.job = job, .kind = kind, .count = count, .is_page = is_page};
    BtFrames frames = {count, timings[kind].rate, timings[kind].rest, draw_frame, &movie};
    if (!prepare(&movie, bt_export_movie_page(job, format), error))
        return false;
    return is_page ? write_page(&movie, path, error)
                   : (format == BT_FORMAT_GIF ? bt_gif_write : bt_mp4_write)(&frames, path, error);
}

GPtrArray *bt_export_movie_sketch(const BtExportJob *job, BtPage page, GError **error) {
    MovieKind kind = kind_of(&job->options, job->source);
    g_auto(Movie) movie = {.job = job, .kind = kind, .count = timings[kind].sketched};
    if (!bt_export_job_require_result(job, error) ||
        !check_kind(&job->options, job->source, job->request.problem->dimension, error) ||
        !prepare(&movie, page, error))
        return NULL;
    g_autoptr(GPtrArray) images =
        g_ptr_array_new_with_free_func((GDestroyNotify)cairo_surface_destroy);
    for (int index = 0; index < movie.count; index++) {
        cairo_surface_t *image = draw_frame(index, &movie, error);
        if (!image)
            return NULL;
        g_ptr_array_add(images, image);
    }
    return g_steal_pointer(&images);
}
