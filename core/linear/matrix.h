/* A sparse matrix on the unknowns of a mesh: the operator that linear solvers work on. */
#pragma once

#include "core/linear/dense.h"
#include "core/linear/sparsity.h"

typedef struct {
    const BtSparsity *sparsity; /* borrowed */
    double *entries;
} BtMatrix;

/* Its entries are not set. */
BtMatrix *bt_matrix_new(const BtSparsity *sparsity);
void bt_matrix_free(BtMatrix *matrix);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtMatrix, bt_matrix_free)

void bt_matrix_zero(BtMatrix *matrix, int threads);

/* The blocks in the columns of the node at `position`, one below another as its neighbours come. */
static inline BtDense bt_matrix_columns(const BtMatrix *matrix, int position) {
    const int *first = matrix->sparsity->first_entry + matrix->sparsity->block * position;
    return (BtDense){matrix->entries + first[0], first[1] - first[0]};
}

/* The block that couples a node with itself. */
static inline BtDense bt_matrix_own_block(const BtMatrix *matrix, int node) {
    return (BtDense){matrix->entries + matrix->sparsity->diagonal[node],
                     bt_matrix_columns(matrix, matrix->sparsity->permutation[node]).stride};
}

/* product = matrix * nodal */
void bt_matrix_apply(const BtMatrix *matrix, const BtNodal *nodal, BtNodal *product);
