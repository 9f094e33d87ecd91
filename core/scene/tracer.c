#include "core/scene/tracer.h"

enum { GRID_CELLS_2D = 110, GRID_CELLS_3D = 26 };

static void make_grid(BtTracer *tracer, const double lower[3], const double upper[3]) {
    int dimension = tracer->scene->dimension, corners = 1 << dimension;
    BtCell cell = dimension == 2 ? BT_CELL_QUADRILATERAL : BT_CELL_HEXAHEDRON;
    int n = (int)(sqrt(tracer->scene->options.detail) *
                  (dimension == 2 ? GRID_CELLS_2D : GRID_CELLS_3D));
    int n_cells = bt_cell_n_nodes(cell, n - 1);
    BtMesh *grid =
        bt_mesh_new(dimension, 1, bt_cell_n_nodes(cell, n), n_cells, n_cells * corners, 0);
    bt_cell_nodes(cell, n, grid->points);
    for (int axis = 0; axis < dimension; axis++) {
        /* Uneven margins keep the nodes off flat walls and planes of symmetry. */
        double extent = upper[axis] - lower[axis];
        tracer->step[axis] = 1.0513 * extent / n;
        for (int node = 0; node < grid->n_nodes; node++)
            grid->points[node][axis] =
                lower[axis] + (1.0513 * grid->points[node][axis] - 0.0231) * extent;
    }
    for (int e = 0; e < n_cells; e++) {
        grid->elements[e] = (BtElement){cell, e * corners};
        for (int c = 0; c < corners; c++) {
            int ijk[3] = {e % n + (c & 1), e / n % n + (c >> 1 & 1), e / n / n + (c >> 2)};
            grid->connectivity[e * corners + c] = bt_cell_node_index(cell, n, ijk);
        }
    }
    tracer->grid = grid;
    tracer->values = g_new(double, grid->n_nodes);
}

static void list_limits(BtTracer *tracer, const BtProblem *problem, bool caps) {
    const BtLevelSet *levelset = &problem->levelset;
    for (int i = 0; i < problem->n_walls; i++)
        tracer->limits[i] = (BtLimit){problem->walls[i].name, problem->walls[i].function, 0, 1};
    tracer->n_limits = tracer->n_walls = problem->n_walls;
    if (caps && isfinite(levelset->min))
        tracer->limits[tracer->n_limits++] = (BtLimit){"min", levelset->phi, levelset->min, -1};
    if (caps && isfinite(levelset->max))
        tracer->limits[tracer->n_limits++] = (BtLimit){"max", levelset->phi, levelset->max, 1};
}

void bt_tracer_init(BtTracer *tracer, const BtScene *scene, const BtProblem *problem,
                    const double lower[3], const double upper[3], bool caps) {
    *tracer = (BtTracer){.scene = scene};
    make_grid(tracer, lower, upper);
    list_limits(tracer, problem, caps);
}

void bt_tracer_clear(BtTracer *tracer) {
    g_clear_pointer(&tracer->grid, bt_mesh_unref);
    g_free(tracer->values);
}

/* Newton's method takes a point from the grid's flat facets to the true surface. */
static void project(const BtTracer *tracer, const BtLimit *surface, double point[3]) {
    for (int iteration = 0; iteration < 2; iteration++) {
        BtVector gradient;
        double excess = bt_expr_gradient(surface->function, point, gradient) - surface->level;
        double distance = excess / bt_normalize(gradient);
        if (fabs(distance) < bt_norm(tracer->step) / 2)
            bt_add_scaled(point, -distance, gradient);
    }
}

/* Makes the function the grid's phi. */
static void evaluate_on_grid(BtTracer *tracer, const BtExpr *function) {
    BtMesh *grid = tracer->grid;
    if (tracer->on_grid == function)
        return;
    tracer->on_grid = function;
    bt_expr_values(function, grid->n_nodes, grid->points[0], tracer->values);
    for (int node = 0; node < grid->n_nodes; node++)
        grid->phi[node] = isfinite(tracer->values[node]) ? tracer->values[node] : 0;
}

/* The BtElement that the level crosses, and in which the function is defined. */
static GArray *find_crossed_cells(const BtTracer *tracer, double level) {
    const BtMesh *grid = tracer->grid;
    GArray *cells = g_array_new(false, false, sizeof(BtElement));
    for (int e = 0; e < grid->n_elements; e++) {
        double sum = 0;
        int above = 0, corners = 1 << grid->dimension;
        for (int c = 0; c < corners; c++) {
            double value = tracer->values[bt_mesh_element_nodes(grid, e)[c]];
            sum += value;
            above += value >= level;
        }
        if (isfinite(sum) && above > 0 && above < corners)
            g_array_append_val(cells, grid->elements[e]);
    }
    return cells;
}

static BtPatch *contour(BtTracer *tracer, const BtLimit *surface) {
    BtMesh *grid = tracer->grid;
    evaluate_on_grid(tracer, surface->function);
    g_autoptr(GArray) cells = find_crossed_cells(tracer, surface->level);
    BtMesh crossed = *grid;
    crossed.elements = (BtElement *)(void *)cells->data;
    crossed.n_elements = (int)cells->len;
    BtPatch *patch = bt_patch_new(grid->dimension);
    if (crossed.n_elements > 0)
        bt_patch_add_contour(patch, &crossed, surface->level, 1, BT_ON_LEVEL);
    for (guint i = 0; i < patch->samples->len; i++) {
        BtMeshPoint *at = &bt_patch_sample(patch, i)->at;
        const double *corner = grid->points[bt_mesh_element_nodes(&crossed, at->element)[0]];
        for (int axis = 0; axis < 3; axis++)
            at->xi[axis] = corner[axis] + at->xi[axis] * tracer->step[axis];
        project(tracer, surface, at->xi);
    }
    return patch;
}

/* A little is kept beyond the limit, so that a level set which is itself a wall stays whole. */
static void clip(const BtTracer *tracer, BtPatch *patch, const BtLimit *limit, BtPatch *edges) {
    g_autofree double *values = g_new(double, patch->samples->len + 1);
    for (guint i = 0; i < patch->samples->len; i++) {
        BtVector gradient;
        double value =
            bt_expr_gradient(limit->function, bt_patch_sample(patch, i)->at.xi, gradient);
        double slack = 1e-4 * tracer->scene->unit * bt_norm(gradient);
        value = limit->sign * (value - limit->level) - (isfinite(slack) ? slack : 0);
        values[i] = isfinite(value) ? value : G_MAXFLOAT;
    }
    bt_patch_clip(patch, values, edges);
}

void bt_tracer_append(const BtTracer *tracer, BtPrimitives *shape, const BtPatch *patch,
                      const BtLimit *surface) {
    bt_primitives_append_indices(shape, patch->corners, patch->indices);
    for (guint i = 0; i < patch->samples->len; i++) {
        const double *point = bt_patch_sample(patch, i)->at.xi;
        BtSceneVertex vertex = {.value = surface ? surface->level : 0};
        bt_scene_from_world(tracer->scene, point, vertex.position);
        bt_scene_from_world(tracer->scene, point, vertex.rest);
        BtVector normal = {0};
        if (surface)
            bt_expr_gradient(surface->function, point, normal);
        double length = bt_normalize(normal);
        for (int axis = 0; surface && isfinite(length) && axis < 3; axis++)
            vertex.normal[axis] = (float)(surface->sign * normal[axis]);
        g_array_append_val(shape->vertices, vertex);
    }
}

BtPatch *bt_tracer_trace(BtTracer *tracer, const BtLimit *surface, BtPatch *edges) {
    BtPatch *patch = contour(tracer, surface);
    for (int i = 0; i < tracer->n_limits; i++) {
        if (tracer->limits[i].function == surface->function)
            continue;
        if (edges)
            clip(tracer, edges, &tracer->limits[i], NULL);
        clip(tracer, patch, &tracer->limits[i], edges);
    }
    return patch;
}

BtPatch *bt_tracer_fill(const BtTracer *tracer) {
    const BtMesh *grid = tracer->grid;
    BtPatch *patch = bt_patch_new(3);
    g_array_set_size(patch->samples, grid->n_nodes);
    for (int node = 0; node < grid->n_nodes; node++)
        bt_copy(grid->points[node], bt_patch_sample(patch, node)->at.xi);
    for (int e = 0; e < grid->n_elements; e++) {
        const int *n = bt_mesh_element_nodes(grid, e);
        g_array_append_vals(patch->indices, (int[]){n[0], n[1], n[3], n[0], n[3], n[2]}, 6);
    }
    for (int i = 0; i < tracer->n_limits; i++)
        clip(tracer, patch, &tracer->limits[i], NULL);
    return patch;
}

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
