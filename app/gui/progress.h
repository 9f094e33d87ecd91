/* Tells the solve's model what a solve is doing, and for how long. Its bar keeps moving. */
#pragma once

#include "ui/model/solve-model.h"

typedef struct BtProgressReport BtProgressReport;

/* The status is BT_STATUS_SOLVING from now on. Freeing leaves the status to the caller. */
BtProgressReport *bt_progress_report_new(BtSolveModel *model, const char *words);
void bt_progress_report_free(BtProgressReport *self);

void bt_progress_report_say(BtProgressReport *self, const char *words);
