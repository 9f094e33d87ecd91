/* Reads one number as the problem file does, wherever else a user types one. */
#pragma once

#include "core/base/error.h"

/* The text is a constant expression with no parameters, such as 0.3, 0,3 or pi/4. Fails on 1,000,
 * which is ambiguous, and on what is not finite. */
bool bt_number_read(const char *text, double *number, GError **error);
