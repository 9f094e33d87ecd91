#include "core/scene/domain.h"

#include "core/scene/tracer.h"

/* The walls are searched in a cube of so many diagonals of the family, at so many points a side. */
static const double SEARCH_SIZE = 2.2;
enum { SEARCH_POINTS = 25 };

bool bt_walls_enclose(const BtProblem *problem, const double point[3]) {
    for (int wall = 0; wall < problem->n_walls; wall++)
        if (!(bt_expr_value(problem->walls[wall].function, point) <= 0))
            return false;
    return true;
}

bool bt_whole_domain_extent(const BtProblem *problem, double lower[3], double upper[3]) {
    const int n = SEARCH_POINTS, dimension = problem->dimension == 3 ? 3 : 2;
    double step = SEARCH_SIZE * bt_distance(lower, upper) / (n - 1);
    BtVector from, to;
    bt_copy(lower, from);
    bt_copy(upper, to);
    for (int i = 0; i < n * n * (dimension == 3 ? n : 1); i++) {
        int ijk[3] = {i % n, i / n % n, i / n / n};
        BtVector point = {0};
        for (int axis = 0; axis < dimension; axis++)
            point[axis] = (lower[axis] + upper[axis] + (2 * ijk[axis] - n + 1) * step) / 2;
        for (int axis = 0; axis < dimension && bt_walls_enclose(problem, point); axis++) {
            if (ijk[axis] == 0 || ijk[axis] == n - 1)
                return false;
            from[axis] = MIN(from[axis], point[axis] - step);
            to[axis] = MAX(to[axis], point[axis] + step);
        }
    }
    bt_copy(from, lower);
    bt_copy(to, upper);
    return true;
}

void bt_scene_trace_domain(BtScene *scene, const BtProblem *problem, const double lower[3],
                           const double upper[3], bool caps) {
    BtPrimitives *body = &scene->shapes[BT_ROLE_DOMAIN];
    BtPrimitives *outline = &scene->shapes[BT_ROLE_DOMAIN_OUTLINE];
    g_auto(BtTracer) tracer = {0};
    bt_tracer_init(&tracer, scene, problem, lower, upper, caps);
    for (const BtLimit *wall = tracer.limits; wall < tracer.limits + tracer.n_walls; wall++) {
        g_autoptr(BtPatch) edges = bt_patch_new(2), patch = bt_tracer_trace(&tracer, wall, edges);
        bt_tracer_append(&tracer, scene->dimension == 3 ? body : outline, patch, wall);
        bt_tracer_append(&tracer, outline, edges, NULL);
    }
    if (scene->dimension == 2) {
        g_autoptr(BtPatch) fill = bt_tracer_fill(&tracer);
        bt_tracer_append(&tracer, body, fill, NULL);
    }
}
