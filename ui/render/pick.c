#include "ui/render/pick.h"

#include "core/scene/conditions.h"
#include "core/scene/sampling.h"
#include "ui/render/style.h"

/* How far, in points, a rope may be from the pointer. */
static const double REACH = 7;

/* The same for a wall where a member is under the pointer too; and in units of the scene, how far
 * behind that member it may be. */
static const double WALL_OVER_MEMBER = 3.5, WALL_BEHIND_MEMBER = 0.04;

/* Both give the corners' weights and return a rank, the higher the better; -INFINITY is a miss. */

static double hit_segment(BtVector ends[2], double x, double y, double weights[3]) {
    double dx = ends[1][0] - ends[0][0], dy = ends[1][1] - ends[0][1];
    double along = ((x - ends[0][0]) * dx + (y - ends[0][1]) * dy) / (dx * dx + dy * dy + 1e-30);
    along = CLAMP(along, 0, 1);
    weights[0] = 1 - along;
    weights[1] = along;
    double distance = hypot(ends[0][0] + along * dx - x, ends[0][1] + along * dy - y);
    return distance < REACH ? -distance : -INFINITY;
}

static double hit_triangle(BtVector corners[3], double x, double y, double weights[3]) {
    double area = 0, nearness = 0;
    for (int i = 0; i < 3; i++) {
        const double *a = corners[(i + 1) % 3], *b = corners[(i + 2) % 3];
        weights[i] = (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
        area += weights[i];
    }
    for (int i = 0; i < 3; i++) {
        weights[i] /= area;
        if (!(weights[i] >= -1e-6 && isfinite(weights[i])))
            return -INFINITY;
        nearness += weights[i] * corners[i][2];
    }
    return nearness;
}

static bool pick_shape(const BtFigure *figure, const BtPrimitives *shape, double x, double y,
                       BtSceneVertex *found) {
    BtProjection projection = bt_figure_projection(figure);
    double best = -INFINITY;
    for (guint first = 0; first < shape->indices->len; first += shape->corners) {
        BtVector corners[3] = {{0}}, weights = {0};
        for (int i = 0; i < shape->corners; i++)
            bt_project(&projection, bt_primitives_corner(shape, first + i)->position, corners[i]);
        double rank = (shape->corners == 2 ? hit_segment : hit_triangle)(corners, x, y, weights);
        if (rank > best) {
            best = rank;
            *found = bt_primitives_interpolate(shape, first, weights);
        }
    }
    return best > -INFINITY;
}

bool bt_figure_pick(const BtFigure *figure, double x, double y, BtSceneVertex *found) {
    static const BtRole roles[] = {BT_ROLE_PICKED, BT_ROLE_LEVELS, BT_ROLE_BULK};
    if (!bt_figure_box_contains(bt_figure_plot(figure), x, y))
        return false;
    for (guint i = 0; i < G_N_ELEMENTS(roles); i++) {
        const BtPrimitives *shape = &figure->scene->shapes[roles[i]];
        if (shape->coloured && bt_style_of(figure, roles[i]).opacity > 0 &&
            pick_shape(figure, shape, x, y, found))
            return true;
    }
    return false;
}

/* The c under the pointer; exactly that of a drawn member, if it is one of those. */
static double level_at(const BtScene *scene, const BtSceneVertex *vertex) {
    double c = vertex->value, min = scene->first, max = scene->last;
    if (scene->solution) {
        BtState state;
        bt_state_evaluate(scene->solution, vertex->source.element, vertex->source.xi, &state);
        c = state.phi;
    }
    int count = MAX(scene->options.n_levels, 1);
    double drawn =
        bt_level_spaced(min, max, (int)lround((c - min) / (max - min) * (count - 1)), count);
    if (fabs(c - scene->options.picked) < 2e-3 * (max - min))
        return scene->options.picked;
    return fabs(c - drawn) < 2e-3 * (max - min) ? drawn : c;
}

static bool is_before(const BtFigure *figure, const BtSceneVertex *line,
                      const BtSceneVertex *member, double x, double y) {
    BtProjection projection = bt_figure_projection(figure);
    BtVector on_line, on_member;
    bt_project(&projection, line->position, on_line);
    bt_project(&projection, member->position, on_member);
    double distance = hypot(on_line[0] - x, on_line[1] - y);
    return distance < MAX(WALL_OVER_MEMBER, hypot(on_member[0] - x, on_member[1] - y)) &&
           on_line[2] > on_member[2] - WALL_BEHIND_MEMBER;
}

BtHit bt_figure_hit(const BtFigure *figure, double x, double y) {
    static const BtRole walls[] = {BT_ROLE_HELD_RIMS,   BT_ROLE_PICKED_RIMS,   BT_ROLE_RIMS,
                                   BT_ROLE_SUPPORTS,    BT_ROLE_OUTLINE,       BT_ROLE_REST_OUTLINE,
                                   BT_ROLE_OFFCUT_RIMS, BT_ROLE_DOMAIN_OUTLINE};
    const BtScene *scene = figure->scene;
    BtHit hit = {.kind = BT_HIT_NOTHING}, wall = {.kind = BT_HIT_WALL};
    if (!bt_figure_box_contains(bt_figure_plot(figure), x, y))
        return hit;
    if (bt_figure_pick(figure, x, y, &hit.vertex)) {
        hit.kind = BT_HIT_MEMBER;
        hit.c = level_at(scene, &hit.vertex);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(walls); i++) {
        const BtPrimitives *shape = &scene->shapes[walls[i]];
        if (shape->corners == 2 && bt_style_of(figure, walls[i]).opacity > 0 &&
            pick_shape(figure, shape, x, y, &wall.vertex) &&
            (hit.kind == BT_HIT_NOTHING || is_before(figure, &wall.vertex, &hit.vertex, x, y)) &&
            (wall.wall = bt_scene_wall_at(scene, wall.vertex.rest)))
            return wall;
    }
    return hit;
}
