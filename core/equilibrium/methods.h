/* The ways in which the driver is run. Each brings a body into equilibrium at its load factor. */
#pragma once

#include "core/equilibrium/newton.h"

typedef enum {
    BT_EXPECT_ANYTHING,     /* the law carries compression */
    BT_EXPECT_DESCENT,      /* the same, towards a state that is stable */
    BT_EXPECT_TAUT,         /* it ends if compression lasts: a guess has noise in its stress */
    BT_EXPECT_TAUT_AT_ONCE, /* also if there is much in the first step */
} BtExpectation;

/* Newton's method on the law itself, with stress as an unknown of its own. It is the fastest, and
 * right wherever all is taut. */
BtOutcome bt_method_plain(BtNewton *newton, BtExpectation expectation);

/* Two steps with a material so soft that it has the strain `slack` to give, and only ever pulls.
 * They take a rope or membrane through any arch to about where it hangs. */
BtOutcome bt_method_soften(BtNewton *newton, double slack);

/* After that: the interior-point method on the tension-only energy, which is convex under dead
 * load, so that it converges from any start. */
BtOutcome bt_method_interior_point(BtNewton *newton);

/* For soap films: the stable shape, with a regular mesh on it. */
BtOutcome bt_method_find_form(BtNewton *newton, bool is_near);

/* Until the tension has grown, ponding outweighs it, and Newton's step leads to a sheet that bulges
 * upwards. So after soft steps such loads are iterated as a fixed point, until the steps are small.
 */
static inline bool bt_method_starts_lagging(const BtNewton *newton) {
    const BtBody *body = newton->step->body;
    return body->unknowns->regime.has_cones && body->system->scales.load_growth > 0 &&
           !newton->control;
}
