/* The extremes of the fields that are drawn, over the whole family, with their places. */
#pragma once

#include "core/results/element-samples.h"

typedef struct {
    double value;
    BtVector place; /* undeformed */
} BtExtreme;

typedef struct {
    BtExtreme von_mises, bulk_von_mises; /* the greatest */
    BtExtreme min_principal;             /* the least */
    BtExtreme undefined;                 /* 1 at a point where a field is, if there is one */
} BtExtremes;

#define BT_N_EXTREMES 4

/* Where in one element the search for each extreme would start. */
typedef struct {
    double merits[BT_N_EXTREMES]; /* the best is the greatest */
    BtMeshPoint places[BT_N_EXTREMES];
} BtBestSamples;

/* From the states at the points of bt_element_samples_as_solved(). */
BtBestSamples bt_best_samples_find(const BtElementSamples *samples, const BtState *states);

/* In a discrete model, those of the ropes or membranes are over its fibres. `known` has the best
 * samples of each element, or is NULL. */
BtExtremes bt_extremes_find(const BtSolution *solution, const BtBestSamples *known, int threads);
