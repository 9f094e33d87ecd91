#include "core/accuracy/singularities.h"

#include "core/fem/fibres.h"
#include "core/geometry/point-places.h"

/* Beside the loads. A post with less only stops a rigid motion. */
#define LEAST_POST_FORCE 1e-3

static bool is_on_cable(const BtProblem *problem, const BtCondition *point) {
    for (int c = 0; c < problem->n_conditions; c++)
        for (int s = 0; s < 2; s++)
            if (bt_condition_has_cable(&problem->conditions[c]) &&
                g_strcmp0(problem->conditions[c].name, point->surfaces[s]) == 0)
                return true;
    return false;
}

bool bt_condition_is_post(const BtProblem *problem, int index) {
    const BtCondition *point = &problem->conditions[index];
    for (const BtCondition *c = problem->conditions;
         c < problem->conditions + problem->n_conditions; c++)
        for (int s = 0; s < 2; s++)
            if (bt_condition_holds(c) && c != point && g_strcmp0(c->name, point->surfaces[s]) == 0)
                return false;
    return point->is_point && problem->dimension == 3 && !bt_problem_has_bulk(problem) &&
           bt_condition_holds(point) && !is_on_cable(problem, point);
}

const BtCondition *bt_singular_loaded_post(const BtSolution *solution) {
    for (guint p = 0; p < solution->parts->len; p++) {
        const GPtrArray *bodies = g_array_index(solution->parts, BtSolvedPart, p).bodies;
        for (guint b = 0; b < bodies->len; b++) {
            const BtSolvedBody *body = bodies->pdata[b];
            for (guint k = 0; k < body->forces->len; k++) {
                const BtLevelForce *force = &g_array_index(body->forces, BtLevelForce, k);
                if (force->is_anchor &&
                    bt_norm(force->force) > LEAST_POST_FORCE * body->gross_load &&
                    bt_condition_is_post(solution->problem, force->condition))
                    return &solution->problem->conditions[force->condition];
            }
        }
    }
    return NULL;
}

/* Parts of the mesh share no nodes, so segments are joined by their places. */
static bool touches(const GArray *edge, BtVector ends[2], double tolerance) {
    for (guint k = 0; k < 2 * edge->len; k++)
        if (bt_distance(g_array_index(edge, BtVector, k / 2), ends[k % 2]) < tolerance)
            return true;
    return false;
}

/* Takes the places that hang together with the last one out of the list. */
static GArray *take_line(const BtMesh *mesh, GArray *places, double tolerance) {
    GArray *edge = g_array_new(FALSE, FALSE, sizeof(BtVector));
    for (int p = (int)places->len - 1; p >= 0; p--) {
        const BtPointPlace *place = &g_array_index(places, BtPointPlace, p);
        BtVector ends[2];
        bt_copy(mesh->points[place->nodes[0]], ends[0]);
        bt_copy(mesh->points[place->nodes[place->n_nodes - 1]], ends[1]);
        if (edge->len > 0 && !touches(edge, ends, tolerance))
            continue;
        g_array_append_vals(edge, ends, 2);
        p = (int)g_array_remove_index(places, p)->len;
    }
    return edge;
}

static void add_lines(const BtMesh *mesh, GArray *places, BtSingularKind kind, GArray *points) {
    double reach = bt_singular_reach(mesh);
    while (places->len > 0) {
        BtSingularPoint singular = {kind, .edge = take_line(mesh, places, 1e-4 * reach),
                                    .reach = reach};
        bt_singular_point_settle(&singular);
        g_array_append_val(points, singular);
    }
}

static bool is_clamped(const BtSolution *solution, int boundary) {
    const BtProblem *problem = solution->problem;
    int n_held = 0;
    for (const BtCondition *c = problem->conditions;
         c < problem->conditions + problem->n_conditions; c++)
        for (int i = 0; i < problem->dimension; i++)
            n_held += c->displacement[i] &&
                      g_str_equal(c->name, solution->geometry->boundary_names[boundary]);
    return n_held == problem->dimension;
}

static void add_fibre_ends(const BtSolution *solution, GArray *points) {
    BtInterval interval = solution->geometry->members;
    g_autoptr(BtMesh) fibres = bt_fibres_new(solution->mesh, interval.min, interval.max,
                                             solution->problem->levelset.discrete);
    g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(BtPointPlace));
    for (const BtFacet *end = fibres->facets; end < fibres->facets + fibres->n_facets; end++) {
        BtPointPlace place;
        place.n_nodes = bt_mesh_side_nodes(fibres, end->element, end->side, place.nodes);
        if (!is_clamped(solution, end->boundary))
            g_array_append_val(places, place);
    }
    add_lines(solution->mesh, places, BT_SINGULAR_FIBRE_END, points);
}

void bt_singular_point_loads_find(const BtSolution *solution, GArray *points) {
    const BtProblem *problem = solution->problem;
    for (int c = 0; c < problem->n_conditions && !problem->is_prescribed; c++) {
        const BtCondition *condition = &problem->conditions[c];
        if (!bt_condition_holds(condition) && !bt_components_any(condition->traction))
            continue;
        g_autoptr(GArray) places =
            bt_point_places(solution->geometry, bt_solution_as_drawn(solution)->mesh, condition);
        if (!is_on_cable(problem, condition))
            add_lines(solution->mesh, places, BT_SINGULAR_POINT_LOAD, points);
    }
    if (problem->levelset.discrete > 0 && bt_problem_has_bulk(problem) && !problem->is_prescribed)
        add_fibre_ends(solution, points);
}
