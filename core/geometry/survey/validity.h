/* Finds the interval that phi takes in a domain, and which candidates are critical points. */
#pragma once

#include "core/geometry/survey/survey.h"

/* Values of phi closer than this are one. Those that a message shows may be typed back in. */
static inline double bt_interval_slack(BtInterval interval) {
    return 1e-5 * (interval.max - interval.min);
}

/* Sets the interval, the critical points and the valid intervals. `wanted` is the user's interval.
 * Fails if phi is constant or not finite. */
bool bt_validity_judge(BtGeometry *geometry, const BtSurvey *survey, BtInterval wanted,
                       GError **error);

/* Fails because the interval misses this range of phi. */
bool bt_validity_fail_empty(BtInterval range, GError **error);

/* Whether the part has no level sets: it lies between one piece of the domain and the next. */
bool bt_validity_is_gap(const BtGeometry *geometry, BtInterval part);

/* Whether a level set shrinks to nothing at this value, or touches a wall, or passes a saddle. */
bool bt_validity_degenerates(const BtGeometry *geometry, double value);
