/* The force at each held end or post of a rope, and at each held point of a membrane. */
#pragma once

#include "core/results/solution.h"

typedef struct {
    int condition;
    BtVector place; /* undeformed */
    BtVector force; /* on the member */
} BtAnchor;

/* BtAnchor, by condition and then by place. There are none where bt_level_forces() has none. */
GArray *bt_level_anchors(const BtSolution *solution, double c);

/* Adds those at a height in a layer of a sliced part. */
void bt_anchors_add_sliced(const BtSolvedPart *part, int layer, double height, GArray *anchors);

/* Adds those of phi = level in a part that is not sliced. */
void bt_anchors_add_whole(const BtSolvedPart *part, double level, GArray *anchors);
