/* All that decides a picture: a scene, how it looks, where it is seen from, and the page it is on.
 * The window and every export draw a figure through the same renderer and overlay. */
#pragma once

#include "ui/draw/colour.h"
#include "ui/draw/ticks.h"
#include "ui/render/camera.h"

typedef struct {
    const BtColourMap *map;
    double min, max; /* the values at the ends of the map */
    bool dark, transparent;
    bool axes;
    bool grid, contours, wrinkles, shadows; /* on surfaces */
    bool alone; /* a picked level set hides the others, rather than dimming them */
    bool bare;  /* no colour bar, axes or text */
} BtLook;

/* Gives the look the scene's range if its own is NAN, or if the scene is a preview. */
void bt_look_settle_range(BtLook *look, const BtScene *scene);

/* The page of a figure that is not in a window, in points. */
enum { BT_FIGURE_WIDTH = 720, BT_FIGURE_HEIGHT = 540 };

typedef struct {
    BtScene *scene; /* borrowed */
    BtLook look;
    BtCamera camera;
    double width, height; /* in points, the unit of type and line widths */
    double scale;         /* pixels per point */
    const BtScene *keyed; /* gives the key its rows, if the scene is not to */
} BtFigure;

/* In points, from the top left. */
typedef struct {
    double x, y, width, height;
} BtFigureBox;

static inline bool bt_figure_box_contains(BtFigureBox box, double x, double y) {
    return x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;
}

/* The scene framed from the first direction, in the default look over its own range. */
BtFigure bt_figure_default(BtScene *scene);

/* Puts the figure on a page of so many pixels, with type in the same proportion as before. */
void bt_figure_resize(BtFigure *figure, int width, int height);

/* Whether the default map gives way to one of push and pull, since a stress is negative. */
bool bt_figure_shows_signs(const BtFigure *figure);

/* The look's map and range, except for fields of classes and ranges that are only rounding. */
BtColourMap bt_figure_colour_scale(const BtFigure *figure, double *min, double *max);

bool bt_figure_has_axes_2d(const BtFigure *figure);

/* The place of the tour's words and formulas, above the scene. Else it is empty. */
BtFigureBox bt_figure_card(const BtFigure *figure);

/* Where the scene is drawn: the page without the colour bar, the card and the axes. */
BtFigureBox bt_figure_plot(const BtFigure *figure);

/* Points for each length of the problem. */
double bt_figure_zoom(const BtFigure *figure);

/* Homogeneous: row i times a position of the scene and 1, over the same of the last row, gives x
 * and y on the page, and the nearness to the viewer. */
typedef struct {
    double rows[4][4];
} BtProjection;

BtProjection bt_figure_projection(const BtFigure *figure);

static inline void bt_project(const BtProjection *projection, const float position[3],
                              double on_page[3]) {
    double sums[4];
    for (int i = 0; i < 4; i++) {
        const double *row = projection->rows[i];
        sums[i] = row[0] * position[0] + row[1] * position[1] + row[2] * position[2] + row[3];
    }
    for (int i = 0; i < 3; i++)
        on_page[i] = sums[i] / sums[3];
}

/* The values of the contour lines: round numbers. */
BtTicks bt_figure_contours(const BtFigure *figure);
