/* Figures and charts as files: SVG or PDF if the path ends so, else PNG. */
#pragma once

#include "ui/export/job.h"

/* The view, or the charts that the options ask for. Only PNG and 3D need OpenGL. */
BtExportWriter bt_export_figure;

/* The view of each load step: NAME.png gives NAME-001.png, and so on. */
BtExportWriter bt_export_steps;

/* Fails unless the path ends in .png, .svg or .pdf. */
bool bt_export_check_figure(const char *path, GError **error);

/* The page of that figure, and its pixels. */
BtPage bt_export_page(const BtExportJob *job);
cairo_surface_t *bt_export_image(const BtExportJob *job, BtPage page, GError **error);

/* The same in the bytes of a PNG, for the clipboard. */
GBytes *bt_export_png(const BtExportJob *job, GError **error);

/* The figure of the last load step, on a page. */
BtFigure bt_export_place_figure(const BtView *view, BtScene *reference, BtPage page);

/* Both take an array of BtChart. `problem_text` may be NULL. */
cairo_surface_t *bt_export_draw_charts(const GPtrArray *charts, BtPage page, GError **error);
bool bt_export_charts(const GPtrArray *charts, const BtExportOptions *options,
                      const char *problem_text, const char *path, GError **error);
