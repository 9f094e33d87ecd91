/* Finds points that lie within a distance of each other, in about n log n steps. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>
#include <stdbool.h>

/* For each point, the lowest-numbered one that it is welded to. Free it with g_free(). */
int *bt_points_weld(const BtVector *points, int count, double tolerance);

/* Pairs points off, the nearest first, where `may_pair` allows it. Gives each one's partner, or -1.
 * Free it with g_free(). */
int *bt_points_pair_off(const BtVector *points, int count, double tolerance,
                        bool (*may_pair)(int a, int b));
