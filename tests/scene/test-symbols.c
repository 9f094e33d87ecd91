/* What keeps a picture from misleading: its range, its arrows, its layout and its signs. */
#include "core/scene/preview.h"
#include "core/scene/result-notes.h"
#include "core/scene/spacing.h"
#include "core/scene/wrinkles.h"
#include "tests/render/fixture.h"
#include "tests/support/scratch.h"

#define COARSE "mesh.order=3", "mesh.size=0.7"

static int count_notes(const BtScene *scene, BtNoteKind kind) {
    int count = 0;
    for (guint i = 0; i < scene->notes->len; i++)
        count += g_array_index(scene->notes, BtNote, i).kind == kind;
    return count;
}

static bool has(const BtScene *scene, BtRole role) {
    return scene->shapes[role].indices->len > 0;
}

/* The stress in the corners of a sail is many times that of the rest, on a few pixels. */
static void test_unseen_peak(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("sail-snow", "mesh.order=6", "mesh.size=1", NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    bt_scene_cover_family(scene, result);
    const BtPrimitives *sails = &scene->shapes[BT_ROLE_LEVELS];
    double area = 0, dark = 0, beyond = 0;
    for (guint first = 0; first < sails->indices->len; first += 3) {
        double value = bt_primitives_corner(sails, first)->value;
        double measure = bt_primitives_rest_measure(sails, first);
        area += measure;
        dark += value < scene->min + 0.1 * (scene->max - scene->min) ? measure : 0;
        beyond += value > scene->max ? measure : 0;
    }
    g_assert_cmpfloat(dark, <, 0.5 * area);
    g_assert_cmpfloat(beyond, <, 0.02 * area);
    g_assert_cmpfloat(scene->extremes[1], >, 1.5 * scene->max);
    g_assert_cmpint(count_notes(scene, BT_NOTE_PEAK), >=, 1);
}

/* Ropes that are only shifted, and ropes whose roller is pulled along its free direction. */
static void test_negligible_reactions(void) {
    g_autoptr(BtResult) shifted = bt_fixture_solve(
        "power-line",
        "load.fy=", "boundary.left.clamped=", "boundary.right.clamped=", "boundary.left.ux=0.1",
        "boundary.right.ux=0.1 + 1e-13", "boundary.left.uy=0", "boundary.right.uy=0",
        "material.wrinkling=false", "mesh.order=2", "mesh.size=100", NULL);
    g_autoptr(BtScene) idle = bt_fixture_scene(shifted, NULL);
    g_assert_cmpint(count_notes(idle, BT_NOTE_REACTION), ==, 0);

    g_autoptr(BtResult) pulled = bt_fixture_solve(
        "power-line", "load.fy=-1e-9",
        "boundary.left.clamped=", "boundary.right.clamped=", "boundary.left.tx=-1000",
        "boundary.right.tx=1000", "boundary.left.uy=0", "boundary.right.uy=0", "mesh.order=2",
        "mesh.size=100", NULL);
    g_autoptr(BtScene) rolling = bt_fixture_scene(pulled, NULL);
    g_assert_cmpint(count_notes(rolling, BT_NOTE_LOAD), >, 0);
    g_assert_cmpint(count_notes(rolling, BT_NOTE_REACTION), ==, 0);
    g_assert_true(has(rolling, BT_ROLE_ROLLERS));
}

static void test_rollers(void) {
    g_autoptr(BtResult) clamped = bt_fixture_solve("hencky", COARSE, NULL);
    g_autoptr(BtScene) rods = bt_fixture_scene(clamped, NULL);
    g_assert_true(has(rods, BT_ROLE_HELD_RIMS) && !has(rods, BT_ROLE_ROLLERS));
    g_autoptr(BtResult) sliding = bt_fixture_solve("airbag", COARSE, NULL);
    g_autoptr(BtScene) beads = bt_fixture_scene(sliding, NULL);
    g_assert_true(!has(beads, BT_ROLE_HELD_RIMS) && has(beads, BT_ROLE_ROLLERS));
}

/* Inflated discs that are stacked closely stand side by side, unless the user says otherwise. */
static void test_hidden_members(void) {
    g_autoptr(BtResult) close =
        bt_fixture_solve("hencky", "load.fz=", "load.pressure=20", COARSE, NULL);
    g_autoptr(BtScene) apart = bt_fixture_scene(close, NULL);
    g_assert_cmpint(apart->options.arrangement, ==, BT_SIDE_BY_SIDE);
    g_assert_cmpint(count_notes(apart, BT_NOTE_LABEL), ==, 4);
    BtSceneOptions options = bt_scene_options_default(close->solution->problem);
    options.arrangement = BT_TOGETHER;
    g_autoptr(BtScene) together = bt_fixture_scene(close, &options);
    g_assert_cmpint(count_notes(together, BT_NOTE_LABEL), ==, 0);

    g_autoptr(BtResult) far =
        bt_fixture_solve("hencky", "load.fz=", "load.pressure=20", "levelset.max=3", COARSE, NULL);
    g_autoptr(BtScene) stack = bt_fixture_scene(far, NULL);
    g_assert_cmpint(stack->options.arrangement, ==, BT_TOGETHER);
    g_assert_cmpint(stack->opening.kind, ==, BT_WHOLE);
}

/* Ropes whose c is their prestress lie 280 apart in the bulk. They are drawn between the same two
 * nails, each with its c and its own sag, which is w L^2 / (8 c) for the tautest. */
static void test_in_place(void) {
    g_autoptr(BtResult) result = bt_fixture_solve(
        "power-line", "domain.right=x - 2", "levelset.min=20", "levelset.max=300",
        "material.thickness=1", "material.young=1", "material.prestress=phi", "load.fy=-6", NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    g_assert_cmpint(scene->options.arrangement, ==, BT_IN_PLACE);
    g_assert_cmpfloat(scene->options.magnification, ==, 1);
    bt_fixture_assert_near(scene->unit, 1, 1e-6);
    g_assert_cmpint(count_notes(scene, BT_NOTE_MEMBER), ==, 5);
    for (guint i = 0; i < scene->notes->len; i++) {
        const BtNote *note = &g_array_index(scene->notes, BtNote, i);
        BtVector point;
        bt_scene_to_world(scene, note->position, point);
        if (note->kind == BT_NOTE_MEMBER)
            bt_fixture_assert_near(point[1], -3 / g_ascii_strtod(note->text + 4, NULL), 0.01);
    }
    g_assert_true(has(scene, BT_ROLE_HATCHING));

    /* One at a time, it stays there. */
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.picked = 100;
    g_autoptr(BtScene) one = bt_fixture_scene(result, &options);
    const BtPrimitives *rest = &one->shapes[BT_ROLE_REST_PICKED];
    g_assert_cmpint(rest->vertices->len, >, 10);
    for (guint i = 0; i < rest->vertices->len; i++)
        g_assert_cmpfloat_with_epsilon(bt_primitives_vertex(rest, i)->position[1], 0, 1e-6);
}

/* It stays at its own height, with a sign for each support. A family's names say what c is. */
static void test_one_member(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("power-line", "levelset.value=7", NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_REST_LEVELS), 325, 1e-5);
    BtVector point;
    bt_scene_to_world(scene, bt_primitives_vertex(&scene->shapes[BT_ROLE_REST_LEVELS], 0)->position,
                      point);
    bt_fixture_assert_near(point[1], 7, 1e-5);
    g_assert_cmpint(scene->shapes[BT_ROLE_SUPPORTS].indices->len, ==, 4);
    g_assert_cmpint(count_notes(scene, BT_NOTE_MEMBER), ==, 0);

    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    g_autoptr(BtScene) preview =
        bt_preview_new(result->solution->problem, result->solution->geometry, &options);
    bt_fixture_assert_near(bt_fixture_measure(preview, BT_ROLE_SUPPORTS),
                           bt_fixture_measure(scene, BT_ROLE_SUPPORTS), 0.01);

    g_autoptr(BtResult) named = bt_fixture_solve("power-line", "levelset.name=height", NULL);
    g_autoptr(BtScene) family = bt_fixture_scene(named, NULL);
    g_autofree char *name = bt_scene_name_member(family, 10.0 / 3);
    g_assert_cmpstr(name, ==, "height = 3.33");
}

/* Every tube loses the same half. A cloth between two walls keeps its four corners. */
static void test_cuts(void) {
    g_autoptr(BtResult) tubes =
        bt_fixture_solve("spheres", "levelset.phi=hypot(x, y)", "domain.ends=|z| < 1",
                         "boundary.ends.clamped=true", "load.pressure=20", COARSE, NULL);
    BtSceneOptions options = bt_scene_options_default(tubes->solution->problem);
    options.show = BT_SHOW_UNDEFORMED;
    g_autoptr(BtScene) halves = bt_fixture_scene(tubes, &options);
    bt_fixture_assert_near(bt_fixture_measure(halves, BT_ROLE_LEVELS), 2 * G_PI * 2.7, 5e-3);

    g_autoptr(BtResult) cloth =
        bt_fixture_solve("hencky", "domain.rim=|x| < 1", "domain.hems=|y| < 0.5", "levelset.max=3",
                         "load.fz=-8", COARSE, NULL);
    g_autoptr(BtScene) whole = bt_fixture_scene(cloth, &options);
    bt_fixture_assert_near(bt_fixture_measure(whole, BT_ROLE_LEVELS), 3 * 2, 1e-3);
}

/* Straight ropes are magnified as membranes are; a catenary keeps its shape. */
static void test_magnified_ropes(void) {
    g_autoptr(BtResult) taut = bt_fixture_solve("power-line", "material.prestress=3e8", NULL);
    g_autoptr(BtScene) magnified = bt_fixture_scene(taut, NULL);
    double shown = magnified->options.magnification * taut->summary.max_displacement / 325;
    g_assert_true(shown > 0.03 && shown <= 0.081);
    g_autoptr(BtResult) chains = bt_fixture_solve("case1", "material.young=1e7", NULL);
    g_autoptr(BtScene) true_size = bt_fixture_scene(chains, NULL);
    g_assert_cmpfloat(true_size->options.magnification, ==, 1);
}

/* The water's surface is level, at the height that the pressure names. */
static void test_water(void) {
    g_autoptr(BtResult) result =
        bt_fixture_solve("power-line", "load.fy=", "load.pressure=-0.5*max(2 - uy, 0)", NULL);
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.n_levels = 1;
    options.magnification = 1;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    const BtPrimitives *water = &scene->shapes[BT_ROLE_WATER];
    g_assert_cmpint(water->vertices->len, >, 100);
    for (guint i = 2; i < water->vertices->len; i += 4) {
        BtVector point;
        bt_scene_to_world(scene, bt_primitives_vertex(water, i)->position, point);
        g_assert_cmpfloat_with_epsilon(point[1], 5 + 2, 1e-3);
    }
    g_autoptr(BtResult) bedded =
        bt_fixture_solve("power-line", "load.pressure=-0.5*min(uy, 0)", NULL);
    g_autoptr(BtScene) dry = bt_fixture_scene(bedded, NULL);
    g_assert_false(has(dry, BT_ROLE_WATER));
}

static void test_yarns(void) {
    g_autoptr(BtResult) result = bt_fixture_solve(
        "hencky", "material.law=fabric", "material.young_fill=500", "material.shear=50",
        "material.warp_x=2", "material.warp_y=1", "material.warp_z=7", COARSE, NULL);
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.show = BT_SHOW_UNDEFORMED;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    for (int k = 0; k < 2; k++) {
        const BtPrimitives *yarns = &scene->shapes[k ? BT_ROLE_FILL_YARNS : BT_ROLE_WARP_YARNS];
        g_assert_cmpint(yarns->indices->len, >, 500);
        for (guint i = 0; i < yarns->indices->len; i += 2) {
            const float *from = bt_primitives_corner(yarns, i)->position;
            const float *to = bt_primitives_corner(yarns, i + 1)->position;
            g_assert_cmpfloat_with_epsilon(to[1] - from[1], (k ? -2 : 0.5) * (to[0] - from[0]),
                                           1e-5);
        }
    }
}

static BtScene *flat_disc(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("hencky", COARSE, NULL);
    BtSceneOptions options = bt_scene_options_default(result->solution->problem);
    options.n_levels = 1;
    options.cut.axis = BT_CUT_NONE;
    return bt_fixture_scene(result, &options);
}

/* The unit disc has the radius 0.705 in the scene, and holds 21 points of a lattice of 0.3. */
static void test_even_places(void) {
    g_autoptr(BtScene) scene = flat_disc();
    g_autoptr(GArray) spots = bt_primitives_spread(&scene->shapes[BT_ROLE_LEVELS], NULL, 0.3);
    g_assert_cmpint(spots->len, ==, 21);
    for (guint i = 0; i < spots->len; i++)
        for (int axis = 0; axis < 2; axis++)
            g_assert_cmpfloat_with_epsilon(
                remainder(g_array_index(spots, BtSceneVertex, i).rest[axis], 0.3), 0, 2e-3);
}

/* Wrinkles on one half, with a frayed border and either sign, fade out evenly. */
static void test_soft_wrinkles(void) {
    g_autoptr(BtScene) scene = flat_disc();
    BtPrimitives *disc = &scene->shapes[BT_ROLE_LEVELS];
    for (guint i = 0; i < disc->vertices->len; i++) {
        BtSceneVertex *vertex = bt_primitives_vertex(disc, i);
        bool is_wrinkled = vertex->rest[0] > 0.04 * sin(90.0 * vertex->rest[1]);
        bt_to_floats((BtVector){0, is_wrinkled * (i % 2 ? 1 : -1)}, vertex->along);
    }
    bt_primitives_soften_wrinkles(disc);
    for (guint i = 0; i < disc->vertices->len; i++) {
        const BtSceneVertex *vertex = bt_primitives_vertex(disc, i);
        double depth = vertex->along[1] * vertex->along[1], x = vertex->rest[0];
        if (fabsf(vertex->rest[1]) < 0.55)
            g_assert_cmpfloat_with_epsilon(depth, CLAMP(0.5 + x / 0.19, 0, 1), 0.2);
    }
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/symbols/unseen-peak", test_unseen_peak);
    g_test_add_func("/symbols/negligible-reactions", test_negligible_reactions);
    g_test_add_func("/symbols/rollers", test_rollers);
    g_test_add_func("/symbols/hidden-members", test_hidden_members);
    g_test_add_func("/symbols/in-place", test_in_place);
    g_test_add_func("/symbols/one-member", test_one_member);
    g_test_add_func("/symbols/cuts", test_cuts);
    g_test_add_func("/symbols/magnified-ropes", test_magnified_ropes);
    g_test_add_func("/symbols/water", test_water);
    g_test_add_func("/symbols/yarns", test_yarns);
    g_test_add_func("/symbols/even-places", test_even_places);
    g_test_add_func("/symbols/soft-wrinkles", test_soft_wrinkles);
    return g_test_run();
}
