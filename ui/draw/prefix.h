/* Units with the prefix that suits a size, such as MPa for 5e7 N/m². */
#pragma once

#include "core/problem/units.h"

typedef struct {
    BtShown name;  /* empty unless the problem names its units */
    double factor; /* takes a value in the problem's units to this one */
} BtPrefixedUnit;

/* Stresses and forces in newtons get a prefix. All else stays in the problem's units. */
BtPrefixedUnit bt_prefixed_unit(const BtProblem *problem, BtQuantity quantity, double size);
