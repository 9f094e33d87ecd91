#include "core/structure/members/material-check.h"

#include "core/problem/sample.h"

/* A film's tension counts as even if its slope along the film is below this share of the whole. */
#define ROUNDING 1e-7

static bool check_element(const BtProblem *problem, const BtRegion *region, int element,
                          GError **error) {
    int first = region->first_point[element], end = region->first_point[element + 1];
    for (int q = first, n_faults = 0; q < end; q++) {
        BtLawFault fault = bt_sample_law_fault(problem, region->points[q],
                                               (const BtVector *)region->frames[q].axes);
        if (fault.key && (!fault.is_harmless_at_points || ++n_faults == MAX(end - first, 2)))
            return bt_fail(error, BT_ERROR_INPUT, "[material] at %s: %s",
                           bt_show_point(region->points[q], problem->dimension).text, fault.cause);
    }
    return true;
}

static bool has_even_tension(const BtProblem *problem, const double point[3]) {
    BtVector of_stress, of_thickness, normal, tangential;
    double stress = bt_expr_gradient(problem->material.prestress, point, of_stress);
    double thickness = bt_expr_gradient(problem->material.thickness, point, of_thickness);
    bt_expr_gradient(problem->levelset.phi, point, normal);
    double size = thickness * bt_norm(of_stress) + stress * bt_norm(of_thickness);
    bt_scale(of_stress, thickness);
    bt_add_scaled(of_stress, stress, of_thickness);
    bt_cross(of_stress, normal, tangential);
    return !(bt_norm(tangential) > ROUNDING * size * bt_norm(normal));
}

/* Nothing in a film resists a force along it. */
static bool check_film(const BtProblem *problem, const BtRegion *region, GError **error) {
    for (int i = 0; i < 3; i++)
        if (!bt_expr_is_zero(problem->load.force[i]))
            return bt_fail(error, BT_ERROR_ILL_POSED,
                           "load.f%c would make a soap film flow, since it carries load only along "
                           "its normal. Use load.pressure; or give its tension under [form], and "
                           "choose another law.",
                           "xyz"[i]);
    for (int q = 0; q < region->n_points; q++)
        if (!has_even_tension(problem, region->points[q]))
            return bt_fail(error, BT_ERROR_ILL_POSED,
                           "material.prestress times thickness varies along the soap film at %s, "
                           "which would make it flow. It may depend on phi alone.",
                           bt_show_point(region->points[q], problem->dimension).text);
    return true;
}

bool bt_material_check(const BtProblem *problem, const BtRegion *region, GError **error) {
    if (!bt_sample_check(problem, region->n_points, region->points, error))
        return false;
    for (int e = 0; problem->material.law->check && e < region->mesh->n_elements; e++)
        if (!check_element(problem, region, e, error))
            return false;
    return !bt_problem_is_soap(problem) || problem->is_prescribed ||
           check_film(problem, region, error);
}
