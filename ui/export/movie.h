/* Movies of the load, of a sweep over c or over a parameter, or of a turn. All frames have one
 * camera's frame, one magnification and one colour range. */
#pragma once

#include "ui/draw/vector-file.h"
#include "ui/export/job.h"

/* GIF, MP4, or the HTML of web-page.h, by the path's end. */
BtExportWriter bt_export_movie;

/* Finds what would make that fail at once, before anything is solved. */
bool bt_export_check_movie(const BtExportOptions *options, const BtSource *source, int dimension,
                           const char *path, GError **error);

/* How long it takes, without the rest on its last frame. */
double bt_export_movie_seconds(const BtExportJob *job);

BtPage bt_export_movie_page(const BtExportJob *job, BtFileFormat format);

/* A few of its frames, as an array of images. */
GPtrArray *bt_export_movie_sketch(const BtExportJob *job, BtPage page, GError **error);
