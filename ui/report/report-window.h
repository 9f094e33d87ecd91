/* Runs a convergence study or the cross-check on another thread, and shows its report.
 * Signal "finished": a run has ended, or the window was closed. */
#pragma once

#include "ui/form/editor.h"
#include "ui/report/report.h"

#include <adwaita.h>

#define BT_TYPE_REPORT_WINDOW (bt_report_window_get_type())
G_DECLARE_FINAL_TYPE(BtReportWindow, bt_report_window, BT, REPORT_WINDOW, AdwWindow)

/* Opens, and starts on the editor's problem. */
BtReportWindow *bt_report_window_new(GtkWindow *parent, BtEditor *editor, BtReportKind kind);

bool bt_report_window_is_running(BtReportWindow *self);

/* Borrowed; NULL while it runs and after a failure. */
const BtReport *bt_report_window_get_report(BtReportWindow *self);
