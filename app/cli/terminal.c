#include "app/cli/terminal.h"

#include "core/base/atomic-write.h"

#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#define BAR_WIDTH 30

/* A solve gets this long to end its child processes and clear up. A library call may take minutes.
 */
#define GRACE_MICROSECONDS 500000

void bt_terminal_print(FILE *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    for (char *c = text; *c; c++)
        if (g_ascii_iscntrl(*c) && *c != '\n')
            *c = ' ';
    fputs(text, stream);
}

static bool has_terminal(void) {
    return isatty(STDERR_FILENO);
}

void bt_terminal_show_progress(const char *label, int done, int total) {
    if (!has_terminal())
        return;
    g_autofree char *bar = g_strnfill(BAR_WIDTH * MIN(done, total) / MAX(total, 1), '#');
    fprintf(stderr, "\r%s [%-*s] %d/%d\033[K", label, BAR_WIDTH, bar, done, total);
}

void bt_terminal_hide_progress(void) {
    if (has_terminal())
        fputs("\r\033[K", stderr);
}

/* A handler may not cancel, so it wakes a thread that does. It is no GThread, which would reserve
 * a heap of its own. */
static struct {
    sem_t wake;
    atomic_int signal;
    atomic_bool is_released;
    pthread_t thread;
    bool is_running;
    GCancellable *cancellable;
} watch;

static void on_signal(int number) {
    watch.signal = number;
    sem_post(&watch.wake);
}

static void *wait_for_signal(G_GNUC_UNUSED void *data) {
    while (sem_wait(&watch.wake) != 0)
        continue;
    if (!watch.signal)
        return NULL;
    g_cancellable_cancel(watch.cancellable);
    for (int tick = 0; tick < 100 && !watch.is_released; tick++)
        g_usleep(GRACE_MICROSECONDS / 100);
    if (!watch.is_released) {
        bt_terminal_hide_progress();
        fputs("bulktrace: Cancelled.\n", stderr);
        bt_atomic_end();
        raise(watch.signal);
    }
    return NULL;
}

/* A signal that the shell ignores for a background job stays ignored. */
static void set_handler(void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESETHAND | SA_RESTART}, old;
    const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++)
        if (sigaction(signals[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
            sigaction(signals[i], &action, NULL);
}

static void mask_closed_pipe(int how) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGPIPE);
    pthread_sigmask(how, &signals, NULL);
}

GCancellable *bt_terminal_watch_signals(void) {
    mask_closed_pipe(SIG_BLOCK);
    watch.cancellable = g_cancellable_new();
    sem_init(&watch.wake, 0, 0);
    watch.is_running = pthread_create(&watch.thread, NULL, wait_for_signal, NULL) == 0;
    if (watch.is_running)
        set_handler(on_signal);
    return watch.cancellable;
}

void bt_terminal_end_if_pipe_closed(void) {
    struct pollfd output = {.fd = STDOUT_FILENO};
    if (poll(&output, 1, 0) == 1)
        mask_closed_pipe(SIG_UNBLOCK);
}

void bt_terminal_release_signals(void) {
    if (watch.is_running) {
        set_handler(SIG_DFL);
        watch.is_released = true;
        sem_post(&watch.wake);
        pthread_join(watch.thread, NULL);
    }
    g_clear_object(&watch.cancellable);
    if (watch.signal)
        raise(watch.signal);
}
