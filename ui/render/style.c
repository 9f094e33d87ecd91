#include "ui/render/style.h"

static BtStyle line(BtColour colour, double width) {
    return (BtStyle){.colour = colour, .opacity = 1, .width = width};
}

static BtStyle fill(BtColour colour, double opacity) {
    return (BtStyle){.colour = colour, .opacity = opacity};
}

/* Lines that lie on colours are dark in both styles. */
static BtStyle engraving(double width, double opacity) {
    return (BtStyle){.colour = bt_colour_from_hex(0x15171c), .opacity = opacity, .width = width};
}

/* In 3D, undeformed lines pass in front of colours, which they must not hide. */
static BtStyle ghost(const BtScene *scene, const BtTheme *theme, double strength) {
    if (scene->dimension == 2)
        return line(bt_theme_grey(theme, strength), 1);
    return (BtStyle){.colour = bt_theme_grey(theme, 0.55),
                     .opacity = 2 * strength,
                     .width = 1,
                     .dashed = scene->options.show == BT_SHOW_BOTH};
}

static BtStyle bulk_style(const BtScene *scene, const BtTheme *theme) {
    if (scene->shapes[BT_ROLE_BULK].coloured)
        return (BtStyle){.mapped = 1, .opacity = 1};
    if (scene->options.bulk == BT_BULK_SOLID)
        return fill(bt_colour_mix(theme->paper, theme->support, 0.35), 1);
    return fill(theme->support, scene->dimension == 2 ? 0.18 : 0.1);
}

static BtStyle levels_style(const BtScene *scene) {
    if (!scene->shapes[BT_ROLE_LEVELS].coloured)
        return engraving(1, 0.7);
    double width = CLAMP(52.0 / MAX(scene->options.n_levels, 1), 1.2, 3.6);
    return (BtStyle){.mapped = 1, .opacity = 1, .width = width, .cased = width > 2};
}

static BtStyle plain_style(const BtScene *scene, const BtTheme *theme, BtRole role) {
    bool is_flat = scene->dimension == 2;
    bool on_colour = scene->shapes[BT_ROLE_BULK].coloured;
    switch (role) {
    case BT_ROLE_REST_BULK:
        return fill(theme->ink, is_flat ? 0.045 : 0.04);
    case BT_ROLE_BULK:
        return bulk_style(scene, theme);
    case BT_ROLE_REST_MESH:
    case BT_ROLE_REST_LEVELS:
        return ghost(scene, theme, 0.27);
    case BT_ROLE_REST_SECTIONS:
        return isnan(scene->options.picked) ? ghost(scene, theme, 0.5) : (BtStyle){0};
    case BT_ROLE_REST_OUTLINE:
        return ghost(scene, theme, 0.34);
    case BT_ROLE_REST_PICKED:
        return is_flat ? line(bt_theme_grey(theme, 0.6), 1.6)
                       : fill(bt_theme_grey(theme, 0.5), 0.1);
    case BT_ROLE_MESH:
        return on_colour ? engraving(0.8, 0.75) : line(bt_theme_grey(theme, 0.7), 0.9);
    case BT_ROLE_OUTLINE:
        return on_colour && !is_flat ? engraving(1.1, 1) : line(bt_theme_grey(theme, 0.62), 1.1);
    case BT_ROLE_SUPPORTS:
        return is_flat ? line(bt_theme_grey(theme, 0.8), 1.7) : fill(theme->support, 0.16);
    case BT_ROLE_HATCHING:
        return line(bt_theme_grey(theme, 0.75), 1);
    case BT_ROLE_LEVELS:
        return levels_style(scene);
    case BT_ROLE_RIMS:
        return on_colour ? engraving(0.9, 0.6) : line(bt_theme_grey(theme, 0.85), 1.1);
    case BT_ROLE_CRITICAL:
        return line(theme->alert, 2);
    case BT_ROLE_PICKED:
        /* In its own colours, it would vanish into a coloured bulk. */
        if (on_colour && is_flat)
            return (BtStyle){.colour = theme->paper, .opacity = 1, .width = 2.5, .cased = true};
        return (BtStyle){.mapped = 1, .opacity = 1, .width = 5.5, .cased = true};
    case BT_ROLE_PICKED_RIMS:
        return line(theme->ink, 2);
    default:
        return engraving(1.3, 0.9);
    }
}

/* The family steps back behind a picked level set. */
static BtStyle recede(BtStyle style, const BtFigure *figure, const BtTheme *theme, BtRole role) {
    bool is_flat = figure->scene->dimension == 2;
    if (role == BT_ROLE_BULK && (figure->look.alone || !is_flat))
        style.opacity = MIN(style.opacity, is_flat ? 0.2 : 0.12);
    if (role != BT_ROLE_LEVELS && role != BT_ROLE_RIMS && role != BT_ROLE_REST_LEVELS)
        return style;
    if (figure->look.alone)
        style.opacity = 0;
    else if (role != BT_ROLE_LEVELS)
        style.colour = bt_theme_grey(theme, role == BT_ROLE_RIMS ? 0.35 : 0.15);
    else if (!is_flat)
        style.opacity = 0.3 / MAX(figure->scene->options.n_levels, 4);
    else if (style.mapped > 0)
        style = (BtStyle){.colour = bt_theme_grey(theme, 0.2),
                          .mapped = 0.45,
                          .opacity = 1,
                          .width = MIN(style.width, 2.2)};
    return style;
}

BtStyle bt_style_of(const BtFigure *figure, BtRole role) {
    BtTheme theme = bt_theme_get(figure->look.dark);
    BtStyle style = plain_style(figure->scene, &theme, role);
    return isnan(figure->scene->options.picked) ? style : recede(style, figure, &theme, role);
}
