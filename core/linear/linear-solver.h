/* Solves K x = b, and says whether it met negative curvature. It knows nothing of what K means.
 *
 * A further solver is a struct that begins with a BtLinearSolver, chosen in bt_linear_solver_new().
 * One caller uses a solver at a time. */
#pragma once

#include "core/linear/matrix.h"

typedef enum {
    BT_LINEAR_POSITIVE, /* definite; or if K is not symmetric, its determinant is positive */
    BT_LINEAR_NEGATIVE, /* K has a negative eigenvalue */
    BT_LINEAR_FAILED,   /* singular, cancelled, or negative where that was not allowed */
    BT_LINEAR_OUT_OF_MEMORY,
} BtLinearStatus;

typedef struct BtLinearSolver BtLinearSolver;

struct BtLinearSolver {
    /* Takes in the matrix as it is now. It must stay so until the last solve with it. A symmetric
     * one may be given up at the first negative curvature, unless that is allowed. */
    BtLinearStatus (*prepare)(BtLinearSolver *solver, bool allows_negative);

    /* Turns `count` right sides into their solutions. False if memory ran out. */
    bool (*solve)(BtLinearSolver *solver, int count, BtNodal *const *sides);
    void (*free)(BtLinearSolver *solver);
};

/* The one that suits the matrix, which it borrows. Once it is cancelled, a long `prepare` fails. */
BtLinearSolver *bt_linear_solver_new(const BtMatrix *matrix, int threads,
                                     GCancellable *cancellable);

static inline void bt_linear_solver_free(BtLinearSolver *solver) {
    solver->free(solver);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtLinearSolver, bt_linear_solver_free)

/* UMFPACK's LU factors, for a matrix that is not symmetric or that needs pivoting. `threads` are
 * those of BLAS. */
BtLinearSolver *bt_lu_solver_new(const BtMatrix *matrix, int threads);
