/* Results in words. Each function returns a new string of plain text. */
#pragma once

#include "core/results/level.h"
#include "core/scene/scene.h"
#include "ui/model/solve-model.h"

char *bt_describe_vertex(const BtScene *scene, const BtSceneVertex *vertex);
char *bt_describe_wall(const BtScene *scene, const char *name);

/* One number on each line. */
char *bt_describe_level(const BtSolution *solution, const BtLevel *level);

/* For the window's status: "Solved, stress within 0.2 %". All that speak of a result's accuracy
 * give this one figure. */
char *bt_describe_accuracy(BtStepResult state);

/* The same if the state is a sketch, and else NULL. */
char *bt_describe_caveat(BtStepResult state);

/* One line, and all the rest. The line of an earlier step names its load and its accuracy. */
char *bt_describe_result(BtStepResult state, bool is_earlier);
char *bt_describe_result_fully(BtStepResult state);
