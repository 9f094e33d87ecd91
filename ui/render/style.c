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

/* In 3D, undeformed lines pass in front of colours, and are cased to show on any. */
static BtStyle ghost(const BtScene *scene, const BtTheme *theme, double strength) {
    if (scene->dimension == 2)
        return line(bt_theme_grey(theme, strength), 1);
    bool is_dashed = scene->options.show == BT_SHOW_BOTH;
    return (BtStyle){.colour = bt_theme_grey(theme, 0.3 + strength),
                     .opacity = 1,
                     .width = 0.9,
                     .cased = is_dashed,
                     .dashed = is_dashed};
}

static BtStyle bulk_style(const BtScene *scene, const BtTheme *theme) {
    if (scene->shapes[BT_ROLE_BULK].coloured)
        return (BtStyle){.mapped = 1, .opacity = 1};
    if (scene->options.bulk == BT_BULK_SOLID)
        return fill(bt_colour_mix(theme->paper, theme->support, 0.2), 1);
    return fill(theme->support, scene->dimension == 2 ? 0.18 : 0.1);
}

static BtStyle levels_style(const BtScene *scene) {
    if (!scene->shapes[BT_ROLE_LEVELS].coloured)
        return engraving(1, 0.7);
    double width = CLAMP(52.0 / MAX(scene->options.n_levels, 1), 1.2, 3.6);
    return (BtStyle){.mapped = 1, .opacity = 1, .width = width, .cased = width > 2};
}

/* Of the supports of membranes, which are thinner where there are many. */
static double rod_width(const BtSceneOptions *options) {
    double room = options->arrangement == BT_SIDE_BY_SIDE ? 13 : 20;
    return isnan(options->picked) ? CLAMP(room / MAX(options->n_levels, 1), 1.5, 4) : 4;
}

static BtStyle pinned_style(const BtScene *scene, const BtTheme *theme) {
    const BtPrimitives *ghost = &scene->shapes[BT_ROLE_PINNED];
    if (ghost->corners == 3)
        return (BtStyle){
            .colour = bt_theme_grey(theme, 0.5), .mapped = ghost->coloured, .opacity = 0.3};
    return (BtStyle){.colour = bt_theme_grey(theme, 0.5),
                     .mapped = ghost->coloured,
                     .cased = true,
                     .opacity = 1,
                     .width = scene->dimension == 2 ? 1.7 : 2.2,
                     .dashed = true};
}

static BtStyle rim_style(const BtScene *scene, const BtTheme *theme, BtRole role) {
    bool is_picked = role == BT_ROLE_PICKED_RIMS || role == BT_ROLE_PICKED_SECTIONS;
    bool is_section = role == BT_ROLE_SECTIONS || role == BT_ROLE_PICKED_SECTIONS;
    bool is_lifted = scene->shapes[BT_ROLE_LIFTED].indices->len > 0;
    if (scene->shapes[BT_ROLE_BULK].coloured && is_picked && is_lifted)
        return (BtStyle){
            .colour = bt_colour_from_hex(0xffffff), .opacity = 1, .width = 2.5, .cased = true};
    if (scene->shapes[BT_ROLE_BULK].coloured && role != BT_ROLE_PICKED_RIMS)
        return engraving(0.9, 0.6);
    if (is_lifted)
        return (BtStyle){
            .mapped = 1, .opacity = 1, .width = is_picked ? 4.5 : 2.2, .cased = is_picked};
    if (is_section)
        return (BtStyle){
            .mapped = 1, .opacity = 1, .width = 0.65 * rod_width(&scene->options), .cased = true};
    return is_picked ? line(theme->ink, 2) : line(bt_theme_grey(theme, 0.85), 1.1);
}

static BtStyle symbol_style(const BtScene *scene, const BtTheme *theme, BtRole role) {
    switch (role) {
    case BT_ROLE_REST_DOMES:
        return fill(theme->glass, 0.13);
    case BT_ROLE_SWEPT:
        return (BtStyle){.mapped = 1, .opacity = 1, .width = 2, .cased = true};
    case BT_ROLE_OBSTACLES:
        return scene->dimension == 2 ? fill(bt_colour_mix(theme->paper, theme->support, 0.3), 1)
                                     : fill(theme->support, 0.3);
    case BT_ROLE_OBSTACLE_OUTLINES:
        return line(theme->support, 1.3);
    case BT_ROLE_WATER:
        return fill(theme->water, 0.5);
    case BT_ROLE_WARP_YARNS:
        return (BtStyle){.colour = bt_colour_from_hex(0xffffff), .opacity = 0.8, .width = 1.1};
    case BT_ROLE_FILL_YARNS:
        return engraving(0.7, 0.5);
    case BT_ROLE_ROLLERS:
        if (scene->dimension == 2)
            return line(bt_theme_grey(theme, 0.8), 1.1);
        return (BtStyle){.colour = theme->support,
                         .opacity = 1,
                         .width = 1.5 + 1.2 * rod_width(&scene->options),
                         .round = true};
    case BT_ROLE_LIFTED:
        return (BtStyle){.mapped = 1, .opacity = 1, .width = 5.5, .cased = true};
    case BT_ROLE_LIFTED_EDGES:
        return engraving(1.1, 1);
    case BT_ROLE_LIFTED_NODES:
        return line(theme->ink, 9.5);
    case BT_ROLE_NORMALS:
        return line(theme->handle, 2.4);
    case BT_ROLE_WALL_NORMALS:
        return line(theme->alert, 2.4);
    case BT_ROLE_CONORMALS:
        return line(theme->conormal, 2.4);
    case BT_ROLE_POSTS:
        return fill(bt_colour_mix(theme->support, bt_colour_from_hex(0xffffff), 0.45), 1);
    case BT_ROLE_LOADS:
        return fill(theme->load, 1);
    case BT_ROLE_REACTIONS:
        return fill(theme->reaction, 1);
    default:
        return engraving(1.3, 0.9);
    }
}

static BtStyle plain_style(const BtScene *scene, const BtTheme *theme, BtRole role) {
    bool is_flat = scene->dimension == 2;
    bool on_colour = scene->shapes[BT_ROLE_BULK].coloured;
    double rod = rod_width(&scene->options);
    switch (role) {
    case BT_ROLE_DOMAIN:
        return is_flat ? fill(theme->ink, 0.022) : fill(theme->glass, 0.06);
    case BT_ROLE_DOMAIN_OUTLINE:
        return is_flat ? line(bt_theme_grey(theme, 0.2), 0.9)
                       : line(bt_colour_mix(theme->paper, theme->glass, 0.6), 0.9);
    case BT_ROLE_REST_BULK:
        return fill(theme->ink, is_flat ? 0.045 : 0.04);
    case BT_ROLE_BULK:
        return bulk_style(scene, theme);
    case BT_ROLE_REST_MESH:
    case BT_ROLE_REST_LEVELS:
        return ghost(scene, theme, is_flat ? 0.27 : 0.45);
    case BT_ROLE_REST_OUTLINE:
        return ghost(scene, theme, 0.34);
    case BT_ROLE_REST_PICKED:
        return is_flat ? line(bt_theme_grey(theme, 0.6), 1.6) : ghost(scene, theme, 0.5);
    case BT_ROLE_MESH:
        return on_colour ? engraving(0.8, 0.75) : line(bt_theme_grey(theme, 0.7), 0.9);
    case BT_ROLE_OUTLINE:
        return on_colour && !is_flat ? engraving(1.1, 1) : line(bt_theme_grey(theme, 0.62), 1.1);
    case BT_ROLE_SUPPORTS:
        return is_flat ? line(bt_theme_grey(theme, 0.8), 1.7) : fill(theme->support, 0.12);
    case BT_ROLE_HATCHING:
        return line(bt_theme_grey(theme, 0.75), 1);
    case BT_ROLE_LEVELS:
        return levels_style(scene);
    case BT_ROLE_OFFCUT_RIMS:
        return line(bt_colour_mix(theme->paper, theme->support, 0.6), 0.9);
    case BT_ROLE_HELD_RIMS:
        return (BtStyle){
            .colour = theme->support, .opacity = 1, .width = on_colour ? 1.5 : rod, .round = true};
    case BT_ROLE_RIMS:
    case BT_ROLE_SECTIONS:
    case BT_ROLE_PICKED_RIMS:
    case BT_ROLE_PICKED_SECTIONS:
        return rim_style(scene, theme, role);
    case BT_ROLE_PINNED:
        return pinned_style(scene, theme);
    case BT_ROLE_CABLES:
        return (BtStyle){.colour = theme->cable, .opacity = 1, .width = 0.85 * rod, .round = true};
    case BT_ROLE_CRITICAL:
        return line(theme->alert, 2);
    case BT_ROLE_PICKED:
        /* In its own colours, it would vanish into a coloured bulk. */
        if (on_colour && is_flat)
            return (BtStyle){.colour = theme->paper, .opacity = 1, .width = 2.5, .cased = true};
        return (BtStyle){.mapped = 1, .opacity = 1, .width = 5.5, .cased = true};
    default:
        return symbol_style(scene, theme, role);
    }
}

/* The family steps back behind a picked level set. */
static BtStyle recede(BtStyle style, const BtFigure *figure, const BtTheme *theme, BtRole role) {
    bool is_flat = figure->scene->dimension == 2;
    if (role == BT_ROLE_BULK && (figure->look.alone || !is_flat))
        style.opacity = MIN(style.opacity, is_flat ? 0.2 : 0.12);
    bool is_line = role == BT_ROLE_RIMS || role == BT_ROLE_SECTIONS || role == BT_ROLE_OFFCUT_RIMS;
    if (role != BT_ROLE_LEVELS && role != BT_ROLE_REST_LEVELS && !is_line)
        return style;
    if (figure->look.alone || (role == BT_ROLE_REST_LEVELS && !is_flat))
        style.opacity = 0;
    else if (role != BT_ROLE_LEVELS)
        style = line(bt_theme_grey(theme, is_line ? 0.3 : 0.15), 1);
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
    if (!figure->look.grid && (role == BT_ROLE_WARP_YARNS || role == BT_ROLE_FILL_YARNS))
        style.opacity = 0;
    bool is_lifted = figure->scene->shapes[BT_ROLE_LIFTED].indices->len > 0;
    return isnan(figure->scene->options.picked) || is_lifted ? style
                                                             : recede(style, figure, &theme, role);
}

BtStyle bt_style_casing(const BtFigure *figure, BtRole role, const BtStyle *style) {
    BtTheme theme = bt_theme_get(figure->look.dark);
    if (style->dashed)
        return (BtStyle){.colour = theme.paper, .opacity = 0.45, .width = style->width};
    if (figure->scene->dimension == 3)
        return engraving(style->width + 1.3, 1);
    return role == BT_ROLE_PICKED || role == BT_ROLE_LIFTED
               ? line(theme.ink, style->width + 2)
               : line(bt_theme_grey(&theme, 0.6), style->width + 0.9);
}
