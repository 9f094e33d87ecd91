/* The direct solver: cholesky.h for a symmetric matrix that needs no pivoting, else lu.c. */
#include "core/linear/cholesky.h"
#include "core/linear/linear-solver.h"

/* Below this, waking OpenMP's threads costs more than it gains. */
#define THREADED_FLOPS 3e7

/* Above this, a factorisation can be cancelled, and is worth the threads of BLAS. */
#define LONG_FLOPS 2e9

/* Fewer right sides are solved one by one. */
#define LEAST_SIDES 3

typedef struct {
    BtLinearSolver base;
    const BtMatrix *matrix;
    int threads;
    GCancellable *cancellable; /* NULL if a factorisation is over at once anyway */
    BtCholesky *cholesky;      /* each is NULL until it is needed */
    BtLinearSolver *lu;
    bool uses_lu;
} DirectSolver;

static BtLinearStatus compute_cholesky(DirectSolver *direct, bool allows_negative) {
    if (!direct->cholesky)
        direct->cholesky = bt_cholesky_new(direct->matrix->sparsity, direct->threads);
    if (!direct->cholesky)
        return BT_LINEAR_OUT_OF_MEMORY;
    int n_negative = bt_cholesky_compute(direct->cholesky, direct->matrix->entries, allows_negative,
                                         direct->cancellable);
    return n_negative < 0   ? BT_LINEAR_FAILED
           : n_negative > 0 ? BT_LINEAR_NEGATIVE
                            : BT_LINEAR_POSITIVE;
}

static BtLinearStatus prepare(BtLinearSolver *solver, bool allows_negative) {
    DirectSolver *direct = (DirectSolver *)solver;
    const BtSparsity *sparsity = direct->matrix->sparsity;
    BtLinearStatus status =
        sparsity->is_symmetric ? compute_cholesky(direct, allows_negative) : BT_LINEAR_FAILED;
    direct->uses_lu = status == BT_LINEAR_FAILED && (allows_negative || !sparsity->is_symmetric) &&
                      !g_cancellable_is_cancelled(direct->cancellable);
    if (direct->uses_lu && !direct->lu)
        direct->lu =
            bt_lu_solver_new(direct->matrix, sparsity->flops > LONG_FLOPS ? direct->threads : 1);
    return direct->uses_lu ? direct->lu->prepare(direct->lu, true) : status;
}

static void solve_together(const DirectSolver *direct, int count, BtNodal *const *sides) {
    const BtSparsity *sparsity = direct->matrix->sparsity;
    size_t stride = count > 1 ? bt_dense_padded(count) : 1;
    BtDense rows = {bt_dense_new(stride * sparsity->size), stride};
    for (int k = 0; k < count; k++)
        bt_sparsity_pack(sparsity, sides[k], rows.entries + k, stride);
    if (count > 1)
        bt_cholesky_solve_many(direct->cholesky, rows);
    else
        bt_cholesky_solve(direct->cholesky, rows.entries);
    for (int k = 0; k < count; k++)
        bt_sparsity_unpack(sparsity, rows.entries + k, stride, sides[k]);
    g_aligned_free(rows.entries);
}

static bool solve(BtLinearSolver *solver, int count, BtNodal *const *sides) {
    const DirectSolver *direct = (DirectSolver *)solver;
    if (direct->uses_lu)
        return direct->lu->solve(direct->lu, count, sides);
    for (int first = 0, taken; first < count; first += taken) {
        taken = count - first < LEAST_SIDES ? 1 : MIN(count - first, BT_CHOLESKY_MOST_SIDES);
        solve_together(direct, taken, sides + first);
    }
    return true;
}

static void free_solver(BtLinearSolver *solver) {
    DirectSolver *direct = (DirectSolver *)solver;
    g_clear_pointer(&direct->cholesky, bt_cholesky_free);
    g_clear_pointer(&direct->lu, bt_linear_solver_free);
    g_free(direct);
}

BtLinearSolver *bt_linear_solver_new(const BtMatrix *matrix, int threads,
                                     GCancellable *cancellable) {
    double flops = matrix->sparsity->flops;
    DirectSolver *direct = g_new(DirectSolver, 1);
    *direct = (DirectSolver){.base = {prepare, solve, free_solver},
                             .matrix = matrix,
                             .threads = flops > THREADED_FLOPS ? threads : 1,
                             .cancellable = flops > LONG_FLOPS ? cancellable : NULL};
    return &direct->base;
}
