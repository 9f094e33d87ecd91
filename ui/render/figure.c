#include "ui/render/figure.h"

#include "core/problem/units.h"

/* In points. */
enum { COLOUR_BAR_STRIP = 112, LEFT_AXIS_STRIP = 56, BOTTOM_AXIS_STRIP = 28, AXIS_TOP_STRIP = 12 };
enum { CARD_HEIGHT = 150 };

/* Compression under this share of the tension is not worth a colour of its own. */
static const double LEAST_PUSH = 0.05;

void bt_look_settle_range(BtLook *look, const BtScene *scene) {
    if (isnan(look->min) || !scene->solution) {
        look->min = scene->min;
        look->max = scene->max;
    }
}

void bt_figure_resize(BtFigure *figure, int width, int height) {
    figure->scale = MIN(width / figure->width, height / figure->height);
    figure->width = width / figure->scale;
    figure->height = height / figure->scale;
}

bool bt_figure_shows_signs(const BtFigure *figure) {
    const BtLook *look = &figure->look;
    const char *name = figure->scene->options.field->name;
    bool is_stress = bt_quantity_of_field(name) == BT_QUANTITY_STRESS || g_str_equal(name, "force");
    return is_stress && look->map == bt_colour_map_get(0) &&
           -look->min > LEAST_PUSH * fabs(look->max);
}

BtColourMap bt_figure_colour_scale(const BtFigure *figure, double *min, double *max) {
    if (bt_scene_field_is_tension(figure->scene->options.field)) {
        *min = 0;
        *max = 2;
        return *bt_colour_map_of_tension(figure->scene->dimension);
    }
    *min = figure->look.min;
    *max = figure->look.max;
    /* A uniform field would otherwise show its discretisation error in all colours. */
    double size = MAX(fabs(*min), fabs(*max)), middle = (*min + *max) / 2;
    bool is_level = figure->scene->options.field->offset == offsetof(BtState, phi);
    if (*max - *min <= (is_level ? 0 : 1e-3) * size) {
        *min = size > 0 ? middle - 0.01 * size : 0;
        *max = size > 0 ? middle + 0.01 * size : 1;
    }
    BtColourMap map =
        bt_figure_shows_signs(figure) ? bt_colour_map_of_signs(*min, *max) : *figure->look.map;
    return figure->look.dark ? bt_colour_map_lighten(&map) : map;
}

bool bt_figure_has_axes_2d(const BtFigure *figure) {
    return figure->scene->dimension == 2 && figure->look.axes && !figure->look.bare &&
           figure->scene->options.tour == BT_TOUR_NONE;
}

BtFigureBox bt_figure_card(const BtFigure *figure) {
    if (figure->scene->options.tour == BT_TOUR_NONE || figure->look.bare)
        return (BtFigureBox){0};
    return (BtFigureBox){0, 0, figure->width - COLOUR_BAR_STRIP,
                         MIN(0.33 * figure->height, CARD_HEIGHT)};
}

BtFigureBox bt_figure_plot(const BtFigure *figure) {
    BtFigureBox box = {0, 0, figure->width - (figure->look.bare ? 0 : COLOUR_BAR_STRIP),
                       figure->height};
    box.y = bt_figure_card(figure).height;
    box.height -= box.y;
    if (bt_figure_has_axes_2d(figure))
        box = (BtFigureBox){LEFT_AXIS_STRIP, AXIS_TOP_STRIP, box.width - LEFT_AXIS_STRIP,
                            box.height - BOTTOM_AXIS_STRIP - AXIS_TOP_STRIP};
    box.width = MAX(box.width, 1);
    box.height = MAX(box.height, 1);
    return box;
}

double bt_figure_zoom(const BtFigure *figure) {
    BtFigureBox plot = bt_figure_plot(figure);
    return 0.92 / 2 *
           MIN(plot.width / figure->camera.half_width, plot.height / figure->camera.half_height);
}

BtProjection bt_figure_projection(const BtFigure *figure) {
    const BtScene *scene = figure->scene;
    BtFigureBox plot = bt_figure_plot(figure);
    BtVector axes[3], offset;
    bt_camera_axes(&figure->camera, axes);
    bt_subtract(scene->origin, figure->camera.center, offset);
    double zoom = bt_figure_zoom(figure);
    BtVector factors = {zoom, -zoom, 1 / scene->unit};

    BtProjection projection = {0};
    for (int i = 0; i < 3; i++) {
        bt_copy(axes[i], projection.rows[i]);
        bt_scale(projection.rows[i], factors[i] * scene->unit);
    }
    double convergence = bt_camera_convergence(&figure->camera, scene);
    double middle[2] = {plot.x + plot.width / 2, plot.y + plot.height / 2};
    bt_add_scaled(projection.rows[3], -convergence, axes[2]);
    projection.rows[3][3] = 1;
    for (int i = 0; i < 2; i++) {
        projection.rows[i][3] = middle[i] + factors[i] * bt_dot(offset, axes[i]);
        bt_add_scaled(projection.rows[i], middle[i], projection.rows[3]);
    }
    return projection;
}

BtTicks bt_figure_contours(const BtFigure *figure) {
    double min, max;
    bt_figure_colour_scale(figure, &min, &max);
    return bt_ticks_find(min, max, 20);
}
