#include "ui/render/legend.h"

#include "ui/draw/prefix.h"
#include "ui/render/style.h"

/* In points. */
static const double BAR_WIDTH = 14, TICK = 4, KEY_ROW = 16, POINTER = 11;

/* A page that is lower than this has room for the bar alone. */
static const double LEAST_HEIGHT_WITH_KEY = 250;

/* In the middle of the page's height, or as near as the key above it allows. */
static BtFigureBox place_bar(const BtFigure *figure, double key_end, double most_height) {
    BtFigureBox plot = bt_figure_plot(figure);
    double height = MIN(0.64 * figure->height, most_height);
    double top = MAX((figure->height - height) / 2, key_end + (key_end > 0 ? 41 : 32));
    height = MAX(MIN(height, figure->height - top - (figure->scene->dimension == 3 ? 58 : 30)), 24);
    return (BtFigureBox){round(plot.x + plot.width + 28), round(top), BAR_WIDTH, round(height)};
}

static void draw_bar_title(const BtPen *pen, const BtFigure *figure, const char *unit,
                           BtFigureBox bar) {
    cairo_save(pen->cr);
    cairo_translate(pen->cr, bar.x - 5, bar.y + bar.height / 2);
    cairo_rotate(pen->cr, -G_PI_2);
    bt_pen_grey(pen, 1);
    const BtField *field = figure->scene->options.field;
    const char *name_of_c = figure->scene->problem->levelset.name;
    bool is_named = *name_of_c && field->offset == offsetof(BtState, phi);
    g_autoptr(GString) title = g_string_new(is_named ? name_of_c : field->label);
    if (*unit)
        g_string_append_printf(title, " (%s)", unit);
    if (bt_figure_shows_signs(figure))
        g_string_append(title, ": − push, + pull");
    bt_pen_text(pen, title->str, 0, 0, 0.5, 1);
    cairo_restore(pen->cr);
}

static void draw_classes(const BtPen *pen, const BtColourMap *map, BtFigureBox bar) {
    double height = bar.height / map->n_stops;
    for (int i = 0; i < map->n_stops; i++) {
        bt_pen_colour(pen, bt_colour_from_hex(map->stops[i]));
        cairo_rectangle(pen->cr, bar.x, bar.y + i * height, bar.width, height - 2);
        cairo_fill(pen->cr);
        bt_pen_grey(pen, 1);
        bt_pen_text(pen, map->classes[i], bar.x + bar.width + 6, bar.y + (i + 0.5) * height, 0,
                    0.5);
    }
}

static void draw_gradient(const BtPen *pen, const BtColourMap *map, BtFigureBox bar) {
    cairo_pattern_t *gradient = cairo_pattern_create_linear(0, bar.y + bar.height, 0, bar.y);
    for (int i = 0; i < map->n_stops; i++) {
        BtColour stop = bt_colour_from_hex(map->stops[i]);
        cairo_pattern_add_color_stop_rgb(gradient, i / (map->n_stops - 1.0), stop.red, stop.green,
                                         stop.blue);
    }
    cairo_rectangle(pen->cr, bar.x, bar.y, bar.width, bar.height);
    cairo_set_source(pen->cr, gradient);
    cairo_fill_preserve(pen->cr);
    cairo_pattern_destroy(gradient);
    bt_pen_grey(pen, 0.55);
    cairo_set_line_width(pen->cr, 0.75);
    cairo_stroke(pen->cr);
}

void bt_draw_number(const BtPen *pen, const char *text, double x, double y, double anchor_x,
                    double room) {
    BtPen fitted = *pen;
    fitted.size *= MIN(1, room / bt_pen_measure(pen, text));
    bt_pen_text(&fitted, text, x, y, anchor_x, 0.5);
}

static void draw_ticks(const BtPen *pen, const BtTicks *ticks, const double range[2],
                       BtFigureBox bar, double edge) {
    double right = bar.x + bar.width;
    bt_pen_grey(pen, 0.9);
    for (int i = 0; i < ticks->count; i++) {
        double y = bar.y + bar.height * (range[1] - bt_ticks_at(ticks, i)) / (range[1] - range[0]);
        bt_pen_line(pen, right, y, right + TICK, y, 0.9);
        bt_draw_number(pen, bt_ticks_label(ticks, i).text, right + TICK + 3, y, 0,
                       edge - right - TICK - 7);
    }
}

/* The bar ends in a point where the family goes beyond it. */
static void draw_pointer(const BtPen *pen, const BtColourMap *map, BtFigureBox bar, bool is_top) {
    double base = is_top ? bar.y - 2 : bar.y + bar.height + 2;
    cairo_move_to(pen->cr, bar.x, base);
    cairo_rel_line_to(pen->cr, bar.width / 2, is_top ? -POINTER : POINTER);
    cairo_line_to(pen->cr, bar.x + bar.width, base);
    cairo_close_path(pen->cr);
    bt_pen_colour(pen, bt_colour_map_at(map, is_top));
    cairo_fill_preserve(pen->cr);
    bt_pen_grey(pen, 0.55);
    cairo_set_line_width(pen->cr, 0.75);
    cairo_stroke(pen->cr);
}

/* Beyond each end stands the family's extreme if that is outside the range; else the end's own
 * value, unless that is a tick. */
static void draw_bar_numbers(const BtPen *pen, const BtFigure *figure, const BtColourMap *map,
                             const double values[2], double factor, BtFigureBox bar) {
    double range[2] = {factor * values[0], factor * values[1]}, span = range[1] - range[0];
    BtTicks ticks = bt_ticks_find(range[0], range[1], bar.height / 36);
    draw_ticks(pen, &ticks, range, bar, figure->width);
    int digits = CLAMP(3 + (int)log10(MAX(fabs(range[0]), fabs(range[1])) / span), 4, 12);
    BtPen small = *pen;
    small.size *= 0.885;
    for (int top = 0; top < 2; top++) {
        double extreme = factor * figure->scene->extremes[top];
        bool is_beyond = (top ? extreme - range[1] : range[0] - extreme) > 1e-3 * span;
        double value = is_beyond ? extreme : range[top], gap = is_beyond ? 12 + POINTER : 17;
        if (is_beyond)
            draw_pointer(pen, map, bar, top);
        else if (fabs(remainder(value, ticks.step)) < 1e-9 * ticks.step)
            continue;
        BtShown shown = bt_typeset_number(fabs(value) < 1e-4 * span ? 0 : value, digits);
        bt_pen_grey(pen, is_beyond ? 1 : 0.68);
        bt_draw_number(&small, isinf(value) ? "unbounded" : shown.text, bar.x - 1,
                       top ? bar.y - gap : bar.y + bar.height + gap, 0, figure->width - bar.x - 3);
    }
}

static bool has_colours(const BtScene *scene) {
    if (bt_problem_has_one_member(scene->problem) &&
        scene->options.field->offset == offsetof(BtState, phi))
        return false;
    for (const BtPrimitives *shape = scene->shapes; shape < scene->shapes + BT_N_ROLES; shape++)
        if (shape->coloured && shape->indices->len > 0)
            return true;
    return false;
}

static void draw_colour_bar(const BtPen *pen, const BtFigure *figure, double key_end) {
    double range[2];
    BtColourMap map = bt_figure_colour_scale(figure, &range[0], &range[1]);
    BtFigureBox bar = place_bar(figure, key_end, map.classes ? 120 : 340);
    BtPrefixedUnit unit = bt_prefixed_unit(figure->scene->problem,
                                           bt_quantity_of_field(figure->scene->options.field->name),
                                           MAX(fabs(range[0]), fabs(range[1])));
    draw_bar_title(pen, figure, unit.name.text, bar);
    if (map.classes) {
        draw_classes(pen, &map, bar);
    } else {
        draw_gradient(pen, &map, bar);
        draw_bar_numbers(pen, figure, &map, range, unit.factor, bar);
    }
}

static bool has_role(const BtScene *scene, BtRole role) {
    for (guint i = 0; i < scene->notes->len; i++) {
        BtNoteKind kind = g_array_index(scene->notes, BtNote, i).kind;
        if ((kind == BT_NOTE_LOAD && role == BT_ROLE_LOADS) ||
            (kind == BT_NOTE_REACTION && role == BT_ROLE_REACTIONS))
            return true;
    }
    return scene->shapes[role].indices->len > 0;
}

static void draw_sample(const BtPen *pen, const BtFigure *figure, BtRole role, double x, double y) {
    BtStyle style = bt_style_of(figure, role);
    bt_pen_colour(pen, style.colour);
    if (role >= BT_ROLE_LOADS) {
        bt_pen_arrow(pen, x, y, x + 21, y, 1.4);
        return;
    }
    if (role == BT_ROLE_ROLLERS) {
        for (int i = 0; i < 3; i++)
            bt_pen_ring(pen, x + 3 + 7.5 * i, y, style.round ? 1.3 : 2.7, style.round ? 2.6 : 1);
        return;
    }
    if (role == BT_ROLE_WARP_YARNS) {
        bt_pen_colour(pen, bt_colour_map_at(figure->look.map, 0.45));
        bt_pen_line(pen, x, y, x + 21, y, 8);
        bt_pen_colour(pen, style.colour);
    }
    if (role == BT_ROLE_WATER || role == BT_ROLE_OBSTACLES || role == BT_ROLE_WARP_YARNS) {
        bt_pen_line(pen, x, y, x + 21, y, role == BT_ROLE_WARP_YARNS ? style.width : 8);
        return;
    }
    if (!style.round)
        bt_pen_grey(pen, 0.5);
    bool is_dashed =
        role == BT_ROLE_PINNED || (role == BT_ROLE_REST_LEVELS && figure->scene->dimension == 3);
    cairo_set_dash(pen->cr, (double[]){4.8, 3.2}, is_dashed ? 2 : 0, 0);
    bt_pen_line(pen, x, y, x + 21, y, role == BT_ROLE_REST_LEVELS ? 1 : MAX(style.width, 2));
    cairo_set_dash(pen->cr, NULL, 0, 0);
}

/* Returns where it ends. */
static double draw_key(const BtPen *pen, const BtFigure *figure) {
    static const struct {
        BtRole role;
        const char *name;
    } rows[] = {{BT_ROLE_REST_LEVELS, "undeformed"},
                {BT_ROLE_PINNED, "pinned"},
                {BT_ROLE_HELD_RIMS, "support"},
                {BT_ROLE_ROLLERS, "roller"},
                {BT_ROLE_CABLES, "cable"},
                {BT_ROLE_WARP_YARNS, "warp"},
                {BT_ROLE_WATER, "water"},
                {BT_ROLE_OBSTACLES, "obstacle"},
                {BT_ROLE_LOADS, "load"},
                {BT_ROLE_REACTIONS, "reaction"},
                {BT_ROLE_NORMALS, "normal"},
                {BT_ROLE_WALL_NORMALS, "of the wall"},
                {BT_ROLE_CONORMALS, "conormal"}};
    const BtScene *scene = figure->keyed ? figure->keyed : figure->scene;
    BtFigureBox plot = bt_figure_plot(figure);
    double x = plot.x + plot.width + 10, y = 2;
    BtPen small = *pen;
    small.size *= 0.885;
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        if (i == 0
                ? scene->options.show != BT_SHOW_BOTH
                : !has_role(scene, rows[i].role) || bt_style_of(figure, rows[i].role).opacity == 0)
            continue;
        y += KEY_ROW;
        draw_sample(pen, figure, rows[i].role, x, y);
        bt_pen_grey(pen, 0.68);
        bt_pen_text(&small, rows[i].name, x + 27, y, 0, 0.5);
    }
    return y;
}

void bt_legend_draw(const BtPen *pen, const BtFigure *figure) {
    double key_end = figure->height < LEAST_HEIGHT_WITH_KEY ? 0 : draw_key(pen, figure);
    if (has_colours(figure->scene))
        draw_colour_bar(pen, figure, key_end);
}
