#include "ui/charts/design-state.h"

BtDesignState *bt_design_state_new(const BtDesignState *like) {
    BtDesignState *state = g_atomic_rc_box_new0(BtDesignState);
    if (like)
        *state = *like;
    state->points = g_ptr_array_new_with_free_func((GDestroyNotify)bt_sweep_point_unref);
    for (guint i = 0; like && i < like->points->len; i++)
        g_ptr_array_add(state->points, bt_sweep_point_ref(like->points->pdata[i]));
    state->at = state->at ? g_array_ref(state->at) : NULL;
    state->failure = g_strdup(state->failure);
    return state;
}

BtDesignState *bt_design_state_ref(BtDesignState *state) {
    return g_atomic_rc_box_acquire(state);
}

static void clear(void *data) {
    BtDesignState *state = data;
    g_ptr_array_unref(state->points);
    g_clear_pointer(&state->at, g_array_unref);
    g_free(state->failure);
}

void bt_design_state_unref(BtDesignState *state) {
    g_atomic_rc_box_release_full(state, clear);
}

void bt_design_state_begin_sweep(BtDesignState *state, const BtSource *source,
                                 const char *parameter) {
    BtParameter slider = {0};
    bt_source_find_slider(source, parameter, &slider, NULL);
    state->parameter = g_intern_string(parameter);
    state->min = slider.min;
    state->max = slider.max;
    g_ptr_array_set_size(state->points, 0);
}

void bt_design_state_add_point(BtDesignState *state, BtSweepPoint *point) {
    guint place = 0;
    while (place < state->points->len &&
           ((BtSweepPoint *)state->points->pdata[place])->value < point->value)
        place++;
    g_ptr_array_insert(state->points, (int)place, bt_sweep_point_ref(point));
}

void bt_design_state_set_goal(BtDesignState *state, const BtGoalResult *goal) {
    g_clear_pointer(&state->at, g_array_unref);
    if (!goal)
        return;
    state->at = g_array_ref(goal->at);
    state->value = goal->at->len > 0 ? goal->value : goal->nearest_value;
}
