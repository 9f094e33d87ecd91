/* The stops of the tour show what they say. */
#include "core/meshing/tour-meshes.h"
#include "core/scene/tour.h"
#include "tests/render/fixture.h"
#include "tests/support/scratch.h"
#include "ui/draw/formula.h"

static BtScene *visit(BtResult *result, BtTourStop stop, int n_levels) {
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.tour = stop;
    options.n_levels = n_levels;
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    return bt_tour_build(builder, result->solution, &options,
                         &(BtTourMeshing){bt_tour_mesh_of_bulk, bt_tour_mesh_of_member});
}

/* The sum's error falls to a quarter with each doubling, towards the exact value. */
static void check_co_area(BtResult *result, int power, double exact) {
    double before = NAN;
    for (int count = 2; count <= 16; count *= 2) {
        g_autoptr(BtScene) scene = visit(result, BT_TOUR_CO_AREA, count);
        double error = scene->tour.sum - scene->tour.integral;
        g_assert_cmpint(scene->tour.power, ==, power);
        bt_fixture_assert_near(scene->tour.integral, exact, 1e-5);
        if (count > 2)
            bt_fixture_assert_near(before / error, 4, 0.1);
        else
            g_assert_cmpfloat(fabs(error), >, 1e-3 * exact);
        before = error;
    }
    g_assert_cmpfloat(fabs(before), <, 1e-3 * exact);
}

/* Chords of a circle, on a mesh that ignores them; slices of a ball; and rings, whose length is
 * linear in c. */
static void test_co_area(void) {
    g_autoptr(BtResult) chords =
        bt_fixture_solve("case1", "levelset.phi=2*y", "levelset.min=-0.28", "levelset.max=0.28",
                         "mesh.layout=free", "mesh.order=4", "mesh.size=0.1", NULL);
    check_co_area(chords, 0, 2 * 0.28 * 0.28 * (G_PI / 3 + sqrt(3) / 2));
    g_autoptr(BtResult) slices = bt_fixture_solve("case3", "mesh.order=6", "mesh.size=0.7", NULL);
    check_co_area(slices, 0, G_PI * (0.6 - (0.064 + 0.008) / 3));
    g_autoptr(BtResult) rings = bt_fixture_solve("rings", "levelset.min=1", "levelset.max=2", NULL);
    check_co_area(rings, 2, 2 * G_PI * 15 / 4);
}

/* The middle rope of case 1 is an arc of radius 0.3. Its copy stands clear of the bulk. */
static void test_lifted(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("case1", NULL);
    g_autoptr(BtScene) scene = visit(result, BT_TOUR_BULK, 13);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_LIFTED), 1.2 * asin(0.28 / 0.6), 1e-3);
    const BtPrimitives *lifted = &scene->shapes[BT_ROLE_LIFTED];
    for (guint i = 0; i < lifted->vertices->len; i++) {
        BtVector point;
        bt_scene_to_world(scene, bt_primitives_vertex(lifted, i)->position, point);
        g_assert_cmpfloat(point[0], >, 0.25);
    }

    g_autoptr(BtScene) solved = visit(result, BT_TOUR_SOLUTION, 13);
    bt_fixture_assert_near(bt_fixture_measure(solved, BT_ROLE_LIFTED),
                           bt_fixture_measure(solved, BT_ROLE_PICKED), 1e-3);
    g_assert_cmpfloat(bt_fixture_measure(solved, BT_ROLE_LIFTED), >,
                      1.001 * bt_fixture_measure(scene, BT_ROLE_LIFTED));
    bt_fixture_assert_near(solved->max, result->summary.max_displacement, 0.01);
}

/* Of a 2D arrow, which is three strokes: its undeformed tail, and its direction. */
static void read_arrow(const BtScene *scene, BtRole role, guint index, double tail[3],
                       double direction[3]) {
    const BtPrimitives *arrows = &scene->shapes[role];
    bt_scene_to_world(scene, bt_primitives_corner(arrows, 6 * index)->position, tail);
    bt_scene_to_world(scene, bt_primitives_corner(arrows, 6 * index + 1)->position, direction);
    bt_subtract(direction, tail, direction);
    bt_normalize(direction);
}

/* On a level chord of a circle N is upright, Q points out along the chord, and M is radial. */
static void test_normals(void) {
    g_autoptr(BtResult) result =
        bt_fixture_solve("case1", "levelset.phi=y", "levelset.min=0.05", "levelset.max=0.2", NULL);
    g_autoptr(BtScene) scene = visit(result, BT_TOUR_NORMALS, 13);
    g_assert_cmpint(scene->shapes[BT_ROLE_CONORMALS].indices->len, ==, 12);
    for (guint end = 0; end < 2; end++) {
        BtVector tail, direction;
        read_arrow(scene, BT_ROLE_NORMALS, end, tail, direction);
        g_assert_cmpfloat(bt_distance(direction, (BtVector){0, 1}), <, 1e-3);
        read_arrow(scene, BT_ROLE_CONORMALS, end, tail, direction);
        g_assert_cmpfloat(bt_distance(direction, (BtVector){copysign(1, tail[0])}), <, 1e-3);
        read_arrow(scene, BT_ROLE_WALL_NORMALS, end, tail, direction);
        bt_scale(tail, 1 / 0.28);
        g_assert_cmpfloat(bt_distance(direction, tail), <, 1e-2);
    }
}

/* The bulk's mesh is unaligned whatever the solver used. The classical one has even elements. */
static void test_meshes(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("case1", "mesh.layout=layered", NULL);
    g_autoptr(BtScene) scene = visit(result, BT_TOUR_MESH, 7);
    g_assert_true(scene->tour.is_unaligned);
    const BtPrimitives *nodes = &scene->shapes[BT_ROLE_LIFTED_NODES];
    g_assert_cmpint(nodes->vertices->len, >, 20);
    BtVector first, second;
    for (guint i = 0; i < nodes->vertices->len; i += 4) {
        bt_from_floats(bt_primitives_vertex(nodes, i)->rest, first);
        bt_from_floats(bt_primitives_vertex(nodes, i + 2)->rest, second);
        bt_fixture_assert_near(bt_distance(first, second), 2.0 / 16, 0.5);
    }
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_LIFTED), 1.2 * asin(0.28 / 0.6), 1e-3);

    g_autoptr(BtResult) discs = bt_fixture_solve("case3", "mesh.order=2", "mesh.size=0.7", NULL);
    g_autoptr(BtScene) solid = visit(discs, BT_TOUR_MESH, 7);
    g_assert_true(solid->tour.is_unaligned);
    bt_fixture_assert_near(bt_fixture_measure(solid, BT_ROLE_LIFTED), G_PI * 0.99, 5e-3);
}

static void test_formulas(void) {
    cairo_surface_t *page = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 8, 8);
    cairo_t *cr = cairo_create(page);
    BtPen pen = bt_pen_new(cr, false);
    BtFormulaSize plain = bt_formula_measure(&pen, "x"), raised = bt_formula_measure(&pen, "x^{x}");
    BtFormulaSize both = bt_formula_measure(&pen, "x_x^x");
    BtFormulaSize fraction = bt_formula_measure(&pen, "\\f{x}{xxx}");
    g_assert_true(raised.above > plain.above && raised.below == plain.below);
    g_assert_true(both.below > plain.below && both.width == raised.width);
    g_assert_true(fraction.width > 3 * plain.width && fraction.width < 4 * plain.width);
    g_assert_cmpfloat(fraction.above + fraction.below, >, 2 * (plain.above + plain.below));
    /* One that is cut short ends there. */
    g_assert_cmpfloat(bt_formula_measure(&pen, "\\f{x").width, <, 2 * plain.width);
    cairo_destroy(cr);
    cairo_surface_destroy(page);
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/tour/co-area", test_co_area);
    g_test_add_func("/tour/lifted", test_lifted);
    g_test_add_func("/tour/normals", test_normals);
    g_test_add_func("/tour/meshes", test_meshes);
    g_test_add_func("/tour/formulas", test_formulas);
    return g_test_run();
}
