#include "core/results/scene-builder.h"

#include "core/results/scene-jet.h"
#include "core/results/scene-sampling.h"
#include "core/solver/result.h"

/* In units of the scene. */
static const double WRINKLE_SPACING = 0.06;

struct BtSceneBuilder {
    BtSampling *samplings[2]; /* the last step has a finer mesh than those before it */
};

typedef struct {
    BtScene *scene;
    const BtSampling *sampling;
    BtInterpolator *interpolator;
    double magnification;
} Build;

/* How a patch becomes a shape. */
typedef enum { AT_REST, DEFORMED, COLOURED } Treatment;

BtSceneBuilder *bt_scene_builder_new(void) {
    return g_new0(BtSceneBuilder, 1);
}

void bt_scene_builder_free(BtSceneBuilder *builder) {
    g_clear_pointer(&builder->samplings[0], bt_sampling_free);
    g_clear_pointer(&builder->samplings[1], bt_sampling_free);
    g_free(builder);
}

static bool serves(const BtSampling *sampling, const BtMesh *mesh, const BtSceneOptions *options) {
    return sampling->mesh == mesh && bt_scene_options_sample_alike(&sampling->options, options);
}

/* The one last used comes first. */
static const BtSampling *find_sampling(BtSceneBuilder *builder, BtMesh *mesh,
                                       const BtSceneOptions *options) {
    BtSampling *recent = builder->samplings[0], *older = builder->samplings[1];
    if (recent && serves(recent, mesh, options))
        return recent;
    if (older && !serves(older, mesh, options))
        g_clear_pointer(&older, bt_sampling_free);
    builder->samplings[0] = older ? older : bt_sampling_new(mesh, options);
    builder->samplings[1] = recent;
    return builder->samplings[0];
}

static void find_normal(const Build *build, const BtSample *sample, const BtSceneJet *jet,
                        float normal[3]) {
    const BtSampling *sampling = build->sampling;
    int constant = sample->on == BT_ON_CUT ? BT_JET_POINT + sampling->cut_axis : BT_JET_PHI;
    BtVector across = {jet->slope[0][constant], jet->slope[1][constant], jet->slope[2][constant]};
    if (sample->on >= 0)
        bt_cell_side_normal(sampling->mesh->elements[sample->at.element].cell, sample->on, across);
    BtVector unit;
    bt_jet_normal(jet, build->magnification, across, unit);
    for (int axis = 0; axis < 3; axis++)
        normal[axis] = (float)unit[axis];
}

static double find_value(const BtScene *scene, const BtSample *sample, const BtSceneJet *jet) {
    (void)jet;
    BtState state;
    bt_state_evaluate(scene->solution, sample->at.element, sample->at.xi, &state);
    return *bt_field_values(scene->options.field, &state);
}

static void add_shape(const Build *build, BtRole role, const BtPatch *patch, Treatment treatment) {
    if (!patch)
        return;
    BtScene *scene = build->scene;
    BtShape *shape = &scene->shapes[role];
    shape->coloured = treatment == COLOURED;
    bt_shape_append_indices(shape, patch->corners, patch->indices);
    g_array_set_size(shape->vertices, patch->samples->len);
    for (guint i = 0; i < patch->samples->len; i++) {
        const BtSample *sample = bt_patch_sample(patch, i);
        BtVertex *vertex = bt_shape_vertex(shape, i);
        BtSceneJet jet;
        bt_interpolator_evaluate(build->interpolator, &sample->at, &jet);
        BtVector point;
        bt_copy(jet.value + BT_JET_POINT, point);
        if (treatment != AT_REST)
            bt_add_scaled(point, build->magnification, jet.value + BT_JET_DISPLACEMENT);
        bt_scene_from_world(scene, point, vertex->position);
        vertex->source = sample->at;
        if (scene->dimension == 3 && patch->corners == 3)
            find_normal(build, sample, &jet, vertex->normal);
        if (shape->coloured)
            vertex->value = find_value(scene, sample, &jet);
    }
}

/* Between discrete fibres there is no fibre whose stress could be shown. */
static bool bulk_is_coloured(const BtScene *scene) {
    const BtSceneOptions *options = &scene->options;
    bool is_kinematic = options->field->offset <= offsetof(BtState, displacement_norm);
    return options->field->needs_bulk ||
           (options->bulk == BT_BULK_SOLID &&
            (is_kinematic || scene->solution->problem->levelset.discrete == 0));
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
}

static void add_levels(const Build *build, const BtLevelPatches *levels, bool is_picked) {
    const BtScene *scene = build->scene;
    bool is_flat = scene->dimension == 2;
    /* On or in a coloured bulk, level sets show as plain lines. */
    bool is_covered = scene->options.field->needs_bulk ||
                      (scene->options.bulk == BT_BULK_SOLID && bulk_is_coloured(scene));
    if (is_flat || !is_covered || is_picked)
        add_shape(build, is_picked ? BT_ROLE_PICKED : BT_ROLE_LEVELS, levels->surfaces,
                  is_covered && !is_picked ? DEFORMED : COLOURED);
    add_shape(build, is_picked ? BT_ROLE_PICKED_RIMS : BT_ROLE_RIMS, levels->rims, DEFORMED);
    if (scene->options.show == BT_SHOW_BOTH && (is_picked || !scene->options.mesh))
        add_shape(build, is_picked ? BT_ROLE_REST_PICKED : BT_ROLE_REST_LEVELS,
                  is_flat ? levels->surfaces : levels->rims, AT_REST);
}

static void add_rest(const Build *build) {
    const BtSampling *sampling = build->sampling;
    if (build->scene->options.show == BT_SHOW_DEFORMED)
        return;
    add_shape(build, BT_ROLE_REST_OUTLINE, sampling->outline, AT_REST);
    if (build->scene->dimension == 2)
        add_shape(build, BT_ROLE_REST_BULK, sampling->bulk, AT_REST);
    if (build->scene->options.show == BT_SHOW_BOTH)
        add_shape(build, BT_ROLE_REST_MESH, sampling->edges, AT_REST);
}

const BtCondition *bt_scene_find_condition(const BtProblem *problem, const char *name) {
    for (int i = 0; i < problem->n_conditions; i++)
        if (g_str_equal(problem->conditions[i].name, name))
            return &problem->conditions[i];
    return NULL;
}

bool bt_condition_is_support(const BtCondition *condition) {
    return condition &&
           (condition->displacement[0] || condition->displacement[1] || condition->displacement[2]);
}

/* The names of a mesh file's groups are not in the problem, so those are left out. */
static bool is_supported(const BtProblem *problem, int boundary) {
    int wall = boundary - BT_BOUNDARY_FIRST_WALL;
    if (wall >= 0 && (problem->mesh.file || wall >= problem->n_walls))
        return false;
    const char *cap = boundary == BT_BOUNDARY_MIN ? "min" : "max";
    return bt_condition_is_support(
        bt_scene_find_condition(problem, wall >= 0 ? problem->walls[wall].name : cap));
}

static void add_supports(const Build *build) {
    const BtMesh *mesh = build->sampling->mesh;
    g_autoptr(GArray) sides = g_array_new(false, false, sizeof(BtFacet));
    for (int i = 0; i < mesh->n_facets; i++)
        if (is_supported(build->scene->solution->problem, mesh->facets[i].boundary))
            g_array_append_val(sides, mesh->facets[i]);
    g_autoptr(BtPatch) patch = bt_skin_sample_sides(mesh, sides, build->sampling->subdivisions);
    add_shape(build, BT_ROLE_SUPPORTS, patch, DEFORMED);
}

static void add_stroke(BtShape *strokes, const BtVertex *middle, const double direction[3]) {
    for (int sign = -1; sign <= 1; sign += 2) {
        BtVertex end = *middle;
        for (int axis = 0; axis < 3; axis++)
            end.position[axis] += (float)(sign * 0.36 * WRINKLE_SPACING * direction[axis]);
        g_array_append_vals(strokes->indices, &(int){(int)strokes->vertices->len}, 1);
        g_array_append_val(strokes->vertices, end);
    }
}

static void add_wrinkles(BtScene *scene) {
    const BtShape *membranes =
        &scene->shapes[isnan(scene->options.picked) ? BT_ROLE_LEVELS : BT_ROLE_PICKED];
    g_autoptr(GArray) chosen = bt_shape_spread(membranes, WRINKLE_SPACING);
    for (guint i = 0; i < chosen->len; i++) {
        const BtVertex *vertex = bt_shape_vertex(membranes, g_array_index(chosen, guint, i));
        BtState state;
        bt_state_evaluate(scene->solution, vertex->source.element, vertex->source.xi, &state);
        if (bt_norm(state.wrinkle_direction) > 0)
            add_stroke(&scene->shapes[BT_ROLE_WRINKLES], vertex, state.wrinkle_direction);
    }
}

static BtSceneOptions settle_options(const BtProblem *problem, BtSceneOptions options) {
    if (problem->levelset.discrete > 0 && options.n_levels > 0)
        options.n_levels = problem->levelset.discrete;
    if (options.field->needs_bulk && options.bulk == BT_BULK_HIDDEN)
        options.bulk = BT_BULK_SOLID;
    if (options.show == BT_SHOW_UNDEFORMED)
        options.magnification = 0;
    /* The borders of regions show every triangle. */
    if (bt_scene_field_is_tension(options.field))
        options.detail *= 1.5;
    return options;
}

BtScene *bt_scene_builder_build(BtSceneBuilder *builder, BtSolution *solution,
                                const BtSceneOptions *options) {
    BtSceneOptions settled = settle_options(solution->problem, *options);
    BtMesh *mesh = solution->mesh;
    const BtSampling *sampling = find_sampling(builder, mesh, &settled);
    BtScene *scene = bt_scene_new(mesh->dimension, sampling->lower, sampling->upper, &settled);
    scene->solution = bt_solution_ref(solution);

    g_autoptr(BtInterpolator) interpolator = bt_interpolator_new(mesh, solution->displacement);
    Build build = {scene, sampling, interpolator, settled.magnification};
    add_rest(&build);
    add_bulk(&build);
    add_levels(&build, &sampling->levels, false);
    if (!isnan(settled.picked)) {
        g_auto(BtLevelPatches) picked = bt_sampling_pick(sampling, settled.picked);
        add_levels(&build, &picked, true);
    }
    if (scene->dimension == 2)
        add_supports(&build);
    else if (bt_scene_field_is_tension(settled.field))
        add_wrinkles(scene);
    bt_scene_find_range(scene);
    return scene;
}

bool bt_scene_shows(const BtScene *scene, const BtSolution *solution,
                    const BtSceneOptions *options) {
    const BtSceneOptions *own = &scene->options,
                         other = settle_options(solution->problem, *options);
    return scene->solution == solution && bt_scene_options_sample_alike(own, &other) &&
           own->field == other.field && own->show == other.show &&
           own->magnification == other.magnification &&
           (own->picked == other.picked || (isnan(own->picked) && isnan(other.picked)));
}

static void add_alert(BtScene *scene, const double point[3], const char *text) {
    int element;
    BtVector xi, moved;
    BtState state;
    bt_solution_locate(scene->solution, point, &element, xi);
    bt_state_evaluate(scene->solution, element, xi, &state);
    bt_copy(point, moved);
    bt_add_scaled(moved, scene->options.magnification, state.displacement);
    bt_scene_add_note(scene, BT_NOTE_ALERT, moved, NULL, text);
}

void bt_scene_mark_warnings(BtScene *scene, const GArray *warnings) {
    for (guint i = 0; i < warnings->len; i++) {
        const BtWarning *warning = &g_array_index(warnings, BtWarning, i);
        if (warning->has_place)
            add_alert(scene, warning->place,
                      g_str_equal(warning->code, "tolerance") ? "least accurate" : warning->code);
    }
}
