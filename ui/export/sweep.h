/* A problem solved over the range of a parameter's slider, for a movie. */
#pragma once

#include "ui/export/job.h"

typedef struct {
    GArray *values;     /* double */
    GPtrArray *results; /* BtResult; NULL where nothing could be solved */
} BtParameterSweep;

/* Fails if the source has no such slider. */
bool bt_parameter_sweep_check(const BtSource *source, const char *name, GError **error);

/* Of the parameter that the job's options name. It reports its solves as the first `count` of
 * 2 `count` pieces of work, and fails if none succeeds. */
bool bt_parameter_sweep_solve(BtParameterSweep *sweep, const BtExportJob *job, int count,
                              GError **error);
void bt_parameter_sweep_clear(BtParameterSweep *sweep);

/* Gives all results one magnification, colour range and frame, where the user has fixed none. */
void bt_parameter_sweep_settle(const BtParameterSweep *sweep, BtView *view, BtFigure *figure);

/* An array of one BtChart: the largest stress over the parameter `name`; the largest displacement
 * where stress is given or unbounded. */
GPtrArray *bt_parameter_sweep_plot(const BtParameterSweep *sweep, const BtResult *posed,
                                   const char *name);
