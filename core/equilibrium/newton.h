/* The one Newton driver. Each pass linearises the terms, damps the tangent until the step descends,
 * shortens the step so that no cone is left, and takes it. A method says which of that it wants,
 * and when to stop. */
#pragma once

#include "core/equilibrium/load-control.h"
#include "core/results/result.h"

/* The errors that the iteration may leave. */
typedef struct {
    double taut;     /* relative, in the stress */
    double wrinkled; /* relative, in the energy: from the barrier, or a little compression */
} BtTolerances;

typedef struct {
    BtLinearStep *step;
    BtTolerances tolerances;
    GCancellable *cancellable;
    GArray *log;                  /* BtIteration: one for each tangent that is factorised */
    const BtLoadControl *control; /* if not NULL, the load factors are unknowns too */
    double tension;               /* a guess of the stress */
    double control_scale; /* added to the scale of the steps, on a path that may pass through no
                             stress */
    bool stays_drawn;  /* from rest it seeks a state near the drawn one, though that may not hang */
    bool seeks_stable; /* a stiff body gives up at the first negative curvature */

    /* Of the last iteration. */
    double damping;       /* over the tension */
    double first_step;    /* the norm of its first change */
    double stress;        /* as in BtStepMeasures */
    double moved;         /* the relative size of the steps since the last factors were made */
    bool hides_stability; /* the tangent says nothing of it, as in a rope that is compressed */
    BtHiddenError error;  /* but that of the displacement is relative */
} BtNewton;

typedef enum {
    BT_NEWTON_CONVERGED,
    BT_NEWTON_COMPRESSED, /* the law wants compression, which a wrinkling material cannot carry */
    BT_NEWTON_FAILED,
    BT_NEWTON_GOES_ON,
} BtOutcome;

/* A step with a greater `approach` slides round an obstacle. A stiff member can do so only with the
 * slack of a high barrier, which therefore waits for it. */
#define BT_SLIDING 0.03

/* A step that was taken. */
typedef struct {
    int count;     /* so far, with this one */
    bool is_fresh; /* it has factors of its own */
    double decrement;
    double size; /* in the energy norm, relative to the solution; 0 if rounding explains it */
    BtStepMeasures before, after; /* as previewed, and as taken */
} BtNewtonStep;

typedef struct BtNewtonMethod BtNewtonMethod;

struct BtNewtonMethod {
    /* It may change what follows here, and the body's regime. */
    BtOutcome (*judge)(BtNewtonMethod *method, BtNewton *newton, const BtNewtonStep *step);
    int most_tangents;
    double reach;       /* of a step, over that to the border of the cones; 0 for whole steps */
    bool descends;      /* by Levenberg's damping, where the tangent is symmetric */
    bool corrects;      /* Mehrotra's predictor-corrector sets the barrier */
    bool keeps_factors; /* as long as each step that they give is under a quarter of the last */
    bool lags_loads;    /* the tangent leaves out how a load grows as the body gives way */
};

/* From the state that the body is in. It is left where the iteration ended. */
BtOutcome bt_newton_iterate(BtNewton *newton, BtNewtonMethod *method);

/* Makes the factors those of the present state. */
bool bt_newton_refresh(BtNewton *newton);

/* Whether it was cancelled, or memory ran out. */
bool bt_newton_must_stop(const BtNewton *newton);
