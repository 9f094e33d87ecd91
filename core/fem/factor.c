#include "core/fem/factor.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/fem/blas.h"
#include "core/fem/cholesky.h"

#include <suitesparse/cholmod.h>
#include <suitesparse/umfpack.h>

/* Below this, waking OpenMP's threads costs more than it gains. */
#define THREADED_FLOPS 3e7

/* Above this, a factorisation can be cancelled, and is worth the threads of BLAS. */
#define LONG_FLOPS 2e9

/* Fewer right sides are solved one by one. */
#define LEAST_SIDES 3

struct BtFactor {
    const BtAnalysis *analysis;
    int threads;
    GCancellable *cancellable; /* NULL if a factorisation is over at once anyway */
    double *entries;
    double *vector, *solution; /* by unknown */
    BtFactorStatus status;

    BtCholesky *cholesky; /* NULL until it is needed */

    gint64 *first_entry, *rows; /* with 32 bits, UMFPACK's factors would end at 2 GB */
    double control[UMFPACK_CONTROL];
    void *lu_symbolic, *lu;
};

static void list_rows(BtFactor *factor) {
    const BtSparsity *sparsity = factor->analysis->sparsity;
    int block = sparsity->block;
    gint64 *row = factor->rows = g_new(gint64, sparsity->n_entries);
    factor->first_entry = g_new(gint64, sparsity->size + 1);
    for (int column = 0; column < sparsity->size; column++) {
        const int *first = sparsity->first_neighbor + column / block;
        factor->first_entry[column] = sparsity->first_entry[column];
        for (int k = first[0]; k < first[1]; k++)
            for (int i = 0; i < block; i++)
                *row++ = block * sparsity->neighbors[k] + i;
    }
    factor->first_entry[sparsity->size] = sparsity->n_entries;
}

static cholmod_sparse view_matrix(BtFactor *factor) {
    const BtSparsity *sparsity = factor->analysis->sparsity;
    if (!factor->rows)
        list_rows(factor);
    return (cholmod_sparse){.nrow = sparsity->size,
                            .ncol = sparsity->size,
                            .nzmax = sparsity->n_entries,
                            .p = factor->first_entry,
                            .i = factor->rows,
                            .x = factor->entries,
                            .stype = sparsity->is_symmetric ? -1 : 0,
                            .itype = CHOLMOD_LONG,
                            .xtype = CHOLMOD_REAL,
                            .sorted = true,
                            .packed = true};
}

BtAnalysis *bt_analysis_new(const BtMesh *mesh, bool is_symmetric, GError **error) {
    BtSparsity *sparsity = bt_sparsity_new(mesh, is_symmetric, error);
    if (!sparsity)
        return NULL;
    BtAnalysis *analysis = g_new0(BtAnalysis, 1);
    analysis->sparsity = sparsity;
    analysis->diagonal = g_new(int, sparsity->size);
    for (int unknown = 0; unknown < sparsity->size; unknown++)
        analysis->diagonal[unknown] = bt_sparsity_diagonal(sparsity, unknown);
    /* LU keeps two factors, and its fronts besides. */
    analysis->flops = (is_symmetric ? 1 : 2) * sparsity->factor_flops;
    analysis->bytes = sizeof(double) * (2.0 * sparsity->n_entries +
                                        (is_symmetric ? 1.5 : 4) * sparsity->factor_entries);
    return analysis;
}

void bt_analysis_free(BtAnalysis *analysis) {
    bt_sparsity_free(analysis->sparsity);
    g_free(analysis->diagonal);
    g_free(analysis);
}

BtFactor *bt_factor_new(const BtAnalysis *analysis, int threads, GCancellable *cancellable) {
    BtFactor *factor = g_new0(BtFactor, 1);
    factor->cancellable = analysis->flops > LONG_FLOPS ? cancellable : NULL;
    factor->analysis = analysis;
    factor->threads = analysis->flops > THREADED_FLOPS ? threads : 1;
    factor->entries = bt_new_large(double, analysis->sparsity->n_entries);
    factor->vector = g_new(double, analysis->sparsity->size);
    factor->solution = g_new(double, analysis->sparsity->size);
    umfpack_dl_defaults(factor->control);
    factor->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    factor->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_NONE;
    factor->control[UMFPACK_SYM_PIVOT_TOLERANCE] = 1e-6;
    factor->control[UMFPACK_IRSTEP] = 0;
    return factor;
}

void bt_factor_free(BtFactor *factor) {
    umfpack_dl_free_numeric(&factor->lu);
    umfpack_dl_free_symbolic(&factor->lu_symbolic);
    g_clear_pointer(&factor->cholesky, bt_cholesky_free);
    g_free(factor->first_entry);
    g_free(factor->rows);
    g_free(factor->entries);
    g_free(factor->vector);
    g_free(factor->solution);
    g_free(factor);
}

static void clear_share(BtFactor *factor, int share) {
    int count = factor->analysis->sparsity->n_entries;
    int first = bt_share_start(count, share, factor->threads);
    memset(factor->entries + first, 0,
           (bt_share_start(count, share + 1, factor->threads) - first) * sizeof(double));
}

double *bt_factor_begin(BtFactor *factor) {
    BT_PARALLEL_FOR(share, factor->threads, factor->threads, clear_share(factor, share));
    return factor->entries;
}

static BtFactorStatus compute_cholesky(BtFactor *factor, bool allows_indefinite) {
    if (!factor->cholesky)
        factor->cholesky = bt_cholesky_new(factor->analysis->sparsity, factor->threads);
    if (!factor->cholesky)
        return BT_FACTOR_OUT_OF_MEMORY;
    int n_negative = bt_cholesky_compute(factor->cholesky, factor->entries, allows_indefinite,
                                         factor->cancellable);
    return n_negative < 0   ? BT_FACTOR_FAILED
           : n_negative > 0 ? BT_FACTOR_GENERAL
                            : BT_FACTOR_DEFINITE;
}

static BtFactorStatus compute_lu(BtFactor *factor, const cholmod_sparse *matrix) {
    gint64 size = (gint64)matrix->ncol, status = UMFPACK_OK;
    if (!factor->lu_symbolic)
        status = umfpack_dl_symbolic(size, size, matrix->p, matrix->i, matrix->x,
                                     &factor->lu_symbolic, factor->control, NULL);
    if (status == UMFPACK_OK)
        status = umfpack_dl_numeric(matrix->p, matrix->i, matrix->x, factor->lu_symbolic,
                                    &factor->lu, factor->control, NULL);
    if (status == UMFPACK_ERROR_out_of_memory)
        return BT_FACTOR_OUT_OF_MEMORY;
    return status == UMFPACK_OK ? BT_FACTOR_GENERAL : BT_FACTOR_FAILED;
}

/* UMFPACK needs both triangles of a symmetric matrix. */
static void compute_general(void *data) {
    BtFactor *factor = data;
    cholmod_sparse matrix = view_matrix(factor);
    if (!factor->analysis->sparsity->is_symmetric) {
        factor->status = compute_lu(factor, &matrix);
        return;
    }
    cholmod_common common;
    cholmod_l_start(&common);
    common.print = 0;
    cholmod_sparse *whole = cholmod_l_copy(&matrix, 0, 1, &common);
    factor->status = whole ? compute_lu(factor, whole) : BT_FACTOR_OUT_OF_MEMORY;
    cholmod_l_free_sparse(&whole, &common);
    cholmod_l_finish(&common);
}

BtFactorStatus bt_factor_compute(BtFactor *factor, bool allows_indefinite) {
    bool is_symmetric = factor->analysis->sparsity->is_symmetric;
    umfpack_dl_free_numeric(&factor->lu);
    factor->status = is_symmetric ? compute_cholesky(factor, allows_indefinite) : BT_FACTOR_FAILED;
    if (factor->status == BT_FACTOR_FAILED && (allows_indefinite || !is_symmetric) &&
        !g_cancellable_is_cancelled(factor->cancellable))
        bt_blas_run(factor->analysis->flops > LONG_FLOPS ? factor->threads : 1, compute_general,
                    factor);
    return factor->status;
}

static const double *solve(BtFactor *factor) {
    if (factor->lu) {
        gint64 status = umfpack_dl_solve(UMFPACK_A, NULL, NULL, NULL, factor->solution,
                                         factor->vector, factor->lu, factor->control, NULL);
        return status < UMFPACK_OK ? NULL : factor->solution;
    }
    bt_cholesky_solve(factor->cholesky, factor->vector);
    return factor->vector;
}

bool bt_factor_solve(BtFactor *factor, BtVector *nodal) {
    const BtSparsity *sparsity = factor->analysis->sparsity;
    for (int n = 0; n < sparsity->n_nodes; n++)
        for (int i = 0; i < sparsity->block; i++)
            factor->vector[sparsity->block * sparsity->permutation[n] + i] = nodal[n][i];
    const double *solution = solve(factor);
    for (int n = 0; solution && n < sparsity->n_nodes; n++)
        for (int i = 0; i < sparsity->block; i++)
            nodal[n][i] = solution[sparsity->block * sparsity->permutation[n] + i];
    return solution != NULL;
}

static void solve_together(BtFactor *factor, int count, BtVector *nodal) {
    const BtSparsity *sparsity = factor->analysis->sparsity;
    size_t n_nodes = sparsity->n_nodes, stride = bt_dense_padded(count);
    BtDense sides = {bt_dense_new(stride * sparsity->size), stride};
    for (int pass = 0; pass < 2; pass++) {
        if (pass == 1)
            bt_cholesky_solve_many(factor->cholesky, sides);
        for (size_t n = 0; n < n_nodes; n++)
            for (int i = 0; i < sparsity->block; i++) {
                size_t unknown = (size_t)sparsity->block * sparsity->permutation[n] + i;
                double *row = bt_dense_from(sides, 0, unknown).entries;
                for (int k = 0; k < count; k++)
                    if (pass == 0)
                        row[k] = nodal[k * n_nodes + n][i];
                    else
                        nodal[k * n_nodes + n][i] = row[k];
            }
    }
    g_aligned_free(sides.entries);
}

bool bt_factor_solve_many(BtFactor *factor, int count, BtVector *nodal) {
    if (!factor->lu && count >= LEAST_SIDES && count <= BT_CHOLESKY_MOST_SIDES) {
        solve_together(factor, count, nodal);
        return true;
    }
    for (int k = 0; k < count; k++)
        if (!bt_factor_solve(factor, nodal + (size_t)k * factor->analysis->sparsity->n_nodes))
            return false;
    return true;
}
