#include "ui/draw/pen.h"

#include "ui/draw/svg-text.h"

#include <math.h>
#include <pango/pangocairo.h>

BtPen bt_pen_new(cairo_t *cr, bool dark) {
    BtPen pen = {.cr = cr, .theme = bt_theme_get(dark), .size = BT_TYPE_SIZE};
    bt_pen_grey(&pen, 1);
    return pen;
}

void bt_pen_colour(const BtPen *pen, BtColour colour) {
    cairo_set_source_rgb(pen->cr, colour.red, colour.green, colour.blue);
}

void bt_pen_grey(const BtPen *pen, double strength) {
    bt_pen_colour(pen, bt_theme_grey(&pen->theme, strength));
}

/* Unhinted, so that text takes the same share of a picture at every size. */
static PangoLayout *lay_out(const BtPen *pen, const char *text, double *width, double *height) {
    PangoLayout *layout = pango_cairo_create_layout(pen->cr);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(pango_layout_get_context(layout), options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(pango_layout_get_context(layout), false);

    g_autoptr(PangoFontDescription) font =
        pango_font_description_from_string(pen->serif ? "DejaVu Serif, Serif" : "Cantarell, Sans");
    pango_font_description_set_style(font, pen->italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);
    pango_font_description_set_absolute_size(font, pen->size * PANGO_SCALE);
    pango_font_description_set_weight(font, pen->bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_width(layout, pen->wrap > 0 ? pango_units_from_double(pen->wrap) : -1);
    pango_layout_set_text(layout, text, -1);
    int size[2];
    pango_layout_get_size(layout, &size[0], &size[1]);
    *width = pango_units_to_double(size[0]);
    *height = pango_units_to_double(size[1]);
    return layout;
}

static void show(const BtPen *pen, PangoLayout *layout, double left, double top, double anchor) {
    if (bt_svg_text_add(pen->cr, layout, left, top, anchor))
        return;
    cairo_move_to(pen->cr, left, top);
    pango_cairo_show_layout(pen->cr, layout);
    cairo_new_path(pen->cr);
}

void bt_pen_text(const BtPen *pen, const char *text, double x, double y, double anchor_x,
                 double anchor_y) {
    double width, height;
    g_autoptr(PangoLayout) layout = lay_out(pen, text, &width, &height);
    show(pen, layout, x - anchor_x * width, y - anchor_y * height, anchor_x);
}

void bt_pen_label(const BtPen *pen, const char *text, double x, double y, double anchor_x,
                  double anchor_y) {
    double width, height, pad = 4;
    g_autoptr(PangoLayout) layout = lay_out(pen, text, &width, &height);
    double left = x - anchor_x * width, top = y - anchor_y * height;

    cairo_save(pen->cr);
    BtColour paper = pen->theme.paper;
    cairo_set_source_rgba(pen->cr, paper.red, paper.green, paper.blue, 0.86);
    for (int corner = 0; corner < 4; corner++)
        cairo_arc(pen->cr, left + (corner % 3 == 0 ? width : 0),
                  top + (corner < 2 ? height - pad : pad), pad, corner * G_PI_2,
                  (corner + 1) * G_PI_2);
    cairo_fill(pen->cr);
    cairo_restore(pen->cr);
    show(pen, layout, left, top, anchor_x);
}

void bt_pen_text_on_line(const BtPen *pen, const char *text, double x, double y) {
    double width, height;
    g_autoptr(PangoLayout) layout = lay_out(pen, text, &width, &height);
    show(pen, layout, x, y - pango_units_to_double(pango_layout_get_baseline(layout)), 0);
}

double bt_pen_measure_height(const BtPen *pen, const char *text) {
    double width, height;
    g_object_unref(lay_out(pen, text, &width, &height));
    return height;
}

double bt_pen_measure(const BtPen *pen, const char *text) {
    double width, height;
    g_object_unref(lay_out(pen, text, &width, &height));
    return width;
}

void bt_pen_line(const BtPen *pen, double x0, double y0, double x1, double y1, double width) {
    cairo_set_line_width(pen->cr, width);
    cairo_move_to(pen->cr, x0, y0);
    cairo_line_to(pen->cr, x1, y1);
    cairo_stroke(pen->cr);
}

void bt_pen_arrow(const BtPen *pen, double x0, double y0, double x1, double y1, double width) {
    double length = hypot(x1 - x0, y1 - y0);
    if (length < 3) {
        bt_pen_dot(pen, x0, y0, 1.2 * width);
        return;
    }
    double head = MIN(4 + 2.5 * width, 0.7 * length);
    double dx = (x1 - x0) * head / length, dy = (y1 - y0) * head / length;
    bt_pen_line(pen, x0, y0, x1 - 0.8 * dx, y1 - 0.8 * dy, width);
    cairo_move_to(pen->cr, x1, y1);
    cairo_line_to(pen->cr, x1 - dx - 0.42 * dy, y1 - dy + 0.42 * dx);
    cairo_line_to(pen->cr, x1 - dx + 0.42 * dy, y1 - dy - 0.42 * dx);
    cairo_fill(pen->cr);
}

void bt_pen_dot(const BtPen *pen, double x, double y, double radius) {
    cairo_arc(pen->cr, x, y, radius, 0, 2 * G_PI);
    cairo_fill(pen->cr);
}

void bt_pen_ring(const BtPen *pen, double x, double y, double radius, double width) {
    cairo_set_line_width(pen->cr, width);
    cairo_arc(pen->cr, x, y, radius, 0, 2 * G_PI);
    cairo_stroke(pen->cr);
}
