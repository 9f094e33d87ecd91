#include "tests/verification/span.h"

#include <math.h>

/* Relative to the force: the step of the difference quotients, and the last correction. */
#define NUDGE 1e-7
#define LAST_STEP 1e-9

static BtSpanState moved(BtSpanState state, double length, const BtSpanState *rate) {
    for (int d = 0; d < 2; d++) {
        state.place[d] += length * rate->place[d];
        state.force[d] += length * rate->force[d];
    }
    return state;
}

static BtSpanState runge_kutta(const BtSpan *span, double t, double length, BtSpanState from,
                               int side) {
    static const double shares[] = {0, 0.5, 0.5, 1}, weights[] = {1, 2, 2, 1};
    BtSpanState to = from, rate = {0};
    for (int k = 0; k < 4; k++) {
        BtSpanState trial = moved(from, shares[k] * length, &rate);
        rate = span->rates(t + shares[k] * length, &trial, side, span->data);
        to = moved(to, weights[k] / 6 * length, &rate);
    }
    return to;
}

/* A step in which the rates change their formula is cut there. */
static BtSpanState advance(const BtSpan *span, double t, double length, BtSpanState from) {
    int side = span->side_at(t, &from, span->data);
    BtSpanState to = runge_kutta(span, t, length, from, side);
    int next = span->side_at(t + length, &to, span->data);
    if (next == side)
        return to;
    double cuts[2] = {0, length};
    for (int halving = 0; halving < 44; halving++) {
        double cut = (cuts[0] + cuts[1]) / 2;
        to = runge_kutta(span, t, cut, from, side);
        cuts[span->side_at(t + cut, &to, span->data) != side] = cut;
    }
    return runge_kutta(span, t + cuts[0], length - cuts[0], to, next);
}

/* Gives the vector by which the shot misses the second end, and returns its length. */
static double shoot(const BtSpan *span, int n_steps, double x, double y, BtSpanState *path,
                    double miss[2]) {
    double length = (span->to - span->from) / n_steps;
    path[0] = (BtSpanState){{span->ends[0][0], span->ends[0][1]}, {x, y}};
    for (int step = 0; step < n_steps; step++)
        path[step + 1] = advance(span, span->from + step * length, length, path[step]);
    for (int d = 0; d < 2; d++)
        miss[d] = path[n_steps].place[d] - span->ends[1][d];
    return hypot(miss[0], miss[1]);
}

bool bt_span_solve(const BtSpan *span, int n_steps, BtSpanState *path) {
    for (int iteration = 0; iteration < 60; iteration++) {
        double x = path->force[0], y = path->force[1], size = hypot(x, y), miss[2], a[2], b[2];
        double distance = shoot(span, n_steps, x, y, path, miss);
        shoot(span, n_steps, x + NUDGE * size, y, path, a);
        shoot(span, n_steps, x, y + NUDGE * size, path, b);
        for (int d = 0; d < 2; d++) {
            a[d] = (a[d] - miss[d]) / (NUDGE * size);
            b[d] = (b[d] - miss[d]) / (NUDGE * size);
        }
        double det = a[0] * b[1] - a[1] * b[0];
        double dx = (b[0] * miss[1] - b[1] * miss[0]) / det;
        double dy = (a[1] * miss[0] - a[0] * miss[1]) / det;
        bool is_last = hypot(dx, dy) < LAST_STEP * size;
        double share = fmin(1, size / hypot(dx, dy) / 2);
        while (!(shoot(span, n_steps, x + share * dx, y + share * dy, path, miss) < distance) &&
               !is_last && share > 1e-3)
            share /= 2;
        if (is_last)
            return true;
    }
    return false;
}
