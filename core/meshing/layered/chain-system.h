/* A linear system in which each unknown is tied to at most two others, as along open or closed
 * curves: tridiagonal or cyclic, but in any numbering. */
#pragma once

#include <stdbool.h>

/* diagonal x + sum over k of factors[k] x[neighbors[k]] = value. If an equation names another's
 * unknown, that one names it too. */
typedef struct {
    double diagonal, value;
    int neighbors[2]; /* or -1 */
    double factors[2];
} BtChainEquation;

/* Gaussian elimination, for a dominant diagonal. Each `value` becomes its unknown. False if one is
 * not finite. */
bool bt_chain_system_solve(int count, BtChainEquation *equations);
