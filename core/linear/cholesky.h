/* The supernodal Cholesky factor. On a small matrix, such as that of one level set, CHOLMOD's
 * spends most of its time between its calls to BLAS. On a large one it has threads only inside
 * those calls.
 *
 * A matrix with a few negative eigenvalues, as past a limit point, becomes L S L^T with signs in S.
 */
#pragma once

#include "core/linear/dense.h"
#include "core/linear/sparsity.h"

typedef struct BtCholesky BtCholesky;

/* It borrows the sparsity, which must be symmetric. NULL if there is no memory for it. */
BtCholesky *bt_cholesky_new(const BtSparsity *sparsity, int threads);
void bt_cholesky_free(BtCholesky *cholesky);

/* Returns the number of negative pivots, or -1: if it was cancelled, if there is one and they are
 * not allowed, or if the matrix needs pivoting. */
int bt_cholesky_compute(BtCholesky *cholesky, const double *entries, bool allows_negative,
                        GCancellable *cancellable);

/* In place, by unknown. */
void bt_cholesky_solve(BtCholesky *cholesky, double *vector);

#define BT_CHOLESKY_MOST_SIDES 16

/* The same for several right sides, which reads the factor only once. Each is a row of `sides`,
 * whose stride is their padded number. */
void bt_cholesky_solve_many(BtCholesky *cholesky, BtDense sides);
