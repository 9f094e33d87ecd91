#include "app/gui/designer.h"

struct BtDesigner {
    const BtModels *models;
    const BtSolving *now;
    void (*on_change)(void *data);
    void *data;

    BtSource *source;      /* that the model's design state is of, or NULL */
    BtSweep **sweep;       /* a reference-counted box, once it is complete; else NULL */
    GCancellable *running; /* of the task under way, or NULL */
    bool is_sweeping;
};

/* The task of a sweep has a source. That of a goal has a result, and perhaps a sweep. */
typedef struct {
    BtDesigner *designer; /* for the main thread, unless it is cancelled */
    GCancellable *cancellable;
    GApplication *application; /* held, so that the process outlives the thread; may be NULL */
    BtSource *source;
    BtResult *result;
    BtSweep **sweep;
    BtGoalResult *goal;
    GError *error;
} DesignTask;

typedef struct {
    BtDesigner *designer;
    GCancellable *cancellable;
    BtSweepPoint *point;
} Arrival;

static void clear_sweep(void *box) {
    g_clear_pointer((BtSweep **)box, bt_sweep_free);
}

static void release_sweep(BtSweep **box) {
    g_atomic_rc_box_release_full(box, clear_sweep);
}

static void publish(BtDesigner *self, BtDesignState *state) {
    if (state)
        state->is_running = self->running != NULL;
    bt_solve_model_set_design(self->models->solve, state);
}

static gboolean deliver(void *data) {
    g_autofree Arrival *arrival = data;
    if (!g_cancellable_is_cancelled(arrival->cancellable)) {
        g_autoptr(BtDesignState) state = bt_design_state_new(arrival->designer->now->design);
        bt_design_state_add_point(state, arrival->point);
        publish(arrival->designer, state);
    }
    bt_sweep_point_unref(arrival->point);
    g_object_unref(arrival->cancellable);
    return G_SOURCE_REMOVE;
}

/* At the priority of the task's end, and so before that. */
static void on_point(BtSweepPoint *point, G_GNUC_UNUSED int done, G_GNUC_UNUSED int planned,
                     void *data) {
    const DesignTask *task = data;
    Arrival arrival = {task->designer, g_object_ref(task->cancellable), bt_sweep_point_ref(point)};
    g_idle_add_full(G_PRIORITY_DEFAULT, deliver, g_memdup2(&arrival, sizeof arrival), NULL);
}

static void work(GTask *thread, G_GNUC_UNUSED void *object, void *data,
                 G_GNUC_UNUSED GCancellable *unused) {
    DesignTask *task = data;
    const BtSolution *solution = task->result->solution;
    BtSweepOptions options = {.cancellable = task->cancellable};
    if (task->source) {
        options.keeps_results = bt_problem_has_one_member(solution->problem);
        options.on_point = on_point;
        options.data = task;
        task->sweep = g_atomic_rc_box_new(BtSweep *);
        *task->sweep = bt_sweep_run(task->source, solution->problem->sweep, &options, &task->error);
    } else if (task->sweep) {
        task->goal =
            bt_goal_seek_over_sweep(*task->sweep, &solution->problem->goal, &options, &task->error);
    } else {
        task->goal = bt_goal_seek_over_members(solution, &solution->problem->goal, &task->error);
    }
    g_task_return_boolean(thread, true);
}

static void go_on(BtDesigner *self, BtDesignState *state);

static void take_outcome(BtDesigner *self, DesignTask *task) {
    g_autoptr(BtDesignState) state = bt_design_state_new(self->now->design);
    g_clear_object(&self->running);
    bt_design_state_set_goal(state, task->goal);
    if (task->error)
        state->failure = g_strdup(task->error->message);
    else if (task->source)
        self->sweep = g_steal_pointer(&task->sweep);
    go_on(self, state);
    self->on_change(self->data);
}

static void on_done(G_GNUC_UNUSED GObject *object, G_GNUC_UNUSED GAsyncResult *result, void *data) {
    g_autofree DesignTask *task = data;
    if (!g_cancellable_is_cancelled(task->cancellable))
        take_outcome(task->designer, task);
    g_clear_pointer(&task->source, bt_source_free);
    g_clear_pointer(&task->sweep, release_sweep);
    g_clear_pointer(&task->goal, bt_goal_result_free);
    g_clear_error(&task->error);
    bt_result_unref(task->result);
    g_object_unref(task->cancellable);
    if (task->application)
        g_application_release(task->application);
}

static void start(BtDesigner *self, bool sweeps) {
    DesignTask *task = g_new(DesignTask, 1);
    self->running = g_cancellable_new();
    self->is_sweeping = sweeps;
    *task = (DesignTask){self,
                         g_object_ref(self->running),
                         g_application_get_default(),
                         sweeps ? bt_source_copy(self->source) : NULL,
                         bt_result_ref(self->now->last.result),
                         .sweep = self->sweep ? g_atomic_rc_box_acquire(self->sweep) : NULL};
    if (task->application)
        g_application_hold(task->application);
    g_autoptr(GTask) thread = g_task_new(NULL, NULL, on_done, task);
    g_task_set_task_data(thread, task, NULL);
    g_task_run_in_thread(thread, work);
}

/* Starts what the state still lacks, and publishes it. */
static void go_on(BtDesigner *self, BtDesignState *state) {
    const BtProblem *problem = self->now->problem;
    bool can_start =
        !self->running && !state->failure && self->now->last.quality == BT_QUALITY_FINAL;
    if (can_start && *problem->sweep && !self->sweep) {
        bt_design_state_begin_sweep(state, self->source, problem->sweep);
        start(self, true);
    } else if (can_start && problem->goal.kind != BT_GOAL_NONE && !state->at) {
        start(self, false);
    }
    publish(self, state);
}

static void cancel(BtDesigner *self) {
    g_cancellable_cancel(self->running);
    g_clear_object(&self->running);
}

/* Whether the answers for self->source hold for this one, but perhaps for its goal. */
static bool is_same_question(const BtDesigner *self, const BtSource *source, bool any_goal) {
    const BtDesignState *state = self->now->design;
    if (!self->source || !source || !state)
        return false;
    BtParameter slider;
    if (state->parameter && !(bt_source_find_slider(source, state->parameter, &slider, NULL) &&
                              slider.min == state->min && slider.max == state->max))
        return false;
    g_autofree char *swept = g_strconcat("parameters.", state->parameter, NULL);
    const char *const ignored[] = {"problem.title", "problem.notes",          "view",
                                   swept,           any_goal ? "goal" : NULL, NULL};
    return bt_sources_agree(self->source, source, ignored);
}

static void on_content(BtDesigner *self) {
    const BtProblem *problem = self->now->problem;
    bool keeps_sweep = is_same_question(self, self->now->source, true);
    bool keeps_goal = is_same_question(self, self->now->source, false);
    if (!keeps_sweep || (!keeps_goal && !self->is_sweeping))
        cancel(self);
    if (!keeps_sweep)
        g_clear_pointer(&self->sweep, release_sweep);
    g_clear_pointer(&self->source, bt_source_free);
    if (!problem || (!*problem->sweep && problem->goal.kind == BT_GOAL_NONE)) {
        publish(self, NULL);
        return;
    }
    self->source = bt_source_copy(self->now->source);
    g_autoptr(BtDesignState) state = bt_design_state_new(keeps_sweep ? self->now->design : NULL);
    g_clear_pointer(&state->failure, g_free);
    if (!keeps_goal)
        bt_design_state_set_goal(state, NULL);
    if (!keeps_sweep && *problem->sweep)
        bt_design_state_begin_sweep(state, self->source, problem->sweep);
    go_on(self, state);
}

bool bt_designer_is_running(const BtDesigner *self) {
    return self->running != NULL;
}

void bt_designer_stop(BtDesigner *self) {
    if (!self->running)
        return;
    cancel(self);
    g_autoptr(BtDesignState) state = bt_design_state_new(self->now->design);
    state->failure = g_strdup("Stopped. Solve starts it again.");
    publish(self, state);
}

/* The solve that follows an edit needs the cores. */
static void on_edited(BtDesigner *self) {
    if (!is_same_question(self, bt_editor_get_source(self->models->editor), true))
        bt_designer_stop(self);
}

BtDesigner *bt_designer_new(const BtModels *models, void (*on_change)(void *data), void *data) {
    BtDesigner *self = g_new(BtDesigner, 1);
    *self = (BtDesigner){models, bt_solve_model_get(models->solve), on_change, .data = data};
    g_signal_connect_swapped(models->solve, "notify::content", G_CALLBACK(on_content), self);
    g_signal_connect_swapped(models->editor, "changed", G_CALLBACK(on_edited), self);
    return self;
}

void bt_designer_free(BtDesigner *self) {
    g_signal_handlers_disconnect_by_data(self->models->solve, self);
    g_signal_handlers_disconnect_by_data(self->models->editor, self);
    cancel(self);
    g_clear_pointer(&self->sweep, release_sweep);
    g_clear_pointer(&self->source, bt_source_free);
    g_free(self);
}
