#include "core/linear/dense.h"

#include <glib.h>
#include <math.h>

static BtDense matrix_new(size_t rows, size_t columns) {
    BtDense matrix = {bt_dense_new(bt_dense_padded(rows) * columns), bt_dense_padded(rows)};
    for (size_t k = 0; k < matrix.stride * columns; k++)
        matrix.entries[k] = sin((double)(k * k + rows));
    return matrix;
}

static double at(BtDense matrix, size_t row, size_t column) {
    return *bt_dense_from(matrix, row, column).entries;
}

static void assert_product(size_t rows, size_t columns, size_t depth, double factor) {
    BtDense a = matrix_new(rows, depth), b = matrix_new(columns, depth);
    BtDense c = matrix_new(rows, columns);
    g_autofree double *before = g_memdup2(c.entries, c.stride * columns * sizeof(double));
    bt_dense_multiply(&(BtDenseProduct){a, b, c, rows, columns, depth, factor});
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++) {
            double sum = 0;
            for (size_t k = 0; k < depth; k++)
                sum += at(a, i, k) * at(b, j, k);
            sum = factor == 0 ? sum : before[i + j * c.stride] + factor * sum;
            g_assert_cmpfloat_with_epsilon(at(c, i, j), sum, 1e-14);
        }
    g_aligned_free(a.entries);
    g_aligned_free(b.entries);
    g_aligned_free(c.entries);
}

/* Every remainder of the tiles, both ways. */
static void test_shapes(void) {
    for (size_t rows = 1; rows <= 50; rows++)
        for (size_t columns = 1; columns <= 12; columns++)
            assert_product(rows, columns, 1 + (rows + columns) % 5, (double)(rows % 3) - 1);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/dense/shapes", test_shapes);
    return g_test_run();
}
