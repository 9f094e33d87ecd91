/* The charts of results. Each function returns a new array of BtChart. */
#pragma once

#include "core/results/field.h"
#include "core/solver/convergence-study.h"
#include "ui/charts/chart.h"
#include "ui/charts/design-state.h"

typedef enum {
    BT_PLOT_STRESS,       /* these two are over c, with the best and the worst member marked */
    BT_PLOT_DISPLACEMENT, /* or the limit load, where members follow their own paths */
    BT_PLOT_LOAD,         /* the load factor over the largest displacement */
    BT_PLOT_NEWTON,       /* the corrections of one load step */
    BT_PLOT_ALONG,        /* a field along one rope, or along a section of one membrane */
} BtPlot;

enum { BT_N_PLOTS = BT_PLOT_ALONG + 1, BT_ALL_PLOTS = (1 << BT_N_PLOTS) - 1 };

/* In the same order. */
#define BT_PLOT_NAMES "stress displacement load newton along"

/* All is borrowed. */
typedef struct {
    BtResult *result;
    BtResult *pinned;     /* gives each chart a second curve; may be NULL */
    BtSolution *step;     /* the one on view; NULL for the last */
    const BtField *field; /* NULL for the stress */
    double c;             /* of the picked member; with NAN the middle one serves */
    BtResult *path;       /* has the load steps, if `result` is of one of them alone; or NULL */
    BtShown profile; /* a name of member-numbers.h for BT_PLOT_STRESS to show, if there is such */

    /* May be NULL. With a sweep, the charts over c are over its parameter, which now has this
     * value. */
    BtDesignState *design;
    double swept;
} BtPlotSubject;

/* One chart for each bit 1 << BtPlot of `plots`, in that order. */
GPtrArray *bt_plot_result(const BtPlotSubject *subject, unsigned plots);

/* Fails if the problem lacks the number that a profile names. */
bool bt_plot_check_profile(const BtProblem *problem, const char *profile, GError **error);

/* The name of the number that BT_PLOT_STRESS shows: the goal's, or the profile, or a suitable one.
 */
const char *bt_plot_choose_number(const BtResult *result, const char *profile);

/* Where the subject's member or load step lies on the abscissa of a chart, or NAN. */
double bt_plot_cursor(const BtPlotSubject *subject, BtPlot plot);

/* What the percentage of a step is of: "load", or "path". */
const char *bt_word_progress(const BtProblem *problem);

/* Each error over the mesh size, log-log, with the fitted slopes. */
GPtrArray *bt_plot_study(const BtStudy *study);
