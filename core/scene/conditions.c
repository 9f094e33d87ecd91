#include "core/scene/conditions.h"

#include "core/scene/spacing.h"

const BtCondition *bt_scene_find_condition(const BtProblem *problem, const char *name) {
    for (int i = 0; i < problem->n_conditions; i++)
        if (g_str_equal(problem->conditions[i].name, name))
            return &problem->conditions[i];
    return NULL;
}

const BtCondition *bt_scene_condition_on(const BtSolution *solution, int boundary) {
    if (!solution->geometry)
        return NULL;
    return bt_scene_find_condition(solution->problem, solution->geometry->boundary_names[boundary]);
}

/* In units of the scene. A drawn wall is made of chords, and a preview's are long. */
static const double WALL_REACH = 0.02;

static const char *nearest_surface(const BtProblem *problem, const double point[3], double reach) {
    const char *name = NULL;
    for (int i = 0; i < problem->n_walls + problem->n_interiors; i++) {
        const BtWall *wall = bt_problem_surface(problem, i);
        BtVector gradient;
        double value = bt_expr_gradient(wall->function, point, gradient);
        if (fabs(value) < reach * bt_norm(gradient)) {
            reach = fabs(value) / bt_norm(gradient);
            name = wall->name;
        }
    }
    return name;
}

/* A point is on the side whose middle is nearest, if that is no farther than the side's corners. */
static const char *nearest_group(const BtGeometry *geometry, const double point[3], double reach) {
    const BtMesh *mesh = geometry->file_mesh;
    const char *name = NULL;
    double best = INFINITY;
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++) {
        int nodes[BT_MAX_SIDE_NODES];
        int count = bt_mesh_side_nodes(mesh, facet->element, facet->side, nodes);
        BtVector middle = {0};
        for (int n = 0; n < count; n++)
            bt_add_scaled(middle, 1.0 / count, mesh->points[nodes[n]]);
        double radius = 0, distance = bt_distance(point, middle);
        for (int n = 0; n < count; n++)
            radius = MAX(radius, bt_distance(middle, mesh->points[nodes[n]]));
        if (facet->boundary >= BT_BOUNDARY_FIRST_WALL && distance < radius + reach &&
            distance / radius < best) {
            best = distance / radius;
            name = geometry->boundary_names[facet->boundary];
        }
    }
    return name;
}

const char *bt_scene_wall_at(const BtScene *scene, const float rest[3]) {
    BtVector point;
    bt_scene_to_world(scene, rest, point);
    if (scene->geometry && scene->geometry->file_mesh)
        return nearest_group(scene->geometry, point, WALL_REACH * scene->unit);
    return nearest_surface(scene->problem, point, WALL_REACH * scene->unit);
}

BtWallState bt_condition_state(const BtCondition *condition, int dimension) {
    bool is_clamped = true, is_loaded = false;
    for (int axis = 0; condition && axis < dimension; axis++) {
        is_clamped &=
            condition->displacement[axis] && bt_expr_is_zero(condition->displacement[axis]);
        is_loaded |= !bt_expr_is_zero(condition->traction[axis]);
    }
    if (bt_condition_is_support(condition))
        return is_clamped ? BT_WALL_CLAMPED : BT_WALL_GUIDED;
    return is_loaded ? BT_WALL_LOADED : BT_WALL_FREE;
}

bool bt_condition_is_support(const BtCondition *condition) {
    return condition && bt_condition_holds(condition);
}

/* In units of the scene. */
static const double HATCH_SPACING = 0.032, ROLLER_RADIUS = 0.014, BEAD_SPACING = 0.07;
enum { ROLLER_SIDES = 14 };

static bool slides(const BtCondition *condition, int dimension) {
    return !condition->displacement[0] || !condition->displacement[1] ||
           (dimension == 3 && !condition->displacement[2]);
}

/* Segments come in no order. So places are spaced by a ruler through the origin, which is turned
 * by the multiple of 45 degrees that brings it closest to the segment. They are BtSceneVertex. */
static GArray *rule(const BtPrimitives *wall, double spacing) {
    GArray *feet = g_array_new(false, false, sizeof(BtSceneVertex));
    for (guint i = 0; i < wall->indices->len; i += 2) {
        const BtSceneVertex *from = bt_primitives_corner(wall, i);
        const float *a = from->position, *b = bt_primitives_corner(wall, i + 1)->position;
        double angle = G_PI_4 * round(atan2f(from->normal[0], -from->normal[1]) / G_PI_4);
        double start = (a[0] * cos(angle) + a[1] * sin(angle)) / spacing;
        double end = (b[0] * cos(angle) + b[1] * sin(angle)) / spacing;
        for (int k = 0; k < 200 && ceil(MIN(start, end)) + k < MAX(start, end); k++) {
            double along = (ceil(MIN(start, end)) + k - start) / (end - start);
            BtSceneVertex foot = bt_primitives_interpolate(wall, i, (BtVector){1 - along, along});
            g_array_append_val(feet, foot);
        }
    }
    return feet;
}

static void hatch(BtPrimitives *strokes, const BtPrimitives *ground) {
    g_autoptr(GArray) feet = rule(ground, HATCH_SPACING);
    for (guint i = 0; i < feet->len; i++) {
        const BtSceneVertex *foot = &g_array_index(feet, BtSceneVertex, i);
        BtVector slant = {foot->normal[0] - foot->normal[1], foot->normal[0] + foot->normal[1]};
        bt_primitives_add_stroke(strokes, foot, slant, 0, HATCH_SPACING);
    }
}

static void add_roller(BtPrimitives *rollers, const BtSceneVertex *foot) {
    double half_side = ROLLER_RADIUS * tan(G_PI / ROLLER_SIDES);
    for (int side = 0; side < ROLLER_SIDES; side++) {
        double c = cos(2 * G_PI * side / ROLLER_SIDES), s = sin(2 * G_PI * side / ROLLER_SIDES);
        BtSceneVertex middle = *foot;
        middle.position[0] += (float)(ROLLER_RADIUS * (foot->normal[0] + c));
        middle.position[1] += (float)(ROLLER_RADIUS * (foot->normal[1] + s));
        bt_primitives_add_stroke(rollers, &middle, (BtVector){-s, c}, -half_side, half_side);
    }
}

/* Circles between the wall and the ground that they roll on. */
static void add_rollers(BtScene *scene, const BtPrimitives *wall) {
    g_autoptr(GArray) feet = rule(wall, 4 * ROLLER_RADIUS);
    for (guint i = 0; i < feet->len; i++)
        add_roller(&scene->shapes[BT_ROLE_ROLLERS], &g_array_index(feet, BtSceneVertex, i));
    g_auto(BtPrimitives) ground = bt_primitives_make();
    bt_primitives_append(&ground, wall);
    for (guint i = 0; i < ground.vertices->len; i++) {
        BtSceneVertex *vertex = bt_primitives_vertex(&ground, i);
        for (int axis = 0; axis < 2; axis++)
            vertex->position[axis] += (float)(2 * ROLLER_RADIUS) * vertex->normal[axis];
    }
    bt_primitives_append(&scene->shapes[BT_ROLE_HATCHING], &ground);
}

void bt_scene_add_support(BtScene *scene, const BtCondition *condition, const BtPrimitives *wall) {
    bt_primitives_append(&scene->shapes[BT_ROLE_SUPPORTS], wall);
    if (scene->dimension == 2 && slides(condition, 2))
        add_rollers(scene, wall);
    else if (scene->dimension == 2)
        hatch(&scene->shapes[BT_ROLE_HATCHING], wall);
}

void bt_scene_add_held_end(BtScene *scene, const BtCondition *condition, const BtSceneVertex *end) {
    g_auto(BtPrimitives) wall = bt_primitives_make();
    bt_primitives_add_stroke(&wall, end, (BtVector){-end->normal[1], end->normal[0]},
                             -2 * HATCH_SPACING, 2 * HATCH_SPACING);
    bt_scene_add_support(scene, condition, &wall);
}

/* A rod, or a row of beads. */
void bt_scene_add_held_rim(BtScene *scene, const BtCondition *condition, const BtPrimitives *rim) {
    if (!slides(condition, 3)) {
        bt_primitives_append(&scene->shapes[BT_ROLE_HELD_RIMS], rim);
        return;
    }
    g_autoptr(GArray) beads =
        bt_primitives_spread(rim, NULL, BEAD_SPACING * bt_scene_symbol_size(&scene->options));
    for (guint i = 0; i < beads->len; i++)
        bt_primitives_add_stroke(&scene->shapes[BT_ROLE_ROLLERS],
                                 &g_array_index(beads, BtSceneVertex, i), (BtVector){0}, 0, 0);
}
