/* A follower load: p cof(F) N, the pressure on each deformed length or area. */
#include "core/fem/fibres.h"
#include "core/structure/adders.h"

static double pressure_at(const BtTermState *term, int point) {
    return ((const double *)term->data)[point];
}

static void add_flux(const BtTermState *term, int point, double factor, BtFlux *flux) {
    BtKinematics kinematics = bt_term_kinematics(term, point);
    BtVector area;
    bt_kinematics_area(&kinematics, term->region->tangent_dimension, area);
    bt_add_scaled(flux->source, -factor * pressure_at(term, point), area);
}

static void add_tangent(const BtTermState *term, int point, const BtParts *parts,
                        BtTangent *tangents) {
    BtKinematics kinematics = bt_term_kinematics(term, point);
    bt_kinematics_add_area_change(&kinematics, term->region->tangent_dimension,
                                  -parts->geometric * pressure_at(term, point),
                                  tangents->by[BT_VALUE]);
}

static const BtTermKind kind = {.is_load = true, .flux = add_flux, .tangent = add_tangent};

static double *add_pressure(BtSystem *system, const BtRegion *region, const BtExpr *pressure,
                            double sign) {
    double *pressures = g_new(double, region->n_points);
    bt_expr_values(pressure, region->n_points, region->points[0], pressures);
    for (int q = 0; q < region->n_points; q++) {
        pressures[q] *= sign;
        system->scales.force += region->frames[q].weight * fabs(pressures[q]);
    }
    bt_system_add_term(system, &kind, region, pressures);
    return pressures;
}

/* The walls of the bulk that a condition names, with normals that point out; NULL if it has none.
 */
static const BtRegion *add_wall(BtSystem *system, const BtCondition *condition) {
    const BtMesh *mesh = system->plan.mesh;
    g_autoptr(GArray) sides = g_array_new(false, false, sizeof(BtFacet));
    for (int f = 0; f < mesh->n_facets; f++)
        if (bt_system_facet_is_on(system, mesh->facets[f], condition))
            g_array_append_val(sides, mesh->facets[f]);
    return sides->len > 0 ? bt_system_add_region(
                                system, bt_region_new_taking(bt_sides_new(mesh, sides),
                                                             BT_RULE_FULL, BT_OVER_LEVEL_SETS, 1))
                          : NULL;
}

static bool press_on_bulk(BtSystem *system, const BtCondition *condition, GError **error) {
    const BtRegion *wall = add_wall(system, condition);
    const double *pressures =
        wall ? add_pressure(system, wall, condition->bulk_pressure, -1) : NULL;
    for (int q = 0; wall && q < wall->n_points; q++)
        if (!isfinite(pressures[q]))
            return bt_fail(error, BT_ERROR_INPUT,
                           "[boundary %s] has a bulk_pressure that is not finite at %s.",
                           condition->name,
                           bt_show_point(wall->points[q], system->layout.dimension).text);
    return true;
}

bool bt_add_pressure(BtSystem *system, GError **error) {
    const BtProblem *problem = system->plan.problem;
    system->traits.is_pressed = bt_problem_has_pressure(problem);
    if (system->traits.is_pressed && !bt_problem_load_uses(problem))
        add_pressure(system, system->level_sets, problem->load.pressure, 1);
    for (int c = 0; c < problem->n_conditions; c++)
        if (!bt_expr_is_zero(problem->conditions[c].bulk_pressure) &&
            !press_on_bulk(system, &problem->conditions[c], error))
            return false;
    return true;
}
