/* Members on rigid obstacles, against closed forms and statics. */
#include "core/results/contacts.h"
#include "core/results/level-forces.h"
#include "tests/support/solve.h"

#define ROPE                                                                                       \
    "[problem]\ndimension = 2\n[domain]\nends = |x| < 1\n[levelset]\nphi = y\nvalue = 0\n"         \
    "[material]\nlaw = hooke\nyoung = 1e5\nelongation = 0.2\n[load]\nfy = -1\n"                    \
    "[boundary ends]\nclamped = true\n"

#define RING                                                                                       \
    "[problem]\ndimension = 2\n[levelset]\nphi = hypot(x, y)\nvalue = 1\n"                         \
    "[material]\nlaw = hooke\nyoung = 1000\n[load]\npressure = 5\n"

/* Loads, reactions and contacts cancel, and nothing is deeper inside than its estimate. */
static BtContact check_member(const BtResult *result, double c) {
    const BtProblem *problem = result->solution->problem;
    g_autofree BtVector *forces = g_new(BtVector, 1 + problem->n_conditions);
    g_autofree BtContact *contacts = bt_level_contacts(result->solution, c);
    g_assert_true(bt_level_forces(result->solution, c, forces));
    BtVector sum = {0};
    for (int k = 0; k <= problem->n_conditions; k++)
        bt_add_scaled(sum, 1, forces[k]);
    for (int k = 0; k < problem->n_obstacles; k++)
        bt_add_scaled(sum, 1, contacts[k].force);
    g_assert_cmpfloat(bt_norm(sum), <, 2e-3 * bt_norm(contacts[0].force));
    g_assert_cmpfloat(bt_solution_intrusion(result->solution), <=, result->errors.displacement);
    g_assert_cmpuint(result->warnings->len, ==, 0);
    return contacts[0];
}

static double pressure_at(const BtResult *result, double x, double y, double z) {
    BtState state;
    g_assert_true(bt_state_probe(result->solution, (BtVector){x, y, z}, &state, NULL));
    return state.contact_pressure;
}

static void test_drum(void) {
    g_autoptr(BtResult) result = bt_test_solve("over-a-drum", "");
    double tension = 45.827752, angle = atan2(-0.1, 1) + asin(0.4 / hypot(1, 0.1));
    BtContact contact = check_member(result, -0.3);
    bt_assert_close(contact.force[1], 2 * tension * sin(angle), 1e-3);
    bt_assert_close(contact.measure, 0.8 * angle, 0.05);
    bt_assert_close(pressure_at(result, 0, -0.3, 0), tension / 0.4, 1e-3);
    g_assert_cmpfloat(pressure_at(result, 0.3, -0.3, 0), ==, 0);
}

/* The first mesh has an element's end just past the touchdown, where the chain would stick. */
static void test_seabed(void) {
    g_autoptr(BtResult) result = bt_test_solve("seabed", "");
    BtContact contact = check_member(result, 0.5);
    bt_assert_close(contact.measure, contact.force[1] / 5844, 0.01);
    bt_assert_close(pressure_at(result, 100, 0.5, 0), 5844, 1e-3);
    BtVector forces[3];
    bt_level_forces(result->solution, 0.5, forces);
    g_assert_cmpfloat(fabs(forces[1][1]), <, 0.01 * fabs(forces[1][0]));
}

static void test_film(void) {
    g_autoptr(BtResult) result = bt_test_solve("film-on-ball", "");
    BtContact contact = check_member(result, -0.3);
    double cap = G_PI / 2 * (1 - sqrt(1 - 0.99152608 / G_PI));
    bt_assert_close(contact.measure, cap, 0.1);
    bt_assert_close(pressure_at(result, 0.05, 0, -0.3), 4, 0.01);
}

/* It must not slip between the points of the first mesh. */
static void test_narrow_peg(void) {
    g_autoptr(BtResult) result =
        bt_test_solve(ROPE "[obstacle peg]\nsolid = hypot(x - 0.3, y + 0.13) < 0.03", "");
    g_assert_cmpfloat(check_member(result, 0).force[1], >, 0.5);
    g_autoptr(BtResult) coarse = bt_test_solve(
        ROPE "[obstacle peg]\nsolid = hypot(x, y + 2) < 0.01", "mesh.order=4 mesh.size=0.5");
    g_assert_nonnull(strstr(bt_test_warning(coarse, "accuracy")->message, "too narrow"));
}

static void test_out_of_reach(void) {
    g_autoptr(BtResult) free = bt_test_solve(ROPE, "");
    g_autoptr(BtResult) result = bt_test_solve(ROPE "[obstacle floor]\nsolid = y < -1", "");
    g_autofree BtContact *contacts = bt_level_contacts(result->solution, 0);
    bt_assert_close(result->summary.max_von_mises, free->summary.max_von_mises, 1e-3);
    g_assert_cmpfloat(bt_norm(contacts[0].force), <, 1e-6);
    g_assert_cmpfloat(contacts[0].measure, ==, 0);
}

static void test_without_supports(void) {
    g_autoptr(BtResult) lying = bt_test_solve(RING "fy = -1\n[obstacle floor]\nsolid = y < -2", "");
    bt_assert_close(check_member(lying, 1).force[1], 2 * G_PI, 1e-4);

    /* Between two plates, the free arcs are half circles. */
    g_autoptr(BtResult) pressed = bt_test_solve(
        RING "[obstacle floor]\nsolid = y < -0.7\n[obstacle lid]\nsolid = y > 0.7", "");
    double flat = G_PI * (1 + 3.5 / 1000) - G_PI * 0.7;
    bt_assert_close(check_member(pressed, 1).force[1], 5 * flat, 2e-3);
    bt_assert_close(pressed->summary.max_von_mises, 3.5, 0.01);
}

static void test_refusals(void) {
    static const char *const rows[][3] = {
        {ROPE "[obstacle a]\nsolid = y < 1", "", "A support holds the rope inside"},
        {ROPE "[obstacle a]\nsolid = uy < -1", "", "cannot use 'uy'"},
        {ROPE "[obstacle a]\nsolid = y < -grad_phi", "", "cannot use 'grad_phi'"},
        {ROPE "[obstacle a]\nsolid = phi < 1", "", "inequality in the place"},
        {ROPE "[obstacle a]\nsolid = y < -1", "material.wrinkling=false", "compression"},
        {ROPE "[obstacle a]\nsolid = y < -1", "solver.target_displacement=1", "target"},
        {"seabed", "bulk.young=1", "[bulk]"},
        {RING "[obstacle a]\nsolid = y < -0.7", "", "pushes the member"},
    };
    for (size_t k = 0; k < G_N_ELEMENTS(rows); k++) {
        g_autoptr(GError) error = bt_test_refusal(rows[k][0], rows[k][1]);
        if (!strstr(error->message, rows[k][2]))
            g_test_fail_printf("'%s' lacks '%s'", error->message, rows[k][2]);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/obstacles/drum", test_drum);
    g_test_add_func("/obstacles/seabed", test_seabed);
    g_test_add_func("/obstacles/film", test_film);
    g_test_add_func("/obstacles/narrow-peg", test_narrow_peg);
    g_test_add_func("/obstacles/out-of-reach", test_out_of_reach);
    g_test_add_func("/obstacles/without-supports", test_without_supports);
    g_test_add_func("/obstacles/refusals", test_refusals);
    return g_test_run();
}
