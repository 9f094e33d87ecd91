/* The laws, spare length and plane stress in whole problems, against closed forms. */
#include "core/results/field.h"
#include "core/scene/scene.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"

static const char plate[] = "[problem]\ndimension = 2\n"
                            "[domain]\nleft = x > 0\nright = x < 1\n"
                            "[levelset]\nphi = y\nmin = 0\nmax = 1\n"
                            "[material]\nyoung = 0\n"
                            "[bulk]\nlaw = svk\nyoung = 1000\npoisson = 0.3\nplane = stress\n"
                            "[boundary left]\nux = 0\n[boundary min]\nuy = 0\n"
                            "[boundary right]\nux = 0.1\n";

#define FABRIC "material.law=fabric material.young_fill=300 material.shear=20 "
#define FREE_MESH " mesh.layout=free mesh.order=2 mesh.size=1"

static BtState probe(const BtResult *result, double x, double y, double z) {
    BtState state;
    g_assert_true(bt_state_probe(result->solution, (BtVector){x, y, z}, &state, NULL));
    return state;
}

static void assert_refused(const char *source, const char *settings, const char *words) {
    g_autoptr(GError) error = bt_test_refusal(source, settings);
    bt_test_assert_error(error, BT_ERROR_INPUT, words);
}

/* Stretched to twice its size both ways, rubber has a quarter of its thickness. */
static void test_true_stress(void) {
    g_autoptr(BtResult) result =
        bt_test_solve("rubber-disc", "load.pressure=0 boundary:rim.ux=x boundary:rim.uy=y");
    BtState state = probe(result, 1, 2, 0.5);
    double stress = 2 * (4 - 1.0 / 16) * (80 + 4 * 20);
    bt_assert_close(state.thickness_ratio, 0.25, 1e-8);
    bt_assert_close(state.true_von_mises, stress, 1e-8);
    bt_assert_close(state.von_mises, stress / 4, 1e-8);
}

/* With the fill let in, the warp alone carries load, whatever the mesh's frames are. */
static void test_wrinkled_fabric(void) {
    const char *const meshes[] = {"", FREE_MESH};
    for (size_t m = 0; m < G_N_ELEMENTS(meshes); m++) {
        g_autofree char *settings = g_strconcat(
            "material.warp_x=0 material.poisson=0.8 boundary:rim.ux=-0.1*x", meshes[m], NULL);
        g_autoptr(BtResult) result = bt_test_solve("fabric", settings);
        double strain = (1.02 * 1.02 - 1) / 2;
        BtState state = probe(result, 0.2, 0.3, 0.4);
        bt_assert_close(result->summary.energy, 4 * 1000 * strain * strain / 2, 1e-4);
        bt_assert_close(state.yarn_stresses[0], 1000 * strain * 1.02 / 0.9, 2e-3);
        g_assert_cmpfloat(fabs(state.yarn_stresses[1]), <, 1e-3 * state.yarn_stresses[0]);
        g_assert_cmpfloat(state.tension_state, ==, BT_WRINKLED);
    }
}

static void test_fill_prestress(void) {
    g_autoptr(BtResult) result = bt_test_solve(
        "fabric",
        "boundary:rim.ux=0 boundary:rim.uy=0 material.prestress=2 material.prestress_fill=5");
    BtState state = probe(result, 0.2, 0.3, 0.4);
    bt_assert_close(state.yarn_stresses[0], 2, 1e-9);
    bt_assert_close(state.yarn_stresses[1], 5, 1e-9);
}

/* A rope that is too short pulls on its ends. One that is heated, and free, grows. */
static void test_elongation(void) {
    g_autoptr(BtResult) cooled =
        bt_test_solve("cable-lengths", "load.fy=0 material.law=hooke material.elongation=-0.2");
    bt_assert_close(probe(cooled, 5, 0.1, 0).force, 1e5 * 0.25, 1e-9);
    g_autoptr(BtResult) heated = bt_test_solve(
        plate, "boundary:right.ux= material.young=1000 material.elongation=1e-5 bulk.poisson=0");
    bt_assert_close(probe(heated, 1, 0.5, 0).displacement[0], 0.5e-5, 1e-4);
    g_autoptr(BtResult) unaligned = bt_test_solve(
        "cable-lengths", "levelset.min=0.1 mesh.layout=free mesh.order=5 mesh.size=0.5");
    bt_assert_close(probe(unaligned, 5, 0.15, 0).displacement[1], -2.498519616, 1e-4);
}

static void test_plane_stress(void) {
    g_autoptr(BtResult) result = bt_test_solve(plate, "");
    double strain = (1.1 * 1.1 - 1) / 2, lateral = sqrt(1 - 0.6 * strain);
    BtState state = probe(result, 0.5, 1, 0);
    bt_assert_close(result->summary.energy, 1000 * strain * strain / 2, 1e-9);
    bt_assert_close(state.displacement[1], lateral - 1, 1e-8);
    bt_assert_close(state.bulk_von_mises, 1000 * strain * 1.1 / (lateral * lateral), 1e-8);
}

static void test_bad_input(void) {
    assert_refused("fabric", "material.warp_x=0 material.warp_y=0 material.warp_z=1",
                   "normal to the membrane");
    assert_refused("fabric", "material.warp_x= material.warp_y=", "no direction");
    assert_refused("fabric", "material.poisson=1.3", "young/young_fill");
    assert_refused("fabric", "material.poisson=1+x", "young/young_fill");
    assert_refused("fabric", "material.shear=", "'shear = ...'");
    assert_refused("fabric", "material.law=", "'law = fabric'");
    assert_refused("case3", "material.poisson=0.8", "at most 0.5");
    assert_refused("case1", "material.elongation=-1", "greater than -1");
    assert_refused("case3", "bulk.young=1 bulk.plane=stress", "three dimensions");
    g_autoptr(BtResult) result = bt_test_solve("fabric", "material.law=hooke");
    g_assert_nonnull(bt_test_warning(result, "unused"));
}

static void test_fields_on_offer(void) {
    g_autoptr(BtProblem) woven = bt_test_problem("case3", FABRIC "material.warp_x=1");
    g_autoptr(BtProblem) plain = bt_test_problem("case3", "");
    BtState state = {.displacement = {1, 2, 3}, .yarn_stresses = {4, 5}};
    g_assert_cmpfloat(*bt_field_values(bt_scene_find_field(woven, "fill_stress", NULL), &state), ==,
                      5);
    g_assert_cmpfloat(*bt_field_values(bt_scene_find_field(woven, "uy", NULL), &state), ==, 2);
    g_assert_null(bt_scene_find_field(plain, "fill_stress", NULL));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/materials/true-stress", test_true_stress);
    g_test_add_func("/materials/wrinkled-fabric", test_wrinkled_fabric);
    g_test_add_func("/materials/fill-prestress", test_fill_prestress);
    g_test_add_func("/materials/elongation", test_elongation);
    g_test_add_func("/materials/plane-stress", test_plane_stress);
    g_test_add_func("/materials/bad-input", test_bad_input);
    g_test_add_func("/materials/fields", test_fields_on_offer);
    return g_test_run();
}
