/* Solving problems in tests. `settings` is "SECTION.KEY=VALUE" words, separated by spaces; a
 * colon stands for the space in "boundary NAME". */
#pragma once

#include "core/solver/solver.h"

/* `source` is a name in tests/problems, or the text of a problem. */
BtProblem *bt_test_problem(const char *source, const char *settings);

/* Asserts that the full load is reached. `options` may be NULL. */
BtResult *bt_test_solve_with(const char *source, const char *settings,
                             const BtSolveOptions *options);
BtResult *bt_test_solve(const char *source, const char *settings);

/* The error of a problem that must be refused. */
GError *bt_test_refusal(const char *source, const char *settings);

/* NULL if there is none. */
const BtWarning *bt_test_warning(const BtResult *result, const char *code);

#define bt_assert_close(value, expected, tolerance)                                                \
    g_assert_cmpfloat(fabs((value) / (expected)-1), <=, tolerance)
