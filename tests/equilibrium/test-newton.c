/* Hard starts, load steps, limit points and the shortcuts that must not change an answer. */
#include "core/results/field.h"
#include "core/results/peak.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"

#define CASE1_ENERGY 0.007792649686398

static void assert_iterations(const char *name, const char *settings, unsigned most) {
    g_autoptr(BtResult) result = bt_test_solve(name, settings);
    g_assert_cmpuint(result->iterations->len, <=, most);
}

static void test_iterations(void) {
    assert_iterations("case1", "mesh.order=4 mesh.size=0.06", 12);
    assert_iterations("case1", "mesh.order=3 mesh.size=0.06 mesh.layout=free", 12);
    assert_iterations("case1", "mesh.order=4 mesh.size=0.06 load.fy=100", 12);
    assert_iterations("case2", "mesh.order=4 mesh.size=1", 12);
    assert_iterations("case3", "mesh.order=4 mesh.size=0.5", 12);
    assert_iterations("case4", "mesh.order=6 mesh.size=0.3", 12);
    for (int decade = 5; decade <= 8; decade++)
        for (int order = 2; order <= 6; order++) {
            g_autofree char *settings =
                g_strdup_printf("mesh.order=%d mesh.size=0.05 material.young=1e%d", order, decade);
            assert_iterations("case1", settings, 20);
        }
}

static void test_arch_falls_through(void) {
    const char *settings[] = {"load.fy=100", "load.fy=100 material.wrinkling=false"};
    for (size_t s = 0; s < G_N_ELEMENTS(settings); s++) {
        g_autoptr(BtResult) result = bt_test_solve("case1", settings[s]);
        bt_assert_close(result->summary.energy, CASE1_ENERGY, 1e-6);
        g_assert_cmpuint(result->warnings->len, ==, 0);
    }
}

static void test_units(void) {
    g_autoptr(BtResult) plain = bt_test_solve("case3", "mesh.order=3 mesh.size=0.5");
    g_autoptr(BtResult) scaled =
        bt_test_solve("case3", "mesh.order=3 mesh.size=0.5 material.young=1e15 load.fz=-1e14");
    bt_assert_close(scaled->summary.energy, 1e12 * plain->summary.energy, 1e-11);
    g_assert_cmpuint(scaled->iterations->len, ==, plain->iterations->len);
}

static void test_steps(void) {
    g_autoptr(BtResult) direct = bt_test_solve("case2", "");
    g_autoptr(BtResult) stepped = bt_test_solve_with("case2", "", &(BtSolveOptions){.steps = 7});
    g_assert_cmpuint(stepped->steps->len, ==, 7);
    for (int k = 0; k < 7; k++)
        g_assert_cmpfloat(((BtSolution *)stepped->steps->pdata[k])->load_factor, ==, (k + 1.0) / 7);
    g_assert_cmpfloat(stepped->summary.energy, ==, direct->summary.energy);

    g_autoptr(BtResult) partial = bt_test_solve("case2", "load.fy=-200*3/7");
    BtSolution *third = stepped->steps->pdata[2];
    g_assert_true(third->mesh == stepped->solution->mesh);
    bt_assert_close(bt_solution_max_displacement(third), partial->summary.max_displacement, 1e-4);
}

static void keep_first(BtResult *result, void *first) {
    if (!*(BtResult **)first)
        *(BtResult **)first = bt_result_ref(result);
}

/* In any order, each as a whole result. */
static void test_deferred_steps(void) {
    g_autoptr(BtResult) sketch = NULL;
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtProblem) problem = bt_test_problem("case2", "");
    BtSolveOptions options = {
        .steps = 4, .defers_steps = true, .on_result = keep_first, .data = &sketch};
    g_autoptr(BtResult) last = bt_solver_solve(solver, problem, &options, NULL);
    g_assert_true(isinf(sketch->errors.stress));
    bt_assert_close(sketch->summary.energy, last->summary.energy, 1e-2);
    g_assert_cmpuint(last->steps->len, ==, 1);
    for (int step = 3; step >= 1; step -= 2) {
        g_autofree char *load = g_strdup_printf("load.fy=-50*%d", step);
        g_autoptr(BtResult) alone = bt_test_solve("case2", load);
        g_autoptr(BtResult) result = bt_solver_solve_step(solver, step, &options, NULL);
        g_assert_cmpint(result->step, ==, step);
        bt_assert_close(result->summary.max_von_mises, alone->summary.max_von_mises, 1e-4);
        bt_assert_close(result->load[1], alone->load[1], 1e-7);
        g_assert_cmpfloat(result->errors.stress, <, 1e-3);
    }
}

static void test_shortcut(const void *data) {
    const char *const *problem = data;
    g_autoptr(BtResult) sliced = bt_test_solve(problem[0], problem[1]);
    g_autoptr(BtResult) general =
        bt_test_solve_with(problem[0], problem[1], &(BtSolveOptions){.general_path = true});
    bt_assert_close(sliced->summary.energy, general->summary.energy, 1e-10);
    bt_assert_close(sliced->summary.measure, general->summary.measure, 1e-10);
    for (int n = 0; n < sliced->solution->mesh->n_nodes; n++)
        g_assert_cmpfloat(
            bt_distance(sliced->solution->displacement[n], general->solution->displacement[n]), <,
            1e-8 * sliced->summary.max_displacement);
}

static void test_threads(void) {
    const char *settings[] = {"mesh.order=4 mesh.size=0.4",
                              "mesh.order=3 mesh.size=0.4 mesh.element=tetrahedron"};
    for (size_t s = 0; s < G_N_ELEMENTS(settings); s++) {
        g_autoptr(BtResult) one =
            bt_test_solve_with("case4", settings[s], &(BtSolveOptions){.threads = 1});
        g_autoptr(BtResult) three =
            bt_test_solve_with("case4", settings[s], &(BtSolveOptions){.threads = 3});
        bt_assert_close(three->summary.energy, one->summary.energy, 1e-12);
    }
}

static void test_edit_is_warm(void) {
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtProblem) before = bt_test_problem("case1", "");
    g_autoptr(BtProblem) after = bt_test_problem("case1", "load.fy=-101");
    g_autoptr(BtResult) first = bt_solver_solve(solver, before, NULL, NULL);
    g_autoptr(BtResult) warm = bt_solver_solve(solver, after, NULL, NULL);
    g_autoptr(BtResult) cold = bt_test_solve("case1", "load.fy=-101");
    g_assert_true(warm->solution->mesh == first->solution->mesh);
    g_assert_cmpfloat(g_array_index(warm->iterations, BtIteration, 0).correction, <, 1);
    bt_assert_close(warm->summary.energy, cold->summary.energy, 1e-10);
}

/* A neo-Hookean balloon holds at most 2 mu / R (7^(-1/6) - 7^(-7/6)). */
static void test_limit_point(void) {
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtProblem) problem = bt_test_problem("balloons", "load.pressure=200");
    g_autoptr(BtResult) result =
        bt_solver_solve(solver, problem, &(BtSolveOptions){.steps = 4}, NULL);
    bt_test_assert_error(result->failure, BT_ERROR_NO_EQUILIBRIUM, "limit point");
    bt_assert_close(result->solution->load_factor, pow(7, -1. / 6) - pow(7, -7. / 6), 3e-3);
    g_assert_cmpuint(result->steps->len, ==, 3);
    bt_assert_close(result->summary.max_displacement, pow(7, 1. / 6) - 1, 0.15);
}

static void test_cancel(void) {
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtProblem) problem = bt_test_problem("case1", "");
    g_autoptr(BtResult) first = bt_solver_solve(solver, problem, NULL, NULL);
    g_autoptr(GError) error = NULL;
    g_cancellable_cancel(cancellable);
    g_assert_null(
        bt_solver_solve(solver, problem, &(BtSolveOptions){.cancellable = cancellable}, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_autoptr(BtResult) again = bt_solver_solve(solver, problem, NULL, NULL);
    bt_assert_close(again->summary.energy, first->summary.energy, 1e-10);
}

int main(int argc, char **argv) {
    static const char *const shortcuts[][3] = {
        {"case2", "mesh.order=4 mesh.size=2", "/shortcut/ropes"},
        {"pulled-ropes", "mesh.order=3 mesh.size=0.5 load.fy=-20", "/shortcut/tractions"},
        {"rings", "mesh.order=4 mesh.size=0.6", "/shortcut/closed"},
        {"case4", "mesh.order=3 mesh.size=0.4 load.pressure=20", "/shortcut/membranes"},
    };
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/newton/iterations", test_iterations);
    g_test_add_func("/newton/arch-falls-through", test_arch_falls_through);
    g_test_add_func("/newton/units", test_units);
    g_test_add_func("/newton/steps", test_steps);
    g_test_add_func("/newton/deferred-steps", test_deferred_steps);
    g_test_add_func("/newton/threads", test_threads);
    g_test_add_func("/newton/edit-is-warm", test_edit_is_warm);
    g_test_add_func("/newton/limit-point", test_limit_point);
    g_test_add_func("/newton/cancel", test_cancel);
    for (size_t s = 0; s < G_N_ELEMENTS(shortcuts); s++)
        g_test_add_data_func(shortcuts[s][2], shortcuts[s], test_shortcut);
    return g_test_run();
}
