/* Joins loose segments into long paths, so that a vector file is small and can be edited. */
#pragma once

#include <cairo.h>
#include <glib.h>
#include <stdbool.h>

typedef struct BtPaths BtPaths;

/* The segments of an `outline` are the edges of polygons that all run the same way round. An edge
 * and its reverse cancel, which leaves the outline of their union. */
BtPaths *bt_paths_new(bool outline);
void bt_paths_free(BtPaths *paths);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtPaths, bt_paths_free)

void bt_paths_add(BtPaths *paths, double x0, double y0, double x1, double y1);

/* Appends them to the path of `cr`. */
void bt_paths_trace(BtPaths *paths, cairo_t *cr);
