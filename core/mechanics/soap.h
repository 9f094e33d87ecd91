/* A soap film has the energy g J, where g is its tension and J the stretch of area, or of length.
 * Nothing then resists a motion of the material along the film. These responses add
 *
 *     share * g J_r (tr(C_r^-1 C) / 2 - ln J),
 *
 * an elastic material that has no stress at the metric C_r, and lets no element fold. */
#pragma once

#include "core/mechanics/law.h"

typedef enum {
    BT_ANCHOR_DRAWN,   /* C_r = 1: it spreads the mesh evenly, and moves the shape a little */
    BT_ANCHOR_PRESENT, /* C_r = C: it adds stiffness, and no stress */
} BtFilmAnchor;

/* The energy stays that of the film. */
BtResponse bt_soap_respond(const BtMembrane *film, BtPlaneTensor strain, double share,
                           BtFilmAnchor anchor);
