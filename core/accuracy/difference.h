/* How the fields of two solutions on the same elements differ: level set by level set, and element
 * by element. It is the evidence for every estimate of their error, and says where to refine. */
#pragma once

#include "core/results/contour.h"
#include "core/results/extremes.h"

typedef enum { BT_MEMBER_STRESS, BT_BULK_STRESS, BT_DISPLACEMENT } BtCompared;

#define BT_N_COMPARED 3
#define BT_N_STRESSES 2

/* Integrals over a piece of a level set. */
typedef struct {
    double measure;
    double squares[BT_N_COMPARED], changes[BT_N_COMPARED]; /* of the field, and of its difference */
} BtSquares;

/* The numbers that have an error on each level set. */
typedef enum {
    BT_IN_STRESS,
    BT_IN_DISPLACEMENT,
    BT_IN_REACTIONS,
    BT_IN_LIMIT,
    BT_IN_ENERGY
} BtNumber;

#define BT_N_NUMBERS 5

/* A level set that was solved, or in a part that is not sliced, a narrow band of them. */
typedef struct {
    BtSquares sums; /* a square that is next to nothing is raised, so that it can divide */
    bool counts;    /* it was sampled, and is more than a point */

    /* Relative; NAN where there is no such number. That of the energy is beside the whole. */
    double changes[BT_N_NUMBERS];
    double displacement;          /* the root mean square that its change is relative to */
    double scales[BT_N_COMPARED]; /* the same for each field, over its own */

    int layer, station;
    double level;
    bool
        is_inside_layer; /* and not solved by both: the difference includes that of interpolating */
    double weight;       /* of its body, in an integral over c */
} BtRow;

/* The rows of a layer, or of a part that is not sliced. */
typedef struct {
    int part, index;
    int first_row, n_rows;
    double width;         /* in c */
    double energy_change; /* beside the whole */
    double limit_border;  /* the error where only some of its members have passed a limit */
} BtLayer;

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
} BtElementDifference;

typedef struct {
    BtSolution *fine, *coarse;
    GArray *rows, *layers; /* BtRow and BtLayer */
    BtElementDifference *elements;
    BtBestSamples *best_samples; /* of `fine`, by element */
    double stress, displacement; /* relative root mean squares, on the worst level set */
    double energy,
        energy_scale; /* the sum of the changes in all layers, and what it is relative to */
    double peaks[BT_N_STRESSES]; /* the greatest samples; 0 for a stress that does not count */
} BtDifference;

BtDifference *bt_difference_new(BtSolution *fine, BtSolution *coarse, int threads);
void bt_difference_free(BtDifference *difference);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtDifference, bt_difference_free)

static inline BtRow *bt_difference_row(const BtDifference *difference, gssize row) {
    return &g_array_index(difference->rows, BtRow, row);
}

static inline BtLayer *bt_difference_layer(const BtDifference *difference, gssize layer) {
    return &g_array_index(difference->layers, BtLayer, layer);
}
