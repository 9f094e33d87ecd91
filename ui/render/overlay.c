#include "ui/render/overlay.h"

#include "core/problem/units.h"
#include "ui/render/legend.h"
#include "ui/render/notes.h"
#include "ui/render/tour-card.h"

/* In points. */
static const double TICK = 4, TRIAD_LENGTH = 30;

static void draw_axis_2d(const BtPen *pen, const BtFigure *figure, int axis) {
    BtFigureBox plot = bt_figure_plot(figure);
    double zoom = bt_figure_zoom(figure), center = figure->camera.center[axis];
    double length = axis == 0 ? plot.width : plot.height, bottom = plot.y + plot.height;
    double half = length / 2 / zoom;
    BtTicks ticks = bt_ticks_find(center - half, center + half, length / 62);
    for (int i = 0; i < ticks.count; i++) {
        double along = length / 2 + zoom * (bt_ticks_at(&ticks, i) - center);
        BtShown label = bt_ticks_label(&ticks, i);
        if (along > length - (axis == 0 ? 36 : 22))
            continue;
        if (axis == 0) {
            bt_pen_line(pen, plot.x + along, bottom, plot.x + along, bottom + TICK, 0.9);
            bt_draw_number(pen, label.text, plot.x + along, bottom + 14, 0.5, 56);
        } else {
            bt_pen_line(pen, plot.x - TICK, bottom - along, plot.x, bottom - along, 0.9);
            bt_draw_number(pen, label.text, plot.x - TICK - 3, bottom - along, 1, plot.x - 10);
        }
    }
}

static void draw_axes_2d(const BtPen *pen, const BtFigure *figure) {
    BtFigureBox plot = bt_figure_plot(figure);
    double bottom = plot.y + plot.height, right = plot.x + plot.width;
    BtPen small = *pen;
    small.size = 12;
    bt_pen_grey(pen, 0.68);
    bt_pen_arrow(pen, plot.x, bottom, right, bottom, 0.9);
    bt_pen_arrow(pen, plot.x, bottom, plot.x, plot.y, 0.9);
    const BtProblem *problem = figure->scene->problem;
    bt_pen_text(pen, bt_label_with_unit(problem, "x", BT_QUANTITY_LENGTH).text, right - 8,
                bottom + 13, 0, 0.5);
    bt_pen_text(pen, bt_label_with_unit(problem, "y", BT_QUANTITY_LENGTH).text, plot.x - 8,
                plot.y + 3, 1, 0.5);
    draw_axis_2d(&small, figure, 0);
    draw_axis_2d(&small, figure, 1);
}

static void draw_triad(const BtPen *pen, const BtFigure *figure) {
    double x = 44, y = figure->height - 40;
    BtVector axes[3];
    bt_camera_axes(&figure->camera, axes);
    bt_pen_grey(pen, 0.72);
    for (int axis = 0; axis < 3; axis++) {
        double dx = TRIAD_LENGTH * axes[0][axis], dy = -TRIAD_LENGTH * axes[1][axis];
        double length = hypot(dx, dy);
        if (length < 4)
            continue;
        bt_pen_arrow(pen, x, y, x + dx, y + dy, 1.1);
        bt_pen_text(pen, (char[]){"xyz"[axis], '\0'}, x + dx * (1 + 8 / length),
                    y + dy * (1 + 8 / length) - 1, 0.5, 0.5);
    }
}

/* In a parallel projection, one bar measures the whole picture. */
static void draw_scale_bar(const BtPen *pen, const BtFigure *figure) {
    double zoom = bt_figure_zoom(figure), y = figure->height - 18, right = figure->width - 22;
    BtTicks ticks = bt_ticks_find(0, 34 / zoom, 1);
    ticks = (BtTicks){1, ticks.step, ticks.step};
    double left = right - ticks.step * zoom;
    BtPen small = *pen;
    small.size = 12;
    bt_pen_grey(pen, 0.68);
    bt_pen_line(pen, left, y, right, y, 0.9);
    bt_pen_line(pen, left, y - 3, left, y + 3, 0.9);
    bt_pen_line(pen, right, y - 3, right, y + 3, 0.9);
    BtShown length = bt_number_with_unit(figure->scene->problem, bt_ticks_label(&ticks, 0).text,
                                         BT_QUANTITY_LENGTH);
    bt_pen_text(&small, length.text, (left + right) / 2, y - 2, 0.5, 1);
}

/* Says whatever a reader could not tell from the picture. */
static void draw_caption(const BtPen *pen, const BtFigure *figure) {
    const BtScene *scene = figure->scene;
    const BtSceneOptions *options = &scene->options;
    g_autoptr(GString) text = g_string_new(NULL);
    if (scene->solution && scene->solution->load_factor < 1)
        g_string_append_printf(text, "%s %% of the %s\n",
                               bt_typeset_number(100 * scene->solution->load_factor, 3).text,
                               scene->solution->problem->target_displacement ? "path" : "load");
    if (scene->solution && options->show == BT_SHOW_UNDEFORMED)
        g_string_append(text, "undeformed\n");
    else if (scene->solution && options->magnification != 1)
        g_string_append_printf(text, "displacement shown × %s\n",
                               bt_show_number(options->magnification).text);
    if (!isnan(options->picked))
        g_string_append_printf(text, "%s = %s\n", bt_scene_name_of_c(scene),
                               bt_typeset_within(options->picked, scene->c_span, 4).text);
    if (text->len == 0)
        return;
    bt_pen_grey(pen, 0.85);
    BtFigureBox plot = bt_figure_plot(figure);
    bt_pen_label(pen, g_strchomp(text->str), plot.x + 14, MAX(plot.y - 2, 10), 0, 0);
}

void bt_overlay_draw(cairo_t *cr, const BtFigure *figure) {
    BtPen pen = bt_pen_new(cr, figure->look.dark);
    if (bt_figure_has_axes_2d(figure))
        draw_axes_2d(&pen, figure);
    bt_notes_draw(&pen, figure);
    if (figure->look.bare)
        return;
    bt_legend_draw(&pen, figure);
    if (figure->look.axes && figure->scene->dimension == 3)
        draw_triad(&pen, figure);
    if (figure->look.axes && figure->scene->dimension == 3 && !figure->camera.perspective)
        draw_scale_bar(&pen, figure);
    draw_caption(&pen, figure);
    if (figure->scene->options.tour != BT_TOUR_NONE)
        bt_tour_card_draw(&pen, figure);
}
