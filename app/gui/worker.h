/* The thread that surveys and solves. It keeps one solver, so that solving again is quick.
 *
 * Only the latest job is current. What it finds is handed to the listener on the main context, in
 * order; nothing of an older or a cancelled job ever is. A cancelled job that is stuck in a
 * library is left to end on its own, and the next gets a new thread. It needs no GTK. */
#pragma once

#include "core/problem/source.h"
#include "core/solver/solver.h"

typedef struct BtWorker BtWorker;

typedef struct {
    BtSource *source; /* the job takes it over */
    int steps;        /* load steps to show; 0 to survey only */
    int threads;      /* 0: all cores */
    bool is_draft;    /* as in BtSolveOptions */

    /* If not 0, the job is this step of the last solve, and only on_finished() hears of it. */
    int earlier_step;
} BtWorkerJob;

/* All arguments are borrowed. A listener may start or cancel jobs. */
typedef struct {
    void (*on_surveyed)(BtProblem *problem, BtGeometry *geometry, void *data);
    void (*on_progress)(BtProgress progress, void *data);
    void (*on_result)(BtResult *so_far, void *data);

    /* Comes once. A survey that succeeded has neither a result nor an error. A result is of one
     * load step alone. */
    void (*on_finished)(BtResult *result, const GError *error, void *data);
    void *data;
} BtWorkerListener;

BtWorker *bt_worker_new(const BtWorkerListener *listener);

/* Cancels, and waits for the thread for less than a second. */
void bt_worker_free(BtWorker *worker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtWorker, bt_worker_free)

/* Both return at once. Starting a job cancels the one before. */
void bt_worker_start(BtWorker *worker, BtWorkerJob job);
void bt_worker_cancel(BtWorker *worker);

/* Whether such a job still runs. Libraries must then not be shut down under it, as exit() does. */
bool bt_worker_any_left_behind(void);
