#include "core/scene/obstacles.h"

#include "core/problem/obstacle.h"
#include "core/results/level-forces.h"
#include "core/scene/tracer.h"

/* Over the diagonal of the members: how much of an endless obstacle is shown around them, and how
 * far away one is still looked for. */
static const double MARGIN = 0.04, REACH = 0.6;

enum { SCAN_POINTS = 14, PRESSURE_SAMPLES = 600 };

typedef struct {
    BtVector lower, upper;
} Extent;

#define NO_EXTENT ((Extent){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static void include(Extent *extent, const double point[3], double margin, int dimension) {
    for (int axis = 0; axis < 3; axis++) {
        extent->lower[axis] = fmin(extent->lower[axis], point[axis] - margin * (axis < dimension));
        extent->upper[axis] = fmax(extent->upper[axis], point[axis] + margin * (axis < dimension));
    }
}

bool bt_obstacles_are_apart(const BtScene *scene) {
    bool is_apart = scene->options.arrangement != BT_TOGETHER;
    for (int k = 0; k < scene->problem->n_obstacles; k++)
        is_apart |= (bt_expr_uses_state(scene->problem->obstacles[k].solid) & BT_USES_NORMAL) != 0;
    return is_apart;
}

/* Whether any of the obstacle is seen in `around`, but outside `part`. */
static bool has_more(const BtExpr *solid, const Extent *around, const Extent *part, int dimension) {
    const int n = SCAN_POINTS * (dimension == 2 ? 4 : 1);
    for (int i = 0; i < n * n * (dimension == 3 ? n : 1); i++) {
        int ijk[3] = {i % n, i / n % n, i / n / n};
        BtVector point = {0};
        bool is_outside = false;
        for (int axis = 0; axis < dimension; axis++) {
            point[axis] = around->lower[axis] +
                          (around->upper[axis] - around->lower[axis]) * ijk[axis] / (n - 1);
            is_outside |= point[axis] < part->lower[axis] || point[axis] > part->upper[axis];
        }
        if (is_outside && bt_expr_value(solid, point) < 0)
            return true;
    }
    return false;
}

/* A ball is shown whole, and of a floor what is near the members. */
static Extent choose_extent(const BtObstacle *obstacle, const BtExpr *solid, double c,
                            Extent members, int dimension) {
    double size = bt_distance(members.lower, members.upper), longest = 0;
    BtVector center = {0};
    bt_add_scaled(center, 0.5, members.lower);
    bt_add_scaled(center, 0.5, members.upper);
    center[0] += 1e-3 * size; /* off the middle of a ball */
    BtObstaclePart part = bt_obstacle_part(obstacle, c, center, size);
    Extent around = NO_EXTENT, own = NO_EXTENT;
    include(&around, members.lower, MARGIN * size, dimension);
    include(&around, members.upper, MARGIN * size, dimension);
    if (bt_distance(part.surface, center) > REACH * size)
        return around;
    include(&around, part.surface, MARGIN * size, dimension);
    for (int axis = 0; axis < dimension; axis++) {
        BtVector direction = {axis == 0, axis == 1, axis == 2};
        longest = fmax(longest, bt_obstacle_chord(obstacle, c, part.middle, direction, size));
    }
    if (longest >= size)
        return around;
    include(&own, part.middle, 0.65 * longest, dimension);
    include(&around, part.middle, 0.65 * longest, dimension);
    return has_more(solid, &around, &own, dimension) ? around : own;
}

static void append_moved(const BtTracer *tracer, BtPrimitives *shape, const BtPatch *patch,
                         const BtLimit *surface, const double offset[3]) {
    guint first = shape->vertices->len;
    bt_tracer_append(tracer, shape, patch, surface);
    for (guint i = first; i < shape->vertices->len; i++)
        for (int axis = 0; axis < 3; axis++)
            bt_primitives_vertex(shape, i)->position[axis] +=
                (float)(offset[axis] / tracer->scene->unit);
}

static void add_obstacle(BtScene *scene, const BtObstacle *obstacle, double c, Extent members,
                         const double offset[3]) {
    g_autoptr(BtExpr) solid = bt_expr_solid_for(obstacle->solid, c);
    Extent extent = choose_extent(obstacle, solid, c, members, scene->dimension);
    g_auto(BtTracer) tracer = {0};
    bt_tracer_init(&tracer, scene, scene->problem, extent.lower, extent.upper, false);
    tracer.limits[0] = (BtLimit){obstacle->name, solid, 0, 1};
    tracer.n_limits = 1;
    BtPrimitives *body = &scene->shapes[BT_ROLE_OBSTACLES];
    BtPrimitives *outline = &scene->shapes[BT_ROLE_OBSTACLE_OUTLINES];
    g_autoptr(BtPatch) surface = bt_tracer_trace(&tracer, tracer.limits, NULL);
    g_autoptr(BtPatch) fill = scene->dimension == 2 ? bt_tracer_fill(&tracer) : NULL;
    append_moved(&tracer, fill ? outline : body, surface, tracer.limits, offset);
    if (fill)
        append_moved(&tracer, body, fill, NULL, offset);
}

void bt_scene_add_obstacles(BtScene *scene, const BtPrimitives *members, double c,
                            const double offset[3]) {
    double magnification = scene->options.magnification;
    if (scene->problem->n_obstacles == 0 || members->vertices->len == 0 ||
        (magnification != 0 && magnification != 1))
        return;
    Extent extent = NO_EXTENT;
    for (guint i = 0; i < members->vertices->len; i++) {
        BtVector point;
        bt_scene_to_world(scene, bt_primitives_vertex(members, i)->position, point);
        bt_add_scaled(point, -1, offset);
        include(&extent, point, 0, scene->dimension);
    }
    for (int k = 0; k < scene->problem->n_obstacles; k++)
        add_obstacle(scene, &scene->problem->obstacles[k], c, extent, offset);
}

/* The vertex that is nearest to the centre of an obstacle's pressure. If none is pressed, the one
 * that is nearest to the obstacle. */
static const BtSceneVertex *find_centre(const BtScene *scene, const BtPrimitives *member,
                                        const BtObstacle *obstacle) {
    const BtSceneVertex *nearest = NULL;
    BtVector center = {0}, normal;
    double total = 0, least = INFINITY;
    guint count = member->indices->len / member->corners;
    for (guint i = 0; i < count; i += 1 + count / PRESSURE_SAMPLES) {
        const BtSceneVertex *vertex = bt_primitives_corner(member, i * member->corners);
        BtState state;
        double gap;
        bt_state_evaluate(scene->solution, vertex->source.element, vertex->source.xi, &state);
        bt_add_scaled(state.displacement, 1, state.point);
        if (bt_obstacle_nearest(scene->problem, state.phi, state.displacement, &gap, normal) !=
            obstacle)
            continue;
        nearest = gap < least ? vertex : nearest;
        least = fmin(least, gap);
        double weight =
            state.contact_pressure * bt_primitives_rest_measure(member, i * member->corners);
        bt_add_scaled(center, weight,
                      (BtVector){vertex->rest[0], vertex->rest[1], vertex->rest[2]});
        total += weight;
    }
    bt_scale(center, total > 0 ? 1 / total : 0);
    least = INFINITY;
    for (guint i = 0; total > 0 && i < member->vertices->len; i++) {
        BtVector rest;
        bt_from_floats(bt_primitives_vertex(member, i)->rest, rest);
        nearest = bt_distance(rest, center) < least ? bt_primitives_vertex(member, i) : nearest;
        least = fmin(least, bt_distance(rest, center));
    }
    return nearest;
}

void bt_forces_add_contacts(BtForces *forces, const BtPrimitives *member, double c) {
    const BtScene *scene = forces->scene;
    int count = member->indices->len > 0 ? forces->problem->n_obstacles : 0;
    g_autofree BtVector *sums = g_new0(BtVector, forces->problem->n_obstacles + 1);
    bt_level_contact_forces(scene->solution, c, sums);
    for (int k = 0; k < count; k++) {
        const BtSceneVertex *vertex = find_centre(scene, member, &forces->problem->obstacles[k]);
        if (vertex)
            bt_arrows_add(scene->dimension == 2 ? forces->reactions : forces->point_reactions,
                          vertex->position, sums[k], false);
    }
}
