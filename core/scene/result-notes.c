#include "core/scene/result-notes.h"

#include "core/results/peak.h"
#include "core/scene/arrows.h"
#include "core/scene/conditions.h"
#include "core/scene/range.h"

/* In units of the scene: a mark this near to a member that stands apart is put on it. */
static const double MEMBER_REACH = 0.02;

/* A peak on view that has this share of the family's gets its mark. */
static const double SAME_PEAK = 0.98;

/* The search for an extreme starts from the corners and middles of at most so many elements. */
enum { SEARCHED_ELEMENTS = 400, MOST_SINGULAR_MARKS = 16 };

/* Of the field times `sign`. */
typedef struct {
    double sign, value;
    BtMeshPoint at;
} FieldExtreme;

static void compete(const BtScene *scene, BtMeshPoint at, FieldExtreme *extremes, int count) {
    BtState state;
    bt_state_evaluate(scene->solution, at.element, at.xi, &state);
    double value = *bt_field_values(scene->options.field, &state);
    for (FieldExtreme *extreme = extremes; extreme < extremes + count; extreme++)
        if (extreme->sign * value > extreme->value)
            *extreme = (FieldExtreme){extreme->sign, extreme->sign * value, at};
}

static void search_elements(const BtScene *scene, FieldExtreme extremes[2]) {
    const BtMesh *mesh = scene->solution->mesh;
    for (int e = 0; e < mesh->n_elements; e += 1 + mesh->n_elements / SEARCHED_ELEMENTS) {
        BtCell cell = mesh->elements[e].cell;
        int corners = bt_cell_n_nodes(cell, 1);
        BtVector points[9];
        bt_cell_nodes(cell, 1, points);
        bt_cell_center(cell, points[corners]);
        for (int i = 0; i <= corners; i++) {
            /* Just inside, since a member may shrink to a point at a corner. */
            BtMeshPoint at = {.element = e};
            bt_mix(points[i], points[corners], 1e-3, at.xi);
            compete(scene, at, extremes, 2);
        }
    }
}

static void deform(const BtScene *scene, const BtMeshPoint *at, double point[3]) {
    BtJet jet;
    bt_jet_evaluate(scene->solution->mesh, scene->solution->displacement, at->element, at->xi,
                    &jet);
    bt_offset(jet.value.point, scene->options.magnification, jet.value.displacement, point);
}

/* The vertex of the members that is nearest to an undeformed point, if any is near. */
static const BtSceneVertex *find_vertex(const BtScene *scene, const double point[3]) {
    const BtPrimitives *members = &scene->shapes[BT_ROLE_LEVELS];
    const BtSceneVertex *nearest = NULL;
    double reach = MEMBER_REACH * scene->unit;
    for (guint i = 0; i < members->vertices->len; i++) {
        BtVector rest;
        bt_scene_to_world(scene, bt_primitives_vertex(members, i)->rest, rest);
        nearest = bt_distance(rest, point) < reach ? bt_primitives_vertex(members, i) : nearest;
        reach = fmin(reach, bt_distance(rest, point));
    }
    return nearest;
}

/* Where a singular edge meets the membrane that is nearest to the camera, or NULL. */
static const BtSceneVertex *find_foremost(const BtScene *scene, const BtSingularPoint *point) {
    const BtPrimitives *members =
        &scene->shapes[isnan(scene->options.picked) ? BT_ROLE_LEVELS : BT_ROLE_PICKED];
    g_autoptr(GArray) alone = g_array_new(false, false, sizeof *point);
    g_array_append_vals(alone, point, 1);
    const BtSceneVertex *foremost = NULL;
    double best = -INFINITY;
    for (guint i = 0; members->corners == 3 && i < members->vertices->len; i++) {
        const BtSceneVertex *vertex = bt_primitives_vertex(members, i);
        BtVector rest;
        bt_scene_to_world(scene, vertex->rest, rest);
        double distance = bt_singular_points_distance(alone, rest);
        double score = bt_dot(rest, scene->opening.eye) / scene->unit - distance;
        foremost = distance < 1 && score > best ? vertex : foremost;
        best = distance < 1 ? fmax(best, score) : best;
    }
    return foremost;
}

/* The label points away from the middle of the picture. */
static void mark_vertex(BtScene *scene, BtNoteKind kind, const BtSceneVertex *vertex,
                        const char *text) {
    BtVector point, outwards;
    if (!vertex)
        return;
    bt_scene_to_world(scene, vertex->position, point);
    bt_from_floats(vertex->position, outwards);
    bt_normalize(outwards);
    bt_scene_add_note(scene, kind, point, outwards, text);
}

/* Members that stand side by side have left their places, so only what is on one is marked. */
static void mark(BtScene *scene, BtNoteKind kind, const BtMeshPoint *at, const char *text) {
    BtVector point;
    if (scene->options.arrangement == BT_TOGETHER) {
        deform(scene, at, point);
        bt_scene_add_note(scene, kind, point, NULL, text);
        return;
    }
    bt_mesh_map(scene->solution->mesh, at->element, at->xi, point, NULL);
    mark_vertex(scene, kind, find_vertex(scene, point), text);
}

static BtMeshPoint locate(const BtScene *scene, const double point[3]) {
    BtMeshPoint at = {0};
    bt_solution_locate(scene->solution, point, &at.element, at.xi);
    return at;
}

static void cover_end(BtScene *scene, const FieldExtreme *extreme, const BtSceneVertex *peak,
                      int end, double slack) {
    double *limit = end ? &scene->max : &scene->min;
    scene->extremes[end] = extreme->sign * extreme->value;
    /* A low that is nearer to zero is no news, and its place gets no mark. */
    if (fabs(scene->extremes[end] - *limit) <= slack)
        *limit = scene->extremes[end];
    else if (extreme->value > 0 && peak && peak->value / scene->extremes[end] > SAME_PEAK)
        mark_vertex(scene, BT_NOTE_PEAK, peak, end ? "greatest" : "least");
    else if (extreme->value > 0 && extreme->at.element >= 0)
        mark(scene, BT_NOTE_PEAK, &extreme->at, end ? "greatest" : "least");
}

static void cover_extremes(BtScene *scene, const BtResult *result) {
    const BtSummary *summary = &result->summary;
    const BtSceneVertex *peaks[2] = {NULL};
    bt_scene_find_range(scene, NULL, peaks);
    FieldExtreme extremes[2] = {{.sign = -1, .value = -scene->min, .at.element = -1},
                                {.sign = 1, .value = scene->max, .at.element = -1}};
    for (int end = 0; end < 2; end++)
        if (peaks[end])
            compete(scene, peaks[end]->source, extremes, 2);
    search_elements(scene, extremes);
    compete(scene,
            locate(scene, scene->options.field->needs_bulk ? summary->bulk_peak_place
                                                           : summary->peak_place),
            extremes, 2);
    compete(scene, locate(scene, summary->least_stress_place), extremes, 2);
    /* At a jump, the place of the peak may be read on the other side. */
    FieldExtreme *greater = &extremes[extremes[1].value >= extremes[0].value];
    if (g_str_equal(scene->options.field->name, "von_mises") && scene->solution == result->solution)
        greater->value = fmax(greater->value, summary->max_von_mises);
    double slack = bt_scene_range_slack(scene);
    for (int end = 0; end < 2; end++) {
        FieldExtreme *extreme = &extremes[end];
        if (extreme->at.element >= 0)
            extreme->value =
                fmax(extreme->value,
                     extreme->sign * bt_peak_find(scene->solution, scene->options.field->offset,
                                                  extreme->sign, scene->dimension, &extreme->at));
        cover_end(scene, extreme, peaks[end], end, slack);
    }
}

/* Only the first of each kind is named. One that is cut away is marked only if it is that. */
static void mark_singular_points(BtScene *scene, const GArray *points) {
    unsigned named = 0;
    guint count = MIN(points->len, MOST_SINGULAR_MARKS);
    for (guint i = 0; i < 2 * count; i++) {
        const BtSingularPoint *point = &g_array_index(points, BtSingularPoint, i % count);
        bool is_removed = bt_opening_removes(&scene->opening, point->place);
        bool is_named = named & 1U << point->kind;
        if (is_removed != (i >= count) || (is_removed && is_named))
            continue;
        g_autofree char *text =
            g_strdup_printf("stress is unbounded at this %s", bt_singular_kind_name(point->kind));
        BtMeshPoint at = locate(scene, point->place);
        const BtSceneVertex *foremost = find_foremost(scene, point);
        if (foremost)
            mark_vertex(scene, BT_NOTE_PEAK, foremost, is_named ? "" : text);
        else
            mark(scene, BT_NOTE_PEAK, &at, is_named ? "" : text);
        named |= 1U << point->kind;
    }
}

void bt_scene_cover_family(BtScene *scene, const BtResult *result) {
    const BtField *field = scene->options.field;
    if (bt_scene_field_is_tension(field) || field->offset == offsetof(BtState, phi))
        return;
    const GArray *points = result->singular_points;
    bool is_singular = points && points->len > 0 && !bt_scene_field_is_motion(field);
    if (is_singular) {
        bt_scene_find_range(scene, points, NULL);
        mark_singular_points(scene, points);
        /* It is not known which way, so each end that is far from zero is open. */
        for (int end = 0; end < 2; end++)
            if ((end ? scene->max : -scene->min) > (scene->max - scene->min) / 4)
                scene->extremes[end] = end ? INFINITY : -INFINITY;
    } else if (result->solution->problem->levelset.discrete == 0 || field->needs_bulk) {
        cover_extremes(scene, result);
    }
}

/* The middle of the boundary's side that is nearest to the middle of its extent. */
static bool find_middle(const BtScene *scene, const BtCondition *condition, float position[3]) {
    const BtMesh *mesh = scene->solution->mesh;
    g_autoptr(GArray) points = g_array_new(false, false, sizeof(BtVector));
    BtVector lower = {INFINITY, INFINITY, INFINITY}, upper = {-INFINITY, -INFINITY, -INFINITY};
    BtVector mean = {0}, point;
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++) {
        if (bt_scene_condition_on(scene->solution, facet->boundary) != condition)
            continue;
        BtMeshPoint at = {.element = facet->element};
        bt_cell_side_center(mesh->elements[facet->element].cell, facet->side, at.xi);
        deform(scene, &at, point);
        g_array_append_vals(points, point, 1);
        bt_widen(lower, upper, point);
    }
    bt_mix(lower, upper, 0.5, mean);
    double nearest = INFINITY;
    for (guint i = 0; i < points->len; i++) {
        const double *candidate = g_array_index(points, BtVector, i);
        if (bt_distance(candidate, mean) < nearest)
            bt_scene_from_world(scene, candidate, position);
        nearest = MIN(nearest, bt_distance(candidate, mean));
    }
    return points->len > 0;
}

void bt_scene_add_resultants(BtScene *scene, const BtResult *result) {
    const BtProblem *problem = result->solution->problem;
    if (!scene->options.forces || scene->options.arrangement != BT_TOGETHER ||
        !bt_problem_has_bulk(problem))
        return;
    g_autoptr(GArray) arrows = bt_arrows_new();
    for (guint i = 0; i < result->reactions->len; i++) {
        const BtReaction *reaction = &g_array_index(result->reactions, BtReaction, i);
        float position[3];
        if (find_middle(scene, bt_scene_find_condition(problem, reaction->boundary), position))
            bt_arrows_add(arrows, position, reaction->force, false);
    }
    /* Sums that cancel leave only rounding, against the force that the stress would exert. */
    double young = bt_expr_value(problem->bulk.young, result->summary.bulk_peak_place);
    double stress = fmax(result->summary.max_bulk_von_mises, 1e-4 * young);
    if (bt_arrows_greatest(arrows) > 1e-6 * stress * pow(scene->unit, scene->dimension - 1))
        bt_scene_add_arrows(scene, BT_ROLE_REACTIONS, arrows, bt_arrows_greatest(arrows) / 1.5);
}

void bt_scene_mark_warnings(BtScene *scene, const BtResult *result) {
    for (guint i = 0; i < result->warnings->len; i++) {
        const BtWarning *warning = &g_array_index(result->warnings, BtWarning, i);
        if (!warning->has_place)
            continue;
        BtMeshPoint at = locate(scene, warning->place);
        bool is_error =
            g_str_equal(warning->code, "tolerance") || g_str_equal(warning->code, "accuracy");
        mark(scene, BT_NOTE_ALERT, &at, is_error ? "least accurate" : warning->code);
    }
}
