/* Tables as CSV, written atomically. Numbers have full precision, and one that is not finite is an
 * empty cell. No text starts a spreadsheet's formula. */
#pragma once

#include "core/design/sweep.h"
#include "core/solver/convergence-study.h"

/* `values` holds `n_rows` rows, each with a number for each of the NULL-terminated `columns`. */
bool bt_csv_write(const char *const *columns, const double *values, int n_rows, const char *path,
                  GError **error);

bool bt_csv_write_profile(const BtSolution *solution, const BtProfile *profile, const char *path,
                          GError **error);

/* A row for each value and member. A gap has only its value. */
bool bt_csv_write_sweep(const BtSweep *sweep, const char *path, GError **error);

bool bt_csv_write_study(const BtStudy *study, const char *path, GError **error);
