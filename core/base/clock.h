#pragma once

#include <glib.h>

/* Seconds on a clock that never jumps. */
static inline double bt_now(void) {
    return 1e-6 * (double)g_get_monotonic_time();
}
