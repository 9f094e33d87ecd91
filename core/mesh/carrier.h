/* Carries the vertices of a level set's mesh to other level sets. They follow the gradient of phi
 * and stay on their walls. Then each slides back to the same mean of its neighbours that it was at
 * first, so that the mesh keeps its shape while its level set shrinks, grows or shifts. */
#pragma once

#include "core/mesh/complex.h"

typedef struct BtCarrier BtCarrier;

/* Borrows the base, which lies on the level set domain->levels.min. */
BtCarrier *bt_carrier_new(const BtComplex *base, const BtDomain *domain);
void bt_carrier_free(BtCarrier *carrier);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtCarrier, bt_carrier_free)

/* Whether a wall holds the mesh. If not, sliding never quite comes to rest. */
bool bt_carrier_is_held(const BtCarrier *carrier);

/* Brings vertices that are near the level set onto it. False if that fails or folds the mesh. */
bool bt_carrier_settle(BtCarrier *carrier, double level, bool may_slide, BtVector *points);
