/* What the models hold as a solve goes on, with no window. */
#include "app/gui/scheduler.h"
#include "tests/support/solve.h"

typedef struct {
    BtModels models;
    BtScheduler *scheduler;
    const BtSolving *now;
} Solving;

static void on_change(G_GNUC_UNUSED void *data) {
}

static void set_up(Solving *test, G_GNUC_UNUSED const void *data) {
    test->models = bt_models_new();
    test->scheduler = bt_scheduler_new(&test->models, on_change, NULL);
    test->now = bt_solve_model_get(test->models.solve);
}

static void tear_down(Solving *test, G_GNUC_UNUSED const void *data) {
    bt_scheduler_free(test->scheduler);
    bt_models_clear(&test->models);
}

static void load(Solving *test, const char *name, const char *setting) {
    g_autofree char *path = g_strdup_printf("%s/%s.btrace", BT_TEST_PROBLEMS, name);
    BtSource *source = bt_source_new_from_file(path, NULL);
    g_assert_true(bt_source_apply(source, setting, NULL));
    bt_editor_load(test->models.editor, source, false);
}

static void finish(Solving *test) {
    while (bt_scheduler_is_busy(test->scheduler))
        g_main_context_iteration(NULL, true);
}

static void await(Solving *test, BtNeed need) {
    g_autoptr(GError) error = NULL;
    while (bt_scheduler_await_steps(test->scheduler, need, &error))
        g_main_context_iteration(NULL, true);
    g_assert_no_error(error);
}

static BtQuality quality_of(Solving *test, int step) {
    return bt_solve_model_get_step(test->models.solve, step).quality;
}

/* The step on view has the numbers of a solve with that share of the load, and is refined first. */
static void test_steps_follow_the_last(Solving *test, G_GNUC_UNUSED const void *data) {
    load(test, "case1", "load.fy=-100");
    finish(test);
    g_assert_cmpint(test->now->status, ==, BT_STATUS_SOLVED);
    g_assert_cmpint(test->now->n_steps, ==, 10);
    for (int step = 1; step < 10; step++)
        g_assert_cmpint(quality_of(test, step), ==, BT_QUALITY_MISSING);
    g_assert_false(bt_scheduler_await_steps(test->scheduler, BT_NEED_SHOWN, NULL));

    bt_player_go_to(test->models.player, 7);
    while (quality_of(test, 7) != BT_QUALITY_FINAL)
        g_main_context_iteration(NULL, true);
    g_assert_cmpint(quality_of(test, 2), ==, BT_QUALITY_MISSING);
    const BtResult *state = bt_player_get_state(test->models.player).result;
    g_autoptr(BtResult) alone = bt_test_solve("case1", "load.fy=-70");
    bt_assert_close(state->summary.max_von_mises, alone->summary.max_von_mises, 1e-3);
    bt_assert_close(state->load[1], alone->load[1], 1e-4);
    g_assert_cmpfloat(bt_errors_of_fields(&state->errors), <, 0.01);

    g_assert_true(bt_models_pin(&test->models, true, NULL));
    g_assert_true(test->now->pinned == state);
    bt_scheduler_cancel(test->scheduler);
    g_assert_cmpint(test->now->status, ==, BT_STATUS_SOLVED);
    await(test, BT_NEED_ALL);
    g_assert_cmpint(test->now->whole->steps->len, ==, 10);
    for (int step = 1; step <= 10; step++) {
        const BtSolution *solution = test->now->whole->steps->pdata[step - 1];
        g_assert_cmpint(quality_of(test, step), ==, BT_QUALITY_FINAL);
        bt_assert_close(solution->load_factor, step / 10.0, 1e-12);
    }
}

static void test_stop_keeps_the_best_so_far(Solving *test, G_GNUC_UNUSED const void *data) {
    load(test, "sail-snow", "mesh.accuracy=1e-9");
    while (!g_str_equal(bt_scheduler_count_steps(test->scheduler).text, "10/10"))
        g_main_context_iteration(NULL, true);
    bt_scheduler_cancel(test->scheduler);
    g_assert_cmpint(test->now->status, ==, BT_STATUS_CANCELLED);
    g_assert_cmpint(test->now->last.quality, ==, BT_QUALITY_SO_FAR);
    g_assert_cmpfloat(test->now->whole->summary.max_displacement, >, 0);
    g_assert_false(test->now->is_stale);
    g_assert_true(bt_models_pin(&test->models, true, NULL));
    g_assert_false(bt_scheduler_await_steps(test->scheduler, BT_NEED_ALL, NULL));
}

static void test_nothing_is_left_over(Solving *test, G_GNUC_UNUSED const void *data) {
    load(test, "case1", "load.fy=-100");
    finish(test);
    while (!test->now->phi_range)
        g_main_context_iteration(NULL, true);
    bt_assert_close(test->now->phi_range->interval.max, 0.28, 1e-5);
    bt_models_pin(&test->models, true, NULL);

    BtSource *source = bt_editor_copy_source(test->models.editor);
    bt_source_set(source, "load", "fy", "-200");
    bt_editor_commit(test->models.editor, source, BT_EDIT_CHOSEN, NULL);
    g_assert_true(test->now->is_stale);
    finish(test);
    g_assert_false(test->now->is_stale);

    g_object_set(test->models.view, "level", 0.1, NULL);
    load(test, "rings", "material.young=1000");
    g_assert_null(test->now->whole);
    g_assert_null(test->now->pinned);
    g_assert_null(test->now->phi_range);
    g_assert_null(bt_player_get_shown(test->models.player));
    g_assert_true(isnan(bt_view_model_get(test->models.view)->view.level));
    finish(test);
    while (!test->now->phi_range)
        g_main_context_iteration(NULL, true);
    bt_assert_close(test->now->phi_range->interval.max, 2.5, 1e-5);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add("/scheduler/steps", Solving, NULL, set_up, test_steps_follow_the_last, tear_down);
    g_test_add("/scheduler/stop", Solving, NULL, set_up, test_stop_keeps_the_best_so_far,
               tear_down);
    g_test_add("/scheduler/left-over", Solving, NULL, set_up, test_nothing_is_left_over, tear_down);
    return g_test_run();
}
