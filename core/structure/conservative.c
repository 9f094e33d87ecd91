#include "core/structure/conservative.h"

#define ROUNDING 1e-9

static bool is_even(const BtProblem *problem, const BtMesh *mesh) {
    const BtExpr *pressure = problem->load.pressure;
    if (bt_expr_is_constant(pressure))
        return true;
    for (int n = 0; n < mesh->n_nodes && !bt_expr_has_branches(pressure); n++) {
        BtVector gradient, normal, tangential;
        bt_expr_gradient(pressure, mesh->points[n], gradient);
        bt_expr_gradient(problem->levelset.phi, mesh->points[n], normal);
        bt_cross(gradient, normal, tangential);
        if (!(bt_norm(tangential) <= ROUNDING * bt_norm(gradient) * bt_norm(normal)))
            return false;
    }
    return !bt_expr_has_branches(pressure);
}

/* Whether a rim stays in one plane normal to `axis`. */
static bool stays_in_plane(const BtMesh *mesh, BtFacet facet, const BtExpr *held, int axis) {
    int nodes[BT_MAX_SIDE_NODES],
        count = bt_mesh_side_nodes(mesh, facet.element, facet.side, nodes);
    bool is_layer = bt_mesh_element_is_layer(mesh, facet.element);
    int per_rim = is_layer ? mesh->order + 1 : count;
    for (int n = 0; n < count; n++) {
        const double *first = mesh->points[nodes[n - n % per_rim]];
        if (fabs(mesh->points[nodes[n]][axis] - first[axis]) > ROUNDING * mesh->size)
            return false;
    }
    return bt_expr_is_constant(held);
}

static bool cannot_turn(const BtMesh *mesh, BtFacet facet, const BtCondition *condition) {
    int n_held = 0, axis = 0;
    for (int i = 0; i < mesh->dimension; i++)
        if (condition->displacement[i]) {
            n_held++;
            axis = i;
        }
    return condition->is_mirror || n_held >= mesh->dimension - 1 ||
           (n_held == 1 && stays_in_plane(mesh, facet, condition->displacement[axis], axis));
}

static bool is_rim(const BtProblem *problem, BtFacet facet) {
    int wall = facet.boundary - BT_BOUNDARY_FIRST_WALL;
    return wall >= 0 && (problem->mesh.file || wall < problem->n_walls);
}

/* A side may be listed for several boundaries, and one that holds it is enough. */
static bool are_rims_held(const BtProblem *problem, const BtGeometry *geometry,
                          const BtMesh *mesh) {
    g_autofree guint8 *held = g_new0(guint8, mesh->n_elements); /* a bit for each side */
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++)
        for (int c = 0; c < problem->n_conditions; c++)
            if (g_str_equal(problem->conditions[c].name,
                            geometry->boundary_names[facet->boundary]) &&
                cannot_turn(mesh, *facet, &problem->conditions[c]))
                held[facet->element] |= 1U << facet->side;
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++)
        if (is_rim(problem, *facet) && !(held[facet->element] >> facet->side & 1))
            return false;
    return true;
}

bool bt_loads_are_conservative(const BtProblem *problem, const BtGeometry *geometry,
                               const BtMesh *mesh) {
    return !bt_problem_has_follower_loads(problem) ||
           (!bt_problem_has_bulk(problem) && !bt_problem_load_uses(problem) &&
            is_even(problem, mesh) && are_rims_held(problem, geometry, mesh));
}
