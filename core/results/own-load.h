/* The load factors of a body whose members follow their own paths: one for a single level set or a
 * bulk, and a polynomial in c for an unaligned mesh, given at Lobatto's points. */
#pragma once

#include "core/fem/slices.h"

typedef struct {
    BtStations stations; /* their count is 0 if the body follows the common load */
    double min, max;     /* of phi */
    double load_factors[BT_MAX_STATIONS];
    double limits[BT_MAX_STATIONS]; /* the first maximum of each along its path, or NAN */
} BtOwnLoad;

static inline double bt_own_load_level(const BtOwnLoad *own, int index) {
    return own->min + own->stations.places[index] * (own->max - own->min);
}

/* The polynomial through `values` at its points. Next to a NAN, it is the nearest value. */
double bt_own_load_interpolate(const BtOwnLoad *own, const double *values, double level);

/* NAN if the nearest station has passed none. */
double bt_own_load_limit(const BtOwnLoad *own, double level);
