/* Stationary points of phi on a stratum: the interior, one wall, or the meeting of several. */
#pragma once

#include "core/geometry/domain.h"

typedef struct {
    const BtDomain *domain;
    BtMask walls;
    double reach; /* how far to look */
    double slope; /* a typical |grad phi| there */
} BtStratum;

typedef enum {
    BT_STATIONARY_MINIMUM,
    BT_STATIONARY_MAXIMUM,
    BT_STATIONARY_SADDLE,
    BT_STATIONARY_SLOPE, /* an inflection: phi rises on one side and falls on the other */
    BT_STATIONARY_FLAT,
} BtStationaryKind;

/* Moves the point to where the gradient of phi along the stratum vanishes, by Newton's method. */
bool bt_stationary_find(const BtStratum *stratum, double point[3]);

/* Moves it to a minimum of sign * phi, by compass search: the tip of a cone has no gradient. */
bool bt_stationary_descend(const BtStratum *stratum, double sign, double point[3]);

BtStationaryKind bt_stationary_classify(const BtStratum *stratum, const double point[3]);

/* Whether phi grows without bound, or jumps, towards the point. */
bool bt_stationary_is_pole(const BtStratum *stratum, const double point[3]);
