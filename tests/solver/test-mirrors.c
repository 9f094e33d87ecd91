/* Sectors between mirrors, against closed forms. */
#include "core/results/field.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"

/* From 20 to 70 degrees. */
#define SECTOR                                                                                     \
    "domain.a=y>x*tan(pi/9) domain.b=y<x*tan(7*pi/18) boundary:a.symmetry=true "                   \
    "boundary:b.symmetry=true "

static const char shells[] =
    "[problem]\ndimension = 2\n[levelset]\nphi = hypot(x, y)\nmin = 1\nmax = 2\n"
    "[material]\nyoung = 100\n[load]\npressure = 5\n";

static BtResult *solve_sector(const char *source, const char *more) {
    g_autofree char *settings = g_strconcat(SECTOR, more, NULL);
    return bt_test_solve(source, g_strchomp(settings));
}

static BtState probe(const BtResult *result, double radius, double angle) {
    BtState state;
    g_assert_true(bt_state_probe(
        result->solution, (BtVector){radius * cos(angle), radius * sin(angle)}, &state, NULL));
    return state;
}

/* A ring or a tube of the radius r stretches by s, with young (s^2 - 1) / 2 = pressure r. */
static void test_rings(const void *settings) {
    g_autoptr(BtResult) result = solve_sector(shells, settings);
    for (int k = 0; k < 3; k++) {
        double angle = (20 + 25 * k) * G_PI / 180, growth = 1.5 * (sqrt(1.15) - 1);
        BtState state = probe(result, 1.5, angle);
        bt_assert_close(state.displacement[0], growth * cos(angle), 1e-4);
        bt_assert_close(state.displacement[1], growth * sin(angle), 1e-4);
    }
    const double *force = g_array_index(result->reactions, BtReaction, 0).force;
    bt_assert_close(force[0] / force[1], -tan(G_PI / 9), 1e-9);
    g_assert_cmpuint(result->warnings->len, ==, 0);
}

static void test_rubber(void) {
    g_autoptr(BtResult) result = solve_sector("rubber-rings", "");
    bt_assert_close(probe(result, 1, 1).displacement_norm, 0.28075206, 1e-5);
    bt_assert_close(result->summary.energy, 1.5560215 * 50 / 360, 1e-5);
}

static void test_refusals(void) {
    g_autoptr(GError) curved = bt_test_refusal(shells, SECTOR "domain.a=y>0.1*x^2");
    bt_test_assert_error(curved, BT_ERROR_INPUT, "not plane");
    g_autoptr(GError) folded = bt_test_refusal(shells, "domain.a=y>|x| boundary:a.symmetry=true");
    bt_test_assert_error(folded, BT_ERROR_INPUT, "not plane");
    g_autoptr(GError) moved = bt_test_refusal(shells, SECTOR "boundary:a.ux=1");
    bt_test_assert_error(moved, BT_ERROR_INPUT, "A mirror cannot");
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/rings/layered", "", test_rings);
    g_test_add_data_func("/rings/free", "mesh.layout=free mesh.order=5 mesh.size=0.4", test_rings);
    g_test_add_data_func("/rings/one", "levelset.value=1.5", test_rings);
    g_test_add_data_func("/tubes",
                         "problem.dimension=3 domain.ends=|z|<0.5 boundary:ends.symmetry=true",
                         test_rings);
    g_test_add_func("/rubber", test_rubber);
    g_test_add_func("/refusals", test_refusals);
    return g_test_run();
}
