#include "ui/model/solve-model.h"

struct _BtSolveModel {
    GObject parent;
    BtSolving now;
    GArray *earlier; /* BtStepResult, of all steps but the last */
};

G_DEFINE_FINAL_TYPE(BtSolveModel, bt_solve_model, G_TYPE_OBJECT)

enum {
    SUMMARY = 1,
    PROGRESS,
    SOLVING,
    STOPPABLE,
    STALE,
    CONTENT,
    STEPS,
    PINNED,
    DESIGN,
    NOTICE,
    PHI_RANGE,
    N_PROPERTIES
};

static GParamSpec *properties[N_PROPERTIES];

static void notify(BtSolveModel *self, int property) {
    g_object_notify_by_pspec(G_OBJECT(self), properties[property]);
}

static void replace_result(BtResult **place, BtResult *result) {
    G_GNUC_UNUSED g_autoptr(BtResult) old = *place;
    *place = result ? bt_result_ref(result) : NULL;
}

static void replace_text(char **place, const char *text) {
    G_GNUC_UNUSED g_autofree char *old = *place;
    *place = g_strdup(text);
}

static void clear_state(void *state) {
    replace_result(&((BtStepResult *)state)->result, NULL);
}

const BtSolving *bt_solve_model_get(BtSolveModel *self) {
    return &self->now;
}

BtStepResult bt_solve_model_get_step(BtSolveModel *self, int step) {
    bool is_earlier = step >= 1 && step < self->now.n_steps;
    return is_earlier ? g_array_index(self->earlier, BtStepResult, step - 1) : self->now.last;
}

static BtResult *join_steps(const BtSolveModel *self) {
    g_autofree BtResult **earlier = g_new(BtResult *, self->earlier->len);
    for (guint i = 0; i < self->earlier->len; i++)
        earlier[i] = g_array_index(self->earlier, BtStepResult, i).result;
    return bt_result_join_steps(self->now.last.result, earlier);
}

/* Brings `steps` and `whole` up to date. A pinned last step gets its path too. */
static void gather_steps(BtSolveModel *self) {
    BtSolving *now = &self->now;
    now->n_steps = now->last.result ? (int)self->earlier->len + 1 : 0;
    g_ptr_array_set_size(now->steps, 0);
    for (int step = 1; step <= now->n_steps; step++) {
        BtResult *result = bt_solve_model_get_step(self, step).result;
        if (!result)
            break;
        g_ptr_array_add(now->steps, result->solution);
    }
    bool is_complete = now->n_steps > 1 && (int)now->steps->len == now->n_steps;
    g_autoptr(BtResult) joined = is_complete ? join_steps(self) : NULL;
    replace_result(&now->whole, joined ? joined : now->last.result);
    if (now->pinned && now->whole && now->pinned->solution == now->whole->solution)
        bt_solve_model_pin(self, now->whole);
    notify(self, STEPS);
}

static void forget_content(BtSolveModel *self) {
    BtSolving *now = &self->now;
    g_clear_pointer(&now->source, bt_source_free);
    g_clear_pointer(&now->problem, bt_problem_unref);
    g_clear_pointer(&now->geometry, bt_geometry_unref);
    clear_state(&now->last);
    g_array_set_size(self->earlier, 0);
}

/* Takes over what the arguments hold, but for the source. */
static void set_content(BtSolveModel *self, const BtSource *source, BtProblem *problem,
                        BtGeometry *geometry, BtStepResult last) {
    BtSolving *now = &self->now;
    BtSource *copy = source ? bt_source_copy(source) : NULL;
    g_object_freeze_notify(G_OBJECT(self));
    forget_content(self);
    now->source = copy;
    now->problem = problem;
    now->geometry = geometry;
    now->last = last;
    if (last.quality == BT_QUALITY_FINAL)
        g_array_set_size(self->earlier, last.result->n_steps - 1);
    if (now->pinned &&
        (!problem || problem->dimension != now->pinned->solution->problem->dimension))
        bt_solve_model_pin(self, NULL);
    gather_steps(self);
    notify(self, CONTENT);
    g_object_thaw_notify(G_OBJECT(self));
}

void bt_solve_model_clear(BtSolveModel *self) {
    set_content(self, NULL, NULL, NULL, (BtStepResult){0});
    bt_solve_model_set_phi_range(self, NULL);
    bt_solve_model_set_notice(self, BT_REMARK_NONE, NULL);
    bt_solve_model_set_status(self, BT_STATUS_IDLE, "", NULL);
    g_signal_emit_by_name(self, "cleared");
}

void bt_solve_model_show_preview(BtSolveModel *self, const BtSource *source, BtProblem *problem,
                                 BtGeometry *geometry) {
    set_content(self, source, bt_problem_ref(problem), bt_geometry_ref(geometry),
                (BtStepResult){0});
}

void bt_solve_model_show_result(BtSolveModel *self, const BtSource *source, BtStepResult last,
                                bool is_live) {
    bt_result_ref(last.result);
    self->now.is_live = is_live;
    set_content(self, source, bt_problem_ref(last.result->solution->problem), NULL, last);
}

void bt_solve_model_set_step(BtSolveModel *self, int step, BtStepResult state) {
    BtStepResult *place = &g_array_index(self->earlier, BtStepResult, step - 1);
    G_GNUC_UNUSED g_autoptr(BtResult) old = place->result;
    *place = (BtStepResult){bt_result_ref(state.result), state.quality};
    gather_steps(self);
}

void bt_solve_model_end_steps(BtSolveModel *self) {
    if ((int)self->now.steps->len == self->now.n_steps)
        return;
    g_array_set_size(self->earlier, 0);
    gather_steps(self);
}

void bt_solve_model_pin(BtSolveModel *self, BtResult *result) {
    if (result == self->now.pinned)
        return;
    replace_result(&self->now.pinned, result);
    notify(self, PINNED);
}

void bt_solve_model_set_design(BtSolveModel *self, BtDesignState *design) {
    g_clear_pointer(&self->now.design, bt_design_state_unref);
    self->now.design = design ? bt_design_state_ref(design) : NULL;
    notify(self, DESIGN);
    notify(self, STOPPABLE);
}

void bt_solve_model_set_phi_range(BtSolveModel *self, BtGeometry *phi_range) {
    if (phi_range == self->now.phi_range)
        return;
    g_clear_pointer(&self->now.phi_range, bt_geometry_unref);
    self->now.phi_range = phi_range ? bt_geometry_ref(phi_range) : NULL;
    notify(self, PHI_RANGE);
}

void bt_solve_model_set_stale(BtSolveModel *self, bool is_stale) {
    if (is_stale == self->now.is_stale)
        return;
    self->now.is_stale = is_stale;
    notify(self, STALE);
}

void bt_solve_model_set_notice(BtSolveModel *self, BtRemark remark, const char *text) {
    self->now.remark = remark;
    replace_text(&self->now.notice, text);
    notify(self, NOTICE);
}

void bt_solve_model_set_status(BtSolveModel *self, BtStatusKind status, const char *summary,
                               const char *failure) {
    self->now.status = status;
    replace_text(&self->now.summary, summary);
    replace_text(&self->now.failure, failure);
    notify(self, SUMMARY);
    notify(self, SOLVING);
    notify(self, STOPPABLE);
}

void bt_solve_model_set_progress(BtSolveModel *self, double progress) {
    self->now.progress = progress;
    notify(self, PROGRESS);
}

static void bt_solve_model_get_property(GObject *object, guint id, GValue *value,
                                        G_GNUC_UNUSED GParamSpec *spec) {
    const BtSolving *now = &BT_SOLVE_MODEL(object)->now;
    if (id == SUMMARY)
        g_value_set_string(value, now->summary);
    else if (id == PROGRESS)
        g_value_set_double(value, now->progress);
    else if (id == STOPPABLE)
        g_value_set_boolean(value, now->status == BT_STATUS_SOLVING ||
                                       (now->design && now->design->is_running));
    else if (id == SOLVING || id == STALE)
        g_value_set_boolean(value, id == STALE ? now->is_stale : now->status == BT_STATUS_SOLVING);
}

static void bt_solve_model_finalize(GObject *object) {
    BtSolveModel *self = BT_SOLVE_MODEL(object);
    BtSolving *now = &self->now;
    forget_content(self);
    replace_result(&now->whole, NULL);
    replace_result(&now->pinned, NULL);
    g_clear_pointer(&now->phi_range, bt_geometry_unref);
    g_clear_pointer(&now->design, bt_design_state_unref);
    g_ptr_array_unref(now->steps);
    g_array_unref(self->earlier);
    g_free(now->summary);
    g_free(now->failure);
    g_free(now->notice);
    G_OBJECT_CLASS(bt_solve_model_parent_class)->finalize(object);
}

static void bt_solve_model_class_init(BtSolveModelClass *class) {
    static const char *const notifying[] = {"content", "steps",  "pinned",
                                            "design",  "notice", "phi-range"};
    G_OBJECT_CLASS(class)->finalize = bt_solve_model_finalize;
    G_OBJECT_CLASS(class)->get_property = bt_solve_model_get_property;
    properties[SUMMARY] = g_param_spec_string("summary", NULL, NULL, "", G_PARAM_READABLE);
    properties[PROGRESS] = g_param_spec_double("progress", NULL, NULL, 0, 1, 0, G_PARAM_READABLE);
    properties[SOLVING] = g_param_spec_boolean("solving", NULL, NULL, false, G_PARAM_READABLE);
    properties[STOPPABLE] = g_param_spec_boolean("stoppable", NULL, NULL, false, G_PARAM_READABLE);
    properties[STALE] = g_param_spec_boolean("stale", NULL, NULL, false, G_PARAM_READABLE);
    for (int i = CONTENT; i < N_PROPERTIES; i++)
        properties[i] = g_param_spec_pointer(notifying[i - CONTENT], NULL, NULL, G_PARAM_READABLE);
    g_object_class_install_properties(G_OBJECT_CLASS(class), N_PROPERTIES, properties);
    g_signal_new("cleared", BT_TYPE_SOLVE_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
}

static void bt_solve_model_init(BtSolveModel *self) {
    self->now = (BtSolving){.steps = g_ptr_array_new(), .summary = g_strdup("")};
    self->earlier = g_array_new(false, true, sizeof(BtStepResult));
    g_array_set_clear_func(self->earlier, clear_state);
}
