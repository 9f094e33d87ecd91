/* A form that is found, and then loaded. */
#include "core/results/field.h"
#include "core/results/level-forces.h"
#include "core/results/level.h"
#include "tests/support/solve.h"

#define STRING                                                                                     \
    "[problem]\ndimension = 2\n[domain]\nleft = x > 0\nright = x < 3\n"                            \
    "[levelset]\nphi = y\nmin = 1\nmax = 2\n[form]\ntension = 10*c\n"                              \
    "[material]\nlaw = hooke\nyoung = 100*c\n[load]\nfy = -0.001*c\n"                              \
    "[boundary left]\nclamped = true\n[boundary right]\nclamped = true\nuy = 4\n"

static BtLevel level_at(const BtResult *result, double c) {
    BtLevel level;
    g_assert_true(bt_level_evaluate(result->solution, c, &level, NULL));
    return level;
}

/* The form is a straight line of length 5, far from where phi = c was drawn. */
static void test_data_stay_with_the_member(void) {
    g_autoptr(BtResult) result = bt_test_solve(STRING, "");
    BtLevel level = level_at(result, 1.5);
    bt_assert_close(level.undeformed_measure, 5, 1e-9);
    bt_assert_close(level.max_force, 15, 1e-3);
    bt_assert_close(level.max_displacement, 0.6 * 0.001 * 25 / (8 * 10), 0.01);
    BtVector forces[3];
    bt_level_forces(result->solution, 1.5, forces);
    bt_assert_close(forces[0][1], -0.0075, 1e-9);
    bt_assert_close(forces[1][1] + forces[2][1], 0.0075, 1e-6);
    BtState state;
    g_assert_true(bt_state_probe(result->solution, (BtVector){1.5, 1.5}, &state, NULL));
    bt_assert_close(state.displacement_norm, level.max_displacement, 1e-3);
}

static void test_every_law_rests(void) {
    static const char *const laws[] = {
        "material.law=hooke", "material.law=neo-hooke", "material.thickness=0.1",
        "material.law=fabric material.young_fill=500 material.shear=50 material.warp_z=1"};
    for (size_t k = 0; k < G_N_ELEMENTS(laws); k++) {
        g_autofree char *settings = g_strconcat("levelset.value=1 load.pressure=0 ", laws[k], NULL);
        g_autoptr(BtResult) result = bt_test_solve("found-catenoids", settings);
        g_assert_cmpfloat(result->summary.max_displacement, <, 1e-4);
        bt_assert_close(result->summary.max_von_mises, 2, 0.01);
    }
}

static void test_a_load_keeps_the_form(void) {
    static const char *const edits[] = {"", "load.fy=-1", "form.tension=5"};
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(GPtrArray) results = g_ptr_array_new_with_free_func((GDestroyNotify)bt_result_unref);
    const BtSolution *films[3];
    for (int k = 0; k < 3; k++) {
        g_autofree char *settings = g_strconcat("mesh.order=4 mesh.size=1 ", edits[k], NULL);
        g_autoptr(BtProblem) problem = bt_test_problem(STRING, g_strchomp(settings));
        BtResult *result = bt_solver_solve(solver, problem, &(BtSolveOptions){0}, NULL);
        g_ptr_array_add(results, result);
        films[k] = result->solution->film;
    }
    g_assert_true(films[1] == films[0]);
    g_assert_true(films[2] != films[0]);
}

static void test_refusals(void) {
    static const char *const rows[][3] = {
        {STRING, "material.prestress=1", "Leave this out"},
        {STRING, "mesh.layout=free", "not layered"},
        {STRING, "bulk.young=1", "[bulk]"},
        {STRING "[obstacle a]\nsolid = y < 0", "", "an obstacle"},
        {"found-sails", "boundary.edges.cable_force=", "a cable needs it"},
        {"found-catenoids", "levelset.value=0.6", "no soap film"},
    };
    for (size_t k = 0; k < G_N_ELEMENTS(rows); k++) {
        g_autoptr(GError) error = bt_test_refusal(rows[k][0], rows[k][1]);
        if (!strstr(error->message, rows[k][2]))
            g_test_fail_printf("'%s' lacks '%s'", error->message, rows[k][2]);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/form/data-stay-with-the-member", test_data_stay_with_the_member);
    g_test_add_func("/form/every-law-rests", test_every_law_rests);
    g_test_add_func("/form/a-load-keeps-the-form", test_a_load_keeps_the_form);
    g_test_add_func("/form/refusals", test_refusals);
    return g_test_run();
}
