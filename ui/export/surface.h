/* The deformed members for other programs, at their true scale and in the view's colours. */
#pragma once

#include "ui/export/job.h"

/* The members on view. */
BtExportWriter bt_export_surface;

/* Those at these values of c instead, unless `count` is 0. */
bool bt_export_surface_at(const BtExportJob *job, const double *levels, int count, const char *path,
                          GError **error);
