#include "core/structure/system.h"

#include "core/problem/sample.h"

/* A stress this far below the guessed tension counts as none. */
#define NEGLIGIBLE_STRESS 1e-4

static void clear_term(void *data) {
    BtFormTerm *term = data;
    (term->kind->free_data ? term->kind->free_data : g_free)(term->data);
}

BtSystem *bt_system_new(const BtSystemPlan *plan, int n_fields) {
    BtFieldLayout layout = {plan->mesh->n_nodes, n_fields, plan->mesh->dimension};
    BtSystem *system = g_new(BtSystem, 1);
    *system = (BtSystem){.plan = *plan,
                         .layout = layout,
                         .regions = g_ptr_array_new_with_free_func((GDestroyNotify)bt_region_free),
                         .terms = g_array_new(false, false, sizeof(BtFormTerm)),
                         .dead_load = bt_nodal_new(layout),
                         .constraints = bt_constraints_new(layout),
                         .supports = g_array_new(false, false, sizeof(BtSupport))};
    g_array_set_clear_func(system->terms, clear_term);
    BtVector lower, upper;
    bt_mesh_bounds(plan->mesh, lower, upper);
    system->scales.length = bt_distance(lower, upper);
    return system;
}

void bt_system_free(BtSystem *system) {
    g_array_unref(system->terms);
    g_ptr_array_unref(system->regions);
    g_free(system->dead_load);
    bt_constraints_free(system->constraints);
    g_array_unref(system->supports);
    g_free(system);
}

double bt_system_least_energy(const BtSystem *system, double tension) {
    const BtScales *scales = &system->scales;
    return scales->stiffness > 0
               ? pow(NEGLIGIBLE_STRESS * tension * scales->measure, 2) / scales->stiffness
               : 0;
}

BtRegion *bt_system_add_region(BtSystem *system, BtRegion *region) {
    for (int q = 0; (system->plan.reads_inside || system->plan.drawn) && q < region->n_points; q++)
        bt_system_data_site(system, region->points[q], region->points[q]);
    g_ptr_array_add(system->regions, region);
    return region;
}

void bt_system_add_term(BtSystem *system, const BtTermKind *kind, const BtRegion *region,
                        void *data) {
    g_array_append_val(system->terms, ((BtFormTerm){kind, region, data}));
}

void bt_system_data_site(const BtSystem *system, const double point[3], double site[3]) {
    bt_copy(point, site);
    bt_sample_move_to_drawn(system->plan.problem, system->plan.mesh->phi[0], site);
    if (system->plan.reads_inside)
        bt_sample_move_to_level(system->plan.problem, system->plan.inner_level, site);
}

bool bt_system_facet_is_on(const BtSystem *system, BtFacet facet, const BtCondition *condition) {
    return g_str_equal(system->plan.geometry->boundary_names[facet.boundary], condition->name);
}

bool bt_system_fail_at(const BtSystem *system, const BtCondition *condition, int node,
                       GError **error) {
    return bt_fail(error, BT_ERROR_INPUT,
                   "[%s] has a displacement or load that is not finite at %s.",
                   bt_condition_section(condition).text,
                   bt_show_point(system->plan.mesh->points[node], system->layout.dimension).text);
}

bool bt_system_check_load(const BtSystem *system, const BtCondition *condition, GError **error) {
    for (int n = 0; n < system->dead_load->count; n++)
        if (!isfinite(bt_dot(system->dead_load->at[n], (BtVector){1, 1, 1})))
            return bt_system_fail_at(system, condition, n % system->layout.n_nodes, error);
    return true;
}
