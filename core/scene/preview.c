#include "core/scene/preview.h"

#include "core/geometry/geometry.h"
#include "core/scene/builder.h"
#include "core/scene/conditions.h"
#include "core/scene/fittings.h"
#include "core/scene/forces.h"
#include "core/scene/obstacles.h"
#include "core/scene/occlusion.h"
#include "core/scene/sampling.h"
#include "core/scene/skin.h"
#include "core/scene/spacing.h"
#include "core/scene/tracer.h"

enum { MAX_MARKED_POINTS = 12 };

static char *describe_boundary(const char *name, const BtCondition *condition, int dimension) {
    if (condition && condition->is_mirror)
        return g_strdup_printf("%s: mirror", name);
    int held = 0, zero = 0;
    for (int axis = 0; condition && axis < dimension; axis++) {
        held += condition->displacement[axis] != NULL;
        zero += condition->displacement[axis] && bt_expr_is_zero(condition->displacement[axis]);
    }
    if (held == 0)
        return g_strdup(name);
    if (held == dimension)
        return g_strdup_printf("%s: %s", name, zero == held ? "clamped" : "moved");
    GString *text = g_string_new(name);
    g_string_append(text, zero == held ? ": held in" : ": moved in");
    for (int axis = 0; axis < dimension; axis++)
        if (condition->displacement[axis])
            g_string_append_printf(text, " %c", "xyz"[axis]);
    return g_string_free(text, false);
}

/* A central vertex that faces as the whole boundary does, or to the right if that turns round. */
static const BtSceneVertex *find_anchor(const BtPrimitives *boundary) {
    BtVector center = {0}, facing = {0};
    guint count = boundary->vertices->len;
    for (guint i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++) {
            center[axis] += (double)bt_primitives_vertex(boundary, i)->position[axis] / count;
            facing[axis] += (double)bt_primitives_vertex(boundary, i)->normal[axis] / count;
        }
    if (bt_normalize(facing) < 0.6)
        bt_copy((BtVector){0.75, boundary->corners == 2 ? 0.66 : -0.66}, facing);
    const BtSceneVertex *anchor = bt_primitives_vertex(boundary, 0);
    double best = -INFINITY;
    for (guint i = 0; i < count; i++) {
        const BtSceneVertex *vertex = bt_primitives_vertex(boundary, i);
        const float *at = vertex->position, *normal = vertex->normal;
        double score = bt_dot(facing, (BtVector){normal[0], normal[1], normal[2]}) -
                       0.1 * bt_distance(center, (BtVector){at[0], at[1], at[2]});
        if (score > best) {
            best = score;
            anchor = vertex;
        }
    }
    return anchor;
}

/* Names a boundary at one of its vertices, whose normals point outwards, and shows its traction. */
static void note_boundary(BtForces *forces, const char *name, const BtPrimitives *boundary) {
    BtScene *scene = forces->scene;
    if (boundary->indices->len == 0)
        return;
    const BtCondition *condition = bt_scene_find_condition(scene->problem, name);
    const BtSceneVertex *anchor = find_anchor(boundary);
    bool has_cable = condition && bt_condition_has_cable(condition);
    BtVector point, outwards = {anchor->normal[0], anchor->normal[1], anchor->normal[2]};
    bt_scene_to_world(scene, anchor->position, point);
    g_autofree char *held = describe_boundary(name, condition, scene->dimension);
    g_autofree char *text = g_strconcat(held, has_cable ? ", with a cable" : "", NULL);
    bt_scene_add_note(scene, BT_NOTE_NAME, point, outwards, text);
    if (condition && (condition->bulk_pressure || bt_components_any(condition->bulk_traction)))
        bt_forces_strew_bulk_loads(forces, condition, boundary);
    g_autoptr(GArray) spots =
        bt_primitives_spread(boundary, NULL, scene->dimension == 2 ? 0.15 : 0.35);
    for (guint i = 0; condition && i < spots->len; i++)
        bt_forces_add_traction(forces, condition, &g_array_index(spots, BtSceneVertex, i));
}

static void note_critical_points(BtScene *scene, const BtGeometry *geometry) {
    static const char *const kinds[] = {"minimum", "maximum", "saddle", "ends change"};
    for (int i = 0; i < MIN(geometry->n_critical_points, MAX_MARKED_POINTS); i++) {
        const BtCriticalPoint *point = &geometry->critical_points[i];
        g_autofree char *text =
            g_strdup_printf("%s at c = %s", kinds[point->kind], bt_show_number(point->value).text);
        bt_scene_add_note(scene, BT_NOTE_ALERT, point->place, NULL, text);
    }
}

static void add_group(BtForces *forces, const BtGeometry *geometry, int boundary) {
    BtScene *scene = forces->scene;
    const BtMesh *mesh = geometry->file_mesh;
    const char *name = geometry->boundary_names[boundary];
    g_autoptr(GArray) sides = g_array_new(false, false, sizeof(BtFacet));
    for (int i = 0; i < mesh->n_facets; i++)
        if (mesh->facets[i].boundary == boundary)
            g_array_append_val(sides, mesh->facets[i]);
    g_autoptr(BtPatch) patch = bt_skin_sample_sides(mesh, sides, 2 * mesh->order - 1);

    g_auto(BtPrimitives) alone = bt_primitives_make();
    bt_scene_append_at_rest(scene, &alone, mesh, patch);
    const BtCondition *condition = bt_scene_find_condition(scene->problem, name);
    if (boundary >= BT_BOUNDARY_FIRST_WALL || condition)
        note_boundary(forces, name, &alone);
    if (boundary >= BT_BOUNDARY_FIRST_WALL && bt_condition_is_support(condition))
        bt_scene_add_support(scene, condition, &alone);
}

/* A mesh file, undeformed, with its level sets, its supports and the names of its groups. */
static BtScene *preview_of_mesh(BtProblem *problem, const BtGeometry *geometry,
                                const BtSceneOptions *options) {
    BtMesh *mesh = geometry->file_mesh;
    g_autoptr(BtSolution) rest = bt_solution_new(problem, mesh, g_new0(BtVector, mesh->n_nodes), 0);
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    BtScene *scene = bt_scene_builder_build(builder, rest, options);
    g_clear_pointer(&scene->solution, bt_solution_unref);
    return scene;
}

/* Names its physical groups, and shows their supports and tractions. */
static void add_groups(BtForces *forces, const BtGeometry *geometry) {
    for (int boundary = 0; boundary < geometry->n_boundaries; boundary++)
        add_group(forces, geometry, boundary);
}

typedef struct {
    BtScene *scene;
    const BtGeometry *geometry;
    BtTracer tracer;
    BtForces *forces;
} Preview;

static BtLimit level_at(const Preview *preview, double c) {
    return (BtLimit){NULL, preview->scene->problem->levelset.phi, c, 1};
}

/* Only shells and tubes are opened by themselves: the walls are what is being posed here. */
static void choose_opening(Preview *preview) {
    const BtGeometry *geometry = preview->geometry;
    BtLimit level = level_at(preview, (geometry->members.min + geometry->members.max) / 2);
    g_autoptr(BtPatch) patch = bt_tracer_trace(&preview->tracer, &level, NULL);
    BtSurfaceMoments moments = {0};
    bt_copy(preview->scene->origin, moments.origin);
    for (guint first = 0; first < patch->indices->len; first += 3) {
        BtVector corners[3], normal;
        for (int i = 0; i < 3; i++)
            bt_copy(bt_patch_sample(patch, g_array_index(patch->indices, int, first + i))->at.xi,
                    corners[i]);
        bt_expr_gradient(level.function, corners[0], normal);
        bt_normalize(normal);
        bt_surface_moments_add(&moments, corners, normal);
    }
    BtOpening *opening = &preview->scene->opening;
    *opening = bt_opening_new(&moments, geometry->lower, geometry->upper, BT_MOTION_SAGS);
    bt_opening_choose(opening, preview->scene->options.cut,
                      bt_opening_automatic(opening, BT_MOTION_SHAPES), geometry->lower,
                      geometry->upper);
}

/* The wall of a rope that is alone has no length. */
static void add_support(BtScene *scene, const BtCondition *condition, const BtPrimitives *wall) {
    if (scene->dimension == 3 || !bt_problem_has_one_member(scene->problem)) {
        bt_scene_add_support(scene, condition, wall);
        return;
    }
    g_autoptr(GArray) ends = bt_primitives_space_out(wall, 0.01, NULL);
    for (guint i = 0; i < ends->len; i++)
        bt_scene_add_held_end(scene, condition, &g_array_index(ends, BtSceneVertex, i));
}

static void add_boundary(Preview *preview, const BtLimit *limit) {
    BtScene *scene = preview->scene;
    BtTracer *tracer = &preview->tracer;
    g_autoptr(BtPatch) edges = bt_patch_new(2), patch = bt_tracer_trace(tracer, limit, edges);
    const BtCondition *condition = bt_scene_find_condition(scene->problem, limit->name);
    bool is_wall = limit->function != scene->problem->levelset.phi, is_flat = scene->dimension == 2;
    g_auto(BtPrimitives) alone = bt_primitives_make();
    bt_tracer_append(tracer, &alone, patch, limit);
    bt_tracer_append(tracer, &scene->shapes[BT_ROLE_OUTLINE], edges, NULL);
    if (bt_condition_is_support(condition))
        add_support(scene, condition, &alone);
    else if (is_flat || is_wall)
        bt_primitives_append(&scene->shapes[is_flat ? BT_ROLE_OUTLINE : BT_ROLE_REST_BULK], &alone);
    if (is_wall || condition)
        note_boundary(preview->forces, limit->name, &alone);
}

static void add_level(Preview *preview, double c, BtRole role, BtRole rim_role) {
    BtScene *scene = preview->scene;
    BtInterval interval = preview->geometry->members;
    BtLimit level = level_at(preview, CLAMP(c, interval.min, interval.max));
    BtCutter cutter = {&scene->opening, NULL,
                       (level.level - interval.min) / (interval.max - interval.min)};
    g_autoptr(BtPatch) rims = bt_patch_new(2);
    g_autoptr(BtPatch) patch = bt_tracer_trace(&preview->tracer, &level, rims);
    bt_cutter_cut(&cutter, rims, NULL);
    bt_cutter_cut(&cutter, patch, rims);
    g_auto(BtPrimitives) member = bt_primitives_make();
    bt_tracer_append(&preview->tracer, &member, patch, &level);
    bt_primitives_find_shade(&member);
    bt_primitives_append(&scene->shapes[role], &member);
    bt_tracer_append(&preview->tracer, &scene->shapes[rim_role], rims, NULL);
    scene->shapes[role].coloured = true;
}

static void add_levels(Preview *preview) {
    const BtSceneOptions *options = &preview->scene->options;
    BtInterval interval = preview->geometry->members;
    for (int i = 0; i < options->n_levels; i++)
        add_level(preview, bt_level_spaced(interval.min, interval.max, i, options->n_levels),
                  BT_ROLE_LEVELS, BT_ROLE_RIMS);
    if (!isnan(options->picked))
        add_level(preview, options->picked, BT_ROLE_PICKED, BT_ROLE_PICKED_RIMS);
}

/* The level sets at the critical values; in 3D their rims. */
static void add_critical_levels(Preview *preview) {
    for (int i = 1; i < preview->geometry->n_valid_intervals; i++) {
        BtLimit level = level_at(preview, preview->geometry->valid_intervals[i].min);
        g_autoptr(BtPatch) rims = bt_patch_new(2);
        g_autoptr(BtPatch) patch = bt_tracer_trace(&preview->tracer, &level, rims);
        bt_tracer_append(&preview->tracer, &preview->scene->shapes[BT_ROLE_CRITICAL],
                         patch->corners == 2 ? patch : rims, NULL);
    }
}

static void add_whole_domain(BtScene *scene, const BtGeometry *geometry) {
    BtVector lower, upper;
    bt_copy(geometry->lower, lower);
    bt_copy(geometry->upper, upper);
    if (scene->options.domain && !bt_problem_has_bulk(scene->problem) &&
        bt_whole_domain_extent(scene->problem, lower, upper))
        bt_scene_trace_domain(scene, scene->problem, lower, upper, false);
}

static void trace_problem(BtForces *forces, const BtGeometry *geometry) {
    BtScene *scene = forces->scene;
    Preview preview = {.scene = scene, .geometry = geometry, .forces = forces};
    bt_tracer_init(&preview.tracer, scene, scene->problem, geometry->lower, geometry->upper,
                   !geometry->has_cover);
    if (scene->dimension == 3)
        choose_opening(&preview);
    for (int i = 0; i < preview.tracer.n_limits; i++)
        add_boundary(&preview, &preview.tracer.limits[i]);
    for (int i = 0; i < scene->problem->n_interiors; i++) {
        const BtWall *interior = &scene->problem->interiors[i];
        add_boundary(&preview, &(BtLimit){interior->name, interior->function, 0, 1});
    }
    add_levels(&preview);
    if (!bt_problem_has_bulk(scene->problem))
        add_critical_levels(&preview);
    if (scene->dimension == 2) {
        g_autoptr(BtPatch) fill = bt_tracer_fill(&preview.tracer);
        bt_tracer_append(&preview.tracer, &scene->shapes[BT_ROLE_REST_BULK], fill, NULL);
    }
    bt_tracer_clear(&preview.tracer);
    add_whole_domain(scene, geometry);
}

static BtSceneOptions preview_options(const BtProblem *problem, BtSceneOptions options) {
    options.field = bt_field_find("phi");
    options.show = BT_SHOW_UNDEFORMED;
    options.magnification = 0;
    options.bulk = BT_BULK_HIDDEN;
    options.arrangement = BT_TOGETHER;
    options.mesh = true;
    options.forces = options.directions = false;
    if (problem->levelset.discrete > 0)
        options.n_levels = problem->levelset.discrete;
    if (bt_problem_has_one_member(problem))
        options.n_levels = 1;
    return options;
}

BtScene *bt_preview_new(BtProblem *problem, BtGeometry *geometry, const BtSceneOptions *options) {
    BtSceneOptions own = preview_options(problem, *options);
    BtScene *scene = geometry->file_mesh
                         ? preview_of_mesh(problem, geometry, &own)
                         : bt_scene_new(problem->dimension, geometry->lower, geometry->upper, &own);
    if (!scene->problem)
        scene->problem = bt_problem_ref(problem);
    scene->geometry = bt_geometry_ref(geometry);
    BtForces forces = bt_forces_make(scene, problem);
    (geometry->file_mesh ? add_groups : trace_problem)(&forces, geometry);
    scene->min = geometry->members.min;
    scene->max = geometry->members.max;
    if (!geometry->file_mesh) {
        scene->first = scene->min;
        scene->last = scene->max;
    }
    scene->c_span = scene->max - scene->min;
    bt_forces_strew_loads(&forces, &scene->shapes[BT_ROLE_LEVELS]);
    bt_fittings_preview(&forces);
    bt_scene_add_obstacles(scene, &scene->shapes[BT_ROLE_LEVELS], scene->min, (BtVector){0});
    bt_forces_finish(&forces, options->forces ? 1 : 0);
    if (!bt_problem_has_bulk(problem))
        note_critical_points(scene, geometry);
    return scene;
}
