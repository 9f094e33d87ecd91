#include "ui/model/player.h"

#include "core/scene/playback.h"
#include "ui/charts/plots.h"
#include "ui/draw/ticks.h"

/* How long all steps take together, and each frame. */
enum { PLAY_MS = 2500, FRAME_MS = 16 };

struct _BtPlayer {
    GObject parent;
    BtSolveModel *solve;
    BtViewModel *view;
    double place;
    BtSolution *shown;
    BtStepResult state; /* holds a reference */
    bool is_waiting;    /* for the step on view */
    bool is_held;
    guint playing;
    gint64 tick_time;
};

G_DEFINE_FINAL_TYPE(BtPlayer, bt_player, G_TYPE_OBJECT)

enum { PLAYING = 1, LABEL, PLACE, SHOWN, STATE, N_PROPERTIES };

static GParamSpec *properties[N_PROPERTIES];

double bt_player_get_place(BtPlayer *self) {
    return self->place;
}

BtSolution *bt_player_get_shown(BtPlayer *self) {
    return self->shown;
}

BtStepResult bt_player_get_state(BtPlayer *self) {
    return self->state;
}

bool bt_player_is_playing(BtPlayer *self) {
    return self->playing != 0;
}

static BtSolution *find_shown(BtPlayer *self, const BtSolving *now) {
    if (!now->last.result)
        return NULL;
    if (self->place == 0)
        return bt_solution_blend(NULL, now->last.result->solution, 0);
    return self->playing ? bt_playback_between(now->steps, self->place)
                         : bt_solution_ref(self->state.result->solution);
}

static void update(BtPlayer *self) {
    const BtSolving *now = bt_solve_model_get(self->solve);
    int step = bt_view_model_get(self->view)->view.step;
    if (now->n_steps == 0)
        g_clear_handle_id(&self->playing, g_source_remove);
    self->place = self->playing          ? MIN(self->place, now->steps->len)
                  : step == BT_AUTOMATIC ? now->n_steps
                                         : MIN(step, now->n_steps);
    BtStepResult before = self->state;
    G_GNUC_UNUSED g_autoptr(BtResult) old_result = before.result;
    g_autoptr(BtSolution) old_shown = self->shown;
    self->state = self->playing ? now->last : bt_solve_model_get_step(self->solve, step);
    self->is_waiting = !self->state.result;
    if (self->is_waiting)
        self->state = now->last;
    if (self->state.result)
        bt_result_ref(self->state.result);
    self->shown = find_shown(self, now);

    bool differs[N_PROPERTIES] = {[SHOWN] = self->shown != old_shown,
                                  [STATE] = self->state.result != before.result ||
                                            self->state.quality != before.quality};
    for (int i = PLAYING; i < N_PROPERTIES; i++)
        if (i <= PLACE || differs[i])
            g_object_notify_by_pspec(G_OBJECT(self), properties[i]);
}

static void stop(BtPlayer *self) {
    g_clear_handle_id(&self->playing, g_source_remove);
    update(self);
}

/* The clock decides the place, so slow drawing skips frames. Steps that are missing are awaited. */
static gboolean tick(void *data) {
    BtPlayer *self = data;
    const BtSolving *now = bt_solve_model_get(self->solve);
    if (self->is_held)
        return G_SOURCE_CONTINUE;
    double passed = (double)(g_get_monotonic_time() - self->tick_time) / (1e3 * PLAY_MS);
    self->tick_time = g_get_monotonic_time();
    if (self->place < now->steps->len) {
        double share = (double)now->steps->len / now->n_steps;
        self->place = bt_playback_place(now->steps,
                                        bt_playback_time(now->steps, self->place) + passed / share);
        update(self);
    } else if (self->place == now->n_steps) {
        stop(self);
    }
    return G_SOURCE_CONTINUE;
}

static void set_step(BtPlayer *self, int step) {
    BtView view = bt_view_model_get(self->view)->view;
    view.step = step < bt_solve_model_get(self->solve)->n_steps ? MAX(step, 0) : BT_AUTOMATIC;
    bt_view_model_set_view(self->view, &view);
}

void bt_player_go_to(BtPlayer *self, int step) {
    set_step(self, step);
    stop(self);
}

void bt_player_advance(BtPlayer *self, int count) {
    bt_player_go_to(self, (int)lround(self->place) + count);
}

void bt_player_toggle(BtPlayer *self) {
    int n_steps = bt_solve_model_get(self->solve)->n_steps;
    if (self->playing || n_steps == 0) {
        bt_player_advance(self, 0);
        return;
    }
    double start = self->place < n_steps ? self->place : 0;
    set_step(self, n_steps);
    self->place = start;
    self->tick_time = g_get_monotonic_time();
    self->playing = g_timeout_add(FRAME_MS, tick, self);
    update(self);
}

void bt_player_hold(BtPlayer *self, bool held) {
    self->is_held = held;
}

BtPlayer *bt_player_new(BtSolveModel *solve, BtViewModel *view) {
    BtPlayer *self = g_object_new(BT_TYPE_PLAYER, NULL);
    self->solve = g_object_ref(solve);
    self->view = g_object_ref(view);
    g_signal_connect_object(solve, "notify::steps", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(solve, "notify::content", G_CALLBACK(stop), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(view, "notify::step", G_CALLBACK(stop), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(view, "notify::step-set", G_CALLBACK(stop), self, G_CONNECT_SWAPPED);
    return self;
}

static char *name_load(const BtPlayer *self) {
    if (!self->shown || self->is_waiting)
        return g_strdup(self->shown ? "solving…" : "");
    return g_strdup_printf("%s %% %s", bt_typeset_number(100 * self->shown->load_factor, 3).text,
                           bt_word_progress(self->shown->problem));
}

static void bt_player_get_property(GObject *object, guint id, GValue *value,
                                   G_GNUC_UNUSED GParamSpec *spec) {
    if (id == PLAYING)
        g_value_set_boolean(value, bt_player_is_playing(BT_PLAYER(object)));
    else if (id == LABEL)
        g_value_take_string(value, name_load(BT_PLAYER(object)));
}

static void bt_player_finalize(GObject *object) {
    BtPlayer *self = BT_PLAYER(object);
    g_clear_handle_id(&self->playing, g_source_remove);
    g_clear_pointer(&self->shown, bt_solution_unref);
    g_clear_pointer(&self->state.result, bt_result_unref);
    g_object_unref(self->solve);
    g_object_unref(self->view);
    G_OBJECT_CLASS(bt_player_parent_class)->finalize(object);
}

static void bt_player_class_init(BtPlayerClass *class) {
    G_OBJECT_CLASS(class)->finalize = bt_player_finalize;
    G_OBJECT_CLASS(class)->get_property = bt_player_get_property;
    properties[PLAYING] = g_param_spec_boolean("playing", NULL, NULL, false, G_PARAM_READABLE);
    properties[LABEL] = g_param_spec_string("label", NULL, NULL, "", G_PARAM_READABLE);
    properties[PLACE] = g_param_spec_pointer("place", NULL, NULL, G_PARAM_READABLE);
    properties[SHOWN] = g_param_spec_pointer("shown", NULL, NULL, G_PARAM_READABLE);
    properties[STATE] = g_param_spec_pointer("state", NULL, NULL, G_PARAM_READABLE);
    g_object_class_install_properties(G_OBJECT_CLASS(class), N_PROPERTIES, properties);
}

static void bt_player_init(G_GNUC_UNUSED BtPlayer *self) {
}
