/* Joins loose segments into chains. Ends 2 s and 2 s + 1 are those of segment s. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>
#include <stdbool.h>

typedef struct {
    GArray *entries; /* int: for each segment in turn, the end at which the chain enters it */
    bool is_closed;
    double length;
} BtChain;

/* BtChain: the open ones, each from its leftmost end, and then the rings. Ends within `tolerance`
 * meet. Segments that are `directed` are entered only at their first end. */
GArray *bt_chains_new(const BtVector *ends, int n_ends, double tolerance, bool directed);
