/* Sparse direct solves: cholesky.h for symmetric tangents that need no pivoting, and UMFPACK for
 * all others. */
#pragma once

#include "core/fem/sparsity.h"

/* What depends on the sparsity alone. It is found once, and any number of threads may read it. */
typedef struct {
    BtSparsity *sparsity;
    int *diagonal;       /* the entry of each unknown */
    double flops, bytes; /* of one factorisation */
} BtAnalysis;

BtAnalysis *bt_analysis_new(const BtMesh *mesh, bool is_symmetric, GError **error);
void bt_analysis_free(BtAnalysis *analysis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtAnalysis, bt_analysis_free)

/* A matrix and its factors, for one caller at a time. It borrows the analysis. */
typedef struct BtFactor BtFactor;

typedef enum {
    BT_FACTOR_DEFINITE, /* by Cholesky */
    BT_FACTOR_GENERAL,  /* a symmetric matrix is then not positive definite */
    BT_FACTOR_FAILED,   /* singular, or not definite where only that was wanted */
    BT_FACTOR_OUT_OF_MEMORY,
} BtFactorStatus;

/* Once it is cancelled, a large factorisation fails: Cholesky's in mid course, and LU before it
 * starts. */
BtFactor *bt_factor_new(const BtAnalysis *analysis, int threads, GCancellable *cancellable);
void bt_factor_free(BtFactor *factor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtFactor, bt_factor_free)

/* Zeroes the matrix, and returns its entries to fill. */
double *bt_factor_begin(BtFactor *factor);

BtFactorStatus bt_factor_compute(BtFactor *factor, bool allows_indefinite);

/* Solves in place for a nodal vector. False if memory ran out. */
bool bt_factor_solve(BtFactor *factor, BtVector *nodal);

/* The same for `count` of them, one after another in `nodal`. */
bool bt_factor_solve_many(BtFactor *factor, int count, BtVector *nodal);
