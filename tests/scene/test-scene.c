#include "core/results/level.h"
#include "core/results/polylines.h"
#include "core/scene/preview.h"
#include "tests/render/fixture.h"
#include "tests/support/scratch.h"

static void check_picked_level(BtResult *result, double c) {
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.picked = c;
    options.magnification = 1;
    options.cut.axis = BT_CUT_NONE;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    BtLevel level;
    g_assert_true(bt_level_evaluate(result->solution, c, &level, NULL));
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_PICKED), level.measure, 3e-3);
    bt_fixture_assert_near(scene->max, result->summary.max_von_mises, 0.05);

    options.show = BT_SHOW_UNDEFORMED;
    g_autoptr(BtScene) rest = bt_fixture_scene(result, &options);
    bt_fixture_assert_near(bt_fixture_measure(rest, BT_ROLE_PICKED), level.undeformed_measure,
                           3e-3);
}

static void test_ropes(void) {
    g_autoptr(BtResult) layered = bt_fixture_solve("case1", NULL);
    check_picked_level(layered, 0.04);
    g_autoptr(BtResult) unaligned = bt_fixture_solve("case1", "mesh.layout=free", NULL);
    check_picked_level(unaligned, 0.04);
    check_picked_level(unaligned, 0.15);
}

static void test_membranes(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("case4", NULL);
    check_picked_level(result, 0.2);
}

/* Each normal is at right angles to its triangle, at any magnification. */
static void test_normals(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("case3", NULL);
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    for (int factor = 0; factor <= 2; factor++) {
        options.magnification = factor;
        g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
        const BtPrimitives *shape = &scene->shapes[BT_ROLE_LEVELS];
        g_assert_cmpint(shape->indices->len, >, 3000);
        for (guint first = 0; first < shape->indices->len; first += 3) {
            const float *n = bt_primitives_corner(shape, first)->normal;
            BtVector from, edge, normal = {n[0], n[1], n[2]};
            bt_scene_to_world(scene, bt_primitives_corner(shape, first)->position, from);
            bt_scene_to_world(scene, bt_primitives_corner(shape, first + 1)->position, edge);
            bt_subtract(edge, from, edge);
            bt_normalize(edge);
            bt_fixture_assert_near(bt_norm(normal), 1, 1e-5);
            g_assert_cmpfloat(fabs(bt_dot(edge, normal)), <, 0.2);
        }
    }
}

/* The outer sphere loses an octant by itself, and the inner one stays whole. */
static void test_cut(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("spheres", NULL);
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.show = BT_SHOW_UNDEFORMED;
    options.n_levels = 2;
    g_autoptr(BtScene) opened = bt_fixture_scene(result, &options);
    bt_fixture_assert_near(bt_fixture_measure(opened, BT_ROLE_LEVELS), 4 * G_PI * (0.875 + 0.64),
                           0.01);
    bt_fixture_assert_near(bt_fixture_measure(opened, BT_ROLE_SECTIONS), 3 * G_PI_2, 0.01);

    options.bulk = BT_BULK_SOLID;
    g_autoptr(BtScene) solid = bt_fixture_scene(result, &options);
    bt_fixture_assert_near(bt_fixture_measure(solid, BT_ROLE_BULK), 2 * G_PI * 1.64 + G_PI * 0.36,
                           0.01);

    options.cut.axis = BT_CUT_NONE;
    g_autoptr(BtScene) whole = bt_fixture_scene(result, &options);
    bt_fixture_assert_near(bt_fixture_measure(whole, BT_ROLE_BULK), 4 * G_PI * 1.64, 0.01);
    g_assert_cmpint(whole->shapes[BT_ROLE_RIMS].indices->len, ==, 0);
    g_assert_cmpint(whole->shapes[BT_ROLE_OUTLINE].indices->len, ==, 0);
}

static void test_wrinkles(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("sheared-sheets", NULL);
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.field = bt_field_find("tension_state");
    options.n_levels_apart = options.n_levels;
    options.show = BT_SHOW_UNDEFORMED;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    const BtPrimitives *strokes = &scene->shapes[BT_ROLE_STROKES];
    g_assert_cmpint(strokes->indices->len, >, 200);
    for (guint i = 0; i < strokes->indices->len; i += 2) {
        const float *from = bt_primitives_corner(strokes, i)->position;
        const float *to = bt_primitives_corner(strokes, i + 1)->position;
        bt_fixture_assert_near((to[1] - from[1]) / (to[0] - from[0]), 1, 0.15);
    }
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_RIMS),
                           4 * options.n_levels *
                               sqrt(bt_fixture_measure(scene, BT_ROLE_LEVELS) / options.n_levels),
                           0.07);
}

static void test_discrete_fibres(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("case5-prescribed", "levelset.discrete=3", NULL);
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.show = BT_SHOW_UNDEFORMED;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_LEVELS), G_PI_2 * (8 + 10 + 12), 1e-3);
}

static void test_far_from_the_origin(void) {
    g_autoptr(BtResult) result =
        bt_fixture_solve("power-line", "domain.left=1e8 - x", "domain.right=x - 1e8 - 325",
                         "bounds.xmin=1e8 - 10", "bounds.xmax=1e8 + 400", NULL);
    check_picked_level(result, 5);
}

static void test_chains(void) {
    g_autoptr(BtResult) open = bt_fixture_solve("case1", "mesh.layout=free", NULL);
    g_autoptr(GPtrArray) chains = bt_polylines_new(open->solution, (double[]){0}, 1);
    g_assert_cmpint(chains->len, ==, 1);
    const BtPolyline *arc = chains->pdata[0];
    g_assert_false(arc->is_closed);
    bt_fixture_assert_near(arc->length, 0.3 * 4 * asin(0.28 / 0.6), 1e-4);

    g_autoptr(BtResult) closed = bt_fixture_solve("rings", NULL);
    double c = closed->solution->problem->levelset.max;
    g_autoptr(GPtrArray) rings = bt_polylines_new(closed->solution, &c, 1);
    g_assert_cmpint(rings->len, ==, 1);
    g_assert_true(((BtPolyline *)rings->pdata[0])->is_closed);
}

static BtScene *preview(const char *name, double picked) {
    g_autofree char *path = g_strdup_printf("%s/%s.btrace", BT_TEST_PROBLEMS, name);
    g_autoptr(BtProblem) problem = bt_problem_new_from_file(path, NULL, NULL);
    g_autoptr(BtGeometry) geometry = bt_geometry_new(problem, NULL, NULL);
    BtSceneOptions options = bt_scene_options_default(problem);
    options.picked = picked;
    return bt_preview_new(problem, geometry, &options);
}

static int count_notes(const BtScene *scene, BtNoteKind kind, const char *text) {
    int count = 0;
    for (guint i = 0; i < scene->notes->len; i++) {
        const BtNote *note = &g_array_index(scene->notes, BtNote, i);
        count += note->kind == kind && (!text || strstr(note->text, text));
        if (note->kind == BT_NOTE_LOAD)
            g_assert_cmpfloat(note->direction[scene->dimension - 1], ==, -1);
    }
    return count;
}

static void test_preview(void) {
    g_autoptr(BtScene) flat = preview("case5", 10);
    bt_fixture_assert_near(bt_fixture_measure(flat, BT_ROLE_REST_BULK), G_PI / 4 * (144 - 64),
                           2e-3);
    bt_fixture_assert_near(bt_fixture_measure(flat, BT_ROLE_PICKED), G_PI_2 * 10, 2e-3);
    bt_fixture_assert_near(bt_fixture_measure(flat, BT_ROLE_SUPPORTS), 4, 2e-3);
    g_assert_cmpint(count_notes(flat, BT_NOTE_NAME, "base: clamped"), ==, 1);
    g_assert_cmpint(count_notes(flat, BT_NOTE_NAME, "tip"), ==, 1);
    g_assert_cmpint(count_notes(flat, BT_NOTE_LOAD, NULL), >, 3);

    g_autoptr(BtResult) result = bt_fixture_solve("case4", NULL);
    BtLevel level;
    g_assert_true(bt_level_evaluate(result->solution, 0.2, &level, NULL));
    g_autoptr(BtScene) solid = preview("case4", 0.2);
    bt_fixture_assert_near(bt_fixture_measure(solid, BT_ROLE_PICKED), level.undeformed_measure,
                           5e-3);

    g_autoptr(BtScene) invalid = preview("refused/extremum", NAN);
    g_assert_cmpint(count_notes(invalid, BT_NOTE_ALERT, "at c ="), >, 0);
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/scene/ropes", test_ropes);
    g_test_add_func("/scene/membranes", test_membranes);
    g_test_add_func("/scene/normals", test_normals);
    g_test_add_func("/scene/cut", test_cut);
    g_test_add_func("/scene/wrinkles", test_wrinkles);
    g_test_add_func("/scene/discrete-fibres", test_discrete_fibres);
    g_test_add_func("/scene/far-from-the-origin", test_far_from_the_origin);
    g_test_add_func("/scene/chains", test_chains);
    g_test_add_func("/scene/preview", test_preview);
    return g_test_run();
}
