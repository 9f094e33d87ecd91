#include "app/gui/worker.h"

/* POSIX locks, because ThreadSanitizer cannot see GLib's. */
#include <pthread.h>
#include <stdatomic.h>

/* A cancelled job gets this long to end. After that it is stuck in a library, and is left behind.
 */
#define GRACE_MICROSECONDS 400000

typedef enum { SURVEYED, PROGRESS, SO_FAR, FINISHED } MessageKind;

/* Owns whichever of these it has. */
typedef struct {
    MessageKind kind;
    BtProblem *problem;
    BtGeometry *geometry;
    BtProgress progress;
    BtResult *result;
    GError *error;
} Message;

/* A thread, which frees this when it ends. */
typedef struct {
    BtWorker *worker; /* it holds a reference to the source */
    pthread_t thread;
    GCancellable *running; /* of its job, or NULL; under the worker's lock */
    BtSolver *solver;
} WorkerThread;

struct BtWorker {
    GSource source; /* delivers the messages */
    BtWorkerListener listener;

    pthread_mutex_t lock; /* guards this block */
    pthread_cond_t wake;
    WorkerThread *runner; /* any other was left behind, and ends with its job */
    BtWorkerJob next;     /* has a source while it waits for the thread */
    gint64 deadline;      /* for a cancelled job to end, or 0 */
    GArray *messages;
    bool closing;
};

static atomic_int n_left_behind;

static void clear_message(void *data) {
    Message *message = data;
    g_clear_pointer(&message->problem, bt_problem_unref);
    g_clear_pointer(&message->geometry, bt_geometry_unref);
    g_clear_pointer(&message->result, bt_result_unref);
    g_clear_error(&message->error);
}

/* On the thread */

static void post(WorkerThread *runner, Message message) {
    BtWorker *worker = runner->worker;
    pthread_mutex_lock(&worker->lock);
    if (g_cancellable_is_cancelled(runner->running)) {
        clear_message(&message);
    } else {
        g_array_append_val(worker->messages, message);
        g_source_set_ready_time(&worker->source, 0);
    }
    pthread_mutex_unlock(&worker->lock);
}

static void post_progress(BtProgress progress, void *runner) {
    post(runner, (Message){PROGRESS, .progress = progress});
}

static void post_result(BtResult *result, void *runner) {
    post(runner, (Message){SO_FAR, .result = bt_result_ref(result)});
}

static BtSolveOptions options_of(WorkerThread *runner, const BtWorkerJob *job) {
    bool is_heard = job->earlier_step == 0 && !job->is_draft;
    return (BtSolveOptions){.steps = job->steps,
                            .threads = job->threads,
                            .is_draft = job->is_draft,
                            .defers_steps = true,
                            .cancellable = runner->running,
                            .on_progress = is_heard ? post_progress : NULL,
                            .on_result = is_heard ? post_result : NULL,
                            .data = runner};
}

static BtResult *survey_and_solve(WorkerThread *runner, const BtWorkerJob *job, GError **error) {
    g_autoptr(BtProblem) problem = bt_source_compile(job->source, NULL, error);
    BtGeometry *geometry =
        problem ? bt_solver_survey(runner->solver, problem, runner->running, error) : NULL;
    if (!geometry)
        return NULL;
    post(runner, (Message){SURVEYED, .problem = bt_problem_ref(problem),
                           .geometry = bt_geometry_ref(geometry)});
    g_autoptr(GArray) parts = bt_geometry_parts(geometry, error);
    if (!parts || job->steps == 0)
        return NULL;
    BtSolveOptions options = options_of(runner, job);
    return bt_solver_solve(runner->solver, problem, &options, error);
}

static void run_job(WorkerThread *runner, const BtWorkerJob *job) {
    Message finished = {.kind = FINISHED};
    BtSolveOptions options = options_of(runner, job);
    finished.result =
        job->earlier_step > 0
            ? bt_solver_solve_step(runner->solver, job->earlier_step, &options, &finished.error)
            : survey_and_solve(runner, job, &finished.error);
    post(runner, finished);
}

/* Waits for a job. It has no source if the thread is to end. */
static BtWorkerJob take_job(WorkerThread *runner, bool *is_left_behind) {
    BtWorker *worker = runner->worker;
    BtWorkerJob job = {0};
    pthread_mutex_lock(&worker->lock);
    g_clear_object(&runner->running);
    *is_left_behind = worker->runner != runner;
    if (!*is_left_behind) {
        worker->deadline = 0;
        while (!worker->next.source && !worker->closing)
            pthread_cond_wait(&worker->wake, &worker->lock);
        job = worker->next;
        worker->next.source = NULL;
        runner->running = job.source ? g_cancellable_new() : NULL;
    }
    pthread_mutex_unlock(&worker->lock);
    return job;
}

static void *work(void *data) {
    g_autofree WorkerThread *runner = data;
    bool is_left_behind;
    runner->solver = bt_solver_new();
    for (BtWorkerJob job; (job = take_job(runner, &is_left_behind)).source;) {
        run_job(runner, &job);
        bt_source_free(job.source);
    }
    bt_solver_free(runner->solver);
    g_source_unref(&runner->worker->source);
    n_left_behind -= is_left_behind;
    return NULL;
}

/* On the main context. These four are called under the lock. */

static void start_runner(BtWorker *worker) {
    worker->runner = g_new0(WorkerThread, 1);
    worker->runner->worker = (BtWorker *)g_source_ref(&worker->source);
    if (pthread_create(&worker->runner->thread, NULL, work, worker->runner) != 0)
        g_error("The solver's thread could not be started.");
}

static void leave_runner_behind(BtWorker *worker) {
    n_left_behind++;
    pthread_detach(worker->runner->thread);
    worker->runner = NULL;
    worker->deadline = 0;
}

/* Only a job that waits is worth a new thread, which has no meshes in stock. An earlier step needs
 * the solver that the old one has. */
static bool wants_new_runner(const BtWorker *worker) {
    return worker->deadline && worker->next.source && worker->next.earlier_step == 0;
}

static void watch_deadline(BtWorker *worker) {
    if (wants_new_runner(worker) && g_get_monotonic_time() >= worker->deadline) {
        leave_runner_behind(worker);
        start_runner(worker);
    }
    g_source_set_ready_time(&worker->source, wants_new_runner(worker) ? worker->deadline : -1);
}

static bool take_message(BtWorker *worker, Message *message) {
    pthread_mutex_lock(&worker->lock);
    bool found = worker->messages->len > 0;
    if (found) {
        *message = g_array_index(worker->messages, Message, 0);
        g_array_index(worker->messages, Message, 0) = (Message){0};
        g_array_remove_index(worker->messages, 0);
    } else {
        watch_deadline(worker);
    }
    pthread_mutex_unlock(&worker->lock);
    return found;
}

static gboolean deliver(GSource *source, GSourceFunc callback, void *unused) {
    (void)callback, (void)unused;
    BtWorker *worker = (BtWorker *)source;
    const BtWorkerListener *to = &worker->listener;
    Message message;
    if (!take_message(worker, &message))
        return G_SOURCE_CONTINUE;
    if (message.kind == SURVEYED)
        to->on_surveyed(message.problem, message.geometry, to->data);
    else if (message.kind == PROGRESS)
        to->on_progress(message.progress, to->data);
    else if (message.kind == SO_FAR)
        to->on_result(message.result, to->data);
    else
        to->on_finished(message.result, message.error, to->data);
    clear_message(&message);
    return G_SOURCE_CONTINUE;
}

static void replace_job(BtWorker *worker, BtWorkerJob job, bool closing) {
    pthread_mutex_lock(&worker->lock);
    g_cancellable_cancel(worker->runner->running);
    if (worker->runner->running && !worker->deadline)
        worker->deadline = g_get_monotonic_time() + GRACE_MICROSECONDS;
    g_array_set_size(worker->messages, 0);
    g_clear_pointer(&worker->next.source, bt_source_free);
    worker->next = job;
    worker->closing = closing;
    watch_deadline(worker);
    pthread_cond_signal(&worker->wake);
    pthread_mutex_unlock(&worker->lock);
}

void bt_worker_start(BtWorker *worker, BtWorkerJob job) {
    replace_job(worker, job, false);
}

void bt_worker_cancel(BtWorker *worker) {
    replace_job(worker, (BtWorkerJob){0}, false);
}

static void finalize(GSource *source) {
    BtWorker *worker = (BtWorker *)source;
    pthread_cond_destroy(&worker->wake);
    pthread_mutex_destroy(&worker->lock);
    g_array_unref(worker->messages);
}

BtWorker *bt_worker_new(const BtWorkerListener *listener) {
    static GSourceFuncs functions = {.dispatch = deliver, .finalize = finalize};
    BtWorker *worker = (BtWorker *)g_source_new(&functions, sizeof *worker);
    worker->listener = *listener;
    worker->messages = g_array_new(false, false, sizeof(Message));
    g_array_set_clear_func(worker->messages, clear_message);
    pthread_mutex_init(&worker->lock, NULL);
    pthread_cond_init(&worker->wake, NULL);
    g_source_attach(&worker->source, NULL);
    pthread_mutex_lock(&worker->lock);
    start_runner(worker);
    pthread_mutex_unlock(&worker->lock);
    return worker;
}

/* Waits for a cancelled job to end, or leaves it behind. Returns whether it ended. */
static bool await_job(BtWorker *worker) {
    for (;; g_usleep(1000)) {
        pthread_mutex_lock(&worker->lock);
        gint64 deadline = worker->deadline;
        bool is_late = deadline && g_get_monotonic_time() >= deadline;
        if (is_late)
            leave_runner_behind(worker);
        pthread_mutex_unlock(&worker->lock);
        if (!deadline || is_late)
            return !is_late;
    }
}

void bt_worker_free(BtWorker *worker) {
    bt_worker_cancel(worker);
    if (await_job(worker)) {
        pthread_t thread = worker->runner->thread;
        replace_job(worker, (BtWorkerJob){0}, true);
        pthread_join(thread, NULL);
    }
    g_source_destroy(&worker->source);
    g_source_unref(&worker->source);
}

bool bt_worker_any_left_behind(void) {
    return n_left_behind > 0;
}
