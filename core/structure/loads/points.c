/* Forces at a [point], or at a physical point or curve of a mesh file. */
#include "core/element/basis.h"
#include "core/element/quadrature.h"
#include "core/geometry/point-places.h"
#include "core/problem/sample.h"
#include "core/structure/adders.h"

static void sample_force(const BtSystem *system, const BtCondition *condition,
                         const double point[3], double force[3]) {
    BtVector site;
    bt_system_data_site(system, point, site);
    bt_sample_vector(condition->traction, site, force);
}

/* Each membrane that the edge crosses gets the force, so it is integrated over phi. */
static void load_edge(BtSystem *system, const BtCondition *condition, const int *nodes) {
    const BtMesh *mesh = system->plan.mesh;
    int count = mesh->order + 1;
    double places[BT_MAX_ORDER + 1], weights[BT_MAX_ORDER + 1], values[BT_MAX_ORDER + 1];
    bool is_collocated = system->plan.tables->rule == BT_RULE_COLLOCATED;
    (is_collocated ? bt_quadrature_lobatto : bt_quadrature_gauss)(count, places, weights);
    for (int q = 0; q < count; q++) {
        BtVector slopes[BT_MAX_ORDER + 1], point = {0}, force;
        double rise = 0;
        bt_basis_evaluate(BT_CELL_LINE, mesh->order, (BtVector){places[q]}, values, slopes);
        for (int n = 0; n < count; n++) {
            bt_add_scaled(point, values[n], mesh->points[nodes[n]]);
            rise += slopes[n][0] * mesh->phi[nodes[n]];
        }
        sample_force(system, condition, point, force);
        for (int n = 0; n < count; n++)
            bt_add_scaled(system->dead_load->at[nodes[n]], weights[q] * fabs(rise) * values[n],
                          force);
    }
}

static bool apply(BtSystem *system, int index, const BtPointPlace *place, GError **error) {
    const BtProblem *problem = system->plan.problem;
    const BtCondition *condition = &problem->conditions[index];
    if (place->n_nodes == 1 && problem->mesh.file && !bt_problem_has_bulk(problem))
        return bt_fail(error, BT_ERROR_INPUT,
                       "The group of [%s] is a point, which lies on one level set alone. Without a "
                       "bulk material, name a group that crosses the level sets.",
                       bt_condition_section(condition).text);
    if (place->n_nodes > 1) {
        load_edge(system, condition, place->nodes);
        return true;
    }
    BtVector force;
    sample_force(system, condition, system->plan.mesh->points[place->nodes[0]], force);
    bt_add_scaled(system->dead_load->at[place->nodes[0]], 1, force);
    return true;
}

static bool add_condition(BtSystem *system, int index, GError **error) {
    const BtCondition *condition = &system->plan.problem->conditions[index];
    const BtMesh *mesh = bt_system_drawn_mesh(system);
    if (!condition->is_point && mesh->n_ridges == 0)
        return true;
    g_autoptr(GArray) places = bt_point_places(system->plan.geometry, mesh, condition);
    for (guint p = 0; p < places->len; p++)
        if (!apply(system, index, &g_array_index(places, BtPointPlace, p), error))
            return false;
    return bt_system_check_load(system, condition, error);
}

bool bt_add_point_loads(BtSystem *system, GError **error) {
    for (int c = 0; c < system->plan.problem->n_conditions; c++)
        if (!add_condition(system, c, error))
            return false;
    return true;
}
