/* The list of the bulk's laws. */
#include "core/mechanics/solid.h"

#include <glib.h>

static const BtSolidLaw *const laws[] = {&bt_solid_neo_hooke, &bt_solid_saint_venant_kirchhoff};

const BtSolidLaw *bt_solid_law_get(int index) {
    return index >= 0 && index < (int)G_N_ELEMENTS(laws) ? laws[index] : NULL;
}
