/* How the fields of two solutions on the same elements differ: level set by level set, and element
 * by element. It is the evidence for every estimate of their error, and says where to refine. */
#pragma once

#include "core/results/contour.h"
#include "core/results/extremes.h"

typedef enum { BT_IN_STRESS, BT_IN_BULK_STRESS, BT_IN_DISPLACEMENT } BtCompared;

#define BT_N_COMPARED 3
#define BT_N_STRESSES 2

/* Integrals over a piece of a level set. */
typedef struct {
    double measure;
    double squares[BT_N_COMPARED], changes[BT_N_COMPARED]; /* of the field, and of its difference */
} BtSquares;

/* A level set that was solved, or in a part that is not sliced, a narrow band of them. */
typedef struct {
    BtSquares sums; /* a square that is next to nothing is raised, so that it can divide */
    double error;   /* the greatest relative root mean square; 0 if the level set is a mere point */
    int part, layer;
    bool
        is_inside_layer; /* and not solved by both: the difference includes that of interpolating */
    double width;        /* in c, by which it counts in an integral */
} BtRow;

typedef struct {
    int row;
    BtSquares sums;
} BtRowShare;

/* Of von Mises stress in one element. */
typedef struct {
    double value;
    BtMeshPoint at;
    double own_change;            /* there */
    double highest;               /* the greatest sample, were each to rise once more as it did */
    double change, border_change; /* the greatest anywhere, and on the borders of a sliced layer */
} BtElementPeak;

typedef struct {
    GArray *shares; /* BtRowShare */
    BtElementPeak peaks[BT_N_STRESSES];
    double measure, measure_change; /* of its undeformed level sets */
} BtElementDifference;

typedef struct {
    BtSolution *fine, *coarse;
    GArray *rows; /* BtRow */
    BtElementDifference *elements;
    BtBestSamples *best_samples; /* of `fine`, by element; the caller may take them */
    double stress, displacement; /* relative root mean squares, on the worst level set */
    double peaks[BT_N_STRESSES]; /* the greatest samples; 0 for a stress that does not count */
} BtDifference;

BtDifference *bt_difference_new(BtSolution *fine, BtSolution *coarse, int threads);
void bt_difference_free(BtDifference *difference);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtDifference, bt_difference_free)

static inline BtRow *bt_difference_row(const BtDifference *difference, gssize row) {
    return &g_array_index(difference->rows, BtRow, row);
}

/* A piece's part in the square of its level set's relative difference. */
double bt_difference_share(const BtDifference *difference, const BtRowShare *share);

/* By how much, relatively, the greatest stress could be off because of this element, if the error
 * is `factor` times the difference. */
double bt_difference_peak_excess(const BtDifference *difference, int element, double factor);

/* The middle of the element that has the greatest part in the difference. */
void bt_difference_worst_place(const BtDifference *difference, double place[3]);
