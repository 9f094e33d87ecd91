/* Finds where stress is unbounded: at point loads, at corners that theory allows it for, if the
 * stress there rises with the order, and at any peak that keeps growing as its elements are halved.
 */
#pragma once

#include "core/accuracy/difference.h"
#include "core/geometry/geometry.h"
#include "core/results/singular-point.h"

/* The rise of a stress from one order to the next above which a singularity is really there. */
#define BT_SINGULAR_RISE 0.015

/* Adds a BtSingularPoint for each line of points that is loaded or held, unless a cable takes the
 * force there, and for the ends of discrete fibres in a bulk material. */
void bt_singular_point_loads_find(const BtSolution *solution, GArray *points);

/* Whether it holds points of a membrane alone, with no cable or held edge to take the force. */
bool bt_condition_is_post(const BtProblem *problem, int index);

/* One such that carries a force, or NULL. */
const BtCondition *bt_singular_loaded_post(const BtSolution *solution);

/* Adds the point loads, and the singular corners. */
void bt_singular_corners_find(const BtDifference *difference, GArray *points);

/* The greatest stress on the last meshes, each refined at the peak of the one before. */
typedef struct {
    int count;
    double peaks[3];
    bool is_unbounded; /* it has grown by steps that do not shrink */
} BtPeakGrowth;

/* Returns whether that is seen for the first time. */
bool bt_peak_growth_add(BtPeakGrowth *growth, const BtDifference *difference);

/* Adds the places of the greatest stress, and of peaks like it, that `points` does not cover. */
void bt_singular_peaks_add(const BtDifference *difference, GArray *points);
