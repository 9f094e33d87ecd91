#include "app/gui/earlier-steps.h"

#include "ui/explorer/result-text.h"

/* Steps that are done within this time are not worth a word. */
#define SILENT_MICROSECONDS 700000

typedef struct {
    int step; /* 0 for none */
    BtQuality quality;
} StepTask;

struct BtEarlierSteps {
    const BtModels *models;
    const BtSolving *now;
    BtWorker *worker;
    GPtrArray *errors; /* of each step that cannot be solved, or NULL; NULL unless it has begun */
    StepTask running;
    gint64 start_time;
};

/* 0 if it is the last, or the unloaded state. */
static int step_on_view(const BtEarlierSteps *self) {
    int step = bt_view_model_get(self->models->view)->view.step;
    return step < self->now->n_steps ? MAX(step, 0) : 0;
}

static bool lacks(const BtEarlierSteps *self, int step, BtQuality quality) {
    return step > 0 && bt_solve_model_get_step(self->models->solve, step).quality < quality;
}

static bool is_due(const BtEarlierSteps *self, int step, BtQuality quality) {
    return lacks(self, step, quality) && !self->errors->pdata[step];
}

static StepTask choose_task(const BtEarlierSteps *self) {
    static const BtQuality qualities[] = {BT_QUALITY_DRAFT, BT_QUALITY_FINAL};
    for (int i = 0; i < 2; i++)
        if (is_due(self, step_on_view(self), qualities[i]))
            return (StepTask){step_on_view(self), qualities[i]};
    for (int i = 0; i < 2; i++)
        for (int step = 1; step < self->now->n_steps; step++)
            if (is_due(self, step, qualities[i]))
                return (StepTask){step, qualities[i]};
    return (StepTask){0};
}

static void run(BtEarlierSteps *self, StepTask task) {
    self->running = task;
    if (task.step > 0)
        bt_worker_start(self->worker,
                        (BtWorkerJob){bt_source_copy(self->now->source), .earlier_step = task.step,
                                      .is_draft = task.quality == BT_QUALITY_DRAFT});
    if (self->now->status != BT_STATUS_SOLVED)
        return;
    g_autofree char *accuracy = bt_describe_accuracy(self->now->last);
    g_autofree char *longer =
        g_strdup_printf("%s  ·  %s load step %d", accuracy,
                        task.quality == BT_QUALITY_DRAFT ? "sketching" : "refining", task.step);
    bool is_slow = task.step > 0 && g_get_monotonic_time() - self->start_time > SILENT_MICROSECONDS;
    bt_solve_model_set_status(self->models->solve, BT_STATUS_SOLVED, is_slow ? longer : accuracy,
                              NULL);
}

static void go_on(BtEarlierSteps *self) {
    run(self, choose_task(self));
    if (self->running.step == 0)
        bt_solve_model_end_steps(self->models->solve);
}

static void resume(BtEarlierSteps *self) {
    if (self->errors && self->running.step == 0)
        go_on(self);
}

/* A step that is refined gives way to one that is wanted now. A sketch is soon done. */
static void on_step_chosen(BtEarlierSteps *self) {
    int step = step_on_view(self);
    bool gives_way = self->errors && self->running.quality == BT_QUALITY_FINAL &&
                     self->running.step != step && is_due(self, step, BT_QUALITY_FINAL);
    if (gives_way)
        self->running = (StepTask){0};
    resume(self);
}

static void free_error(void *error) {
    if (error)
        g_error_free(error);
}

void bt_earlier_steps_begin(BtEarlierSteps *self) {
    self->errors = g_ptr_array_new_with_free_func(free_error);
    g_ptr_array_set_size(self->errors, self->now->n_steps);
    self->start_time = g_get_monotonic_time();
    go_on(self);
}

void bt_earlier_steps_end(BtEarlierSteps *self) {
    g_clear_pointer(&self->errors, g_ptr_array_unref);
    self->running = (StepTask){0};
    bt_solve_model_end_steps(self->models->solve);
}

void bt_earlier_steps_pause(BtEarlierSteps *self) {
    if (self->running.step == 0)
        return;
    bt_worker_cancel(self->worker);
    run(self, (StepTask){0});
}

/* A step that cannot be sketched may still be solved in full. */
void bt_earlier_steps_take(BtEarlierSteps *self, BtResult *result, const GError *error) {
    StepTask task = self->running;
    error = result ? result->failure : error;
    if (error && task.quality == BT_QUALITY_DRAFT) {
        run(self, (StepTask){task.step, BT_QUALITY_FINAL});
        return;
    }
    if (error)
        self->errors->pdata[task.step] = g_error_copy(error);
    else
        bt_solve_model_set_step(self->models->solve, task.step,
                                (BtStepResult){result, task.quality});
    go_on(self);
}

/* A picture of one step is found by its place among all, so that takes their sketches too. */
bool bt_earlier_steps_await(BtEarlierSteps *self, BtNeed need, GError **error) {
    int shown = step_on_view(self);
    if (!self->errors || need == BT_NEED_NONE || (need == BT_NEED_SHOWN && shown == 0))
        return false;
    bool waits = false;
    for (int step = 1; step < (int)self->errors->len; step++) {
        bool in_full = need == BT_NEED_ALL || (need == BT_NEED_SHOWN && step == shown);
        const GError *cause = self->errors->pdata[step];
        if (cause && in_full)
            return bt_fail(error, BT_ERROR_NO_EQUILIBRIUM, "Load step %d was not solved: %s", step,
                           cause->message);
        waits |= is_due(self, step, in_full ? BT_QUALITY_FINAL : BT_QUALITY_DRAFT);
    }
    if (waits)
        resume(self);
    return waits;
}

BtEarlierSteps *bt_earlier_steps_new(const BtModels *models, BtWorker *worker) {
    BtEarlierSteps *self = g_new(BtEarlierSteps, 1);
    *self = (BtEarlierSteps){models, bt_solve_model_get(models->solve), .worker = worker};
    g_signal_connect_swapped(models->player, "notify::place", G_CALLBACK(on_step_chosen), self);
    return self;
}

void bt_earlier_steps_free(BtEarlierSteps *self) {
    g_signal_handlers_disconnect_by_data(self->models->player, self);
    g_clear_pointer(&self->errors, g_ptr_array_unref);
    g_free(self);
}
