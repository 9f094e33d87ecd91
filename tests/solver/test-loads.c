/* Loads, supports and materials, against closed forms. */
#include "core/results/field.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"

static const char strip[] = "[problem]\ndimension = 2\n"
                            "[domain]\nleft = -x\nright = x - 2\n"
                            "[levelset]\nphi = y\nmin = 0\nmax = 1\n"
                            "[material]\nyoung = 1000\n";

#define BOTH_CLAMPED "boundary:left.clamped=true boundary:right.clamped=true "

static BtState probe(const BtResult *result, double x, double y, double z) {
    BtState state;
    g_assert_true(bt_state_probe(result->solution, (BtVector){x, y, z}, &state, NULL));
    return state;
}

static void assert_refused(const char *source, const char *settings, int code, const char *words) {
    g_autoptr(GError) error = bt_test_refusal(source, settings);
    bt_test_assert_error(error, code, words);
}

static void test_reactions(void) {
    const char *const problems[][2] = {
        {"case2", ""},
        {"case1", "mesh.layout=free mesh.order=3 mesh.size=0.1 load.pressure=300"},
        {"case4", "mesh.order=3 mesh.size=0.4 load.fx=20*y"},
        {"case5", "mesh.order=3 mesh.size=2 load.fx=5"},
        {"pulled-ropes", "load.fy=-10"},
    };
    for (size_t p = 0; p < G_N_ELEMENTS(problems); p++) {
        g_autoptr(BtResult) result = bt_test_solve(problems[p][0], problems[p][1]);
        g_assert_cmpuint(result->reactions->len, ==, 1);
        BtVector sum;
        bt_copy(g_array_index(result->reactions, BtReaction, 0).force, sum);
        bt_add_scaled(sum, 1, result->load);
        g_assert_cmpfloat(bt_norm(sum), <, 1e-9 * bt_norm(result->load));
    }
    g_autoptr(BtResult) result = bt_test_solve("case2", "");
    bt_assert_close(result->load[1], -200 * result->summary.undeformed_measure, 1e-12);
}

/* 150 on each end, for c from 0 to 2, however the wall is slanted and meshed. */
static void test_traction(void) {
    const char *settings[] = {"", "mesh.layout=free", "mesh.element=triangle"};
    for (size_t s = 0; s < G_N_ELEMENTS(settings); s++) {
        g_autoptr(BtResult) result = bt_test_solve("pulled-ropes", settings[s]);
        bt_assert_close(result->load[0], 300, 1e-11);
        bt_assert_close(result->summary.energy, 39.97023651314, 1e-9);
    }
}

static void test_varying_material(void) {
    g_autoptr(BtResult) result = bt_test_solve(
        strip, "material.young=1000*(1+phi^2) material.thickness=3 boundary:left.clamped=true "
               "boundary:right.ux=0.2");
    double strain = (1.1 * 1.1 - 1) / 2;
    bt_assert_close(result->summary.energy, 2 * 3 * 1000 * (4.0 / 3) * strain * strain / 2, 1e-10);
    bt_assert_close(probe(result, 1, 0.5, 0).von_mises, 1250 * strain * 1.1, 1e-10);
    assert_refused(strip, BOTH_CLAMPED "material.young=1000*(x-1)", BT_ERROR_INPUT,
                   "material.young");
    assert_refused(strip, BOTH_CLAMPED "load.fy=sqrt(x-1)", BT_ERROR_INPUT, "load.fy");
}

/* A taut string sags by f L^2 / (8 T). */
static void test_prestress(void) {
    g_autoptr(BtResult) result = bt_test_solve(
        strip, BOTH_CLAMPED "material.prestress=50 material.thickness=2 load.fy=-1e-3");
    bt_assert_close(result->summary.max_displacement, 1e-3 * 4 / (8 * 100), 1e-8);
    bt_assert_close(result->summary.max_von_mises, 50, 1e-8);
}

static void test_unloaded(void) {
    g_autoptr(BtResult) result = bt_test_solve(strip, BOTH_CLAMPED "load.fy=0");
    g_assert_cmpfloat(result->summary.energy + result->summary.max_displacement, ==, 0);
    g_assert_cmpuint(result->warnings->len, ==, 0);
}

static void test_pushed_ropes(void) {
    const char *pushed = "boundary:left.clamped=true boundary:right.ux=-0.1 boundary:right.uy=0";
    g_autoptr(BtResult) slack = bt_test_solve(strip, pushed);
    g_assert_cmpfloat(slack->summary.energy, <, 1e-12);
    bt_assert_close(slack->summary.slack_fraction, 1, 1e-9);
    g_assert_cmpuint(slack->warnings->len, ==, 0);

    g_autofree char *stiff = g_strconcat(pushed, " material.wrinkling=false", NULL);
    g_autoptr(BtResult) compressed = bt_test_solve(strip, stiff);
    g_assert_nonnull(bt_test_warning(compressed, "compression"));
    bt_assert_close(compressed->summary.energy, 1000 * pow((0.95 * 0.95 - 1) / 2, 2), 1e-9);
}

/* In simple shear the wrinkles run along the greatest stretch. */
static void test_wrinkles(void) {
    g_autoptr(BtResult) result = bt_test_solve("sheared-sheets", "");
    BtState state = probe(result, 1, 0.5, 0.2);
    double angle = G_PI / 4 - atan(0.05 / 2) / 2;
    g_assert_cmpfloat(state.tension_state, ==, 1);
    bt_assert_close(fabs(bt_dot(state.wrinkle_direction, (BtVector){cos(angle), sin(angle)})), 1,
                    1e-7);

    g_autoptr(BtResult) stiff = bt_test_solve("sheared-sheets", "material.wrinkling=false");
    g_assert_nonnull(bt_test_warning(stiff, "compression"));
    g_assert_cmpfloat(stiff->summary.wrinkled_fraction, ==, 0);
}

/* S = p R, and each ring stays centred. */
static void test_rings(void) {
    const char *settings[] = {"", "mesh.element=triangle", "mesh.layout=free"};
    for (size_t s = 0; s < G_N_ELEMENTS(settings); s++) {
        g_autoptr(BtResult) result = bt_test_solve("rings", settings[s]);
        BtState state = probe(result, 0.9, 1.2, 0);
        bt_assert_close(result->summary.energy, 117.8097245096, 1e-6);
        bt_assert_close(state.displacement[0], 0.9 * (sqrt(1.3) - 1), 1e-3);
        bt_assert_close(state.displacement[1], 1.2 * (sqrt(1.3) - 1), 1e-3);
    }
}

/* With free ends the hoop stress is alone: S = p R times the tube's shortening sqrt(1 - 2 nu S/E).
 */
static void test_open_tubes(void) {
    g_autoptr(BtResult) result = bt_test_solve(
        "[problem]\ndimension = 3\n[domain]\nends = z*(z - 1)\n[levelset]\nphi = hypot(x, y)\n"
        "min = 0.9\nmax = 1\n[material]\nyoung = 1000\npoisson = 0.3\n[load]\npressure = 50\n",
        "mesh.tolerance=1e-3");
    double pressed = 50 * 0.95, half = 0.3 * pressed * pressed / 1000;
    double stress = hypot(pressed, half) - half;
    bt_assert_close(probe(result, 0.95, 0, 0.5).second_piola[4], stress, 1e-2);
    bt_assert_close(probe(result, 0, 0.95, 0.5).displacement[1],
                    0.95 * (sqrt(1 + stress / 500) - 1), 2e-3);
}

/* Sliding edges on two planes of symmetry leave a quarter of case 3. */
static void test_symmetry(void) {
    g_autoptr(BtResult) result =
        bt_test_solve("case3", "domain.a=-x domain.b=-y boundary:a.ux=0 boundary:b.uy=0");
    bt_assert_close(result->summary.energy, 6.588725582605 / 4, 1e-6);
}

static void test_crushed(void) {
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtProblem) problem = bt_test_problem("rings", "load.pressure=-10");
    g_autoptr(BtResult) result = bt_solver_solve(solver, problem, NULL, NULL);
    bt_test_assert_error(result->failure, BT_ERROR_NO_EQUILIBRIUM, "tension cannot resist");
    g_assert_cmpfloat(result->solution->load_factor, ==, 0);
}

/* A rubber ring's tension is mu (l - 1/l^2), and pressure needs p R l of it. So the outer
 * ring holds at most p = mu / R, here at a load factor of 1/4, where it grows without bound. */
static void test_rubber_rings(void) {
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtProblem) problem =
        bt_test_problem("rings", "material.law=neo-hooke material.young=300 load.pressure=200");
    g_autoptr(BtResult) result = bt_solver_solve(solver, problem, NULL, NULL);
    bt_test_assert_error(result->failure, BT_ERROR_NO_EQUILIBRIUM, "phi = 2");
    bt_assert_close(result->solution->load_factor, 0.25, 3e-3);
}

static void test_unsupported(void) {
    assert_refused("rings", "load.fy=-1e-3", BT_ERROR_ILL_POSED, "support");
    assert_refused("rings", "load.pressure=100+10*x", BT_ERROR_ILL_POSED, "support");
    assert_refused(strip, "load.fy=-1 boundary:left.ux=0 boundary:right.ux=0", BT_ERROR_ILL_POSED,
                   "support");
    assert_refused(strip, "bulk.young=1 bulk.fy=-1", BT_ERROR_ILL_POSED, "support");
    assert_refused(strip, "domain.cut=x+y-2.5 load.fx=-1 boundary:right.clamped=true",
                   BT_ERROR_ILL_POSED, "support");
}

/* Each rope swings down, and hangs with the tension f s at the distance s from its free end. */
static void test_hanging_from_one_end(void) {
    g_autoptr(BtResult) result = bt_test_solve(strip, "boundary:left.clamped=true load.fy=-1e-3");
    bt_assert_close(result->summary.energy, 1e-6 * 8 / (6 * 1000), 1e-5);
    bt_assert_close(probe(result, 2, 0.5, 0).displacement[1], -2, 1e-4);
}

/* F = (1 g; g 1) gives E = (g^2/2 g; g g^2/2), and det F = 1 - g^2. */
static void test_bulk_in_pure_shear(void) {
    GString *settings = g_string_new("bulk.law=svk bulk.young=260 bulk.poisson=0.3");
    const char *sides[] = {"left", "right", "min", "max"};
    for (size_t s = 0; s < G_N_ELEMENTS(sides); s++)
        g_string_append_printf(settings, " boundary:%s.ux=0.1*y boundary:%s.uy=0.1*x", sides[s],
                               sides[s]);
    g_autofree char *text = g_string_free(settings, false);
    g_autoptr(BtResult) result = bt_test_solve(strip, text);
    double g = 0.1, mu = 100, lambda = 150, normal = (lambda + mu) * g * g, shear = 2 * mu * g;
    BtState state = probe(result, 0.7, 0.4, 0);
    bt_assert_close(state.bulk_cauchy[1], (2 * g * normal + (1 + g * g) * shear) / (1 - g * g),
                    1e-10);
    bt_assert_close(state.bulk_cauchy[0], ((1 + g * g) * normal + 2 * g * shear) / (1 - g * g),
                    1e-10);
    bt_assert_close(state.bulk_cauchy[8], lambda * g * g / (1 - g * g), 1e-10);
}

/* Across its fibres, a block in 3D carries a cap's traction alone. */
static void test_traction_on_a_cap(void) {
    g_autoptr(BtResult) result = bt_test_solve(
        "case3", "load.fz=0 bulk.law=svk bulk.young=1000 boundary:rim.clamped=false "
                 "boundary:min.clamped=true "
                 "domain.rim=x^2+y^2-1 boundary:max.tz=105*1.1 mesh.order=3 mesh.size=0.7");
    bt_assert_close(probe(result, 0.2, 0.1, 0.4).displacement[2], 0.06, 1e-9);
}

/* With no bulk, discrete ropes are members of the continuous family. */
static void test_discrete_ropes(void) {
    g_autoptr(BtResult) result = bt_test_solve("pulled-ropes", "levelset.discrete=3");
    bt_assert_close(result->summary.undeformed_measure, 2 + 2.25 + 2.5, 1e-12);
    bt_assert_close(result->summary.energy, 39.97023651314 * 6.75 / 4.5, 1e-9);
    bt_assert_close(result->load[0], 450, 1e-12);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/loads/reactions", test_reactions);
    g_test_add_func("/loads/traction", test_traction);
    g_test_add_func("/loads/varying-material", test_varying_material);
    g_test_add_func("/loads/prestress", test_prestress);
    g_test_add_func("/loads/unloaded", test_unloaded);
    g_test_add_func("/loads/pushed-ropes", test_pushed_ropes);
    g_test_add_func("/loads/wrinkles", test_wrinkles);
    g_test_add_func("/loads/rings", test_rings);
    g_test_add_func("/loads/open-tubes", test_open_tubes);
    g_test_add_func("/loads/symmetry", test_symmetry);
    g_test_add_func("/loads/crushed", test_crushed);
    g_test_add_func("/loads/rubber-rings", test_rubber_rings);
    g_test_add_func("/loads/unsupported", test_unsupported);
    g_test_add_func("/loads/hanging-from-one-end", test_hanging_from_one_end);
    g_test_add_func("/loads/bulk-in-pure-shear", test_bulk_in_pure_shear);
    g_test_add_func("/loads/traction-on-a-cap", test_traction_on_a_cap);
    g_test_add_func("/loads/discrete-ropes", test_discrete_ropes);
    return g_test_run();
}
