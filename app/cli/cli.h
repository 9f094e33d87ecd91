/* The command line. It is in both programs: `bulktrace` loads no toolkit, and hands the window and
 * every picture to `bulktrace-gui`. */
#pragma once

#include "core/design/goal.h"
#include "core/problem/source.h"
#include "core/solver/convergence-study.h"

/* The paths are NULL for what is not wanted. */
typedef struct {
    const char *png, *figure, *movie, *surface;
    const BtSource *source; /* its [view] has the options that were given */
    const BtProblem *problem;
    int threads;
    GCancellable *cancellable;
    const double *levels; /* of the surface; with none, those on view */
    int n_levels;
    const BtSweep *sweep;     /* or NULL; the results that it has kept are drawn too */
    const BtGoalResult *goal; /* or NULL; for the charts */
} BtPictureRequest;

/* What --png, --figure, --movie and --surface call. None may need a display. */
typedef struct {
    bool (*check)(const BtPictureRequest *request, GError **error); /* before solving */
    bool (*draw_result)(BtResult *result, const BtPictureRequest *request, GError **error);
    bool (*draw_study)(const BtStudy *study, const BtPictureRequest *request, GError **error);
} BtPictureHooks;

/* Whether the arguments are for bt_cli_run(), and not for the window. */
bool bt_cli_accepts(int argc, char **argv);

/* Returns the exit status. With no `hooks`, a command that draws goes to `bulktrace-gui`. */
int bt_cli_run(int argc, char **argv, const BtPictureHooks *hooks);

/* Replaces this process by `bulktrace-gui`. Returns an exit status only if that fails. */
int bt_cli_exec_gui(char **argv);
