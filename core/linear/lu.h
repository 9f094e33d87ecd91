/* UMFPACK's LU factors, for a matrix that is not symmetric or that needs pivoting. */
#pragma once

#include "core/linear/linear-solver.h"

/* `threads` are those of BLAS. */
BtLinearSolver *bt_lu_solver_new(const BtMatrix *matrix, int threads);
