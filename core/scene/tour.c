#include "core/scene/tour.h"

#include "core/element/quadrature.h"
#include "core/fem/frame.h"
#include "core/results/level.h"
#include "core/results/solution.h"
#include "core/scene/arrows.h"
#include "core/scene/sampling.h"
#include "core/scene/spacing.h"
#include "core/scene/staging.h"

/* In units of the scene: between the bulk and the lifted member, from either to its name, from an
 * arrow's tip to its letter, and between arrows. */
static const double LIFT_GAP = 0.22, NAME_GAP = 0.12, LETTER_GAP = 0.07, ARROW_SPACING = 0.42;

int bt_tour_levels(BtTourStop stop, int usual) {
    if (stop == BT_TOUR_NONE || stop == BT_TOUR_NORMALS)
        return usual;
    return stop == BT_TOUR_CO_AREA ? 2 : stop == BT_TOUR_MESH ? 7 : MAX(usual, 7);
}

const char *bt_tour_member_name(const BtProblem *problem) {
    static const char *const names[][2] = {{"rope", "fibre"}, {"membrane", "sheet"}};
    return names[problem->dimension == 3][bt_problem_has_bulk(problem)];
}

/* The two sides of the co-area formula, for the undeformed length or area of the members and a
 * weight c^power:
 *
 *     the integral over c of c^power |level set c|
 *         =  the integral over the bulk of phi^power |grad phi|
 */

/* The c in the middle of band `index`, of `count` equal ones. */
static double co_area_level(const BtMesh *mesh, int index, int count) {
    double min, max;
    bt_mesh_phi_range(mesh, &min, &max);
    return min + (max - min) * (index + 0.5) / count;
}

/* The left side by the midpoint rule: each of `count` level sets stands for its band. */
static double co_area_sum(const BtSolution *solution, int count, int power) {
    double min, max, sum = 0;
    bt_solution_level_range(solution, &min, &max);
    for (int i = 0; i < count; i++) {
        BtLevel level;
        if (bt_level_evaluate(solution, co_area_level(solution->mesh, i, count), &level, NULL))
            sum += pow(level.c, power) * level.undeformed_measure * (max - min) / count;
    }
    return sum;
}

/* The right side, by Gauss's rule in the elements. It looks for no level set. */
static double co_area_integral(const BtMesh *mesh, int power) {
    g_autoptr(BtQuadrature) rule = NULL;
    double integral = 0;
    for (int element = 0; element < mesh->n_elements; element++) {
        BtCell cell = mesh->elements[element].cell;
        if (!rule || cell != mesh->elements[element - 1].cell) {
            g_clear_pointer(&rule, bt_quadrature_free);
            rule = bt_quadrature_new(cell, CLAMP(mesh->order + 1, 3, 7));
        }
        for (int q = 0; q < rule->n_points; q++) {
            BtJet jet;
            BtFrame frame;
            bt_jet_evaluate(mesh, NULL, element, rule->points[q], &jet);
            bt_frame_from_jet(&jet, mesh->dimension, cell, BT_OVER_LEVEL_SETS, &frame);
            if (isfinite(frame.weight))
                integral += rule->weights[q] * pow(jet.value.phi, power) * frame.weight;
        }
    }
    return integral;
}

/* 0; or 2 where the measure is linear in c, so that without a weight one level set would be exact
 * and there would be nothing to see. */
static int co_area_power(const BtSolution *solution) {
    double one = co_area_sum(solution, 1, 0), two = co_area_sum(solution, 2, 0);
    return fabs(one - two) < 1e-4 * two ? 2 : 0;
}

/* Where the interval is split, its middle is often the very level set that is unlike the rest. */
static double choose_level(const BtSolution *solution, const BtSceneOptions *options) {
    const BtGeometry *geometry = solution->geometry;
    if (!isnan(options->picked))
        return options->picked;
    if (!geometry || geometry->n_valid_intervals < 2 || bt_problem_has_bulk(solution->problem))
        return co_area_level(solution->mesh, 0, 1);
    BtInterval part = geometry->valid_intervals[geometry->n_valid_intervals / 2];
    return (part.min + part.max) / 2;
}

/* A stop decides what is shown, and leaves the user the member, the cut and the scale. */
static BtSceneOptions stage(const BtSolution *solution, const BtSceneOptions *chosen) {
    BtSceneOptions options = *chosen;
    if (options.is_settled)
        return options;
    bool is_solved = options.tour == BT_TOUR_SOLUTION;
    bool is_open = options.tour == BT_TOUR_NORMALS || options.tour == BT_TOUR_CO_AREA;
    options.field = bt_field_find(is_solved ? "displacement_norm" : "phi");
    options.picked = options.tour == BT_TOUR_CO_AREA ? NAN : choose_level(solution, chosen);
    options.show = is_solved ? BT_SHOW_DEFORMED : BT_SHOW_UNDEFORMED;
    options.bulk = is_open ? BT_BULK_TRANSLUCENT : BT_BULK_SOLID;
    options.arrangement = BT_TOGETHER;
    options.mesh = options.tour == BT_TOUR_MESH;
    options.domain = options.forces = options.directions = false;
    return bt_staging_settle(solution, options);
}

static void clear_shape(BtScene *scene, BtRole role) {
    bt_primitives_clear(&scene->shapes[role]);
    scene->shapes[role] = bt_primitives_make();
}

static void add_label(BtScene *scene, const double place[3], const char *text) {
    BtVector point;
    bt_offset(scene->origin, scene->unit, place, point);
    bt_scene_add_note(scene, BT_NOTE_LABEL, point, NULL, text);
}

/* The extent of a shape along the camera's axes, in units of the scene. */
static void measure(const BtPrimitives *shape, BtVector axes[3], double lower[3], double upper[3]) {
    for (guint i = 0; i < shape->vertices->len; i++) {
        BtVector position;
        bt_from_floats(bt_primitives_vertex(shape, i)->position, position);
        for (int axis = 0; axis < 3; axis++) {
            double along = bt_dot(axes[axis], position);
            lower[axis] = i == 0 ? along : MIN(lower[axis], along);
            upper[axis] = i == 0 ? along : MAX(upper[axis], along);
        }
    }
}

static void add_name(BtScene *scene, BtVector axes[3], double middle, double bottom,
                     const char *name) {
    BtVector place = {0};
    bt_add_scaled(place, middle, axes[0]);
    bt_add_scaled(place, bottom - NAME_GAP, axes[1]);
    add_label(scene, place, name);
}

/* Moves the lifted shapes to the right of the bulk, or below a long one, and names the two. */
static void set_aside(BtScene *scene, const char *bulk_name, const char *member_name) {
    BtVector axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, shift = {0};
    BtVector lower[2] = {{0}}, upper[2] = {{0}};
    if (scene->dimension == 3)
        bt_opening_view_axes(&scene->opening, axes);
    measure(&scene->shapes[BT_ROLE_BULK], axes, lower[0], upper[0]);
    measure(&scene->shapes[BT_ROLE_LIFTED], axes, lower[1], upper[1]);
    bool is_below = upper[0][0] - lower[0][0] > 2.5 * (upper[0][1] - lower[0][1]);
    double right = is_below ? 0 : upper[0][0] + LIFT_GAP - lower[1][0];
    double up = is_below ? lower[0][1] - NAME_GAP - LIFT_GAP - upper[1][1] : 0;
    bt_add_scaled(shift, right, axes[0]);
    bt_add_scaled(shift, up, axes[1]);
    for (BtRole role = BT_ROLE_LIFTED; role <= BT_ROLE_LIFTED_NODES; role++)
        for (guint i = 0; i < scene->shapes[role].vertices->len; i++)
            for (int axis = 0; axis < 3; axis++)
                bt_primitives_vertex(&scene->shapes[role], i)->position[axis] += (float)shift[axis];
    double bottom = MIN(lower[0][1], lower[1][1] + up);
    add_name(scene, axes, (lower[0][0] + upper[0][0]) / 2, is_below ? lower[0][1] : bottom,
             bulk_name);
    add_name(scene, axes, (lower[1][0] + upper[1][0]) / 2 + right, bottom, member_name);
}

/* A copy of the picked member, whole and alone. */
static void lift_member(BtScene *scene, BtSceneBuilder *builder, BtSolution *solution) {
    BtSceneOptions options = scene->options;
    options.n_levels = 0;
    options.bulk = BT_BULK_HIDDEN;
    options.mesh = false;
    options.cut.axis = BT_CUT_NONE;
    g_autoptr(BtScene) alone = bt_scene_builder_build(builder, solution, &options);
    bt_scene_append_from(scene, &scene->shapes[BT_ROLE_LIFTED], alone, BT_ROLE_PICKED);
    bt_scene_append_from(scene, &scene->shapes[BT_ROLE_LIFTED_EDGES], alone, BT_ROLE_PICKED_RIMS);
}

static BtPatch *sample_level(const BtScene *scene, const BtMesh *mesh, double c) {
    BtSceneOptions options = scene->options;
    options.n_levels = MAX(options.n_levels, 3);
    BtPatch *patch = bt_patch_new(mesh->dimension);
    bt_patch_add_contour(patch, mesh, c, bt_sampling_subdivisions(mesh, &options), BT_ON_LEVEL);
    return patch;
}

/* A patch's samples are shared only within an element, so its borders are those of the elements. */
static void lift_meshed_member(BtScene *scene, const BtMesh *mesh) {
    g_autoptr(BtPatch) member = sample_level(scene, mesh, scene->options.picked);
    bt_scene_append_at_rest(scene, &scene->shapes[BT_ROLE_LIFTED], mesh, member);
    scene->shapes[BT_ROLE_LIFTED].coloured = true;
    g_autofree int *uses = g_new0(int, member->samples->len + 1);
    for (guint i = 0; i < member->indices->len; i++)
        uses[g_array_index(member->indices, int, i)]++;
    g_autoptr(BtPatch) borders = mesh->dimension == 3 ? bt_patch_borders(member) : bt_patch_new(2);
    for (guint i = 0; i < member->samples->len; i++) {
        const BtPatchSample *sample = bt_patch_sample(member, i);
        if (mesh->dimension == 2 && uses[i] == 1)
            bt_patch_add_segment(borders, sample, sample);
    }
    BtRole role = mesh->dimension == 3 ? BT_ROLE_LIFTED_EDGES : BT_ROLE_LIFTED_NODES;
    bt_scene_append_at_rest(scene, &scene->shapes[role], mesh, borders);
}

/* The bulk turns plain, so that its edges show, and the level sets on it take its colours. */
static void colour_level_lines(BtScene *scene, const BtMesh *mesh) {
    static const BtRole lines[] = {BT_ROLE_LEVELS, BT_ROLE_RIMS, BT_ROLE_SECTIONS,
                                   BT_ROLE_PICKED_RIMS, BT_ROLE_PICKED_SECTIONS};
    scene->shapes[BT_ROLE_BULK].coloured = false;
    for (size_t k = 0; k < G_N_ELEMENTS(lines); k++) {
        BtPrimitives *line = &scene->shapes[lines[k]];
        line->coloured = true;
        for (guint i = 0; i < line->vertices->len; i++) {
            BtSceneVertex *vertex = bt_primitives_vertex(line, i);
            vertex->value = bt_mesh_phi(mesh, vertex->source.element, vertex->source.xi);
        }
    }
}

static BtScene *build_meshes(BtSceneBuilder *builder, BtSolution *solution,
                             const BtSceneOptions *options, const BtTourMeshing *meshing) {
    BtGeometry *geometry = solution->geometry;
    BtMesh *bulk = geometry ? bt_scene_builder_mesh(builder, geometry, meshing->of_bulk) : NULL;
    bulk = bulk ? bulk : solution->mesh;
    g_autoptr(BtSolution) rest =
        bt_solution_new(solution->problem, bulk, g_new0(BtVector, bulk->n_nodes), 0);
    BtScene *scene = bt_scene_builder_build(builder, rest, options);
    colour_level_lines(scene, bulk);
    g_autoptr(BtMesh) layer = geometry ? meshing->of_member(geometry, scene->options.picked) : NULL;
    lift_meshed_member(scene, layer ? layer : solution->mesh);
    scene->tour.bulk_elements = bulk->n_elements;
    scene->tour.is_unaligned = !bt_mesh_element_is_layer(bulk, 0);
    set_aside(scene, "one mesh for all c",
              layer ? "a classical mesh for one c" : "its trace on one c");
    return scene;
}

static void add_vector(BtScene *scene, BtRole role, const float tail[3], const double direction[3],
                       const char *letter) {
    float tip[3];
    BtVector place;
    if (!(fabs(bt_norm(direction) - 1) < 0.1))
        return;
    bt_scene_add_unit_vector(scene, role, tail, direction, tip);
    bt_from_floats(tip, place);
    bt_add_scaled(place, LETTER_GAP, direction);
    if (letter)
        add_label(scene, place, letter);
}

/* The spot that is farthest to the right, whose arrows have room for their letters. */
static guint find_rightmost(const BtScene *scene, const GArray *spots) {
    BtVector axes[3] = {{1, 0, 0}}, rest;
    if (scene->dimension == 3)
        bt_opening_view_axes(&scene->opening, axes);
    guint rightmost = 0;
    double best = -INFINITY;
    for (guint i = 0; i < spots->len; i++) {
        bt_from_floats(g_array_index(spots, BtSceneVertex, i).rest, rest);
        rightmost = bt_dot(rest, axes[0]) > best ? i : rightmost;
        best = fmax(best, bt_dot(rest, axes[0]));
    }
    return rightmost;
}

/* N, M and Q where the member meets the walls. Returns whether it does. */
static bool add_wall_vectors(BtScene *scene, const BtMesh *mesh, const BtPatch *member) {
    g_autoptr(BtSkin) skin = bt_skin_new(mesh);
    g_autoptr(BtPatch) all = bt_skin_find_contacts(skin, member), contacts = bt_patch_new(2);
    for (guint i = 0; i < all->samples->len; i += 2)
        if (scene->problem->mesh.file ||
            bt_patch_sample(all, i)->boundary < BT_BOUNDARY_FIRST_WALL + scene->problem->n_walls)
            bt_patch_add_segment(contacts, bt_patch_sample(all, i), bt_patch_sample(all, i + 1));
    bt_cutter_cut(&(BtCutter){&scene->opening, mesh, 0.5}, contacts, NULL);
    g_auto(BtPrimitives) line = bt_primitives_make();
    bt_scene_append_at_rest(scene, &line, mesh, contacts);
    g_autoptr(GArray) indices = g_array_new(false, false, sizeof(guint));
    g_autoptr(GArray) spots =
        bt_primitives_space_out(&line, scene->dimension == 3 ? 1.5 * ARROW_SPACING : 0.01, indices);
    guint lettered = find_rightmost(scene, spots);
    for (guint i = 0; i < spots->len; i++) {
        const BtSceneVertex *spot = &g_array_index(spots, BtSceneVertex, i);
        BtPatchSample sample = *bt_patch_sample(contacts, g_array_index(indices, guint, i));
        BtVector point, wall, conormal, normal;
        bt_from_floats(spot->normal, wall);
        bt_patch_sample_conormal(&sample, mesh, point, conormal);
        sample.on = BT_ON_LEVEL;
        bt_patch_sample_at_rest(&sample, mesh, point, normal);
        /* Where the wall is square to the member, M is Q. */
        bool is_square = bt_dot(wall, conormal) > 0.9999, is_lettered = i == lettered;
        add_vector(scene, BT_ROLE_NORMALS, spot->position, normal, is_lettered ? "N" : NULL);
        add_vector(scene, BT_ROLE_CONORMALS, spot->position, conormal,
                   !is_lettered ? NULL
                   : is_square  ? "Q = M"
                                : "Q");
        if (!is_square)
            add_vector(scene, BT_ROLE_WALL_NORMALS, spot->position, wall, is_lettered ? "M" : NULL);
    }
    return spots->len > 0;
}

static void add_vectors(BtScene *scene, const BtMesh *mesh) {
    g_autoptr(BtPatch) member = sample_level(scene, mesh, scene->options.picked);
    bool has_ends = add_wall_vectors(scene, mesh, member);
    const BtPrimitives *shown = &scene->shapes[BT_ROLE_PICKED];
    g_autoptr(GArray) spots = scene->dimension == 3
                                  ? bt_primitives_spread(shown, NULL, ARROW_SPACING)
                                  : bt_primitives_space_out(shown, ARROW_SPACING / 2, NULL);
    guint lettered = has_ends ? G_MAXUINT : find_rightmost(scene, spots);
    for (guint i = 0; i < spots->len; i++) {
        const BtSceneVertex *spot = &g_array_index(spots, BtSceneVertex, i);
        BtVector normal;
        bt_from_floats(spot->normal, normal);
        add_vector(scene, BT_ROLE_NORMALS, spot->position, normal, i == lettered ? "N" : NULL);
    }
}

static BtScene *build_co_area(BtSceneBuilder *builder, BtSolution *solution, BtSceneOptions options,
                              int n_levels) {
    const BtMesh *mesh = solution->mesh;
    int count = MAX(n_levels, 1);
    options.n_levels = 0;
    BtScene *scene = bt_scene_builder_build(builder, solution, &options);
    scene->options.n_levels = count;
    scene->first = co_area_level(mesh, 0, count);
    scene->last = co_area_level(mesh, count - 1, count);
    g_autoptr(BtSkin) skin = bt_skin_new(mesh);
    for (int i = 0; i < count; i++) {
        BtCutter cutter = {&scene->opening, mesh, (i + 0.5) / count};
        g_autoptr(BtPatch) member = sample_level(scene, mesh, co_area_level(mesh, i, count));
        g_autoptr(BtPatch) rims =
            mesh->dimension == 3 ? bt_skin_find_rims(skin, member) : bt_patch_new(2);
        bt_cutter_cut(&cutter, rims, NULL);
        bt_cutter_cut(&cutter, member, rims);
        bt_scene_append_at_rest(scene, &scene->shapes[BT_ROLE_LEVELS], mesh, member);
        bt_scene_append_at_rest(scene, &scene->shapes[BT_ROLE_RIMS], mesh, rims);
    }
    scene->shapes[BT_ROLE_LEVELS].coloured = true;
    scene->tour.power = co_area_power(solution);
    scene->tour.sum = co_area_sum(solution, count, scene->tour.power);
    scene->tour.integral = co_area_integral(mesh, scene->tour.power);
    return scene;
}

BtScene *bt_tour_build(BtSceneBuilder *builder, BtSolution *solution, const BtSceneOptions *options,
                       const BtTourMeshing *meshing) {
    BtTourStop stop = options->tour;
    if (stop == BT_TOUR_NONE)
        return bt_scene_builder_build(builder, solution, options);
    BtSceneOptions staged = stage(solution, options);
    BtScene *scene = stop == BT_TOUR_MESH ? build_meshes(builder, solution, &staged, meshing)
                     : stop == BT_TOUR_CO_AREA
                         ? build_co_area(builder, solution, staged, options->n_levels)
                         : bt_scene_builder_build(builder, solution, &staged);
    clear_shape(scene, BT_ROLE_OFFCUT_RIMS);
    clear_shape(scene, BT_ROLE_POSTS);
    if (stop == BT_TOUR_NORMALS)
        add_vectors(scene, solution->mesh);
    if (stop == BT_TOUR_BULK || stop == BT_TOUR_SOLUTION) {
        lift_member(scene, builder, solution);
        g_autofree char *name = g_strconcat("one ", bt_tour_member_name(scene->problem), NULL);
        set_aside(scene, "the bulk Ω", name);
    }
    if (stop == BT_TOUR_SOLUTION)
        return scene;
    /* Until then nothing is held or loaded, and the colours are those of all c. */
    static const BtRole fittings[] = {
        BT_ROLE_SUPPORTS, BT_ROLE_HATCHING, BT_ROLE_HELD_RIMS, BT_ROLE_ROLLERS,
        BT_ROLE_CABLES,   BT_ROLE_WATER,    BT_ROLE_OBSTACLES, BT_ROLE_OBSTACLE_OUTLINES};
    for (size_t i = 0; i < G_N_ELEMENTS(fittings); i++)
        clear_shape(scene, fittings[i]);
    bt_solution_level_range(solution, &scene->min, &scene->max);
    g_clear_pointer(&scene->solution, bt_solution_unref);
    return scene;
}
