/* The hand-over between the worker and the main thread. */
#include "app/gui/worker.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    BtWorker *worker;
    double young; /* tells the current job from all others */
    int surveys, rounds, results, finishes;
    double energy, load_factor;
    GError *error;
} Heard;

static void check_is_current(const Heard *heard, const BtProblem *problem) {
    g_assert_true(g_main_context_is_owner(NULL));
    g_assert_cmpfloat(
        bt_expr_value(bt_material_parameter(&problem->material, &bt_key_young), (BtVector){0}), ==,
        heard->young);
}

static void on_surveyed(BtProblem *problem, BtGeometry *geometry, void *data) {
    Heard *heard = data;
    check_is_current(heard, problem);
    g_assert_cmpfloat(geometry->interval.min, <, geometry->interval.max);
    heard->surveys++;
}

static void on_progress(G_GNUC_UNUSED BtProgress progress, void *data) {
    Heard *heard = data;
    g_assert_cmpint(heard->surveys, ==, 1);
    g_assert_cmpint(heard->finishes, ==, 0);
    heard->rounds++;
}

static void on_result(BtResult *so_far, void *data) {
    Heard *heard = data;
    check_is_current(heard, so_far->solution->problem);
    g_assert_cmpint(heard->finishes, ==, 0);
    g_assert_cmpfloat(so_far->summary.max_displacement, >, 0);
    heard->results++;
}

static void on_finished(BtResult *result, const GError *error, void *data) {
    Heard *heard = data;
    if (result) {
        check_is_current(heard, result->solution->problem);
        heard->energy = result->summary.energy;
        heard->load_factor = result->solution->load_factor;
    }
    heard->error = error ? g_error_copy(error) : NULL;
    heard->finishes++;
}

static void set_up(Heard *heard, const void *unused) {
    (void)unused;
    heard->worker =
        bt_worker_new(&(BtWorkerListener){on_surveyed, on_progress, on_result, on_finished, heard});
}

static void tear_down(Heard *heard, const void *unused) {
    (void)unused;
    bt_worker_free(heard->worker);
    g_clear_error(&heard->error);
    g_assert_false(g_main_context_pending(NULL));
}

static void start(Heard *heard, const char *name, int young, int steps) {
    g_autofree char *path = g_strdup_printf("%s/%s.btrace", BT_TEST_PROBLEMS, name);
    g_autofree char *value = g_strdup_printf("%d", young);
    BtSource *source = bt_source_new_from_file(path, NULL);
    bt_source_set(source, "material", "young", value);
    g_clear_error(&heard->error);
    *heard = (Heard){.worker = heard->worker, .young = young};
    bt_worker_start(heard->worker, (BtWorkerJob){source, steps, .threads = 1});
}

static void wait_for(const int *count) {
    while (*count == 0)
        g_main_context_iteration(NULL, true);
}

static void test_result_comes_last(Heard *heard, const void *unused) {
    (void)unused;
    start(heard, "case1", 10000, 5);
    wait_for(&heard->finishes);
    g_assert_no_error(heard->error);
    g_assert_cmpint(heard->rounds, >, 0);
    g_assert_cmpfloat_with_epsilon(heard->energy / 0.007792649686398, 1, 1e-5);
}

static void test_earlier_step(Heard *heard, const void *unused) {
    test_result_comes_last(heard, unused);
    heard->finishes = 0;
    for (int step = 4; step >= 2; step--)
        bt_worker_start(heard->worker, (BtWorkerJob){bt_source_new_from_text("", -1, NULL),
                                                     .threads = 1, .earlier_step = step});
    wait_for(&heard->finishes);
    g_assert_no_error(heard->error);
    g_assert_cmpfloat_with_epsilon(heard->load_factor, 0.4, 1e-12);
}

static void test_survey_alone(Heard *heard, const void *unused) {
    (void)unused;
    start(heard, "rings", 1000, 0);
    wait_for(&heard->finishes);
    g_assert_no_error(heard->error);
    g_assert_cmpint(heard->rounds, ==, 0);

    start(heard, "holed-plate", 1000, 0);
    wait_for(&heard->finishes);
    g_assert_error(heard->error, BT_ERROR, BT_ERROR_ILL_POSED);
    g_assert_cmpint(heard->surveys, ==, 1);
}

/* The listeners assert that nothing of a replaced job arrives, wherever it was cut off. */
static void test_only_the_latest_is_heard(Heard *heard, const void *unused) {
    (void)unused;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 40; round++) {
        start(heard, "case1", 5000 + round, 4);
        for (int messages = g_rand_int_range(random, 0, 6); messages > 0; messages--)
            g_main_context_iteration(NULL, heard->finishes == 0);
        g_usleep(g_rand_int_range(random, 0, 3000));
        if (g_rand_boolean(random)) {
            bt_worker_cancel(heard->worker);
            heard->young = NAN;
            g_main_context_iteration(NULL, false);
        }
    }
    test_result_comes_last(heard, NULL);
}

static void test_free_in_mid_solve(Heard *heard, const void *unused) {
    (void)unused;
    start(heard, "case1", 10000, 1000);
    wait_for(&heard->rounds);
    g_assert_cmpint(heard->finishes, ==, 0);
}

/* The first job is stuck where no cancelling helps: it reads a pipe that nobody writes to. */
static void test_stuck_job_is_left_behind(Heard *heard, const void *unused) {
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "stuck.msh", NULL);
    g_assert_cmpint(mkfifo(path, 0600), ==, 0);
    BtSource *source = bt_source_new_from_text(
        "[problem]\ndimension = 2\n[levelset]\nphi = y\n[material]\nyoung = 1\n", -1, NULL);
    bt_source_set(source, "mesh", "file", path);
    bt_worker_start(heard->worker, (BtWorkerJob){source, .steps = 1});
    int writer = open(path, O_WRONLY);
    test_result_comes_last(heard, unused);
    g_assert_true(bt_worker_any_left_behind());
    close(writer);
    while (bt_worker_any_left_behind())
        g_usleep(1000);
    unlink(path);
    rmdir(folder);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add("/worker/in-order", Heard, NULL, set_up, test_result_comes_last, tear_down);
    g_test_add("/worker/earlier-step", Heard, NULL, set_up, test_earlier_step, tear_down);
    g_test_add("/worker/survey-alone", Heard, NULL, set_up, test_survey_alone, tear_down);
    g_test_add("/worker/latest", Heard, NULL, set_up, test_only_the_latest_is_heard, tear_down);
    g_test_add("/worker/free", Heard, NULL, set_up, test_free_in_mid_solve, tear_down);
    g_test_add("/worker/stuck", Heard, NULL, set_up, test_stuck_job_is_left_behind, tear_down);
    return g_test_run();
}
