#include "core/linear/matrix.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"

BtMatrix *bt_matrix_new(const BtSparsity *sparsity) {
    BtMatrix matrix = {sparsity, bt_new_large(double, sparsity->n_entries)};
    return g_memdup2(&matrix, sizeof matrix);
}

void bt_matrix_free(BtMatrix *matrix) {
    g_free(matrix->entries);
    g_free(matrix);
}

static void zero_share(BtMatrix *matrix, int share, int threads) {
    int count = matrix->sparsity->n_entries, first = bt_share_start(count, share, threads);
    memset(matrix->entries + first, 0,
           (bt_share_start(count, share + 1, threads) - first) * sizeof(double));
}

void bt_matrix_zero(BtMatrix *matrix, int threads) {
    BT_PARALLEL_FOR(share, threads, threads, zero_share(matrix, share, threads));
}

void bt_matrix_apply(const BtMatrix *matrix, const BtNodal *nodal, BtNodal *product) {
    const BtSparsity *sparsity = matrix->sparsity;
    int block = sparsity->block;
    g_autofree double *in = g_new0(double, 2 * sparsity->size);
    double *out = in + sparsity->size;
    bt_sparsity_pack(sparsity, nodal, in, 1);
    const double *entry = matrix->entries;
    for (int column = 0; column < sparsity->size; column++) {
        const int *first = sparsity->first_neighbor + column / block;
        for (int k = first[0]; k < first[1]; k++) {
            int top = block * sparsity->neighbors[k];
            bool has_mirror = sparsity->is_symmetric && k > first[0];
            for (int row = top; row < top + block; row++, entry++) {
                out[row] += *entry * in[column];
                out[column] += has_mirror ? *entry * in[row] : 0;
            }
        }
    }
    bt_sparsity_unpack(sparsity, out, 1, product);
}
