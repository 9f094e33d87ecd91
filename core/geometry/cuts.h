/* Where an interval has to be cut, so that each part is one level set times an interval, with the
 * walls and the interior surfaces dividing all its level sets alike. */
#pragma once

#include "core/geometry/interior.h"

/* BtEvent by rising value, all over the geometry's interval: those of the walls, and those of the
 * interior surfaces in `followed`. */
GArray *bt_cuts_list(const BtGeometry *geometry, BtMask followed);

/* The parts of `whole` between these, as BtInterval. Values within the slack of survey/validity.h
 * are one cut; in 2D, two events of interior surfaces have to be closer. */
GArray *bt_cuts_apply(const BtGeometry *geometry, const GArray *cuts, BtInterval whole);

/* The slivers between cuts that became one, as BtInterval. The data there are taken for those of a
 * neighbour. */
GArray *bt_cuts_merged(const BtGeometry *geometry);

/* The jump or kink of a patch that is so small that `sliver` is a notable share of it, and a place
 * on it. NULL if there is none. */
const BtFeature *bt_cuts_patch_at(const BtGeometry *geometry, BtInterval sliver, double place[3]);
