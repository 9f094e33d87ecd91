/* ffmpeg encodes into a scratch folder, and the file takes its place only when it is whole. */
#include "core/base/atomic-write.h"
#include "core/base/child-process.h"
#include "ui/export/frames.h"

#include <glib/gstdio.h>

/* What slide programs and browsers play: even sides, and 4:2:0 in the colours of HDTV. */
#define ENCODING                                                                                   \
    "-vf crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0,scale=out_color_matrix=bt709 -pix_fmt yuv420p "      \
    "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -movflags +faststart"

enum { ANSWER_SECONDS = 30 };

/* The H.264 encoders that need no particular hardware, the better first. */
static const struct {
    const char *name, *quality;
} encoders[] = {{" libx264 ", "-crf 18"}, {" libopenh264 ", "-b:v 12M"}};

typedef struct {
    char *movie, *log; /* in the scratch folder */
    int encoder;
    GSubprocess *process;
} Ffmpeg;

static bool find_encoder(int *encoder, GError **error) {
    g_autofree char *program = g_find_program_in_path("ffmpeg");
    if (!program)
        return bt_fail(error, BT_ERROR_SYSTEM,
                       "An MP4 needs the program ffmpeg, which is not installed (on Debian: "
                       "apt install ffmpeg). A GIF needs nothing more.");
    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(BT_CHILD_FLAGS);
    bool starts;
    g_autofree char *list =
        bt_child_run(launcher, (const char *const[]){program, "-hide_banner", "-encoders", NULL},
                     ANSWER_SECONDS, &starts, NULL, error);
    if (!list)
        return false;
    if (!starts)
        return bt_fail(error, BT_ERROR_SYSTEM, "ffmpeg is installed, but cannot start%s%.*s",
                       *list ? ": " : ".", (int)strcspn(list, "\n"), list);
    for (*encoder = 0; *encoder < (int)G_N_ELEMENTS(encoders); ++*encoder)
        if (strstr(list, encoders[*encoder].name))
            return true;
    return bt_fail(error, BT_ERROR_SYSTEM,
                   "An MP4 needs an H.264 encoder, and this ffmpeg has neither libx264 nor "
                   "libopenh264. Install one that has, or write a GIF.");
}

bool bt_mp4_check(GError **error) {
    return find_encoder(&(int){0}, error);
}

static bool start(Ffmpeg *ffmpeg, cairo_surface_t *image, int rate, GError **error) {
    g_autofree char *command = g_strdup_printf(
        "ffmpeg -loglevel error -xerror -f rawvideo -pixel_format %s -video_size %dx%d "
        "-framerate %d -i - -c:v%s%s " ENCODING,
        G_BYTE_ORDER == G_LITTLE_ENDIAN ? "bgr0" : "0rgb", cairo_image_surface_get_width(image),
        cairo_image_surface_get_height(image), rate, encoders[ffmpeg->encoder].name,
        encoders[ffmpeg->encoder].quality);
    g_auto(GStrv) words = g_strsplit(command, " ", -1);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_addv(builder, (const char **)words);
    g_strv_builder_add(builder, ffmpeg->movie);
    g_auto(GStrv) arguments = g_strv_builder_end(builder);

    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(
        G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_SILENCE);
    g_subprocess_launcher_set_stderr_file_path(launcher, ffmpeg->log);
    g_autoptr(GError) fault = NULL;
    ffmpeg->process =
        g_subprocess_launcher_spawnv(launcher, (const char *const *)arguments, &fault);
    return ffmpeg->process ||
           bt_fail(error, BT_ERROR_SYSTEM, "ffmpeg cannot start: %s.", fault->message);
}

/* If ffmpeg has ended, this fails: GTK ignores SIGPIPE, and the command line blocks it. */
static bool send_image(const Ffmpeg *ffmpeg, cairo_surface_t *image) {
    cairo_surface_flush(image);
    gsize size =
        (gsize)cairo_image_surface_get_stride(image) * cairo_image_surface_get_height(image);
    return g_output_stream_write_all(g_subprocess_get_stdin_pipe(ffmpeg->process),
                                     cairo_image_surface_get_data(image), size, NULL, NULL, NULL);
}

static bool fail_with_log(const Ffmpeg *ffmpeg, GError **error) {
    g_autofree char *log = NULL;
    g_file_get_contents(ffmpeg->log, &log, NULL, NULL);
    g_autofree char *line = g_utf8_make_valid(log ? log : "", log ? (gssize)strcspn(log, "\n") : 0);
    return bt_fail(error, BT_ERROR_SYSTEM, "ffmpeg could not encode the movie%s%s",
                   *line ? ": " : ".", line);
}

static bool encode(Ffmpeg *ffmpeg, const BtFrames *frames, GError **error) {
    bool is_taken = true;
    for (int index = 0; is_taken && index < frames->count; index++) {
        g_autoptr(cairo_surface_t) image = frames->draw(index, frames->data, error);
        if (!image || (index == 0 && !start(ffmpeg, image, frames->rate, error)))
            return false;
        int repeats = index + 1 == frames->count ? (int)(frames->rest * frames->rate) : 0;
        for (int copy = 0; is_taken && copy <= repeats; copy++)
            is_taken = send_image(ffmpeg, image);
    }
    g_output_stream_close(g_subprocess_get_stdin_pipe(ffmpeg->process), NULL, NULL);
    return (g_subprocess_wait_check(ffmpeg->process, NULL, NULL) && is_taken) ||
           fail_with_log(ffmpeg, error);
}

/* ffmpeg may exit with 0 though it could not write. An MP4 is a row of boxes, each starting with
 * its size and type, and the box "moov" is made last. */
static bool is_whole(const char *bytes, gsize length) {
    bool has_index = false;
    gsize at = 0;
    for (guint32 size; at + 8 <= length; at += GUINT32_FROM_BE(size)) {
        memcpy(&size, bytes + at, sizeof size);
        if (GUINT32_FROM_BE(size) < 8)
            return false;
        has_index |= memcmp(bytes + at + 4, "moov", 4) == 0;
    }
    return has_index && at == length;
}

static bool deliver(const Ffmpeg *ffmpeg, const char *path, GError **error) {
    g_autofree char *bytes = NULL;
    gsize length;
    return g_file_get_contents(ffmpeg->movie, &bytes, &length, NULL) && is_whole(bytes, length)
               ? bt_atomic_write(path, bytes, (gssize)length, error)
               : fail_with_log(ffmpeg, error);
}

bool bt_mp4_write(const BtFrames *frames, const char *path, GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autofree char *folder = g_dir_make_tmp("bulktrace-XXXXXX", &fault);
    if (!folder)
        return bt_fail(error, BT_ERROR_SYSTEM, "%s.", fault->message);
    g_autofree char *movie = g_build_filename(folder, "movie.mp4", NULL);
    g_autofree char *log = g_build_filename(folder, "log", NULL);
    Ffmpeg ffmpeg = {.movie = movie, .log = log};
    bool ok = find_encoder(&ffmpeg.encoder, error) && encode(&ffmpeg, frames, error) &&
              deliver(&ffmpeg, path, error);
    if (ffmpeg.process) {
        g_subprocess_force_exit(ffmpeg.process);
        g_subprocess_wait(ffmpeg.process, NULL, NULL);
        g_object_unref(ffmpeg.process);
    }
    g_unlink(movie);
    g_unlink(log);
    g_rmdir(folder);
    return ok;
}
