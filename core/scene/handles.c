#include "core/scene/handles.h"

#include "core/expr/switches.h"
#include "core/problem/sample.h"
#include "core/scene/conditions.h"

/* Each parameter costs a compilation, and a look at so many vertices of each shape. */
enum { MOST_PARAMETERS = 24, CANDIDATES_PER_SHAPE = 500, SECANT_STEPS = 6 };

/* In units of the scene: how near a vertex is to a surface that it lies on, which is a cell of a
 * preview; how far a handle moves over its whole range at least; and how far two stand apart. */
static const double ON_SURFACE = 0.012, LEAST_TRAVEL = 0.05, LEAST_GAP = 0.12;

/* The share of its range by which a parameter is changed. */
static const double PROBE_SHARE = 2e-3;

static void add_switches(GPtrArray *surfaces, const BtExpr *expr) {
    bool is_complete;
    g_autoptr(GArray) switches = expr ? bt_expr_switches(expr, NULL, &is_complete) : NULL;
    for (guint i = 0; switches && i < switches->len; i++)
        g_ptr_array_add(surfaces, bt_expr_ref(g_array_index(switches, BtSwitch, i).function));
}

/* BtExpr: first phi, and then functions that are 0 on a surface. */
static GPtrArray *list_surfaces(const BtProblem *problem) {
    const BtLevelSet *levelset = &problem->levelset;
    GPtrArray *surfaces = g_ptr_array_new_with_free_func((GDestroyNotify)bt_expr_unref);
    g_ptr_array_add(surfaces, bt_expr_ref(levelset->phi));
    for (int i = 0; i < problem->n_walls + problem->n_interiors; i++)
        g_ptr_array_add(surfaces, bt_expr_ref(bt_problem_surface(problem, i)->function));
    double c = isfinite(levelset->min) ? levelset->min : 0;
    for (int i = 0; i < problem->n_obstacles; i++)
        g_ptr_array_add(surfaces, bt_expr_solid_for(problem->obstacles[i].solid, c));
    for (int axis = 0; axis < 3; axis++)
        add_switches(surfaces, problem->load.force[axis]);
    add_switches(surfaces, problem->load.pressure);
    return surfaces;
}

/* NULL if that value is refused. */
static BtProblem *compile_with(const BtSource *source, const char *name, double value) {
    g_autoptr(BtSource) changed = bt_source_copy(source);
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    bt_source_set(changed, "parameters", name, g_ascii_dtostr(text, sizeof text, value));
    return bt_source_compile(changed, NULL, NULL);
}

/* A problem before and after one parameter has changed, and the best place for its handle. */
typedef struct {
    const BtScene *scene;
    const GArray *taken; /* BtHandle */
    BtProblem *problems[2];
    GPtrArray *surfaces[2];
    double change;
    BtHandle best;
    double best_score;
} HandleSearch;

/* Gives the velocity of the handle's vertex at `point`, or false if `index` is not there. */
typedef bool HandleMotion(const HandleSearch *search, int index, const double point[3],
                          BtHandle *handle);

static bool surface_motion(const HandleSearch *search, int index, const double point[3],
                           BtHandle *handle) {
    double value = bt_expr_gradient(search->surfaces[0]->pdata[index], point, handle->velocity);
    double slope = bt_normalize(handle->velocity);
    double later = bt_expr_value(search->surfaces[1]->pdata[index], point);
    bt_scale(handle->velocity, (value - later) / (slope * search->change));
    handle->surface = index;
    handle->level = value;
    return index == 0 || fabs(value) < ON_SURFACE * search->scene->unit * slope;
}

static bool support_motion(const HandleSearch *search, int index, const double point[3],
                           BtHandle *handle) {
    const BtCondition *before = &search->problems[0]->conditions[index];
    BtVector from, to;
    bt_sample_vector(before->displacement, point, from);
    bt_sample_vector(search->problems[1]->conditions[index].displacement, point, to);
    bt_subtract(to, from, handle->velocity);
    bt_scale(handle->velocity, search->scene->options.magnification / search->change);
    handle->surface = -1;
    return g_strcmp0(bt_scene_wall_at(search->scene, handle->vertex.rest), before->name) == 0;
}

static double gap_to_others(const HandleSearch *search, const double place[3]) {
    double gap = INFINITY;
    for (guint i = 0; i < search->taken->len; i++) {
        const float *other = g_array_index(search->taken, BtHandle, i).vertex.position;
        gap = MIN(gap, bt_distance(place, (BtVector){other[0], other[1], other[2]}));
    }
    return gap;
}

/* Where it moves most. Of such places, one that is to the right, in front and near the middle. */
static double score(const HandleSearch *search, const BtHandle *handle) {
    const BtScene *scene = search->scene;
    const float *at = handle->vertex.position;
    BtVector place = {at[0], at[1], at[2]};
    double range = handle->parameter.max - handle->parameter.min;
    double travel = bt_norm(handle->velocity) * range / scene->unit;
    if (!(travel > LEAST_TRAVEL && isfinite(travel)) || gap_to_others(search, place) < LEAST_GAP)
        return -INFINITY;
    double right = scene->dimension == 2 ? place[0] : bt_dot(place, scene->opening.right);
    return 20 * log(travel) + 0.8 * right + 0.1 * bt_dot(place, scene->opening.front) +
           0.01 * place[scene->dimension - 1] - bt_norm(place);
}

static void try_shape(HandleSearch *search, BtRole role, HandleMotion *motion, int index) {
    const BtPrimitives *shape = &search->scene->shapes[role];
    guint count = shape->vertices->len;
    for (guint i = 0; i < count; i += 1 + count / (CANDIDATES_PER_SHAPE * (5 - shape->corners))) {
        BtHandle handle = {search->best.parameter, .vertex = *bt_primitives_vertex(shape, i)};
        BtVector point;
        bt_scene_to_world(search->scene, handle.vertex.rest, point);
        if (motion(search, index, point, &handle) && score(search, &handle) > search->best_score) {
            search->best = handle;
            search->best_score = score(search, &handle);
        }
    }
}

static bool surface_moves(const HandleSearch *search, guint index) {
    return index < MIN(search->surfaces[0]->len, search->surfaces[1]->len) &&
           !bt_expr_equal(search->surfaces[0]->pdata[index], search->surfaces[1]->pdata[index]);
}

static bool support_moves(const HandleSearch *search, int index) {
    for (int axis = 0; axis < 3; axis++)
        if (!bt_expr_equal(search->problems[0]->conditions[index].displacement[axis],
                           search->problems[1]->conditions[index].displacement[axis]))
            return true;
    return false;
}

static void try_all(HandleSearch *search) {
    static const BtRole edges[] = {BT_ROLE_SUPPORTS, BT_ROLE_HELD_RIMS,   BT_ROLE_RIMS,
                                   BT_ROLE_OUTLINE,  BT_ROLE_OFFCUT_RIMS, BT_ROLE_REST_OUTLINE};
    const BtScene *scene = search->scene;
    bool has_sections = scene->shapes[BT_ROLE_SECTIONS].indices->len > 0;
    BtRole members = has_sections ? BT_ROLE_SECTIONS : BT_ROLE_LEVELS;
    BtRole obstacles = scene->dimension == 2 ? BT_ROLE_OBSTACLE_OUTLINES : BT_ROLE_OBSTACLES;
    for (guint index = 1; index < search->surfaces[0]->len; index++) {
        bool is_wall = (int)index <= scene->problem->n_walls;
        if (!surface_moves(search, index))
            continue;
        for (size_t i = 0; is_wall && i < G_N_ELEMENTS(edges); i++)
            try_shape(search, edges[i], surface_motion, (int)index);
        int obstacle = (int)index - 1 - scene->problem->n_walls - scene->problem->n_interiors;
        bool is_obstacle = obstacle >= 0 && obstacle < scene->problem->n_obstacles;
        if (!is_wall)
            try_shape(search, is_obstacle ? obstacles : members, surface_motion, (int)index);
    }
    for (int index = 0; isinf(search->best_score) && index < scene->problem->n_conditions; index++)
        for (int i = 0; i < 2 && support_moves(search, index); i++)
            try_shape(search, edges[i], support_motion, index);
    if (isinf(search->best_score) && surface_moves(search, 0))
        try_shape(search, members, surface_motion, 0);
}

static void add_handle(GArray *handles, const BtSource *source, const BtScene *scene,
                       BtProblem *problem, const BtParameter *parameter) {
    double change = PROBE_SHARE * (parameter->max - parameter->min);
    change *= parameter->value + change > parameter->max ? -1 : 1;
    g_autoptr(BtProblem) later = compile_with(source, parameter->name, parameter->value + change);
    if (!later || later->n_conditions != problem->n_conditions)
        return;
    g_autoptr(GPtrArray) before = list_surfaces(problem), after = list_surfaces(later);
    HandleSearch search = {scene,
                           handles,
                           {problem, later},
                           {before, after},
                           change,
                           .best.parameter = *parameter,
                           .best_score = -INFINITY};
    try_all(&search);
    if (isinf(search.best_score))
        return;
    search.best.parameter.name = g_strdup(parameter->name);
    g_array_append_val(handles, search.best);
}

static void handle_clear(void *handle) {
    g_free(((BtHandle *)handle)->parameter.name);
}

GArray *bt_handles_find(const BtSource *source, const BtScene *scene) {
    GArray *handles = g_array_new(false, false, sizeof(BtHandle));
    g_array_set_clear_func(handles, handle_clear);
    g_autoptr(BtProblem) problem = bt_source_compile(source, NULL, NULL);
    if (!problem || !bt_problem_same_geometry(problem, scene->problem) ||
        problem->n_conditions != scene->problem->n_conditions)
        return handles;
    g_autoptr(GArray) parameters = bt_source_parameters(source);
    for (guint i = 0; i < MIN(parameters->len, MOST_PARAMETERS); i++) {
        const BtParameter *parameter = &g_array_index(parameters, BtParameter, i);
        if (parameter->is_number && isfinite(parameter->value) && parameter->min < parameter->max &&
            isfinite(parameter->max - parameter->min))
            add_handle(handles, source, scene, problem, parameter);
    }
    return handles;
}

/* By how much the handle's surface misses a point at this value; NAN if the value is refused. */
static double miss(const BtHandle *handle, const BtSource *source, const double point[3],
                   double value) {
    g_autoptr(BtProblem) problem = compile_with(source, handle->parameter.name, value);
    g_autoptr(GPtrArray) surfaces = problem ? list_surfaces(problem) : NULL;
    if (!surfaces || (guint)handle->surface >= surfaces->len)
        return NAN;
    return bt_expr_value(surfaces->pdata[handle->surface], point) - handle->level;
}

/* The secant method, from the linear guess. That stands where the surface cannot get there. */
double bt_handle_value_at(const BtHandle *handle, const BtSource *source, const BtScene *scene,
                          double distance) {
    const BtParameter *parameter = &handle->parameter;
    double min = fmin(parameter->min, parameter->value),
           max = fmax(parameter->max, parameter->value);
    double shift = distance / bt_norm(handle->velocity);
    double guess = CLAMP(parameter->value + shift, min, max);
    if (handle->surface < 0)
        return guess;
    BtVector target;
    bt_scene_to_world(scene, handle->vertex.rest, target);
    bt_add_scaled(target, shift, handle->velocity);
    double last = parameter->value, last_miss = miss(handle, source, target, last), value = guess;
    for (int step = 0; step < SECANT_STEPS; step++) {
        double own_miss = miss(handle, source, target, value);
        double next = value - own_miss * (value - last) / (own_miss - last_miss);
        if (!isfinite(next) || (next - parameter->value) * shift < 0)
            break;
        last = value;
        last_miss = own_miss;
        value = CLAMP(next, min, max);
        if (fabs(value - last) < 1e-5 * (max - min))
            return value;
    }
    return guess;
}
