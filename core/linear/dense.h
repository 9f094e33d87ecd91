/* The product of small dense matrices. BLAS first copies both into buffers of its own, which at the
 * size of an element takes about as long as multiplying them. */
#pragma once

#include <stddef.h>

/* Columns are read and written up to a multiple of this many rows. */
#define BT_DENSE_ROWS 8

static inline size_t bt_dense_padded(size_t rows) {
    return (rows + BT_DENSE_ROWS - 1) / BT_DENSE_ROWS * BT_DENSE_ROWS;
}

static inline size_t bt_dense_vector_start(size_t row) {
    return row / BT_DENSE_ROWS * BT_DENSE_ROWS;
}

/* Entry (i, j) is at entries[i + j * stride]. */
typedef struct {
    double *entries;
    size_t stride;
} BtDense;

static inline BtDense bt_dense_from(BtDense matrix, size_t row, size_t column) {
    return (BtDense){matrix.entries + row + column * matrix.stride, matrix.stride};
}

/* C = A B^T, or C += factor A B^T unless the factor is 0. C is `rows` by `columns`. */
typedef struct {
    BtDense a, b, c;
    size_t rows, columns, depth;
    double factor;
} BtDenseProduct;

void bt_dense_multiply(const BtDenseProduct *product);

/* Zeroed, on a cache line. Free it with g_aligned_free(). */
double *bt_dense_new(size_t count);
