/* The two checks of a problem that the window offers, as charts and a table. It needs no GTK. */
#pragma once

#include "core/problem/source.h"
#include "core/solver/convergence-study.h"

typedef enum { BT_REPORT_STUDY, BT_REPORT_CROSS_CHECK } BtReportKind;

typedef struct {
    BtReportKind kind;
    const BtSource *source;
    int highest_order, refinements; /* of a study; 0 and -1 choose meshes that fit the memory */
    GCancellable *cancellable;
    int percent_done; /* written atomically while it runs */
} BtReportRequest;

typedef struct {
    GPtrArray *charts; /* BtChart */
    GPtrArray *table;  /* a GStrv for each row, the headings first */
    BtStudy *study;    /* NULL for a cross-check */
    char *problem_text;
} BtReport;

BtReport *bt_report_new(BtReportRequest *request, GError **error);
void bt_report_free(BtReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtReport, bt_report_free)

/* The charts as a picture if the path ends in .png, else the numbers as CSV. */
bool bt_report_write(const BtReport *report, const char *path, GError **error);
