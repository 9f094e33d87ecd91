#include "core/mechanics/law.h"

#include <glib.h>

static const BtLaw laws[] = {
    {"svk", "Saint Venant-Kirchhoff", bt_law_saint_venant_kirchhoff},
    {"neo-hooke", "Neo-Hooke", bt_law_neo_hooke},
};

const BtLaw *bt_law_get(int index) {
    return index >= 0 && index < (int)G_N_ELEMENTS(laws) ? &laws[index] : NULL;
}
