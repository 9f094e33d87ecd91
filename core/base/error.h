/* The core's errors. A message is one or two sentences that name the place and the cause. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

#define BT_ERROR (bt_error_quark())

/* The codes are the command line's exit statuses. A cancelled job gives G_IO_ERROR_CANCELLED. */
typedef enum {
    BT_ERROR_SYSTEM = 1,         /* a file, a child process or memory failed */
    BT_ERROR_INPUT = 2,          /* the command, the file or an expression is wrong */
    BT_ERROR_ILL_POSED = 3,      /* empty, unbounded, invalid, unsupported or past a limit */
    BT_ERROR_NO_EQUILIBRIUM = 4, /* the solver did not reach the full load */
} BtErrorCode;

GQuark bt_error_quark(void);

/* Sets the error and is false, for `return bt_fail(...)`. */
#define bt_fail(error, code, ...) (g_set_error(error, BT_ERROR, code, __VA_ARGS__), false)

/* Numbers for messages, with a decimal point in every locale: `bt_show_number(c).text`. */
typedef struct {
    char text[96];
} BtShown;

BtShown bt_show_number(double value);
BtShown bt_show_point(const double point[3], int dimension);

/* An estimate of a relative error, as "0.2 %". It is a promise, so it is rounded up. */
BtShown bt_show_accuracy(double error);

/* For files, in every locale: the fewest digits that read back as exactly this finite value. */
BtShown bt_number_exact(double value);
