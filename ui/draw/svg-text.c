#include "ui/draw/svg-text.h"

#include "core/base/error.h"

#include <math.h>

static const cairo_user_data_key_t key;

void bt_svg_text_collect(cairo_t *cr, GString *elements) {
    cairo_set_user_data(cr, &key, elements, NULL);
}

static void append_place(GString *elements, cairo_t *cr, double x, double y) {
    cairo_matrix_t matrix;
    cairo_get_matrix(cr, &matrix);
    cairo_matrix_translate(&matrix, x, y);
    const double numbers[] = {matrix.xx, matrix.yx, matrix.xy, matrix.yy, matrix.x0, matrix.y0};
    g_string_append(elements, " transform=\"matrix(");
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        g_string_append_printf(elements, i ? " %s" : "%s",
                               bt_show_number(round(1e5 * numbers[i]) / 1e5).text);
    g_string_append(elements, ")\"");
}

static void append_style(GString *elements, cairo_t *cr, PangoLayout *layout) {
    double red = 0, green = 0, blue = 0, opacity = 1;
    cairo_pattern_get_rgba(cairo_get_source(cr), &red, &green, &blue, &opacity);
    const PangoFontDescription *font = pango_layout_get_font_description(layout);
    g_string_append_printf(
        elements, " font-family=\"%s\" font-size=\"%s\" fill=\"#%02lx%02lx%02lx\"",
        strstr(pango_font_description_get_family(font), "Serif") ? "DejaVu Serif, serif"
                                                                 : "Cantarell, sans-serif",
        bt_show_number(pango_units_to_double(pango_font_description_get_size(font))).text,
        lround(255 * red), lround(255 * green), lround(255 * blue));
    if (pango_font_description_get_weight(font) >= PANGO_WEIGHT_BOLD)
        g_string_append(elements, " font-weight=\"bold\"");
    if (pango_font_description_get_style(font) == PANGO_STYLE_ITALIC)
        g_string_append(elements, " font-style=\"italic\"");
}

/* XML has no way to write control characters. */
static char *escape_line(PangoLayout *layout, const PangoLayoutLine *line) {
    g_autofree char *text =
        g_strndup(pango_layout_get_text(layout) + line->start_index, line->length);
    for (char *byte = text; *byte; byte++)
        if (g_ascii_iscntrl(*byte))
            *byte = ' ';
    return g_markup_escape_text(text, -1);
}

bool bt_svg_text_add(cairo_t *cr, PangoLayout *layout, double left, double top, double anchor) {
    static const char *const anchors[] = {"start", "middle", "end"};
    GString *elements = cairo_get_user_data(cr, &key);
    if (!elements)
        return false;
    int halves = (int)CLAMP(lround(2 * anchor), 0, 2);
    g_autoptr(PangoLayoutIter) lines = pango_layout_get_iter(layout);
    do {
        PangoRectangle box;
        pango_layout_iter_get_line_extents(lines, NULL, &box);
        g_autofree char *text = escape_line(layout, pango_layout_iter_get_line_readonly(lines));
        g_string_append(elements, "<text");
        append_place(elements, cr, left + pango_units_to_double(box.x + halves * box.width / 2),
                     top + pango_units_to_double(pango_layout_iter_get_baseline(lines)));
        append_style(elements, cr, layout);
        g_string_append_printf(elements, " text-anchor=\"%s\">%s</text>\n", anchors[halves], text);
    } while (pango_layout_iter_next_line(lines));
    return true;
}
