/* The thread count of BLAS, while several solves share the process. */
#include "core/linear/blas.h"
#include "tests/support/solve.h"

#include <cblas.h>

static void test_starts_with_one(void) {
    g_assert_cmpint(openblas_get_num_threads(), ==, 1);
}

static void watch_count(void *threads) {
    for (int look = 0; look < 5; look++) {
        g_assert_cmpint(openblas_get_num_threads(), ==, *(int *)threads);
        g_usleep(100);
    }
}

static void *run_often(void *threads) {
    for (int round = 0; round < 50; round++)
        bt_blas_run(*(int *)threads, watch_count, threads);
    return NULL;
}

static void test_callers_take_turns(void) {
    GThread *other = g_thread_new("other", run_often, &(int){3});
    run_often(&(int){2});
    g_thread_join(other);
    g_assert_cmpint(openblas_get_num_threads(), ==, 1);
}

static void *solve_small(void *unused) {
    (void)unused;
    return bt_test_solve("case1", "mesh.order=3 mesh.size=0.05");
}

static void wait_for_small_solve(void *threads) {
    g_autoptr(BtResult) result = g_thread_join(g_thread_new("other", solve_small, NULL));
    bt_assert_close(result->summary.energy, 0.007792649686398, 1e-3);
    watch_count(threads);
}

/* It neither waits for the large factorisation, nor takes its threads away. */
static void test_small_solve_beside_large(void) {
    int threads = 2;
    bt_blas_run(threads, wait_for_small_solve, &threads);
    g_assert_cmpint(openblas_get_num_threads(), ==, 1);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/blas/starts-with-one", test_starts_with_one);
    g_test_add_func("/blas/callers-take-turns", test_callers_take_turns);
    g_test_add_func("/blas/small-solve-beside-large", test_small_solve_beside_large);
    return g_test_run();
}
