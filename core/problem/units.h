/* The units that a problem names. They are labels: nothing is converted. */
#pragma once

#include "core/problem/problem.h"

typedef enum {
    BT_QUANTITY_NONE,
    BT_QUANTITY_LENGTH,
    BT_QUANTITY_MEASURE,  /* a rope's length or a membrane's area */
    BT_QUANTITY_PRESSURE, /* on a length of rope, or an area of membrane */
    BT_QUANTITY_STRESS,
    BT_QUANTITY_FORCE,  /* in a rope, or per length in a membrane */
    BT_QUANTITY_ENERGY, /* of one member */
} BtQuantity;

/* Of the BtField with this name. */
BtQuantity bt_quantity_of_field(const char *name);

/* "kN/m²"; empty unless the problem names all that it takes. */
BtShown bt_unit(const BtProblem *problem, BtQuantity quantity);

/* "Largest stress (kN/m²)" and "1.25 kN/m²", or the text alone. */
BtShown bt_label_with_unit(const BtProblem *problem, const char *label, BtQuantity quantity);
BtShown bt_number_with_unit(const BtProblem *problem, const char *number, BtQuantity quantity);
