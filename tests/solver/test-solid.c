/* The bulk material at finite strain, against closed forms. */
#include "core/results/field.h"
#include "core/results/level.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"

static const char block[] = "[problem]\ndimension = 3\n"
                            "[domain]\nwest = x > 0\neast = x < 1\nsouth = y > 0\nnorth = y < 1\n"
                            "[levelset]\nphi = z\nmin = 0\nmax = 1\n"
                            "[material]\nyoung = 0\n[bulk]\nyoung = 3\npoisson = 0.5\n"
                            "[boundary west]\nux = 0\n[boundary south]\nuy = 0\n"
                            "[boundary min]\nuz = 0\n[boundary east]\nux = 1\n"
                            "[mesh]\norder = 2\nsize = 1\n";

static BtState probe(const BtSolution *solution, double x, double y, double z) {
    BtState state;
    g_assert_true(bt_state_probe((BtSolution *)solution, (BtVector){x, y, z}, &state, NULL));
    return state;
}

/* At a stretch s, the stress is mu (s^2 - 1 / s), and the width 1 / sqrt(s). */
static void test_uniaxial(const void *settings) {
    g_autoptr(BtResult) result = bt_test_solve(block, settings);
    BtState state = probe(result->solution, 0.3, 1, 0.6);
    bt_assert_close(state.displacement[1], M_SQRT1_2 - 1, 1e-7);
    bt_assert_close(state.bulk_cauchy[0], 3.5, 1e-6);
    g_assert_cmpfloat(fabs(state.bulk_cauchy[4]), <, 1e-6);
    bt_assert_close(result->summary.energy, 1, 1e-7);
}

/* A pressure on all sides strains nothing, and is the whole stress, also between two steps. */
static void test_hydrostatic(void) {
    g_autoptr(BtResult) result = bt_test_solve(
        block, "boundary:east.ux= boundary:east.bulk_pressure=50 boundary:north.bulk_pressure=50 "
               "boundary:max.bulk_pressure=50 bulk.young=3+x");
    g_assert_cmpfloat(result->summary.max_displacement, <, 1e-9);
    bt_assert_close(probe(result->solution, 0.2, 0.9, 0.4).bulk_cauchy[8], -50, 1e-6);
    g_autoptr(BtSolution) half = bt_solution_blend(NULL, result->solution, 0.5);
    bt_assert_close(probe(half, 0.2, 0.9, 0.4).bulk_cauchy[8], -25, 1e-6);
}

/* In a thick tube from 1 to 2, Lame's radial stress is p (1 - 4 / r^2) / 3. */
static void test_clean_pressure(const void *mesh) {
    g_autofree char *settings =
        g_strconcat("material.young=0 boundary:min.bulk_pressure=1e-6 ", mesh, NULL);
    g_autoptr(BtResult) result = bt_test_solve("rubber-rings", settings);
    for (int k = 0; k <= 10; k++) {
        double r = 1 + k / 10.0;
        BtState state = probe(result->solution, r * cos(k), r * sin(k), 0);
        bt_assert_close(state.bulk_cauchy[8], 1e-6 / 3, 0.02);
        bt_assert_close(state.displacement_norm, 2e-6 / (3 * r), 1e-3);
    }
}

/* Saint Venant-Kirchhoff has an equilibrium with no thickness left, and one turned inside out. */
static void test_inverted(void) {
    const char *sources[] = {"rubber-sheet", block};
    const char *settings[] = {"bulk.law=svk mesh.order=2 mesh.size=20",
                              "bulk.law=svk bulk.poisson=0 boundary:east.ux=-2"};
    for (int k = 0; k < 2; k++) {
        g_autoptr(BtProblem) problem = bt_test_problem(sources[k], settings[k]);
        g_autoptr(BtSolver) solver = bt_solver_new();
        g_autoptr(BtResult) result = bt_solver_solve(solver, problem, NULL, NULL);
        g_assert_nonnull(result->failure);
        g_assert_cmpfloat(result->solution->load_factor, <, 0.75);
    }
}

/* A strip, 1 wide, with fibres from 0.2 to 0.5, stretched by 0.1. */
static void test_cover(const void *mesh) {
    const char strip[] =
        "[problem]\ndimension = 2\n[domain]\nleft = x > 0\nright = x < 2\nsides = 0 < y < 1\n"
        "[levelset]\nphi = y\nmin = 0.2\nmax = 0.5\n[material]\nyoung = 100\n[bulk]\nlaw = "
        "svk\nyoung = 10\n"
        "[boundary left]\nclamped = true\n[boundary right]\nux = 0.2\n[mesh]\norder = 2\nsize = "
        "1\n";
    g_autoptr(BtResult) result = bt_test_solve(strip, mesh);
    const BtSolution *solution = result->solution;
    bool is_cut = solution->problem->bulk.extent == BT_BULK_TO_INTERVAL;
    int count = solution->problem->levelset.discrete;
    double fibres = count ? count : 0.3;
    bt_assert_close(result->summary.energy, (100 * fibres + (is_cut ? 3 : 10)) * 0.105 * 0.105,
                    1e-9);
    bt_assert_close(result->summary.undeformed_measure, 2 * fibres, 1e-9);
    g_autoptr(BtProfile) profile = bt_profile_new(solution, 3);
    for (int k = 0; k < profile->n_levels; k++) {
        bt_assert_close(profile->levels[k].c, 0.2 + 0.3 * k / (profile->n_levels - 1), 1e-9);
        bt_assert_close(profile->levels[k].max_von_mises, 100 * 0.105 * 1.1, 1e-7);
    }
    if (is_cut)
        return;
    BtState state = probe(solution, 1, 0.9, 0);
    g_assert_cmpfloat(state.von_mises, ==, 0);
    bt_assert_close(state.bulk_von_mises, 10 * 0.105 * 1.1, 1e-7);
}

/* Fibres along the pull add young e^2 / 2, with e = 3 / 2. Those across it go slack, or resist. */
static void test_fibres(void) {
#define FIBRES "material.law=fibres material.young=2 material.warp_z=1 "
    g_autoptr(BtResult) along = bt_test_solve(block, FIBRES "material.warp_x=3");
    bt_assert_close(along->summary.energy, 1 + 2.25, 1e-7);
    bt_assert_close(probe(along->solution, 0.3, 0.4, 0.5).cauchy[0], 12 / M_SQRT2, 1e-6);
    g_autoptr(BtResult) slack =
        bt_test_solve(block, FIBRES "material.warp_y=1 material.wrinkling=true");
    bt_assert_close(slack->summary.energy, 1, 1e-7);
    bt_assert_close(slack->summary.slack_fraction, 1, 1e-12);
    g_assert_cmpfloat(probe(slack->solution, 0.3, 0.4, 0.5).tension_state, ==, BT_SLACK);
    g_autoptr(BtResult) pushed = bt_test_solve(block, FIBRES "material.warp_y=1");
    g_assert_cmpfloat(probe(pushed->solution, 0.3, 0.4, 0.5).cauchy[4], <, 0);
    g_autoptr(GError) error = bt_test_refusal("case3", FIBRES "material.warp_x=1");
    bt_test_assert_error(error, BT_ERROR_INPUT, "need a [bulk]");
}

static void test_refusals(void) {
    const char *settings[] = {"bulk.law=svk", "prescribed.ux=x",
                              "bulk.law=svk bulk.poisson=if(x>0.5,0.5,0)"};
    for (size_t k = 0; k < G_N_ELEMENTS(settings); k++) {
        g_autoptr(GError) error = bt_test_refusal(block, settings[k]);
        bt_test_assert_error(error, BT_ERROR_INPUT, "less than 0.5");
    }
    g_autoptr(GError) capped = bt_test_refusal(block, "bulk.extent=walls");
    bt_test_assert_error(capped, BT_ERROR_INPUT, "fills its walls");
    g_autoptr(GError) open = bt_test_refusal(block, "bulk.extent=walls boundary:min.uz=");
    bt_test_assert_error(open, BT_ERROR_ILL_POSED, "extent = walls");
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/uniaxial/hexahedra", "mesh.element=hexahedron", test_uniaxial);
    g_test_add_data_func("/uniaxial/prisms", "mesh.element=prism", test_uniaxial);
    g_test_add_data_func("/uniaxial/tetrahedra", "mesh.element=tetrahedron", test_uniaxial);
    g_test_add_func("/hydrostatic", test_hydrostatic);
    g_test_add_data_func("/pressure/quadrilaterals", "mesh.order=4 mesh.size=0.4",
                         test_clean_pressure);
    g_test_add_data_func("/pressure/triangles", "mesh.layout=free mesh.order=4 mesh.size=0.4",
                         test_clean_pressure);
    g_test_add_data_func("/cover/layered", "", test_cover);
    g_test_add_data_func("/cover/free", "mesh.layout=free", test_cover);
    g_test_add_data_func("/cover/discrete", "levelset.discrete=3", test_cover);
    g_test_add_data_func("/cover/discrete-free", "levelset.discrete=2 mesh.layout=free",
                         test_cover);
    g_test_add_data_func("/cover/none", "bulk.extent=interval", test_cover);
    g_test_add_func("/fibres", test_fibres);
    g_test_add_func("/inverted", test_inverted);
    g_test_add_func("/refusals", test_refusals);
    return g_test_run();
}
