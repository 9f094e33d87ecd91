/* The charts of a design question. */
#pragma once

#include "ui/charts/chart.h"
#include "ui/charts/design-state.h"

/* The number `name` over the swept parameter: a curve for one member, and for a family a map over
 * the parameter and c. */
void bt_plot_sweep(GPtrArray *charts, const BtDesignState *design, const BtProblem *problem,
                   const char *name);

/* Adds the goal's limit line, and marks where it is met. `design` may be NULL. */
void bt_plot_goal(BtChart *chart, const BtDesignState *design, const BtGoal *goal);
