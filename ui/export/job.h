/* One export of what is on view, from the window or the command line. It needs no display, makes
 * its own scenes, and holds its own references, so it can run on any thread with no GL context. */
#pragma once

#include "ui/charts/design-state.h"
#include "ui/draw/image.h"
#include "ui/export/page.h"
#include "ui/render/scene-request.h"

typedef struct {
    BtSceneRequest request;
    BtExportOptions options;
    BtSource *source;     /* of the request's problem, with this view: pictures carry it */
    double width, height; /* of the view, in points */
    double across;        /* the pixels of a picture that the options give no size */
    int threads;          /* for the solves of a movie; 0 is all cores */
    GCancellable *cancellable;
    void (*on_progress)(int done, int total, void *data); /* of a movie, on any thread */
    void *data;
    BtDesignState *design; /* for the charts; may be NULL */
} BtExportJob;

/* Copies all three. The page is that of the command line, until it is changed. */
BtExportJob *bt_export_job_new(const BtSceneRequest *request, const BtExportOptions *options,
                               const BtSource *source);
void bt_export_job_free(BtExportJob *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtExportJob, bt_export_job_free)

/* Takes a reference. It may be NULL. */
void bt_export_job_set_design(BtExportJob *job, BtDesignState *design);

/* For BtSceneRequest.swept. NULL if `design` is, or has no results. */
GArray *bt_design_list_swept(const BtDesignState *design);

bool bt_export_job_require_result(const BtExportJob *job, GError **error);

/* What every export to a file looks like. */
typedef bool BtExportWriter(const BtExportJob *job, const char *path, GError **error);

/* The points of all charts, as CSV. */
BtExportWriter bt_export_chart_table;

/* The ropes on view, or the picked one: see chain-sheet.h. */
BtExportWriter bt_export_chains;

/* The charts that the options ask for; all but Newton's if they ask for none. */
GPtrArray *bt_export_job_charts(const BtExportJob *job);
