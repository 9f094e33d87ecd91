/* What a scene shows of the mechanics: forces, supports, extremes, and the way it is staged. */
#include "core/results/peak.h"
#include "core/scene/playback.h"
#include "core/scene/preview.h"
#include "core/scene/result-notes.h"
#include "tests/render/fixture.h"
#include "tests/support/scratch.h"

static BtSceneOptions defaults_of(const BtResult *result) {
    return bt_scene_options_default(result->solution->problem);
}

/* Of the arrows of one kind, in full lengths. Returns their number. */
static int sum_arrows(const BtScene *scene, BtNoteKind kind, double sum[3]) {
    int count = 0;
    for (guint i = 0; i < scene->notes->len; i++) {
        const BtNote *note = &g_array_index(scene->notes, BtNote, i);
        for (int axis = 0; note->kind == kind && axis < 3; axis++)
            sum[axis] += note->direction[axis];
        count += note->kind == kind;
    }
    return count;
}

static void find_extent(const BtScene *scene, BtRole role, double lower[3], double upper[3]) {
    const BtPrimitives *shape = &scene->shapes[role];
    for (guint i = 0; i < shape->vertices->len; i++) {
        BtVector point;
        bt_scene_to_world(scene, bt_primitives_vertex(shape, i)->position, point);
        for (int axis = 0; axis < 3; axis++) {
            lower[axis] = i == 0 ? point[axis] : MIN(lower[axis], point[axis]);
            upper[axis] = i == 0 ? point[axis] : MAX(upper[axis], point[axis]);
        }
    }
}

/* The two reactions of a rope carry its weight. The arc at c = 0 has the radius 0.3. */
static void test_reactions_of_a_rope(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("case1", "solver.steps=2", NULL);
    BtSceneOptions options = defaults_of(result);
    options.picked = 0;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    double weight = 100 * 0.3 * 4 * asin(0.28 / 0.6), unit = scene->options.reaction_unit;
    BtVector sum = {0}, loads = {0};
    g_assert_cmpint(sum_arrows(scene, BT_NOTE_REACTION, sum), ==, 2);
    g_assert_cmpfloat_with_epsilon(unit * sum[0], 0, 5e-3 * weight);
    bt_fixture_assert_near(unit * sum[1], weight, 5e-3);
    int count = sum_arrows(scene, BT_NOTE_LOAD, loads);
    g_assert_cmpint(count, >=, 3);
    g_assert_cmpfloat(loads[1], ==, -count);

    /* An earlier step keeps the scale of the last. */
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    g_autoptr(BtScene) half =
        bt_scene_builder_build(builder, result->steps->pdata[0], &scene->options);
    BtVector half_sum = {0};
    sum_arrows(half, BT_NOTE_REACTION, half_sum);
    bt_fixture_assert_near(unit * half_sum[1], weight / 2, 1e-2);
}

/* A unit square from a file, whose left and right sides are one group. */
static void test_supports_of_a_mesh_file(void) {
    g_autofree char *path = bt_test_path("square.msh");
    g_assert_true(g_file_set_contents(
        path,
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 \"ends\"\n$EndPhysicalNames\n"
        "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
        "$Elements\n3\n1 1 2 1 1 4 1\n2 1 2 1 1 2 3\n3 3 2 2 1 1 2 3 4\n$EndElements\n",
        -1, NULL));
    g_autofree char *text = g_strdup_printf(
        "[problem]\ndimension = 2\n[levelset]\nphi = y\n[material]\nyoung = 1000\n[load]\n"
        "fy = -10\n[boundary ends]\nclamped = true\n[mesh]\nfile = %s\norder = 6\n",
        path);
    g_autoptr(BtProblem) problem = bt_problem_new_from_text(text, NULL, NULL);
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtResult) result =
        bt_solver_solve(solver, problem, &(BtSolveOptions){.threads = 1}, NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_SUPPORTS), 2, 1e-5);
    BtVector sum = {0};
    g_assert_cmpint(sum_arrows(scene, BT_NOTE_REACTION, sum), ==, 2 * scene->options.n_levels);
    bt_fixture_assert_near(scene->options.reaction_unit * sum[1], 10 * scene->options.n_levels,
                           0.01);
}

/* Hencky's unit discs: half of each is kept, with half of its support. Along the rim, the
 * reaction's upward part is weight * area / circumference. */
static void test_halved_discs(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("hencky", "load.fz=-8", NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    int count = scene->options.n_levels;
    g_assert_cmpfloat(scene->options.magnification, ==, 1);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_HELD_RIMS), count * G_PI, 5e-3);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_OFFCUT_RIMS), count * G_PI, 5e-3);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_SECTIONS), count * 2, 0.02);

    const BtPrimitives *arrows = &scene->shapes[BT_ROLE_REACTIONS];
    guint each = arrows->vertices->len / (2 * count);
    BtVector tail = {0}, along;
    for (guint i = 0; i < each / 3; i += 2)
        for (int axis = 0; axis < 3; axis++)
            tail[axis] += bt_primitives_vertex(arrows, i)->position[axis] * 6.0 / each;
    const float *tip = bt_primitives_vertex(arrows, each - 1)->position;
    bt_subtract((BtVector){tip[0], tip[1], tip[2]}, tail, along);
    bt_normalize(along);
    bt_fixture_assert_near(scene->options.reaction_unit * along[2], 8.0 / 2, 0.02);
}

static void test_small_displacement_is_magnified(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("hencky", NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    double shown = scene->options.magnification * result->summary.max_displacement;
    g_assert_cmpfloat(scene->options.magnification, ==, 20);
    BtVector lower = {0}, upper = {0};
    find_extent(scene, BT_ROLE_LEVELS, lower, upper);
    bt_fixture_assert_near(result->solution->problem->levelset.min - lower[2], shown, 0.01);
}

/* Cushions stay whole and sagging discs get a plane. In a whole ball, no member is a mere point.
 */
static void test_openings(void) {
    g_autoptr(BtResult) cushions =
        bt_fixture_solve("hencky", "load.fz=", "load.pressure=400", NULL);
    g_autoptr(BtScene) domed = bt_fixture_scene(cushions, NULL);
    g_assert_cmpint(domed->opening.kind, ==, BT_WHOLE);

    g_autoptr(BtResult) ball = bt_fixture_solve(
        "case3", "levelset.min=", "levelset.max=", "mesh.order=2", "mesh.size=0.7", NULL);
    g_autoptr(BtScene) sagging = bt_fixture_scene(ball, NULL);
    g_assert_cmpint(sagging->opening.kind, ==, BT_HALVED);
    bt_fixture_assert_near(bt_fixture_measure(sagging, BT_ROLE_HELD_RIMS), G_PI * (0.8 + 1 + 0.8),
                           0.02);
}

/* A soap film of tension 1 between threads of force 3. Each is an arc of radius 3 over a chord of
 * 2, so a corner is held with 2 * 3 * cos(45 degrees - asin(1/3)). */
static void test_points_and_cables(void) {
    g_autoptr(BtProblem) problem = bt_problem_new_from_text(
        "[problem]\ndimension = 3\n[domain]\nrim = max(|x|, |y|) < 1\n[levelset]\nphi = z\nmin = "
        "0\n"
        "max = 1\n[material]\nlaw = soap\nprestress = 1\n[boundary rim]\ncable_force = 3\n"
        "[point corners]\nat = rim\nclamped = true\n[mesh]\norder = 3\nsize = 0.7\n",
        NULL, NULL);
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtResult) result =
        bt_solver_solve(solver, problem, &(BtSolveOptions){.threads = 1}, NULL);
    BtSceneOptions options = defaults_of(result);
    options.n_levels = 1;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_CABLES), 4 * 6 * asin(1.0 / 3), 2e-3);
    bt_fixture_assert_near(scene->options.point_reaction_unit, 6 * cos(G_PI_4 - asin(1.0 / 3)),
                           0.02);
    const BtNote *label = &g_array_index(scene->notes, BtNote, 0);
    g_assert_cmpstr(label->text, ==, "cable: 3");

    /* The preview finds the same four corners from the expressions alone. */
    g_autoptr(BtScene) preview = bt_preview_new(problem, result->solution->geometry, &options);
    BtVector lower = {0}, upper = {0};
    find_extent(preview, BT_ROLE_POSTS, lower, upper);
    bt_fixture_assert_near(upper[0] - lower[0], 2, 0.03);
    g_assert_cmpint(preview->shapes[BT_ROLE_POSTS].indices->len, ==,
                    scene->shapes[BT_ROLE_POSTS].indices->len);
}

/* A pressure on the bulk's outer wall, of radius 12, pushes towards the centre. */
static void test_pressure_on_a_bulk(void) {
    g_autoptr(BtResult) result =
        bt_fixture_solve("case5", "bulk.fy=", "boundary.max.bulk_pressure=0.01", "mesh.order=2",
                         "mesh.size=2", NULL);
    BtSceneOptions options = defaults_of(result);
    options.magnification = 1;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    g_assert_cmpint(sum_arrows(scene, BT_NOTE_LOAD, (BtVector){0}), >, 8);
    for (guint i = 0; i < scene->notes->len; i++) {
        const BtNote *note = &g_array_index(scene->notes, BtNote, i);
        BtVector tip;
        bt_scene_to_world(scene, note->position, tip);
        bt_add_scaled(tip, 12, (BtVector){note->direction[0], note->direction[1]});
        g_assert_true(note->pushes);
        g_assert_cmpfloat(bt_norm(tip), <, 0.2);
    }
}

/* The whole disc of case 1 and the whole ellipsoid of case 4, of which the families take a part. */
static void test_whole_domain(void) {
    g_autoptr(BtResult) ropes = bt_fixture_solve("case1", NULL);
    g_autoptr(BtScene) flat = bt_fixture_scene(ropes, NULL);
    bt_fixture_assert_near(bt_fixture_measure(flat, BT_ROLE_DOMAIN), G_PI * 0.28 * 0.28, 2e-3);

    g_autoptr(BtResult) membranes = bt_fixture_solve("case4", NULL);
    BtSceneOptions options = defaults_of(membranes);
    g_autoptr(BtScene) solid = bt_fixture_scene(membranes, &options);
    BtVector lower = {0}, upper = {0}, radii = {0.9, 0.7, 0.8};
    find_extent(solid, BT_ROLE_DOMAIN, lower, upper);
    for (int axis = 0; axis < 3; axis++)
        bt_fixture_assert_near(upper[axis] - lower[axis], 2 * radii[axis], 5e-3);

    /* Side by side they are whole, as large as before, and each has its label. */
    options.arrangement = BT_SIDE_BY_SIDE;
    options.n_levels_apart = options.n_levels;
    g_autoptr(BtScene) apart = bt_fixture_scene(membranes, &options);
    options.arrangement = BT_TOGETHER;
    options.cut.axis = BT_CUT_NONE;
    g_autoptr(BtScene) uncut = bt_fixture_scene(membranes, &options);
    bt_fixture_assert_near(bt_fixture_measure(apart, BT_ROLE_LEVELS),
                           bt_fixture_measure(uncut, BT_ROLE_LEVELS), 1e-4);
    g_assert_cmpint(sum_arrows(apart, BT_NOTE_LABEL, (BtVector){0}), ==, options.n_levels);
}

/* Ropes at y = -0.3 and 0.3 touch the hole. Each is drawn whole and in two, and the seams between
 * the parts of the mesh are not drawn at all. */
static void test_split_values(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("holed-plate", "levelset.split=true", NULL);
    BtSceneOptions options = defaults_of(result);
    options.show = BT_SHOW_UNDEFORMED;
    options.n_levels = 5;
    g_autoptr(BtScene) scene = bt_fixture_scene(result, &options);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_LEVELS), 6 * 2 + 2 - 0.6, 2e-3);
    bt_fixture_assert_near(bt_fixture_measure(scene, BT_ROLE_REST_OUTLINE),
                           2 * (2 + 1.2) + G_PI * 0.6, 2e-3);
}

static BtScene *scene_with_bump(const char *load, double *peak) {
    g_autoptr(BtResult) result = bt_fixture_solve("power-line", load, NULL);
    BtSceneOptions options = defaults_of(result);
    options.n_levels = 2;
    BtScene *scene = bt_fixture_scene(result, &options);
    bt_scene_cover_family(scene, result);
    *peak = result->summary.max_von_mises;
    return scene;
}

/* The most loaded rope lies between the two that are drawn. */
static void test_peak(void) {
    double peak;
    g_autoptr(BtScene) near = scene_with_bump("load.fy=-6*(1 + y/10 + 0.5*sin(pi*y/10))", &peak);
    bt_fixture_assert_near(near->max, peak, 1e-3);
    g_assert_cmpint(sum_arrows(near, BT_NOTE_PEAK, (BtVector){0}), ==, 0);

    g_autoptr(BtScene) far = scene_with_bump("load.fy=-6*(1 + y/10 + 4*sin(pi*y/10))", &peak);
    g_assert_cmpfloat(far->max, <, 0.7 * peak);
    bt_fixture_assert_near(far->extremes[1], peak, 1e-3);
    g_assert_cmpint(sum_arrows(far, BT_NOTE_PEAK, (BtVector){0}), ==, 1);
}

/* What is near a singular point does not set the range, and the point is marked. */
static void test_singular_point(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("power-line", "load.fy=-6*(1 + y/10)", NULL);
    g_autoptr(BtScene) scene = bt_fixture_scene(result, NULL);
    double before = scene->max;
    for (int end = 0; end < 2; end++) {
        BtSingularPoint point = {
            BT_SINGULAR_CORNER, {325 * end, 10}, g_array_new(false, false, sizeof(BtVector)), 100};
        g_array_append_vals(point.edge, point.place, 1);
        g_array_append_vals(point.edge, point.place, 1);
        g_array_append_val(result->singular_points, point);
    }
    bt_scene_cover_family(scene, result);
    g_assert_cmpfloat(scene->max, <, before);
    g_assert_true(isinf(scene->extremes[1]));
    g_assert_cmpint(sum_arrows(scene, BT_NOTE_PEAK, (BtVector){0}), ==, 2);
}

/* A taut string sags as the cube root of its load: by half under an eighth of it. */
static void test_playback(void) {
    g_autoptr(BtResult) result = bt_fixture_solve("power-line", "solver.steps=4", NULL);
    double full = bt_solution_max_displacement(result->solution), last = 0;
    for (int frame = 0; frame <= 20; frame++) {
        g_autoptr(BtSolution) shown = bt_playback_at(result->steps, frame / 20.0);
        double share = bt_solution_max_displacement(shown) / full;
        g_assert_cmpfloat(share, >=, last);
        g_assert_cmpfloat(share - last, <, 0.06);
        g_assert_cmpfloat_with_epsilon(shown->load_factor, pow(share, 3), 0.02);
        g_assert_true((frame == 20) == (shown == result->solution));
        last = share;
    }
    g_assert_cmpfloat_with_epsilon(
        bt_playback_time(result->steps, bt_playback_place(result->steps, 0.3)), 0.3, 1e-12);
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/staging/reactions-of-a-rope", test_reactions_of_a_rope);
    g_test_add_func("/staging/mesh-file", test_supports_of_a_mesh_file);
    g_test_add_func("/staging/halved-discs", test_halved_discs);
    g_test_add_func("/staging/magnified", test_small_displacement_is_magnified);
    g_test_add_func("/staging/openings", test_openings);
    g_test_add_func("/staging/points-and-cables", test_points_and_cables);
    g_test_add_func("/staging/pressure-on-a-bulk", test_pressure_on_a_bulk);
    g_test_add_func("/staging/whole-domain", test_whole_domain);
    g_test_add_func("/staging/split-values", test_split_values);
    g_test_add_func("/staging/peak", test_peak);
    g_test_add_func("/staging/singular-point", test_singular_point);
    g_test_add_func("/staging/playback", test_playback);
    return g_test_run();
}
