#include "core/scene/builder.h"

#include "core/scene/arrangement.h"
#include "core/scene/conditions.h"
#include "core/scene/fittings.h"
#include "core/scene/obstacles.h"
#include "core/scene/occlusion.h"
#include "core/scene/range.h"
#include "core/scene/spacing.h"
#include "core/scene/staging.h"
#include "core/scene/strokes.h"
#include "core/scene/wrinkles.h"

/* More members than these share the arrows, which would otherwise hide them. */
enum { ROPES_WITH_REACTIONS = 15, ROPES_WITH_LOADS = 3, MEMBRANES_WITH_FORCES = 5 };

/* In units of the scene: between the arrows on a rim, and within which two places are the same. */
static const double RIM_SPACING = 0.4, SECTION_REACH = 2e-3;

struct BtSceneBuilder {
    BtSampling *samplings[2]; /* the last step may have a finer mesh than those before it */
    BtGeometry *meshed;
    BtMesh *mesh; /* of that geometry, or NULL */
};

typedef struct {
    BtScene *scene;
    const BtSampling *sampling;
    BtVector offset; /* of the member at hand, if it has left its place */
    BtForces forces;
    bool has_loads, has_reactions, has_name; /* of the member at hand */
    GArray *crosses;                         /* BtSceneVertex: where principal stresses are shown */
} Build;

/* How a patch becomes a shape. */
typedef enum { AT_REST, DEFORMED, COLOURED } Treatment;

BtSceneBuilder *bt_scene_builder_new(void) {
    return g_new0(BtSceneBuilder, 1);
}

void bt_scene_builder_free(BtSceneBuilder *builder) {
    g_clear_pointer(&builder->samplings[0], bt_sampling_free);
    g_clear_pointer(&builder->samplings[1], bt_sampling_free);
    g_clear_pointer(&builder->meshed, bt_geometry_unref);
    g_clear_pointer(&builder->mesh, bt_mesh_unref);
    g_free(builder);
}

BtMesh *bt_scene_builder_mesh(BtSceneBuilder *builder, BtGeometry *geometry,
                              BtMesh *make(BtGeometry *)) {
    if (builder->meshed != geometry) {
        g_clear_pointer(&builder->meshed, bt_geometry_unref);
        g_clear_pointer(&builder->mesh, bt_mesh_unref);
        builder->meshed = bt_geometry_ref(geometry);
        builder->mesh = make(geometry);
    }
    return builder->mesh;
}

static bool serves(const BtSampling *sampling, const BtMesh *mesh, const BtSceneOptions *options) {
    return sampling->mesh == mesh && bt_scene_options_sample_alike(&sampling->options, options);
}

/* The one last used comes first. */
static const BtSampling *find_sampling(BtSceneBuilder *builder, const BtSolution *solution,
                                       const BtSceneOptions *options) {
    BtSampling *recent = builder->samplings[0], *older = builder->samplings[1];
    if (recent && serves(recent, solution->mesh, options))
        return recent;
    if (older && !serves(older, solution->mesh, options))
        g_clear_pointer(&older, bt_sampling_free);
    builder->samplings[0] =
        older ? older : bt_sampling_new(solution->mesh, solution->problem, options);
    builder->samplings[1] = recent;
    return builder->samplings[0];
}

static void place_vertex(const Build *build, BtSceneVertex *vertex, const double point[3],
                         double magnification, const double displacement[3]) {
    BtVector moved;
    bt_offset(point, 1, build->offset, moved);
    bt_add_scaled(moved, magnification, displacement);
    bt_scene_from_world(build->scene, point, vertex->rest);
    bt_scene_from_world(build->scene, moved, vertex->position);
}

static BtSceneVertex make_vertex(const Build *build, const BtPatchSample *sample,
                                 Treatment treatment) {
    const BtScene *scene = build->scene;
    const BtSolution *solution = scene->solution;
    double magnification = treatment == AT_REST ? 0 : scene->options.magnification;
    BtSceneVertex vertex = {.source = sample->at};
    if (treatment == COLOURED) {
        BtState state;
        bt_state_evaluate(solution, sample->at.element, sample->at.xi, &state);
        place_vertex(build, &vertex, state.point, magnification, state.displacement);
        vertex.value = *bt_field_values(scene->options.field, &state);
        bt_to_floats(state.normal, vertex.normal);
        if (sample->on == BT_ON_LEVEL && magnification > 0)
            bt_to_floats(state.wrinkle_direction, vertex.along);
    }
    /* The state has only the normal of the level set, and only at its true shape. */
    if (treatment != COLOURED || sample->on != BT_ON_LEVEL || magnification != 1) {
        BtJet jet;
        BtVector normal;
        bt_jet_evaluate(solution->mesh, solution->displacement, sample->at.element, sample->at.xi,
                        &jet);
        place_vertex(build, &vertex, jet.value.point, magnification, jet.value.displacement);
        if (sample->on == BT_ON_PLANE)
            bt_patch_plane_normal(scene->opening.normal, &jet, magnification, normal);
        else
            bt_patch_sample_normal(sample, solution->mesh, &jet, magnification, normal);
        bt_to_floats(normal, vertex.normal);
    }
    return vertex;
}

static void append(const Build *build, BtPrimitives *shape, const BtPatch *patch,
                   Treatment treatment) {
    if (!patch)
        return;
    guint first = shape->vertices->len;
    shape->coloured = treatment == COLOURED;
    bt_primitives_append_indices(shape, patch->corners, patch->indices);
    g_array_set_size(shape->vertices, first + patch->samples->len);
    for (guint i = 0; i < patch->samples->len; i++)
        *bt_primitives_vertex(shape, first + i) =
            make_vertex(build, bt_patch_sample(patch, i), treatment);
}

static void add_shape(const Build *build, BtRole role, const BtPatch *patch, Treatment treatment) {
    append(build, &build->scene->shapes[role], patch, treatment);
}

/* Between discrete fibres there is no fibre whose stress could be shown. */
static bool bulk_is_coloured(const BtScene *scene) {
    const BtSceneOptions *options = &scene->options;
    bool is_kinematic = bt_scene_field_is_motion(options->field);
    return options->bulk == BT_BULK_SOLID && (options->field->needs_bulk || is_kinematic ||
                                              scene->solution->problem->levelset.discrete == 0);
}

static void add_bulk(const Build *build) {
    const BtSceneOptions *options = &build->scene->options;
    const BtSampling *sampling = build->sampling;
    add_shape(build, BT_ROLE_MESH, sampling->edges, DEFORMED);
    if (options->bulk == BT_BULK_HIDDEN)
        return;
    add_shape(build, BT_ROLE_BULK, sampling->bulk,
              bulk_is_coloured(build->scene) ? COLOURED : DEFORMED);
    add_shape(build, BT_ROLE_OUTLINE, sampling->outline, DEFORMED);
    if (build->scene->dimension == 3 && bulk_is_coloured(build->scene))
        bt_primitives_find_shade(&build->scene->shapes[BT_ROLE_BULK]);
}

static void add_rest(const Build *build) {
    BtScene *scene = build->scene;
    const BtSampling *sampling = build->sampling;
    if (scene->options.show == BT_SHOW_DEFORMED || scene->options.arrangement != BT_TOGETHER)
        return;
    for (BtRole role = BT_ROLE_DOMAIN; sampling->domain && role <= BT_ROLE_DOMAIN_OUTLINE; role++)
        bt_primitives_append(&scene->shapes[role], &sampling->domain->shapes[role]);
    add_shape(build, BT_ROLE_DOMAIN, sampling->walls, AT_REST);
    if (scene->dimension == 2 || scene->options.bulk != BT_BULK_HIDDEN || !sampling->domain)
        add_shape(build, BT_ROLE_REST_OUTLINE, sampling->outline, AT_REST);
    if (scene->dimension == 2)
        add_shape(build, BT_ROLE_REST_BULK, sampling->bulk, AT_REST);
    if (scene->options.show == BT_SHOW_BOTH)
        add_shape(build, BT_ROLE_REST_MESH, sampling->edges, AT_REST);
}

/* The boundary of one condition as a whole: its support, and its loads on a bulk material. */
static void add_wall(Build *build, const BtCondition *condition) {
    BtScene *scene = build->scene;
    const BtMesh *mesh = build->sampling->mesh;
    bool is_held = bt_condition_is_support(condition);
    bool is_loaded = scene->options.forces &&
                     (condition->bulk_pressure || bt_components_any(condition->bulk_traction));
    g_autoptr(GArray) sides = g_array_new(false, false, sizeof(BtFacet));
    for (int i = 0; (is_held || is_loaded) && i < mesh->n_facets; i++)
        if (bt_scene_condition_on(scene->solution, mesh->facets[i].boundary) == condition)
            g_array_append_val(sides, mesh->facets[i]);
    g_autoptr(BtPatch) patch = bt_skin_sample_sides(mesh, sides, build->sampling->subdivisions);
    bt_cutter_cut(&(BtCutter){&scene->opening, mesh, 1}, patch, NULL);
    g_auto(BtPrimitives) wall = bt_primitives_make();
    append(build, &wall, patch, DEFORMED);
    if (is_held)
        bt_scene_add_support(scene, condition, &wall);
    if (is_loaded)
        bt_forces_strew_bulk_loads(&build->forces, condition, &wall);
}

/* Lines in 2D. In 3D only a bulk material has faces there. */
static void add_walls(Build *build) {
    const BtProblem *problem = build->scene->problem;
    if (build->scene->options.arrangement != BT_TOGETHER ||
        (problem->dimension == 3 && !bt_problem_has_bulk(problem)))
        return;
    for (int i = 0; i < problem->n_conditions; i++)
        add_wall(build, &problem->conditions[i]);
}

/* The indices of the vertices that get arrows. A halved membrane has them at the ends of its
 * section, as a drawing in a book does; or all along a rim that the cut misses. */
static GArray *choose_contacts(const BtScene *scene, const BtPrimitives *line) {
    const BtOpening *opening = &scene->opening;
    GArray *ends = g_array_new(false, false, sizeof(guint));
    BtVector point, last = {INFINITY};
    for (guint i = 0; opening->kind == BT_HALVED && i < line->vertices->len; i++) {
        bt_scene_to_world(scene, bt_primitives_vertex(line, i)->rest, point);
        if (opening->place - bt_dot(opening->normal, point) < SECTION_REACH * scene->unit &&
            bt_distance(point, last) > RIM_SPACING / 10 * scene->unit) {
            g_array_append_val(ends, i);
            bt_copy(point, last);
        }
    }
    if (ends->len == 0)
        g_array_unref(bt_primitives_space_out(
            line, scene->dimension == 3 ? RIM_SPACING : SECTION_REACH, ends));
    return ends;
}

/* Where a member meets the boundary of one condition: its support, traction and reaction. */
static void add_contacts(Build *build, const BtMemberPatches *member,
                         const BtCondition *condition) {
    BtScene *scene = build->scene;
    const BtProblem *problem = scene->solution->problem;
    g_autoptr(BtPatch) own = bt_patch_new(2);
    for (guint i = 0; i < member->contacts->indices->len; i += 2) {
        const int *ends = &g_array_index(member->contacts->indices, int, i);
        const BtPatchSample *from = bt_patch_sample(member->contacts, ends[0]);
        if (bt_scene_condition_on(scene->solution, from->boundary) == condition)
            bt_patch_add_segment(own, from, bt_patch_sample(member->contacts, ends[1]));
    }
    g_auto(BtPrimitives) line = bt_primitives_make();
    append(build, &line, own, DEFORMED);
    bool is_held = bt_condition_is_support(condition);
    bool has_cable = bt_condition_has_cable(condition);
    for (guint i = 0; has_cable && i < line.vertices->len; i++)
        bt_primitives_vertex(&line, i)->value = (double)(condition - problem->conditions);
    if (has_cable)
        bt_primitives_append(&scene->shapes[BT_ROLE_CABLES], &line);
    if (is_held && scene->dimension == 3)
        bt_scene_add_held_rim(scene, condition, &line);
    g_autoptr(GArray) chosen = choose_contacts(scene, &line);
    bool has_no_walls = scene->dimension == 2 && scene->options.arrangement == BT_IN_PLACE;
    for (guint i = 0; is_held && has_no_walls && i < chosen->len; i++)
        bt_scene_add_held_end(scene, condition,
                              bt_primitives_vertex(&line, g_array_index(chosen, guint, i)));
    for (guint i = 0; build->has_reactions && i < chosen->len; i++) {
        guint index = g_array_index(chosen, guint, i);
        const BtSceneVertex *vertex = bt_primitives_vertex(&line, index);
        bt_forces_add_traction(&build->forces, condition, vertex);
        /* A cable takes a part of the membrane's pull, which the support then does not feel. */
        if (is_held && !has_cable && !bt_problem_has_bulk(problem))
            bt_forces_add_reaction(&build->forces, condition, bt_patch_sample(own, index), vertex);
    }
}

/* A picked member has the stage to itself. */
static bool is_in_front(const BtScene *scene, bool is_picked) {
    return is_picked == !isnan(scene->options.picked);
}

static void add_name(const Build *build, const BtMemberPatches *member, const BtPrimitives *line) {
    g_autofree char *name = bt_scene_name_member(build->scene, member->c);
    bt_in_place_name(build->scene, line, build->offset, name);
}

static void add_line_loads(Build *build, const BtMemberPatches *member, const BtPrimitives *line,
                           const BtPrimitives *whole) {
    g_auto(BtPrimitives) ends = bt_primitives_make();
    append(build, &ends, member->contacts, AT_REST);
    bt_forces_line_loads(&build->forces, line, whole, &ends);
}

static void add_sections(Build *build, const BtMemberPatches *member, bool is_picked) {
    BtScene *scene = build->scene;
    g_auto(BtPrimitives) line = bt_primitives_make();
    append(build, &line, member->sections, bulk_is_coloured(scene) ? DEFORMED : COLOURED);
    bt_primitives_append(&scene->shapes[is_picked ? BT_ROLE_PICKED_SECTIONS : BT_ROLE_SECTIONS],
                         &line);
    if (scene->opening.kind != BT_HALVED)
        return;
    if (build->has_name)
        add_name(build, member, &line);
    if (is_in_front(scene, is_picked))
        bt_forces_add_water(&build->forces, &line);
    if (build->has_loads)
        add_line_loads(build, member, &line, &line);
}

/* Each membrane has only its own shade, so that equal ones look alike wherever they are. */
static void dress_membrane(Build *build, BtPrimitives *surface) {
    BtScene *scene = build->scene;
    bt_primitives_find_shade(surface);
    bt_primitives_soften_wrinkles(surface);
    if (scene->options.directions) {
        g_autoptr(GArray) spots = bt_primitives_spread_crosses(surface);
        g_array_append_vals(build->crosses, spots->data, spots->len);
    } else if (bt_scene_field_is_tension(scene->options.field)) {
        bt_scene_stroke_wrinkles(scene, surface);
    } else if (bt_law_has_warp(scene->problem->material.law)) {
        bt_scene_stroke_yarns(scene, surface);
    }
}

/* A pressure's arrows would point every way, so they keep to a profile. */
static void add_loads(Build *build, const BtMemberPatches *member, const BtPrimitives *surface) {
    const BtScene *scene = build->scene;
    g_auto(BtPrimitives) profile = bt_primitives_make();
    if (scene->dimension == 3 && bt_problem_has_pressure(scene->problem))
        append(build, &profile, member->profile, DEFORMED);
    if (scene->dimension == 2 || profile.indices->len > 0)
        add_line_loads(build, member, scene->dimension == 2 ? surface : &profile, surface);
    else
        bt_forces_strew_loads(&build->forces, surface);
}

static void add_surface(Build *build, const BtMemberPatches *member, bool is_picked) {
    BtScene *scene = build->scene;
    /* On or in a coloured bulk, level sets show as plain lines. */
    bool is_covered = bulk_is_coloured(scene) && !is_picked;
    if (scene->dimension == 3 && is_covered)
        return;
    g_auto(BtPrimitives) surface = bt_primitives_make();
    append(build, &surface, member->surface, is_covered ? DEFORMED : COLOURED);
    if (is_in_front(scene, is_picked) && scene->dimension == 3)
        dress_membrane(build, &surface);
    else if (is_in_front(scene, is_picked))
        bt_forces_add_water(&build->forces, &surface);
    bt_primitives_append(&scene->shapes[is_picked ? BT_ROLE_PICKED : BT_ROLE_LEVELS], &surface);
    if (is_in_front(scene, is_picked) && bt_obstacles_are_apart(scene))
        bt_scene_add_obstacles(scene, &surface, member->c, build->offset);
    if (build->has_reactions && scene->problem->n_obstacles > 0)
        bt_forces_add_contacts(&build->forces, &surface, member->c);
    if (build->has_name && scene->dimension == 2)
        add_name(build, member, &surface);
    if (build->has_loads && scene->opening.kind != BT_HALVED)
        add_loads(build, member, &surface);
}

static void add_rest_of_member(const Build *build, const BtMemberPatches *member, bool is_picked) {
    const BtScene *scene = build->scene;
    BtRole role = is_picked ? BT_ROLE_REST_PICKED : BT_ROLE_REST_LEVELS;
    if (scene->options.show != BT_SHOW_BOTH || (scene->options.mesh && !is_picked))
        return;
    add_shape(build, role, scene->dimension == 2 ? member->surface : member->rims, AT_REST);
    add_shape(build, role, member->sections, AT_REST);
    add_shape(build, role, member->cross, AT_REST);
    if (scene->options.motion == BT_MOTION_SNAPS && is_in_front(scene, is_picked))
        add_shape(build, BT_ROLE_REST_DOMES, member->surface, AT_REST);
}

static void add_member(Build *build, const BtMemberPatches *member, bool is_picked) {
    const BtScene *scene = build->scene;
    const BtProblem *problem = scene->solution->problem;
    add_surface(build, member, is_picked);
    add_shape(build, is_picked ? BT_ROLE_PICKED_RIMS : BT_ROLE_RIMS, member->rims, DEFORMED);
    add_shape(build, BT_ROLE_OFFCUT_RIMS, member->offcut_rims, DEFORMED);
    add_sections(build, member, is_picked);
    add_rest_of_member(build, member, is_picked);
    if (!is_in_front(scene, is_picked))
        return;
    BtFittedMember fitted = {member->c, .has_arrows = build->has_reactions,
                             .first_cable = scene->shapes[BT_ROLE_CABLES].indices->len};
    bt_copy(build->offset, fitted.offset);
    for (int i = 0; i < problem->n_conditions; i++)
        add_contacts(build, member, &problem->conditions[i]);
    bt_fittings_add(&build->forces, &fitted);
}

/* Whether member `index` of `count` is among at most `most` that are spread from first to last. */
static bool is_among(guint index, guint count, guint most) {
    double stride = MAX((count - 1.0) / (most - 1), 1);
    return lround(round(index / stride) * stride) == index;
}

static BtVector *find_offsets(const Build *build, const GArray *members) {
    BtArrangement arrangement = build->scene->options.arrangement;
    if (arrangement == BT_TOGETHER || bt_problem_has_one_member(build->scene->problem))
        return g_new0(BtVector, members->len + 1);
    return arrangement == BT_IN_PLACE ? bt_in_place_offsets(build->sampling, members)
                                      : bt_scene_arrange(build->scene, build->sampling);
}

/* With a picked member, the forces are its own. Of nested ones, the outermost has the loads. */
static void add_members(Build *build, const GArray *members, bool is_picked) {
    BtScene *scene = build->scene;
    bool has_forces = scene->options.forces && is_in_front(scene, is_picked);
    bool is_apart = scene->options.arrangement == BT_SIDE_BY_SIDE;
    bool is_in_place = scene->options.arrangement == BT_IN_PLACE;
    guint count = members->len, outermost = scene->opening.grows_inwards ? 0 : count - 1;
    g_autofree BtVector *offsets = find_offsets(build, members);
    for (guint i = 0; i < count; i++) {
        bool is_spread =
            is_apart ||
            is_among(i, count, scene->dimension == 2 ? ROPES_WITH_LOADS : MEMBRANES_WITH_FORCES);
        bool is_nested = is_in_place || (scene->opening.is_round && !is_apart);
        bt_copy(offsets[i], build->offset);
        build->has_loads = has_forces && (is_nested ? i == outermost : is_spread);
        build->has_reactions =
            has_forces &&
            (scene->dimension == 2 ? is_among(i, count, ROPES_WITH_REACTIONS) : is_spread);
        build->has_name = is_in_place && count > 1 && isnan(scene->options.picked);
        add_member(build, &g_array_index(members, BtMemberPatches, i), is_picked);
    }
}

BtScene *bt_scene_builder_build(BtSceneBuilder *builder, BtSolution *solution,
                                const BtSceneOptions *options) {
    BtSceneOptions settled = bt_staging_settle(solution, *options);
    const BtSampling *sampling = find_sampling(builder, solution, &settled);
    BtVector lower, upper;
    bt_sampling_scene_bounds(sampling, solution->problem, lower, upper);
    BtScene *scene = bt_scene_new(solution->mesh->dimension, lower, upper, &settled);
    scene->solution = bt_solution_ref(solution);
    scene->problem = bt_problem_ref(solution->problem);
    scene->geometry = solution->geometry ? bt_geometry_ref(solution->geometry) : NULL;
    scene->c_span = sampling->max - sampling->min;
    scene->first = sampling->first;
    scene->last = sampling->last;
    scene->opening = sampling->opening;

    g_autoptr(GArray) crosses = g_array_new(false, false, sizeof(BtSceneVertex));
    Build build = {scene, sampling, .forces = bt_forces_make(scene, solution->problem),
                   .crosses = crosses};
    add_rest(&build);
    add_bulk(&build);
    add_walls(&build);
    add_members(&build, sampling->members, false);
    if (!isnan(settled.picked)) {
        g_autoptr(GArray) picked = bt_sampling_pick(sampling, settled.picked);
        add_members(&build, picked, true);
    }
    if (!bt_obstacles_are_apart(scene))
        bt_scene_add_obstacles(scene, &scene->shapes[BT_ROLE_LEVELS], 0, (BtVector){0});
    bt_forces_finish(&build.forces, solution->load_factor);
    bt_scene_stroke_directions(scene, crosses);
    if (bt_scene_field_is_tension(settled.field))
        bt_scene_sharpen_regions(scene);
    bt_scene_find_range(scene, NULL, NULL);
    return scene;
}

static bool same_number(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

bool bt_scene_options_equal(const BtSceneOptions *a, const BtSceneOptions *b) {
    return bt_scene_options_sample_alike(a, b) && a->field == b->field &&
           a->n_levels_apart == b->n_levels_apart && a->show == b->show && a->forces == b->forces &&
           a->directions == b->directions && same_number(a->magnification, b->magnification) &&
           same_number(a->picked, b->picked);
}
