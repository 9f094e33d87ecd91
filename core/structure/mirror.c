#include "core/structure/mirror.h"

/* How far a node may lie off the plane: over the size of its side, and over its distance from the
 * origin, which is rounding. */
#define OF_SIDE 1e-5
#define OF_PLACE 1e-10

/* A smaller component of the normal is rounding. */
#define LEAST_COMPONENT 1e-12

/* A wall's own gradient is exact, however thin its sides are. */
static void find_normal(const BtSystem *system, const BtMesh *mesh, BtFacet facet,
                        double normal[3]) {
    const BtProblem *problem = system->plan.problem;
    BtCell cell = mesh->elements[facet.element].cell;
    BtVector middle = {0}, xi, point, tangents[3], outward;
    bt_cell_center(bt_cell_side(cell, facet.side), middle);
    bt_cell_side_point(cell, facet.side, middle, xi);
    bt_mesh_map(mesh, facet.element, xi, point, tangents);
    if (!problem->mesh.file) {
        int wall = facet.boundary - BT_BOUNDARY_FIRST_WALL;
        bt_expr_gradient(wall < 0 ? problem->levelset.phi
                                  : bt_problem_surface(problem, wall)->function,
                         point, normal);
        if (isnormal(bt_norm(normal)))
            return;
    }
    if (mesh->dimension == 2)
        bt_copy((BtVector){0, 0, 1}, tangents[2]);
    bt_cell_side_normal(cell, facet.side, outward);
    bt_copy((BtVector){0}, normal);
    for (int r = 0; r < mesh->dimension; r++) {
        BtVector dual;
        bt_cross(tangents[(r + 1) % 3], tangents[(r + 2) % 3], dual);
        bt_add_scaled(normal, outward[r], dual);
    }
}

/* A node of the side that is off the plane through its first, or -1. */
static int find_bump(const BtMesh *mesh, BtFacet facet, const double normal[3]) {
    int nodes[BT_MAX_SIDE_NODES];
    int count = bt_mesh_side_nodes(mesh, facet.element, facet.side, nodes);
    const double *first = mesh->points[nodes[0]];
    double allowed = OF_SIDE * bt_distance(first, mesh->points[nodes[count - 1]]) +
                     OF_PLACE * (bt_norm(first) + mesh->size);
    for (int n = 1; n < count; n++) {
        BtVector chord;
        bt_subtract(mesh->points[nodes[n]], first, chord);
        if (!(fabs(bt_dot(chord, normal)) <= allowed))
            return nodes[n];
    }
    return -1;
}

bool bt_mirror_find_normal(const BtSystem *system, const BtCondition *condition, double normal[3],
                           GError **error) {
    const BtMesh *mesh = system->plan.whole ? system->plan.whole : system->plan.mesh;
    bt_copy((BtVector){0}, normal);
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++) {
        if (!bt_system_facet_is_on(system, *facet, condition))
            continue;
        if (bt_norm(normal) == 0) {
            find_normal(system, mesh, *facet, normal);
            bt_normalize(normal);
            for (int i = 0; i < 3; i++)
                normal[i] *= fabs(normal[i]) > LEAST_COMPONENT;
        }
        int bump = find_bump(mesh, *facet, normal);
        if (bump >= 0)
            return bt_fail(error, BT_ERROR_INPUT,
                           "[boundary %s] is no mirror, since it is not plane: it turns near %s. "
                           "Give each plane a wall of its own.",
                           condition->name,
                           bt_show_point(mesh->points[bump], mesh->dimension).text);
    }
    return true;
}
