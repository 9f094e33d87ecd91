/* The tolerance is met, or the result says that it was not; either way the estimate is honest. */
#include "tests/support/solve.h"

typedef struct {
    const char *name;
    double energy;
    int digits; /* the tightest tolerance to try */
} Reference;

static void test_tolerance(const void *data) {
    const Reference *reference = data;
    for (int digits = 2; digits <= reference->digits; digits++) {
        g_autofree char *settings = g_strdup_printf("mesh.tolerance=1e-%d", digits);
        g_autoptr(BtResult) result = bt_test_solve(reference->name, settings);
        g_assert_cmpuint(result->warnings->len, ==, 0);
        g_assert_cmpfloat(result->errors.energy, <=, pow(10, -digits));
        bt_assert_close(result->summary.energy, reference->energy,
                        fmin(pow(10, -digits), 3 * result->errors.energy + 2e-12));
    }
}

static void test_open_choices(void) {
    g_autoptr(BtResult) by_size = bt_test_solve("case2", "mesh.order=3");
    g_assert_cmpint(by_size->solution->mesh->order, ==, 3);
    bt_assert_close(by_size->summary.energy, 2317.129363164,
                    fmin(1e-6, 3 * by_size->errors.energy));

    g_autoptr(BtResult) by_order = bt_test_solve("case2", "mesh.size=0.8");
    bt_assert_close(by_order->solution->mesh->size, 0.8, 0.3);
    bt_assert_close(by_order->summary.energy, 2317.129363164,
                    fmin(1e-6, 3 * by_order->errors.energy));

    g_autoptr(BtResult) fixed = bt_test_solve("case2", "mesh.size=2 mesh.order=2");
    g_assert_true(isnan(fixed->errors.energy));
    g_assert_cmpuint(fixed->warnings->len, ==, 0);
}

/* The trouble in case 5 is at its clamped corners, (8, 0) and (12, 0). */
static void test_out_of_reach(void) {
    g_autoptr(BtResult) result = bt_test_solve("case5", "mesh.tolerance=1e-9");
    const BtWarning *warning = bt_test_warning(result, "tolerance");
    g_assert_nonnull(warning);
    g_assert_cmpfloat(fabs(warning->place[1]), <, 2);
    bt_assert_close(result->summary.energy, 674.363, 2e-4);
    g_assert_cmpfloat(result->errors.energy, >, 1e-6);
}

/* The tolerance decides when to stop, and never what is reported. */
static void test_no_echo(void) {
    static const char *const names[] = {"patch", "case1", "case2", "case3", "hanging-weight"};
    int n_equal = 0;
    for (size_t n = 0; n < G_N_ELEMENTS(names); n++) {
        g_autoptr(BtResult) last = NULL;
        for (int step = 0; step <= 8; step++) {
            g_autofree char *settings = g_strdup_printf("mesh.tolerance=10^(-3-%d/2)", step);
            BtResult *result = bt_test_solve(names[n], settings);
            if (last && last->summary.energy == result->summary.energy) {
                bt_assert_close(result->errors.energy, last->errors.energy, 1e-3);
                bt_assert_close(result->errors.stress, last->errors.stress, 1e-3);
                bt_assert_close(result->errors.displacement, last->errors.displacement, 1e-3);
                bt_assert_close(result->errors.peak, last->errors.peak, 1e-3);
                n_equal++;
            }
            g_clear_pointer(&last, bt_result_unref);
            last = result;
        }
    }
    g_assert_cmpint(n_equal, >=, 15);
}

int main(int argc, char **argv) {
    static const Reference references[] = {
        {"case1", 0.007792649686398, 9}, {"case2", 2317.129363164, 9}, {"case3", 6.588725582605, 7},
        {"case4", 1.863258520978, 7},    {"rings", 117.8097245096, 9}, {"domes", 3.932175953836, 5},
    };
    g_test_init(&argc, &argv, NULL);
    for (size_t r = 0; r < G_N_ELEMENTS(references); r++) {
        g_autofree char *path = g_strconcat("/accuracy/", references[r].name, NULL);
        g_test_add_data_func(path, &references[r], test_tolerance);
    }
    g_test_add_func("/accuracy/open-choices", test_open_choices);
    g_test_add_func("/accuracy/out-of-reach", test_out_of_reach);
    g_test_add_func("/accuracy/no-echo", test_no_echo);
    return g_test_run();
}
