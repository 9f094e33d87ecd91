/* The direction of the yarns or fibres in a sheet: the projection of a vector on it. */
#pragma once

#include "core/mechanics/law.h"

extern const BtKey bt_keys_warp[3];

/* Gives it as a unit vector on the frame's axes. False where the vector is normal to the sheet; any
 * direction is then as good as another. */
bool bt_warp_project(const double warp[3], const BtVector *axes, double direction[3]);

/* `axes` may be NULL, as for BtLaw.check. */
BtLawFault bt_warp_check(const double warp[3], const BtVector *axes);
