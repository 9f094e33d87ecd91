/* A convergence study over orders and nested refinements. */
#pragma once

#include "core/solver/solver.h"

typedef enum { BT_NORM_MEASURE, BT_NORM_ENERGY, BT_NORM_RESIDUAL } BtNorm;
#define BT_N_NORMS 3

typedef struct {
    int order;
    double size;
    int dofs;
    double measure, energy, residual_error;
    double errors[BT_N_NORMS]; /* relative to the reference; the residual error as it is */
} BtStudyRun;

/* The fitted slopes of log error over log size; NAN with too few errors above rounding. */
typedef struct {
    int order;
    double slopes[BT_N_NORMS];
} BtStudyRate;

typedef struct {
    int n_orders; /* 0: orders 1 to 4 in 2D, 1 to 3 in 3D */
    int orders[BT_MAX_ORDER];
    /* Halvings of the first mesh, whose size is the problem's if it has one. -1: 3 in 2D and 2 in
     * 3D, or fewer if the meshes would not fit in a few gigabytes. If one is still too many, the
     * highest orders are left out, unless they were named. */
    int refinements;
    double measure, energy; /* the reference; where it is 0, a finer solution serves */
    int threads;
    GCancellable *cancellable;
    void (*on_run)(int done, int total, void *data);
    void *data;
} BtStudyOptions;

typedef struct {
    double measure, energy; /* the reference that was used */
    GArray *runs;           /* BtStudyRun, by order and then by falling size */
    GArray *rates;          /* BtStudyRate */
} BtStudy;

BtStudy *bt_study_run(BtProblem *problem, const BtStudyOptions *options, GError **error);
void bt_study_free(BtStudy *study);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtStudy, bt_study_free)
