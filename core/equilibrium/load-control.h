/* Makes the load factors unknowns of a linear step, by bordering. For each one, the displacement is
 * held in a plane: direction . u = goal. Where a body has several, each plane weighs the level sets
 * near its own. */
#pragma once

#include "core/equilibrium/linear-step.h"

typedef struct {
    const BtNodal *direction; /* borrowed */
    double goals[BT_MAX_STATIONS];
} BtLoadControl;

/* The planes through the body's displacement as it is now. */
BtLoadControl bt_load_control_make(const BtBody *body, const BtNodal *direction);

/* After the step was solved at fixed loads: changes them, and the step, so that it ends in the
 * planes. */
bool bt_load_control_correct(const BtLoadControl *control, BtLinearStep *step);

/* The path's tangent by the last factors, and the rate of each load factor along it. It crosses the
 * planes of `direction` as fast as that does. With NULL, all rates are 1. */
bool bt_load_control_tangent(BtLinearStep *step, const BtNodal *direction, BtNodal *tangent,
                             double *rates);
