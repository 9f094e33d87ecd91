/* Finds the interior surfaces of a typed domain, and their events. */
#pragma once

#include "core/geometry/interior.h"

/* Adds the required surfaces to the geometry's domain. Fails if they are too many. */
BtInterior *bt_interior_new(BtGeometry *geometry, GError **error);

/* Adds the features, which may lie on named surfaces, as far as there is room; and finds the
 * events. */
void bt_interior_complete(BtGeometry *geometry, GCancellable *cancellable);
