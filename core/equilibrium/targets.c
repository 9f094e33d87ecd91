#include "core/equilibrium/targets.h"

#include "core/problem/sample.h"
#include "core/results/level.h"
#include "core/results/peak.h"

/* How closely a target is met: on a level set that is a mesh of its own, and on a contour. */
#define SLICE_TOLERANCE 1e-7
#define CONTOUR_TOLERANCE 3e-4

/* Of the difference quotient, beside the displacement. */
#define SMALL_MOVE 1e-3

static int nearest_node(const BtMesh *mesh, double level) {
    int nearest = 0;
    for (int n = 1; n < mesh->n_nodes; n++)
        nearest = fabs(mesh->phi[n] - level) < fabs(mesh->phi[nearest] - level) ? n : nearest;
    return nearest;
}

bool bt_targets_find(BtBody *body, double *targets, GError **error) {
    const BtSystemPlan *plan = &body->system->plan;
    const BtMesh *mesh = plan->mesh;
    BtOwnLoad *own = &body->unknowns->load;
    bt_mesh_phi_range(mesh, &own->min, &own->max);
    if (!body->system->volume && bt_cell_dimension(mesh->elements[0].cell) == mesh->dimension)
        bt_stations_init(&own->stations, mesh->order, mesh->order + 1, true);
    for (int k = 0; k < own->stations.count; k++) {
        BtVector site;
        bt_copy(mesh->points[nearest_node(mesh, bt_own_load_level(own, k))], site);
        bt_sample_move_to_level(plan->problem, bt_own_load_level(own, k), site);
        targets[k] = bt_expr_value(plan->problem->target_displacement, site);
        if (!(targets[k] > 0 && isfinite(targets[k])))
            return bt_fail(error, BT_ERROR_INPUT,
                           "solver.target_displacement is not a positive number at %s.",
                           bt_show_point(site, mesh->dimension).text);
    }
    return true;
}

void bt_targets_reach(const BtBody *body, const BtNodal *nodal, const double *targets,
                      double *reach) {
    const BtSystemPlan *plan = &body->system->plan;
    const BtOwnLoad *own = &body->unknowns->load;
    g_autoptr(BtSolution) moved =
        bt_solution_new((BtProblem *)plan->problem, (BtMesh *)plan->mesh,
                        g_memdup2(nodal->at, plan->mesh->n_nodes * sizeof(BtVector)), 1);
    for (int k = 0; k < own->stations.count; k++) {
        BtLevel level = {0};
        if (own->stations.count > 1)
            bt_level_evaluate(moved, bt_own_load_level(own, k), &level, NULL);
        reach[k] = (own->stations.count > 1 ? level.max_displacement
                                            : bt_solution_max_displacement(moved)) /
                   targets[k];
    }
}

void bt_targets_rates(const BtBody *body, const BtNodal *tangent, const double *targets,
                      const double *reach, double *rates) {
    g_autofree BtNodal *moved = bt_nodal_copy(body->unknowns->nodal);
    double length = SMALL_MOVE * bt_nodal_longest(moved) / bt_nodal_longest(tangent);
    bt_nodal_add(moved, length, tangent);
    bt_targets_reach(body, moved, targets, rates);
    for (int k = 0; k < body->unknowns->load.stations.count; k++)
        rates[k] = (rates[k] - reach[k]) / length;
}

bool bt_targets_are_met(const BtBody *body, const double *reach, double goal, double error) {
    int count = body->unknowns->load.stations.count;
    for (int k = 0; k < count; k++)
        if (!(fabs(reach[k] / goal - 1) <=
              fmax(count > 1 ? CONTOUR_TOLERANCE : SLICE_TOLERANCE, error)))
            return false;
    return true;
}
