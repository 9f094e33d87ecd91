#include "app/gui/scheduler.h"

#include "app/gui/phi-range.h"
#include "app/gui/progress.h"
#include "ui/explorer/result-text.h"

#define STEPS 10
#define REST_MS 200  /* of a hand on a slider */
#define PAUSE_MS 900 /* in typing */
#define SHOW_MS                                                                                    \
    200 /* for which a result on the way is held back, since the final one may follow              \
         */

typedef enum {
    NOTHING,
    PREVIEW,
    DRAFT, /* the full load at once, on a coarse mesh */
    LIVE,  /* accurate, and the camera and the magnification stay if they can */
    FRESH, /* accurate, and framed anew */
} Task;

struct BtScheduler {
    BtModels models;
    const BtSolving *now; /* of the solve's model */
    BtWorker *worker;
    BtEarlierSteps *earlier;
    void (*on_change)(void *data);
    void *data;
    bool live;

    Task running;
    BtSource *source; /* of the last task */
    bool dragged;     /* that came of a drag */
    bool behind;      /* and the drag has gone on since */
    Task later;       /* follows it after a pause */
    guint timer;
    BtProblem *problem; /* as the running task surveyed them */
    BtGeometry *geometry;
    BtProgressReport *progress;
    BtResult *so_far; /* the best of the running task, or NULL */
    guint showing;    /* runs while that is held back */
    int steps;
    GCancellable *ranging; /* of the survey of the phi range */

    BtResult *result; /* the last accurate one, and its source */
    BtSource *solved;
};

/* Edits that change no picture and no number. */
#define WORDS_ALONE "problem.title", "problem.notes", "view"

/* Edits that a preview would not show, and so are not worth taking a result away for. */
static const char *const unseen[] = {WORDS_ALONE, "sweep",       "goal",           "mesh.accuracy",
                                     "material",  "solver",      "mesh.tolerance", "mesh.order",
                                     "mesh.size", "mesh.layout", "mesh.element",   NULL};

static bool shows_form(const BtScheduler *self, const char *const *ignored) {
    return bt_sources_agree(self->now->source, bt_editor_get_source(self->models.editor), ignored);
}

static bool shows_result(const BtScheduler *self) {
    return self->result && self->now->last.result == self->result;
}

/* Every event ends here. Under a hand that drags, the picture is always a little behind. */
static void announce(BtScheduler *self) {
    bt_solve_model_set_stale(self->models.solve,
                             self->now->source && !(self->dragged && self->running != NOTHING) &&
                                 !shows_form(self, (const char *const[]){WORDS_ALONE, NULL}));
    self->on_change(self->data);
}

static void set_status(BtScheduler *self, BtStatusKind status, const char *words,
                       const GError *error) {
    g_clear_pointer(&self->progress, bt_progress_report_free);
    bt_solve_model_set_status(self->models.solve, status, words, error ? error->message : NULL);
}

static void forget_result(BtScheduler *self) {
    g_clear_pointer(&self->result, bt_result_unref);
    g_clear_pointer(&self->solved, bt_source_free);
}

static void forget_so_far(BtScheduler *self) {
    g_clear_handle_id(&self->showing, g_source_remove);
    g_clear_pointer(&self->so_far, bt_result_unref);
}

static void stop(BtScheduler *self) {
    bt_earlier_steps_end(self->earlier);
    bt_worker_cancel(self->worker);
    forget_so_far(self);
    g_clear_pointer(&self->progress, bt_progress_report_free);
    g_clear_handle_id(&self->timer, g_source_remove);
    g_clear_pointer(&self->problem, bt_problem_unref);
    g_clear_pointer(&self->geometry, bt_geometry_unref);
    g_clear_pointer(&self->source, bt_source_free);
    self->running = self->later = NOTHING;
    self->dragged = self->behind = false;
}

static void stop_ranging(BtScheduler *self) {
    g_cancellable_cancel(self->ranging);
    g_clear_object(&self->ranging);
}

static BtWorkerJob job_for(BtScheduler *self, Task task) {
    BtWorkerJob job = {bt_source_copy(self->source), .steps = task == PREVIEW ? 0 : STEPS};
    if (task == DRAFT) {
        job.steps = 1;
        bt_source_remove(job.source, "solver", "steps");
        job.is_draft = true;
    }
    return job;
}

/* A step that was chosen is of the result on view. Without one, it waits for the next. */
static void return_to_last_step(BtScheduler *self) {
    if (self->now->last.result)
        bt_player_go_to(self->models.player, G_MAXINT);
}

/* A fault shows at its field. The bar repeats it only if `insist`, when a solve was expected. */
static void start(BtScheduler *self, Task task, bool insist) {
    stop(self);
    const BtProblem *problem = bt_editor_get_problem(self->models.editor);
    if (!problem) {
        bt_solve_model_set_notice(self->models.solve, insist ? BT_REMARK_FAULT : BT_REMARK_NONE,
                                  NULL);
        set_status(self, BT_STATUS_FAILED, "The form has an error",
                   bt_editor_get_error(self->models.editor));
        return;
    }
    return_to_last_step(self);
    self->running = task;
    self->source = bt_editor_copy_source(self->models.editor);
    BtWorkerJob job = job_for(self, task);
    self->steps = task != DRAFT && problem->steps > 0 ? problem->steps : job.steps;
    if (task == PREVIEW)
        set_status(self, BT_STATUS_IDLE, "Not solved yet", NULL);
    else
        self->progress = bt_progress_report_new(self->models.solve,
                                                task == DRAFT ? "Sketching" : "Finding the domain");
    bt_worker_start(self->worker, job);
    if (task == DRAFT)
        return;
    stop_ranging(self);
    self->ranging = g_cancellable_new();
    bt_phi_range_update(self->models.solve, self->source, self->ranging);
}

static void follow_drag(BtScheduler *self) {
    if (self->dragged && self->running != NOTHING) {
        self->behind = true;
        return;
    }
    start(self, self->live ? DRAFT : PREVIEW, true);
    self->dragged = true;
    self->later = self->running == DRAFT ? LIVE : NOTHING;
}

static void on_edited(BtScheduler *self, BtEdit edit) {
    if (edit == BT_EDIT_LOADED) {
        stop(self);
        stop_ranging(self);
        forget_result(self);
        bt_solve_model_clear(self->models.solve);
        start(self, FRESH, true);
    } else if (edit == BT_EDIT_DRAGGED) {
        follow_drag(self);
    } else if (edit == BT_EDIT_CHOSEN && self->live) {
        start(self, shows_result(self) ? LIVE : FRESH, true);
    } else if (edit != BT_EDIT_SAVED) {
        start(self, PREVIEW, edit != BT_EDIT_TYPED);
        if (edit == BT_EDIT_TYPED && self->live && self->running == PREVIEW)
            self->later = FRESH;
    }
    announce(self);
}

static void show_preview(BtScheduler *self) {
    bt_solve_model_show_preview(self->models.solve, self->source, self->problem, self->geometry);
}

static void on_surveyed(BtProblem *problem, BtGeometry *geometry, void *data) {
    BtScheduler *self = data;
    self->problem = bt_problem_ref(problem);
    self->geometry = bt_geometry_ref(geometry);
    if (self->running != PREVIEW)
        return;
    if (!shows_result(self) || !shows_form(self, unseen))
        show_preview(self);
    else if (self->later == FRESH)
        self->later = LIVE;
    announce(self);
}

static void on_progress(BtProgress progress, void *data) {
    BtScheduler *self = data;
    double error = self->so_far ? bt_errors_of_fields(&self->so_far->errors) : NAN;
    g_autoptr(GString) words = g_string_new(NULL);
    if (error < 1)
        g_string_printf(words, "Stress within %s so far  ·  ", bt_show_accuracy(error).text);
    if (progress.dofs > 0)
        g_string_append_printf(words, "Solving %d unknowns of order %d", progress.dofs,
                               progress.order);
    else
        g_string_append(words, "Meshing");
    bt_progress_report_say(self->progress, words->str);
}

static void show_so_far(void *data) {
    BtScheduler *self = data;
    self->showing = 0;
    bt_solve_model_show_result(self->models.solve, self->source,
                               (BtStepResult){self->so_far, BT_QUALITY_SO_FAR},
                               self->running != FRESH);
    bt_solve_model_set_notice(self->models.solve, BT_REMARK_NONE, NULL);
    announce(self);
}

static void on_result(BtResult *so_far, void *data) {
    BtScheduler *self = data;
    g_clear_pointer(&self->so_far, bt_result_unref);
    self->so_far = bt_result_ref(so_far);
    if (!self->showing)
        self->showing = g_timeout_add_once(SHOW_MS, show_so_far, self);
    announce(self);
}

/* A fault of the problem is best seen in its preview. Any other leaves the last result. */
static void show_failure(BtScheduler *self, const GError *error) {
    g_autoptr(GArray) parts = self->geometry ? bt_geometry_parts(self->geometry, NULL) : NULL;
    bool splits = self->geometry && !parts && self->geometry->n_valid_intervals > 0;
    bool by_system = g_error_matches(error, BT_ERROR, BT_ERROR_SYSTEM);
    if (by_system && self->result && !shows_result(self))
        bt_solve_model_show_result(self->models.solve, self->solved,
                                   (BtStepResult){self->result, BT_QUALITY_FINAL}, true);
    bt_solve_model_end_steps(self->models.solve);
    if (self->geometry && (!shows_result(self) || !(by_system || parts)))
        show_preview(self);
    bt_solve_model_set_notice(self->models.solve, splits ? BT_REMARK_SPLITS : BT_REMARK_FAILURE,
                              error->message);
    set_status(self, BT_STATUS_FAILED, "Not solved", error);
}

static void show_warnings(BtScheduler *self, const BtResult *result) {
    g_autoptr(GString) text = g_string_new(result->failure ? result->failure->message : "");
    for (guint i = 0; i < result->warnings->len; i++)
        g_string_append_printf(text, "%s%s", text->len > 0 ? "\n" : "",
                               g_array_index(result->warnings, BtWarning, i).message);
    BtRemark remark = result->failure ? BT_REMARK_FAILURE
                      : text->len > 0 ? BT_REMARK_CAUTION
                                      : BT_REMARK_NONE;
    bt_solve_model_set_notice(self->models.solve, remark, text->str);
}

static void keep_result(BtScheduler *self, BtResult *result) {
    forget_result(self);
    self->result = bt_result_ref(result);
    self->solved = bt_source_copy(self->source);
    show_warnings(self, result);
    g_autofree char *accuracy = bt_describe_accuracy(self->now->last);
    if (result->failure)
        set_status(self, BT_STATUS_FAILED, "The full load was not reached", result->failure);
    else
        set_status(self, BT_STATUS_SOLVED, accuracy, NULL);
    bt_earlier_steps_begin(self->earlier);
}

static gboolean on_rested(void *data) {
    BtScheduler *self = data;
    self->timer = 0;
    start(self, self->later, true);
    announce(self);
    return G_SOURCE_REMOVE;
}

static void on_finished(BtResult *result, const GError *error, void *data) {
    BtScheduler *self = data;
    Task task = self->running;
    if (task == NOTHING) {
        bt_earlier_steps_take(self->earlier, result, error);
        announce(self);
        return;
    }
    self->running = NOTHING;
    forget_so_far(self);
    if (result)
        bt_solve_model_show_result(
            self->models.solve, self->source,
            (BtStepResult){result, task == DRAFT ? BT_QUALITY_DRAFT : BT_QUALITY_FINAL},
            task != FRESH);
    if (error)
        show_failure(self, error);
    else if (task == PREVIEW)
        bt_solve_model_set_notice(self->models.solve, BT_REMARK_NONE, NULL);
    else if (result && task != DRAFT)
        keep_result(self, result);

    if (self->behind)
        follow_drag(self);
    else if (self->later != NOTHING && (!error || task == DRAFT))
        self->timer = g_timeout_add(task == DRAFT ? REST_MS : PAUSE_MS, on_rested, self);
    announce(self);
}

void bt_scheduler_solve(BtScheduler *self) {
    start(self, FRESH, true);
    announce(self);
}

void bt_scheduler_cancel(BtScheduler *self) {
    bt_earlier_steps_pause(self->earlier);
    if (self->running < DRAFT && self->timer == 0)
        return;
    if (self->showing) {
        g_source_remove(self->showing);
        show_so_far(self);
    }
    g_autofree char *accuracy = self->so_far ? bt_describe_accuracy(self->now->last) : NULL;
    g_autofree char *words = g_strconcat("Stopped", accuracy ? "  ·  " : NULL, accuracy, NULL);
    stop(self);
    set_status(self, BT_STATUS_CANCELLED, words, NULL);
    announce(self);
}

bool bt_scheduler_await_steps(BtScheduler *self, BtNeed need, GError **error) {
    return bt_earlier_steps_await(self->earlier, need, error);
}

void bt_scheduler_set_live(BtScheduler *self, bool live) {
    self->live = live;
}

bool bt_scheduler_is_busy(const BtScheduler *self) {
    return self->running != NOTHING || self->timer != 0;
}

BtShown bt_scheduler_count_steps(const BtScheduler *self) {
    BtShown shown;
    g_snprintf(shown.text, sizeof shown.text, "%d/%d", self->so_far ? self->steps : 0, self->steps);
    return shown;
}

BtScheduler *bt_scheduler_new(const BtModels *models, void (*on_change)(void *data), void *data) {
    BtScheduler *self = g_new(BtScheduler, 1);
    BtWorkerListener listener = {on_surveyed, on_progress, on_result, on_finished, self};
    *self = (BtScheduler){bt_models_copy(models),
                          bt_solve_model_get(models->solve),
                          bt_worker_new(&listener),
                          .on_change = on_change,
                          .data = data,
                          .live = true};
    self->earlier = bt_earlier_steps_new(&self->models, self->worker);
    g_signal_connect_swapped(models->editor, "changed", G_CALLBACK(on_edited), self);
    return self;
}

void bt_scheduler_free(BtScheduler *self) {
    g_signal_handlers_disconnect_by_data(self->models.editor, self);
    stop(self);
    stop_ranging(self);
    bt_earlier_steps_free(self->earlier);
    bt_worker_free(self->worker);
    forget_result(self);
    bt_models_clear(&self->models);
    g_free(self);
}
