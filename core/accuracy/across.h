/* The error of solving only a few level sets in each layer, and how many are enough.
 *
 * Across a layer, the solution is expanded in Legendre polynomials, and the decay of their
 * coefficients is extrapolated. With n Lobatto points, fields are then off by about the coefficient
 * n, and an integral over c by the coefficient 2 n - 2. */
#pragma once

#include "core/results/solution.h"

typedef struct {
    double stress, displacement, energy; /* relative; the last to the whole */
} BtAcrossError;

typedef struct {
    int n_measured; /* the stations that it comes from; 0 if it knows nothing of these layers */
    GArray *errors; /* BtAcrossError, as [layer][stations]; shared, and NULL at first */
} BtAcross;

/* What is known with a further solution, if that has enough stations and tells as much as the one
 * before. The caller owns a reference to the errors. */
BtAcross bt_across_update(const BtAcross *before, const BtSolution *solution);

/* That so many stations leave in a layer. Layers are counted through all parts, and a part that is
 * not sliced counts as one. */
BtAcrossError bt_across_error(const BtAcross *across, int layer, int n_stations);

/* The change of the fields from the middle of a layer to its borders. */
static inline BtAcrossError bt_across_slope(const BtAcross *across, int layer) {
    return bt_across_error(across, layer, 1);
}

/* The fewest stations that leave no more than this; 0 if that takes all that there can be. */
int bt_across_stations(const BtAcross *across, double in_fields, double in_energy);

/* The energy of a station's level set, times the rate at which phi rises across the layer. */
double bt_across_energy(const BtSolvedPart *part, int layer, int station);
