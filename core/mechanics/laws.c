/* The list of laws. */
#include "core/mechanics/law.h"

#include <glib.h>

static const BtLaw *const laws[] = {&bt_law_saint_venant_kirchhoff,
                                    &bt_law_neo_hooke,
                                    &bt_law_hooke,
                                    &bt_law_mooney_rivlin,
                                    &bt_law_fabric,
                                    &bt_law_fibres,
                                    &bt_law_soap};

const BtLaw *bt_law_get(int index) {
    return index >= 0 && index < (int)G_N_ELEMENTS(laws) ? laws[index] : NULL;
}
