/* The local maximum of a field, between the points at which it was sampled. */
#pragma once

#include "core/results/contour.h"
#include "core/results/field.h"

/* About how far below a smooth maximum, relatively, the search ends. */
#define BT_PEAK_RESOLUTION 1e-6

/* Moves `at` within its element, in the first `n_free` coordinates, to where `sign` times the
 * scalar at `offset` in BtState is greatest. Returns the scalar there. */
double bt_peak_find(const BtSolution *solution, size_t offset, double sign, int n_free,
                    BtMeshPoint *at);

/* The largest displacement, also between the nodes. */
double bt_solution_max_displacement(const BtSolution *solution);
