/* A stretch of rope or of meridian between two held points, under any load, by shooting from the
 * first. It shares no code with the finite elements. */
#pragma once

#include <stdbool.h>

/* The deformed place, and the force with which the rest of the span pulls there. */
typedef struct {
    double place[2], force[2];
} BtSpanState;

typedef struct {
    /* The derivatives by the parameter t. They have one smooth formula on each `side`. */
    BtSpanState (*rates)(double t, const BtSpanState *state, int side, const void *data);
    int (*side_at)(double t, const BtSpanState *state, const void *data);
    const void *data;
    double from, to;   /* of t */
    double ends[2][2]; /* where they are held */
} BtSpan;

/* Fills `path` with the n_steps + 1 states at equal steps of t. The force of the first is the guess
 * to start from. False if Newton's method finds no answer from there. */
bool bt_span_solve(const BtSpan *span, int n_steps, BtSpanState *path);
