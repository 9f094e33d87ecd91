#pragma once

#include "core/linear/cholesky.h"

#include <stdatomic.h>

/* With more negative pivots in a panel, LU with pivoting is the better method. */
#define BT_MOST_NEGATIVE_PIVOTS 12

typedef struct {
    BtDense matrix;
    int first_node, n_nodes; /* its columns */
    const int *rows;         /* as nodes, beginning with its own */
    int n_rows;
    int n_negative, negative[BT_MOST_NEGATIVE_PIVOTS]; /* columns */
    atomic_bool is_done;
} BtPanel;

/* Rows that follow each other both in an update and in the panel that gets it. */
typedef struct {
    int from, to, count;
} BtRowRun;

/* The scratch space of one thread. */
typedef struct {
    int *places; /* by node: its first row in the panel at hand */
    BtRowRun *runs;
    double *update;
} BtCholeskyWorker;

struct BtCholesky {
    const BtSparsity *sparsity;
    const BtPanels *plan;
    int block, threads;
    BtPanel *panels;
    BtCholeskyWorker *workers;
    double *memory, *inverse_diagonal;

    /* Of the factorisation under way. */
    const double *entries;
    bool allows_negative;
    GCancellable *cancellable;
    atomic_int next_task;
    atomic_bool has_failed;
};
