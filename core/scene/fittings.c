#include "core/scene/fittings.h"

#include "core/expr/switches.h"
#include "core/geometry/point-places.h"
#include "core/problem/sample.h"
#include "core/results/cables.h"
#include "core/results/level-forces.h"
#include "core/scene/conditions.h"

/* In units of the scene. A preview's vertices are a cell apart, which is about SEED_REACH. */
static const double BALL_RADIUS = 0.016, MAST_RADIUS = 0.01, SAME_PLACE = 4e-3, SEED_REACH = 0.07;

/* A ball. One that is held stands on a mast, from `foot` to where it was moved. */
static void add_point(BtForces *forces, const BtCondition *condition, const BtSceneVertex *vertex,
                      const float foot[3], bool has_arrows) {
    BtScene *scene = forces->scene;
    bool is_held = bt_condition_is_support(condition);
    BtVector point, force;
    bt_scene_to_world(scene, vertex->rest, point);
    bt_sample_vector(condition->traction, point, force);
    if (has_arrows)
        bt_arrows_add(forces->point_loads, vertex->position, force, false);
    if (scene->dimension == 2 || !is_held)
        return;
    bt_primitives_add_ball(&scene->shapes[BT_ROLE_POSTS], vertex->position, BALL_RADIUS);
    bool is_moved = false;
    for (int axis = 0; axis < 3; axis++)
        is_moved |= !bt_expr_is_zero(condition->displacement[axis]);
    if (is_moved && bt_float_distance(foot, vertex->position) > BALL_RADIUS)
        bt_primitives_add_rod(&scene->shapes[BT_ROLE_POSTS], foot, vertex->position, MAST_RADIUS);
}

/* Where an edge of the mesh meets phi = c, linearly between its nodes. A lone node is a point of a
 * bulk material, or of whichever member passes through it. */
static bool cross_edge(const BtScene *scene, const BtPointPlace *place, double c, double point[3],
                       double displacement[3]) {
    const BtSolution *solution = scene->solution;
    const BtMesh *mesh = solution->mesh;
    for (int n = 0; n < MAX(place->n_nodes - 1, 1); n++) {
        int ends[2] = {place->nodes[n], place->nodes[MIN(n + 1, place->n_nodes - 1)]};
        double share = (c - mesh->phi[ends[0]]) / (mesh->phi[ends[1]] - mesh->phi[ends[0]]);
        if (place->n_nodes > 1 && !(share > -1e-6 && share < 1 + 1e-6))
            continue;
        share = place->n_nodes > 1 ? share : 0;
        bt_mix(mesh->points[ends[0]], mesh->points[ends[1]], share, point);
        bt_mix(solution->displacement[ends[0]], solution->displacement[ends[1]], share,
               displacement);
        return true;
    }
    return false;
}

static bool is_listed(const GArray *vertices, const float rest[3]) {
    for (guint i = 0; i < vertices->len; i++)
        if (bt_float_distance(g_array_index(vertices, BtSceneVertex, i).rest, rest) < SAME_PLACE)
            return true;
    return false;
}

/* BtSceneVertex, each once. */
static GArray *find_points(const BtScene *scene, const BtCondition *condition,
                           const BtFittedMember *member) {
    GArray *vertices = g_array_new(false, false, sizeof(BtSceneVertex));
    g_autoptr(GArray) places =
        bt_point_places(scene->geometry, bt_solution_as_drawn(scene->solution)->mesh, condition);
    for (guint i = 0; i < places->len; i++) {
        BtVector point, displacement;
        BtSceneVertex vertex = {0};
        if (!cross_edge(scene, &g_array_index(places, BtPointPlace, i), member->c, point,
                        displacement))
            continue;
        bt_scene_from_world(scene, point, vertex.rest);
        bt_add_scaled(point, scene->options.magnification, displacement);
        bt_add_scaled(point, 1, member->offset);
        bt_scene_from_world(scene, point, vertex.position);
        if (!is_listed(vertices, vertex.rest))
            g_array_append_val(vertices, vertex);
    }
    return vertices;
}

static const BtCablePoint *nearest_cable_point(const GArray *cables, const double point[3]) {
    const BtCablePoint *first = (void *)cables->data, *nearest = first;
    for (const BtCablePoint *one = first; one < first + cables->len; one++)
        if (bt_distance(one->place, point) < bt_distance(nearest->place, point))
            nearest = one;
    return nearest;
}

/* What holds the ends of the cables at a point. The membrane itself puts no force on a point. */
static void find_anchorage(const BtScene *scene, const BtFittedMember *member, const GArray *cables,
                           const BtSceneVertex *vertex, double force[3]) {
    const BtPrimitives *lines = &scene->shapes[BT_ROLE_CABLES];
    bt_copy((BtVector){0}, force);
    for (guint i = member->first_cable; cables->len > 0 && i < lines->indices->len; i++) {
        const BtSceneVertex *end = bt_primitives_corner(lines, i),
                            *next = bt_primitives_corner(lines, i ^ 1);
        if (bt_float_distance(end->rest, vertex->rest) >
            MIN(SAME_PLACE, bt_float_distance(next->rest, vertex->rest) / 2))
            continue;
        BtState from, to;
        BtVector along;
        bt_state_evaluate(scene->solution, next->source.element, next->source.xi, &from);
        bt_state_evaluate(scene->solution, end->source.element, end->source.xi, &to);
        for (int axis = 0; axis < 3; axis++)
            along[axis] =
                to.point[axis] + to.displacement[axis] - from.point[axis] - from.displacement[axis];
        bt_normalize(along);
        bt_add_scaled(force, nearest_cable_point(cables, from.point)->force, along);
    }
}

/* The solver knows a condition's reaction as a sum. Several points get those of their cables. */
static void add_points(BtForces *forces, const BtFittedMember *member, const GArray *cables,
                       int index) {
    BtScene *scene = forces->scene;
    const BtCondition *condition = &forces->problem->conditions[index];
    g_autoptr(GArray) vertices = find_points(scene, condition, member);
    g_autofree BtVector *sums = g_new0(BtVector, forces->problem->n_conditions + 1);
    bool reacts = member->has_arrows && bt_condition_is_support(condition);
    if (reacts && vertices->len == 1)
        bt_level_forces(scene->solution, member->c, sums);
    for (guint i = 0; i < vertices->len; i++) {
        const BtSceneVertex *vertex = &g_array_index(vertices, BtSceneVertex, i);
        float foot[3];
        for (int axis = 0; axis < 3; axis++)
            foot[axis] = vertex->rest[axis] + (float)(member->offset[axis] / scene->unit);
        add_point(forces, condition, vertex, foot, member->has_arrows);
        if (reacts && vertices->len > 1)
            find_anchorage(scene, member, cables, vertex, sums[1 + index]);
        if (reacts)
            bt_arrows_add(forces->point_reactions, vertex->position, sums[1 + index], false);
    }
}

/* At the drawn place of the cable that is farthest to the right. */
static void label_cable(BtScene *scene, const BtFittedMember *member, const GArray *cables,
                        int index) {
    const BtPrimitives *lines = &scene->shapes[BT_ROLE_CABLES];
    const BtSceneVertex *place = NULL;
    double force = bt_cables_max_force(cables, index), best = -INFINITY;
    for (guint i = member->first_cable; i < lines->indices->len; i++) {
        const BtSceneVertex *vertex = bt_primitives_corner(lines, i);
        BtVector at = {vertex->rest[0], vertex->rest[1], vertex->rest[2]};
        double score = bt_dot(at, scene->opening.right) - 0.8 * bt_norm(at);
        if (vertex->value == index && score > best) {
            best = score;
            place = vertex;
        }
    }
    if (!place || !(force > 0))
        return;
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(number, sizeof number, force < 1e3 || force >= 1e7 ? "%.3g" : "%.0f", force);
    g_autofree char *text = g_strdup_printf("cable: %s %s", number, scene->problem->force_unit);
    BtVector point;
    bt_scene_to_world(scene, place->position, point);
    bt_scene_add_note(scene, BT_NOTE_NAME, point, scene->opening.right, g_strchomp(text));
}

void bt_fittings_add(BtForces *forces, const BtFittedMember *member) {
    BtScene *scene = forces->scene;
    if (!scene->geometry)
        return;
    g_autoptr(GArray) cables = bt_level_cables(scene->solution, member->c);
    int strongest = 0;
    for (int index = 0; index < forces->problem->n_conditions; index++) {
        if (forces->problem->conditions[index].is_point || scene->solution->mesh->n_ridges > 0)
            add_points(forces, member, cables, index);
        if (bt_cables_max_force(cables, index) > bt_cables_max_force(cables, strongest))
            strongest = index;
    }
    /* A picked member has room for the labels of all its cables. */
    for (int index = 0; member->has_arrows && index < forces->problem->n_conditions; index++)
        if (index == strongest || !isnan(scene->options.picked))
            label_cable(scene, member, cables, index);
}

/* Newton's method for the point at which three functions have these values, by Cramer's rule. */
static bool intersect(const BtExpr *const functions[3], const double values[3], double reach,
                      double point[3]) {
    for (int iteration = 0; iteration < 8; iteration++) {
        BtVector gradients[3], misses, across, step = {0};
        for (int i = 0; i < 3; i++)
            misses[i] = values[i] - bt_expr_gradient(functions[i], point, gradients[i]);
        for (int i = 0; i < 3; i++) {
            bt_cross(gradients[(i + 1) % 3], gradients[(i + 2) % 3], across);
            bt_add_scaled(step, misses[i] / bt_dot(gradients[i], across), across);
        }
        if (!(bt_norm(step) < reach))
            return false;
        bt_add_scaled(point, 1, step);
        if (bt_norm(step) < 1e-4 * reach)
            return true;
    }
    return false;
}

/* The smooth pieces of the surfaces that a point names, as BtSwitch. */
static GArray *list_pieces(const BtProblem *problem, const char *name) {
    bool is_complete;
    for (int i = 0; i < problem->n_walls + problem->n_interiors; i++)
        if (g_str_equal(bt_problem_surface(problem, i)->name, name))
            return bt_expr_level_pieces(bt_problem_surface(problem, i)->function, 0, NULL,
                                        &is_complete);
    return g_array_new(false, false, sizeof(BtSwitch));
}

static void seek_points(BtScene *scene, const BtExpr *first, const BtExpr *second, GArray *found) {
    const BtExpr *functions[3] = {scene->problem->levelset.phi, first, second};
    const BtPrimitives *members = &scene->shapes[BT_ROLE_LEVELS];
    for (guint i = 0; i < members->vertices->len; i++) {
        BtSceneVertex vertex = *bt_primitives_vertex(members, i);
        BtVector point;
        bt_scene_to_world(scene, vertex.rest, point);
        if (!intersect(functions, (BtVector){vertex.value}, SEED_REACH * scene->unit, point))
            continue;
        bt_scene_from_world(scene, point, vertex.rest);
        bt_scene_from_world(scene, point, vertex.position);
        if (!is_listed(found, vertex.rest))
            g_array_append_val(found, vertex);
    }
}

static void preview_point(BtForces *forces, const BtCondition *condition) {
    BtScene *scene = forces->scene;
    const char *other = condition->surfaces[1];
    g_autoptr(GArray) first = list_pieces(scene->problem, condition->surfaces[0]);
    g_autoptr(GArray) second = other ? list_pieces(scene->problem, other) : g_array_ref(first);
    g_autoptr(GArray) found = g_array_new(false, false, sizeof(BtSceneVertex));
    for (guint a = 0; a < MIN(first->len, BT_MAX_WALLS); a++)
        for (guint b = other ? 0 : a + 1; b < MIN(second->len, BT_MAX_WALLS); b++)
            seek_points(scene, g_array_index(first, BtSwitch, a).function,
                        g_array_index(second, BtSwitch, b).function, found);
    for (guint i = 0; i < found->len; i++) {
        const BtSceneVertex *vertex = &g_array_index(found, BtSceneVertex, i);
        BtVector point;
        bt_scene_to_world(scene, vertex->rest, point);
        add_point(forces, condition, vertex, vertex->rest, true);
        if (i + 1 == found->len)
            bt_scene_add_note(scene, BT_NOTE_NAME, point, NULL, condition->name);
    }
}

void bt_fittings_preview(BtForces *forces) {
    for (int index = 0; index < forces->problem->n_conditions; index++)
        if (forces->problem->conditions[index].is_point && !forces->problem->mesh.file)
            preview_point(forces, &forces->problem->conditions[index]);
}
