/* Three iterations that bring a body into equilibrium at its step's load factor, from the state
 * that it is in. Each leaves the body where it ended, converged or not. */
#pragma once

#include "core/solver/result.h"
#include "core/solver/step.h"

typedef struct {
    BtStep *step;
    double tolerance; /* of the relative error in the stored energy */
    GCancellable *cancellable;
    GArray *log; /* BtIteration: one for each tangent that is factorised */
} BtNewton;

typedef enum {
    BT_NEWTON_CONVERGED,
    BT_NEWTON_UNSTABLE,   /* converged, but the tangent is not positive definite */
    BT_NEWTON_COMPRESSED, /* the law wants compression, which a wrinkling material cannot carry */
    BT_NEWTON_FAILED,
} BtOutcome;

/* Newton's method on the law itself, with stress as an unknown of its own. It is the fastest, and
 * right wherever all is taut. If `is_taut`, it gives up on meeting compression. */
BtOutcome bt_newton_plain(BtNewton *newton, bool is_taut);

/* The interior-point method on the tension-only energy, which is convex under dead load. It starts
 * as a material so soft that it has `slack` strain to give, which falls through any arch, and it
 * stops after `limit` iterations. */
BtOutcome bt_newton_barrier(BtNewton *newton, double slack, int limit);

/* Newton's method with a line search on the potential energy, stiffened by a fading prestress in
 * the tangent. It is slow, but finds a stable state of a material that carries compression. */
BtOutcome bt_newton_descend(BtNewton *newton);
