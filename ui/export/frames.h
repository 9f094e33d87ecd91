/* The frames of a movie, and the writers of GIF and MP4 files. */
#pragma once

#include "ui/draw/image.h"

typedef struct {
    int count;
    int rate;    /* frames a second */
    double rest; /* seconds for which the last frame stays */

    /* Returns a new image. All are opaque and of one size. */
    cairo_surface_t *(*draw)(int index, void *data, GError **error);
    void *data;
} BtFrames;

/* It loops. */
bool bt_gif_write(const BtFrames *frames, const char *path, GError **error);

/* These need the program ffmpeg, and the first says whether it is there and can write H.264. */
bool bt_mp4_check(GError **error);
bool bt_mp4_write(const BtFrames *frames, const char *path, GError **error);
