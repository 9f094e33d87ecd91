/* Weights and posts. On ropes one is an [interior] line with its [boundary]; on membranes it is two
 * such surfaces and the [point] where they meet. */
#pragma once

#include "core/problem/source.h"
#include "core/results/result.h"

typedef enum { BT_FIXTURE_WEIGHT, BT_FIXTURE_POST } BtFixture;

/* The coordinates that say where on its member a point lies: all but the one along which phi
 * changes most. There is one for ropes, and there are two for membranes. */
void bt_fixture_axes(const BtProblem *problem, const double point[3], int axes[2]);

/* `place` is "x = 0.5", or for membranes "x = 0.5; y = 0". A number becomes a slider, and a formula
 * such as `phi` stays one. The weight is a slider too, of a size that suits `result`, which may be
 * NULL. On failure the source is left half edited. */
bool bt_source_add_fixture(BtSource *source, BtFixture fixture, const char *place,
                           const BtResult *result, GError **error);
