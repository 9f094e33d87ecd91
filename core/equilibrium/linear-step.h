/* One linear step towards equilibrium: K du = -r, with the constraints and the free rigid motions.
 */
#pragma once

#include "core/linear/linear-solver.h"
#include "core/structure/rigid-modes.h"

/* What solving has cost. `work` counts operations, scaled to about seconds of one core, so that
 * decisions that rest on it are the same on every machine. */
typedef struct {
    double assemble, factor, work;
} BtCost;

#define BT_WORK_PER_POINT 4e-7

typedef struct BtLinearStepPrivate BtLinearStepPrivate;

typedef struct {
    BtBody *body;
    const GArray *rigid; /* BtRigidMode */
    BtMatrix *matrix;
    BtLinearSolver *solver;

    BtNodal *residual;     /* in the free directions */
    BtNodal *change;       /* du */
    double noise;          /* the decrement that rounding of u alone can cause */
    bool moves_supports;   /* then the decrement does not measure the step */
    BtLinearStatus status; /* of the last factorisation */
    BtCost cost;
    BtLinearStepPrivate *own;
} BtLinearStep;

/* Borrows all its arguments. The solver is the matrix's. */
BtLinearStep *bt_linear_step_new(BtBody *body, const GArray *rigid, BtMatrix *matrix,
                                 BtLinearSolver *solver);
void bt_linear_step_free(BtLinearStep *step);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtLinearStep, bt_linear_step_free)

/* Both work on the body as it was last linearised. */
void bt_linear_step_find_residual(BtLinearStep *step);
bool bt_linear_step_factorize(BtLinearStep *step, BtParts parts, bool allows_negative);

/* Finds `change` with the last factors. False if it is not finite. */
bool bt_linear_step_solve(BtLinearStep *step);

/* |du . r|: twice the energy of the step. */
static inline double bt_linear_step_decrement(const BtLinearStep *step) {
    return fabs(bt_nodal_dot(step->change, step->residual));
}

/* Turns forces into the displacement that the last factors give for them. With `load_factors`, the
 * supports move as under those. */
bool bt_linear_step_respond(BtLinearStep *step, BtNodal *nodal, const double *load_factors);
