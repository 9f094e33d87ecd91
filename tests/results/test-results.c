#include "core/results/field.h"
#include "core/results/level.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"

static double contract(const double a[9], const double b[9]) {
    double sum = 0;
    for (int k = 0; k < 9; k++)
        sum += a[k] * b[k];
    return sum;
}

static void assert_tensors_agree(const BtState *state) {
    double material = contract(state->green_lagrange, state->second_piola) / 2;
    double spatial = contract(state->euler_almansi, state->cauchy) / 2 * state->stretch;
    bt_assert_close(material, state->energy_density, 1e-11);
    bt_assert_close(spatial, material, 1e-11);

    double trace = state->cauchy[0] + state->cauchy[4] + state->cauchy[8];
    double deviator = contract(state->cauchy, state->cauchy) - trace * trace / 3;
    bt_assert_close(sqrt(1.5 * deviator), state->von_mises, 1e-11);
    for (int i = 0; i < 3; i++)
        g_assert_cmpfloat(fabs(bt_dot(state->cauchy + 3 * i, state->normal)), <, 1e-11 * trace);
}

static void test_energy_forms(void) {
    const char *const problems[][2] = {
        {"case2", "mesh.order=3 mesh.size=2"},
        {"case4", "mesh.order=3 mesh.size=0.4"},
        {"case4", "mesh.order=2 mesh.size=0.4 mesh.element=tetrahedron"}};
    for (size_t p = 0; p < G_N_ELEMENTS(problems); p++) {
        g_autoptr(BtResult) result = bt_test_solve(problems[p][0], problems[p][1]);
        for (int e = 0; e < result->solution->mesh->n_elements; e++) {
            BtState state;
            bt_state_evaluate(result->solution, e, (BtVector){0.2, 0.3, p > 0 ? 0.4 : 0}, &state);
            assert_tensors_agree(&state);
        }
    }
}

/* A rope stretched to 1.2 times its length along x. */
static void test_tensors(void) {
    g_autoptr(BtResult) result = bt_test_solve("pulled-ropes", "boundary:right.tx=264");
    BtState state;
    g_assert_true(bt_state_probe(result->solution, (BtVector){1, 0.3}, &state, NULL));
    bt_assert_close(state.stretch, 1.2, 1e-10);
    bt_assert_close(state.green_lagrange[0], 0.22, 1e-10);
    bt_assert_close(state.euler_almansi[0], 0.22 / 1.44, 1e-10);
    bt_assert_close(state.second_piola[0], 220, 1e-10);
    bt_assert_close(state.first_piola[0], 264, 1e-10);
    bt_assert_close(state.cauchy[0], 264, 1e-10);
    bt_assert_close(state.min_principal, 264, 1e-10);
    bt_assert_close(state.phi, 0.6, 1e-12);

    g_autoptr(GError) error = NULL;
    g_assert_false(bt_state_probe(result->solution, (BtVector){1, 1.01}, &state, &error));
    bt_test_assert_error(error, BT_ERROR_INPUT, "outside");
}

/* A chain's horizontal force is the same all along it, also between the levels that were solved. */
static void test_stiff_stress(void) {
    g_autoptr(BtResult) result = bt_test_solve("case1", "material.young=1e8 mesh.tolerance=1e-8");
    double first = 0;
    for (int k = 0; k < 9; k++) {
        double angle = -1.6 + 0.1 * k, radius = 0.3 + 0.037;
        BtVector point = {-0.3 * sin(25 * G_PI / 180) + radius * cos(angle),
                          0.3 * cos(25 * G_PI / 180) + radius * sin(angle)};
        BtState state;
        g_assert_true(bt_state_probe(result->solution, point, &state, NULL));
        double horizontal = state.von_mises * fabs(state.normal[1]);
        first = k == 0 ? horizontal : first;
        bt_assert_close(horizontal, first, 2e-3);
    }
}

static void test_levels(void) {
    const char *settings[] = {"", "mesh.layout=free", "mesh.element=triangle"};
    for (size_t s = 0; s < G_N_ELEMENTS(settings); s++) {
        g_autoptr(BtResult) result = bt_test_solve("case1", settings[s]);
        BtLevel level;
        g_assert_true(bt_level_evaluate(result->solution, 0, &level, NULL));
        bt_assert_close(level.measure, 0.584263679145, 1e-5);
        bt_assert_close(level.energy, 0.0250262337337, 1e-3);
        bt_assert_close(level.max_von_mises, 46.7836665723, 5e-3);
        g_assert_false(bt_level_evaluate(result->solution, 0.16, &level, NULL));
    }
    g_autoptr(BtResult) result =
        bt_test_solve("case3", "mesh.element=tetrahedron mesh.order=4 mesh.size=0.5");
    BtLevel level;
    g_assert_true(bt_level_evaluate(result->solution, 0.4, &level, NULL));
    bt_assert_close(level.undeformed_measure, G_PI * 0.84, 1e-4);
}

/* The widest membrane, at the equator, is the most stressed. */
static void test_profile(void) {
    g_autoptr(BtResult) result = bt_test_solve("case3", "mesh.tolerance=1e-5");
    g_autoptr(BtProfile) profile = bt_profile_new(result->solution, 7);
    g_assert_cmpint(profile->greatest_stress, ==, 2);
    g_assert_cmpint(profile->greatest_displacement, ==, 2);
    g_assert_cmpint(profile->least_stress, ==, 6);
    for (int k = 0; k < 7; k++)
        bt_assert_close(profile->levels[k].undeformed_measure,
                        G_PI * (1 - pow(profile->levels[k].c, 2)), 1e-5);
    bt_assert_close(profile->levels[2].max_displacement, 0.303176046137, 1e-4);
    bt_assert_close(result->summary.max_displacement, 0.303176046137, 1e-4);
}

/* With u = (x^2 / 10, 0), the force out of balance is dK/dx = E (3 l^2 - 1) / 10, l = 1 + x / 5. */
static void test_residual(void) {
    g_autoptr(BtResult) result =
        bt_test_solve("[problem]\ndimension = 2\n[domain]\nleft = -x\nright = x - "
                      "1\n[levelset]\nphi = y\nmin = 0\n"
                      "max = 1\n[material]\nyoung = 10\n[prescribed]\nux = x^2/10\n",
                      "mesh.order=4 mesh.size=0.4 mesh.layout=free");
    double square = 5 * (9 * (pow(1.2, 4) - 1) / 4 - 3 * (1.2 * 1.2 - 1) + log(1.2));
    bt_assert_close(result->summary.residual_error, sqrt(square), 1e-8);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/results/energy-forms", test_energy_forms);
    g_test_add_func("/results/tensors", test_tensors);
    g_test_add_func("/results/stiff-stress", test_stiff_stress);
    g_test_add_func("/results/levels", test_levels);
    g_test_add_func("/results/profile", test_profile);
    g_test_add_func("/results/residual", test_residual);
    return g_test_run();
}
