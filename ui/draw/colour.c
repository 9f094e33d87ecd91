#include "ui/draw/colour.h"

#include <glib.h>
#include <math.h>

BtColour bt_colour_from_hex(unsigned hex) {
    return (BtColour){(float)(hex >> 16) / 255, (float)(hex >> 8 & 255) / 255,
                      (float)(hex & 255) / 255};
}

static unsigned to_hex(BtColour colour) {
    return (unsigned)(lroundf(255 * colour.red) << 16 | lroundf(255 * colour.green) << 8 |
                      lroundf(255 * colour.blue));
}

BtColour bt_colour_mix(BtColour from, BtColour to, double fraction) {
    float f = (float)fraction;
    return (BtColour){from.red + f * (to.red - from.red), from.green + f * (to.green - from.green),
                      from.blue + f * (to.blue - from.blue)};
}

const BtColourMap *bt_colour_map_get(int index) {
    /* Samples of the maps by van der Walt and Smith (the first three), Nunez, Anderton and Renslow
     * (Cividis), Moreland (Cool to warm) and Mikhailov (Turbo). */
    /* clang-format off */
    static const BtColourMap maps[] = {
        {"Viridis", 10, {0x440154, 0x482878, 0x3e4a89, 0x31688e, 0x26828e,
                         0x1f9e89, 0x35b779, 0x6dcd59, 0xb4de2c, 0xfde725}, NULL},
        {"Plasma", 10, {0x0d0887, 0x47039f, 0x7301a8, 0x9c179e, 0xbd3786,
                        0xd8576b, 0xed7953, 0xfa9e3b, 0xfdc926, 0xf0f921}, NULL},
        {"Inferno", 10, {0x000004, 0x1b0c42, 0x4b0c6b, 0x781c6d, 0xa52c60,
                         0xcf4446, 0xed6925, 0xfb9a06, 0xf7d03c, 0xfcffa4}, NULL},
        {"Cividis", 10, {0x00204d, 0x00336f, 0x39486b, 0x575c6d, 0x707173,
                         0x8a8779, 0xa69d75, 0xc4b56c, 0xe4cf5b, 0xffea46}, NULL},
        {"Grey", 2, {0x202020, 0xe6e6e6}, NULL},
        {"Cool to warm", 9, {0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd,
                             0xf5c4ad, 0xf49a7b, 0xde604d, 0xb40426}, NULL},
        {"Turbo", 10, {0x30123b, 0x4662d7, 0x36aaf9, 0x1ae4b6, 0x72fe5e,
                       0xc7ef34, 0xfaba39, 0xf66b19, 0xcb2a04, 0x7a0403}, NULL},
    };
    /* clang-format on */
    return index >= 0 && index < (int)G_N_ELEMENTS(maps) ? &maps[index] : NULL;
}

const BtColourMap *bt_colour_map_of_tension(int dimension) {
    static const char *const of_ropes[] = {"taut", "slack"};
    static const char *const of_membranes[] = {"taut", "wrinkled", "slack"};
    static const BtColourMap maps[] = {
        {"Tension", 2, {0x3f8fd2, 0xc9458b}, of_ropes},
        {"Tension", 3, {0x3f8fd2, 0xf5b83d, 0xc9458b}, of_membranes},
    };
    return &maps[dimension - 2];
}

BtColourMap bt_colour_map_of_signs(double min, double max) {
    /* Brewer's RdBu, with a middle that shows on white paper. */
    static const BtColourMap whole = {
        NULL, 7, {0x0b4489, 0x2f79b5, 0x87bcda, 0xe4e2e0, 0xf2a07f, 0xcd4a42, 0x930f26}, NULL};
    BtColourMap map = {"Push and pull", .n_stops = G_N_ELEMENTS(map.stops)};
    for (int i = 0; i < map.n_stops; i++) {
        double value = min + (max - min) * i / (map.n_stops - 1);
        double depth = pow(fabs(value) / MAX(-min, max), 0.7); /* so that a low one has a hue */
        map.stops[i] = to_hex(bt_colour_map_at(&whole, 0.5 + copysign(depth / 2, value)));
    }
    return map;
}

BtColourMap bt_colour_map_lighten(const BtColourMap *map) {
    BtColourMap lighter = *map;
    for (int i = 0; i < map->n_stops; i++) {
        BtColour stop = bt_colour_from_hex(map->stops[i]);
        double luma = 0.25 * stop.red + 0.65 * stop.green + 0.1 * stop.blue;
        lighter.stops[i] =
            to_hex(bt_colour_mix(stop, bt_colour_from_hex(0xffffff), 0.35 * MAX(0.45 - luma, 0)));
    }
    return lighter;
}

BtColour bt_colour_map_at(const BtColourMap *map, double place) {
    double along = CLAMP(place, 0, 1) * (map->n_stops - 1);
    int below = MIN((int)along, map->n_stops - 2);
    double fraction = map->classes ? along - below > 0.5 : along - below;
    return bt_colour_mix(bt_colour_from_hex(map->stops[below]),
                         bt_colour_from_hex(map->stops[below + 1]), fraction);
}

BtTheme bt_theme_get(bool dark) {
    return (BtTheme){
        .paper = bt_colour_from_hex(dark ? 0x1e1e1e : 0xffffff),
        .ink = bt_colour_from_hex(dark ? 0xeeeeee : 0x1d1f24),
        .support = bt_colour_from_hex(dark ? 0x8fa0b8 : 0x55657d),
        .load = bt_colour_from_hex(dark ? 0xffa348 : 0xd9560b),
        .reaction = bt_colour_from_hex(dark ? 0xf0a0d8 : 0xc23b8e),
        .glass = bt_colour_from_hex(dark ? 0x8fbfe8 : 0x3f79ad),
        .water = bt_colour_from_hex(dark ? 0x3d8fe0 : 0x6db9f2),
        .handle = bt_colour_from_hex(dark ? 0x62a0ea : 0x1c71d8),
        .cable = bt_colour_from_hex(dark ? 0xd9a066 : 0x8a4b1c),
        .conormal = bt_colour_from_hex(dark ? 0x6fdc8c : 0x14873b),
        .alert = bt_colour_from_hex(dark ? 0xff7b7b : 0xd01c28),
    };
}

BtColour bt_theme_grey(const BtTheme *theme, double strength) {
    return bt_colour_mix(theme->paper, theme->ink, strength);
}

BtColour bt_theme_series(const BtTheme *theme, int index) {
    /* After Okabe and Ito's colours, which the colour-blind tell apart. */
    static const unsigned colours[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                       0xe69f00, 0x56b4e9, 0x7a52b3, 0x777777};
    BtColour colour = bt_colour_from_hex(colours[index % G_N_ELEMENTS(colours)]);
    return theme->paper.green < 0.5 ? bt_colour_mix(colour, theme->ink, 0.3) : colour;
}
