/* Cables along the lines in which a boundary meets the membranes. Each is a rope in space.
 *
 * The iterations compare the stresses of all points, so a cable counts as a strip of membrane of
 * some width. Its force is that width times the stress. */
#include "core/problem/sample.h"
#include "core/structure/adders.h"
#include "core/structure/members/film.h"

/* The width over the size of the body. A curved cable's force is its radius times the membrane's.
 */
#define WIDTH 0.25

/* Cables may store far more than the membrane does, whose stress has to converge all the same. So
 * they count this little in the size of a solution. */
#define SHARE 1e-3

/* On a single membrane, the reduced rule keeps a stiff, curved cable from locking. */
static BtRegion *region_for(const BtSystem *system, const BtCondition *condition) {
    const BtMesh *mesh = system->level_sets->mesh;
    bool is_single = bt_cell_dimension(mesh->elements[0].cell) == 2;
    return bt_region_new_taking(
        bt_mesh_of_boundary(mesh, bt_geometry_boundary(system->plan.geometry, condition->name)),
        is_single ? BT_RULE_REDUCED : system->level_sets->tables->rule, BT_OVER_CURVES,
        system->plan.threads);
}

static bool add_cable(BtSystem *system, int index, GError **error) {
    const BtProblem *problem = system->plan.problem;
    const BtCondition *condition = &problem->conditions[index];
    BtRegion *region = region_for(system, condition);
    if (!region)
        return true;
    bt_system_add_region(system, region);
    BtMemberData data = {.materials = g_new(BtMembrane, region->n_points),
                         .wrinkles = problem->material.wrinkling,
                         .share = SHARE,
                         .condition = index,
                         .width = WIDTH * system->scales.length};
    for (int q = 0; q < region->n_points; q++) {
        region->frames[q].weight *= data.width;
        data.materials[q] = bt_sample_cable(problem, condition, region->points[q], data.width);
    }
    bt_stress_points_add(system, bt_member_kind(problem), region, data);
    return bt_sample_check_cable(problem, condition, region->n_points, region->points, error);
}

bool bt_add_cables(BtSystem *system, GError **error) {
    const BtProblem *problem = system->plan.problem;
    for (int c = 0; c < problem->n_conditions; c++)
        if (bt_condition_has_cable(&problem->conditions[c]) && !add_cable(system, c, error))
            return false;
    return true;
}
