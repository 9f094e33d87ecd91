#include "core/results/own-load.h"

double bt_own_load_interpolate(const BtOwnLoad *own, const double *values, double level) {
    if (own->stations.count == 1)
        return values[0];
    double factors[BT_MAX_STATIONS], sum = 0;
    bt_stations_interpolate(&own->stations, (level - own->min) / (own->max - own->min), factors);
    for (int s = 0; s < own->stations.count; s++)
        sum += factors[s] * values[s];
    return sum;
}

/* Where a member ends just at its limit, that is its load factor. So the load factors of those that
 * have passed none continue the limits smoothly. */
double bt_own_load_limit(const BtOwnLoad *own, double level) {
    double values[BT_MAX_STATIONS];
    int nearest = 0;
    for (int s = 0; s < own->stations.count; s++) {
        values[s] = isnan(own->limits[s]) ? own->load_factors[s] : own->limits[s];
        if (fabs(bt_own_load_level(own, s) - level) < fabs(bt_own_load_level(own, nearest) - level))
            nearest = s;
    }
    return isnan(own->limits[nearest]) ? NAN : bt_own_load_interpolate(own, values, level);
}
