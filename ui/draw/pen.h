/* Text and strokes on a cairo surface. Text is never markup. */
#pragma once

#include "ui/draw/colour.h"

#include <cairo.h>

/* Of a figure's text, in its points. */
#define BT_TYPE_SIZE 13.0

typedef struct {
    cairo_t *cr;
    BtTheme theme;
    double size; /* of the type */
    bool bold, italic, serif;
    double wrap; /* the width at which lines break, or 0 */
} BtPen;

/* With type of the size that figures use, in the colour of ink. */
BtPen bt_pen_new(cairo_t *cr, bool dark);

void bt_pen_colour(const BtPen *pen, BtColour colour);
void bt_pen_grey(const BtPen *pen, double strength);

/* Anchors: 0 puts the text's left or top at the point, 1 its right or bottom. */
void bt_pen_text(const BtPen *pen, const char *text, double x, double y, double anchor_x,
                 double anchor_y);

/* The same on a plate of the paper's colour. */
void bt_pen_label(const BtPen *pen, const char *text, double x, double y, double anchor_x,
                  double anchor_y);

/* From a point of its baseline. */
void bt_pen_text_on_line(const BtPen *pen, const char *text, double x, double y);

double bt_pen_measure(const BtPen *pen, const char *text);
double bt_pen_measure_height(const BtPen *pen, const char *text);

void bt_pen_line(const BtPen *pen, double x0, double y0, double x1, double y1, double width);
void bt_pen_arrow(const BtPen *pen, double x0, double y0, double x1, double y1, double width);
void bt_pen_dot(const BtPen *pen, double x, double y, double radius);
void bt_pen_ring(const BtPen *pen, double x, double y, double radius, double width);
