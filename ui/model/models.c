#include "ui/model/models.h"

static void settle_problem(BtViewModel *view, G_GNUC_UNUSED GParamSpec *spec, BtSolveModel *solve) {
    const BtSolving *now = bt_solve_model_get(solve);
    if (!now->problem)
        return;
    BtInterval levels = now->geometry ? now->geometry->members : (BtInterval){0};
    if (now->last.result)
        bt_solution_level_range(now->last.result->solution, &levels.min, &levels.max);
    bt_view_model_settle_problem(view, now->problem, levels);
}

BtModels bt_models_new(void) {
    BtModels models = {g_object_new(BT_TYPE_EDITOR, NULL), g_object_new(BT_TYPE_VIEW_MODEL, NULL),
                       .solve = g_object_new(BT_TYPE_SOLVE_MODEL, NULL)};
    models.player = bt_player_new(models.solve, models.view);
    g_signal_connect_object(models.solve, "notify::content", G_CALLBACK(settle_problem),
                            models.view, G_CONNECT_SWAPPED);
    g_signal_connect_object(models.solve, "cleared", G_CALLBACK(bt_view_model_reset), models.view,
                            G_CONNECT_SWAPPED);
    return models;
}

BtModels bt_models_copy(const BtModels *models) {
    return (BtModels){g_object_ref(models->editor), g_object_ref(models->view),
                      g_object_ref(models->solve), g_object_ref(models->player)};
}

void bt_models_clear(BtModels *models) {
    g_clear_object(&models->player);
    g_clear_object(&models->solve);
    g_clear_object(&models->view);
    g_clear_object(&models->editor);
}

bool bt_models_pin(const BtModels *models, bool pinned, GError **error) {
    const BtSolving *now = bt_solve_model_get(models->solve);
    BtResult *result = bt_player_get_state(models->player).result;
    if (pinned && !result)
        return bt_fail(error, BT_ERROR_INPUT, "There is no result to pin. Solve first.");
    bt_solve_model_pin(models->solve, !pinned                      ? NULL
                                      : result == now->last.result ? now->whole
                                                                   : result);
    return true;
}

void bt_model_follow(void *model, const char *signals, GCallback handler, void *object) {
    g_auto(GStrv) names = g_strsplit(signals, " ", -1);
    for (char **name = names; *name; name++)
        g_signal_connect_object(model, *name, handler, object, G_CONNECT_SWAPPED);
    ((void (*)(void *))handler)(object);
}
