#include "core/base/child-process.h"

typedef struct {
    GSubprocess *process;
    GCancellable *reading; /* by the caller, or at the time limit */
    GBytes *output;
    bool is_done, is_late;
} Child;

static void on_done(G_GNUC_UNUSED GObject *process, GAsyncResult *result, void *data) {
    Child *child = data;
    g_subprocess_communicate_finish(child->process, result, &child->output, NULL, NULL);
    child->is_done = true;
}

static gboolean on_late(void *data) {
    Child *child = data;
    child->is_late = true;
    g_cancellable_cancel(child->reading);
    return G_SOURCE_REMOVE;
}

static void on_cancelled(G_GNUC_UNUSED GCancellable *cancellable, void *reading) {
    g_cancellable_cancel(reading);
}

static void wait_for(Child *child, int seconds, GCancellable *cancellable) {
    g_autoptr(GMainContext) context = g_main_context_new();
    g_autoptr(GSource) limit = g_timeout_source_new_seconds(seconds);
    g_source_set_callback(limit, on_late, child, NULL);
    g_source_attach(limit, context);
    g_autoptr(GCancellable) reading = child->reading = g_cancellable_new();
    gulong handler =
        cancellable ? g_cancellable_connect(cancellable, G_CALLBACK(on_cancelled), reading, NULL)
                    : 0;
    g_main_context_push_thread_default(context);
    g_subprocess_communicate_async(child->process, NULL, reading, on_done, child);
    while (!child->is_done)
        g_main_context_iteration(context, true);
    g_cancellable_disconnect(cancellable, handler);
    g_subprocess_force_exit(child->process);
    g_subprocess_wait(child->process, NULL, NULL);
    while (g_main_context_iteration(context, false)) /* what a cancelled read has left */
        ;
    g_main_context_pop_thread_default(context);
}

char *bt_child_run(GSubprocessLauncher *launcher, const char *const *arguments, int seconds,
                   bool *has_succeeded, GCancellable *cancellable, GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(GSubprocess) process = g_subprocess_launcher_spawnv(launcher, arguments, &fault);
    Child child = {.process = process};
    if (process)
        wait_for(&child, seconds, cancellable);
    g_autoptr(GBytes) output = child.output;
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return NULL;
    if (!process)
        g_set_error(error, BT_ERROR, BT_ERROR_SYSTEM, "%s cannot start: %s.", arguments[0],
                    fault->message);
    else if (child.is_late)
        g_set_error(error, BT_ERROR, BT_ERROR_SYSTEM,
                    "%s was stopped after its limit of %d seconds.", arguments[0], seconds);
    if (!process || child.is_late)
        return NULL;
    *has_succeeded = g_subprocess_get_successful(process);
    gsize size = 0;
    const char *text = output ? g_bytes_get_data(output, &size) : NULL;
    return g_strstrip(g_utf8_make_valid(text ? text : "", (gssize)size));
}
