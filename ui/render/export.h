/* Pictures as files, with no display. `problem_text` goes into the PNG, and may be NULL. */
#pragma once

#include "core/solver/study.h"

/* The result as the window first shows it, on white. */
bool bt_export_result_png(BtResult *result, const char *problem_text, int width, int height,
                          const char *path, GError **error);

/* An array of BtChart, side by side. It needs no OpenGL. */
bool bt_export_charts_png(const GPtrArray *charts, const char *problem_text, const char *path,
                          GError **error);
bool bt_export_study_png(const BtStudy *study, const char *problem_text, const char *path,
                         GError **error);
