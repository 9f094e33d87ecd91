/* Runs another program to its end. */
#pragma once

#include "core/base/error.h"

#include <gio/gio.h>

/* The flags of the launcher: output and errors go to one pipe. */
#define BT_CHILD_FLAGS (G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE)

/* Returns what it printed, as UTF-8, and gives whether its exit status was 0. Fails with
 * BT_ERROR_SYSTEM if it cannot be started, or has to be stopped after `seconds`. */
char *bt_child_run(GSubprocessLauncher *launcher, const char *const *arguments, int seconds,
                   bool *has_succeeded, GCancellable *cancellable, GError **error);
