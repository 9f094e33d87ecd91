/* Colour maps, and the colours of the light and dark styles. */
#pragma once

#include <stdbool.h>

typedef struct {
    float red, green, blue;
} BtColour;

/* From 0xRRGGBB. */
BtColour bt_colour_from_hex(unsigned hex);
BtColour bt_colour_mix(BtColour from, BtColour to, double fraction);

typedef struct {
    const char *name;
    int n_stops;
    unsigned stops[33];         /* equally spaced */
    const char *const *classes; /* NULL, or a name for each stop: the map is then in steps */
} BtColourMap;

/* The maps on offer in turn, the default first; NULL past the last. */
const BtColourMap *bt_colour_map_get(int index);

/* Taut, wrinkled and slack. A rope does not wrinkle. */
const BtColourMap *bt_colour_map_of_tension(int dimension);

/* For a stress from `min`, which is negative, to `max`: push is blue and pull red, each as deep
 * as it is great. */
BtColourMap bt_colour_map_of_signs(double min, double max);

/* With its dark colours a little lighter, so that they stand out from dark paper. */
BtColourMap bt_colour_map_lighten(const BtColourMap *map);

/* `place` is in [0, 1]. */
BtColour bt_colour_map_at(const BtColourMap *map, double place);

typedef struct {
    BtColour paper, ink, support, cable, glass, water, load, reaction, handle, alert, conormal;
} BtTheme;

BtTheme bt_theme_get(bool dark);

/* From the paper at 0 to the ink at 1. */
BtColour bt_theme_grey(const BtTheme *theme, double strength);

/* A colour for each curve of a chart. */
BtColour bt_theme_series(const BtTheme *theme, int index);
