#include "core/linear/linear-solver.h"

#include "core/linear/blas.h"

#include <suitesparse/cholmod.h>
#include <suitesparse/umfpack.h>

typedef struct {
    BtLinearSolver base;
    const BtMatrix *matrix;
    int threads;
    gint64 *first_entry, *rows; /* with 32 bits, UMFPACK's factors would end at 2 GB */
    double control[UMFPACK_CONTROL];
    void *symbolic, *numeric;
    BtLinearStatus status;
} LuSolver;

static BtLinearStatus compute(LuSolver *lu, const cholmod_sparse *matrix) {
    gint64 size = (gint64)matrix->ncol, status = UMFPACK_OK;
    if (!lu->symbolic)
        status = umfpack_dl_symbolic(size, size, matrix->p, matrix->i, matrix->x, &lu->symbolic,
                                     lu->control, NULL);
    if (status == UMFPACK_OK)
        status = umfpack_dl_numeric(matrix->p, matrix->i, matrix->x, lu->symbolic, &lu->numeric,
                                    lu->control, NULL);
    if (status != UMFPACK_OK)
        return status == UMFPACK_ERROR_out_of_memory ? BT_LINEAR_OUT_OF_MEMORY : BT_LINEAR_FAILED;
    double mantissa = 0, exponent;
    umfpack_dl_get_determinant(&mantissa, &exponent, lu->numeric, NULL);
    return mantissa > 0 && !lu->matrix->sparsity->is_symmetric ? BT_LINEAR_POSITIVE
                                                               : BT_LINEAR_NEGATIVE;
}

/* UMFPACK needs both triangles of a symmetric matrix. */
static void factorize(void *data) {
    LuSolver *lu = data;
    const BtSparsity *sparsity = lu->matrix->sparsity;
    cholmod_sparse matrix = {.nrow = sparsity->size,
                             .ncol = sparsity->size,
                             .nzmax = sparsity->n_entries,
                             .p = lu->first_entry,
                             .i = lu->rows,
                             .x = lu->matrix->entries,
                             .stype = sparsity->is_symmetric ? -1 : 0,
                             .itype = CHOLMOD_LONG,
                             .xtype = CHOLMOD_REAL,
                             .sorted = true,
                             .packed = true};
    if (!sparsity->is_symmetric) {
        lu->status = compute(lu, &matrix);
        return;
    }
    cholmod_common common;
    cholmod_l_start(&common);
    common.print = 0;
    cholmod_sparse *whole = cholmod_l_copy(&matrix, 0, 1, &common);
    lu->status = whole ? compute(lu, whole) : BT_LINEAR_OUT_OF_MEMORY;
    cholmod_l_free_sparse(&whole, &common);
    cholmod_l_finish(&common);
}

static BtLinearStatus prepare(BtLinearSolver *solver, bool allows_negative G_GNUC_UNUSED) {
    LuSolver *lu = (LuSolver *)solver;
    umfpack_dl_free_numeric(&lu->numeric);
    bt_blas_run(lu->threads, factorize, lu);
    return lu->status;
}

static bool solve(BtLinearSolver *solver, int count, BtNodal *const *sides) {
    LuSolver *lu = (LuSolver *)solver;
    const BtSparsity *sparsity = lu->matrix->sparsity;
    g_autofree double *side = g_new(double, 2 * sparsity->size);
    double *solution = side + sparsity->size;
    for (int k = 0; k < count; k++) {
        bt_sparsity_pack(sparsity, sides[k], side, 1);
        if (umfpack_dl_solve(UMFPACK_A, NULL, NULL, NULL, solution, side, lu->numeric, lu->control,
                             NULL) < UMFPACK_OK)
            return false;
        bt_sparsity_unpack(sparsity, solution, 1, sides[k]);
    }
    return true;
}

static void free_solver(BtLinearSolver *solver) {
    LuSolver *lu = (LuSolver *)solver;
    umfpack_dl_free_numeric(&lu->numeric);
    umfpack_dl_free_symbolic(&lu->symbolic);
    g_free(lu->first_entry);
    g_free(lu->rows);
    g_free(lu);
}

static void list_rows(LuSolver *lu) {
    const BtSparsity *sparsity = lu->matrix->sparsity;
    int block = sparsity->block;
    gint64 *row = lu->rows = g_new(gint64, sparsity->n_entries);
    lu->first_entry = g_new(gint64, sparsity->size + 1);
    for (int column = 0; column < sparsity->size; column++) {
        const int *first = sparsity->first_neighbor + column / block;
        lu->first_entry[column] = sparsity->first_entry[column];
        for (int k = first[0]; k < first[1]; k++)
            for (int i = 0; i < block; i++)
                *row++ = block * sparsity->neighbors[k] + i;
    }
    lu->first_entry[sparsity->size] = sparsity->n_entries;
}

BtLinearSolver *bt_lu_solver_new(const BtMatrix *matrix, int threads) {
    LuSolver *lu = g_new(LuSolver, 1);
    *lu = (LuSolver){.base = {prepare, solve, free_solver}, .matrix = matrix, .threads = threads};
    list_rows(lu);
    umfpack_dl_defaults(lu->control);
    lu->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    lu->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_NONE;
    lu->control[UMFPACK_SYM_PIVOT_TOLERANCE] = 1e-6;
    lu->control[UMFPACK_IRSTEP] = 0;
    return &lu->base;
}
