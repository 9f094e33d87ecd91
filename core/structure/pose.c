#include "core/structure/pose.h"

#include "core/structure/adders.h"

static bool add_regions(BtSystem *system, GError **error G_GNUC_UNUSED) {
    const BtSystemPlan *plan = &system->plan;
    system->level_sets =
        bt_system_add_region(system, bt_region_new(plan->fibres ? plan->fibres : plan->mesh,
                                                   plan->fibres ? plan->fibre_tables : plan->tables,
                                                   BT_OVER_LEVEL_SETS, plan->threads));
    if (bt_problem_has_bulk(plan->problem))
        system->volume = bt_system_add_region(
            system, bt_region_new(plan->mesh, plan->tables, BT_OVER_VOLUME, plan->threads));
    return true;
}

/* A rope of length L under the load f hangs with a tension of about f L / 2. If a sag w adds
 * k w to the load, it needs about k L^2 / 8 to hold that too. */
static bool guess_tension(BtSystem *system, GError **error G_GNUC_UNUSED) {
    BtScales *scales = &system->scales;
    double arm = scales->length / (2 * (system->layout.dimension - 1)), moved = 0;
    for (int n = 0; n < system->layout.n_nodes; n++) {
        const BtConstraint *constraint = bt_constraints_at(system->constraints, n);
        scales->force += bt_norm(system->dead_load->at[n]);
        moved = fmax(moved, constraint ? bt_norm(constraint->value[0]) : 0);
    }
    scales->at_rest = scales->prestress / scales->measure;
    if (scales->force > 0)
        scales->of_loads = (scales->force + scales->load_growth * arm / 2) * arm / scales->measure;
    else if (scales->prestress == 0)
        scales->of_loads =
            (scales->stiffness * moved / scales->length + scales->spare) / scales->measure;
    return true;
}

/* A film that no load and no support moves has one shape at any load factor. */
static bool find_traits(BtSystem *system, GError **error G_GNUC_UNUSED) {
    const BtProblem *problem = system->plan.problem;
    BtTraits *traits = &system->traits;
    traits->is_film = bt_problem_is_soap(problem);
    traits->has_cones |= problem->material.wrinkling && !traits->is_film;
    traits->has_fibres = system->plan.fibres && problem->levelset.discrete > 0;
    traits->can_snap = traits->is_stiff || bt_problem_has_follower_loads(problem);
    traits->is_convex = traits->is_film
                            ? system->scales.force == 0 && !system->constraints->has_values
                            : traits->has_cones && !traits->can_snap;
    return true;
}

static BtAdder *const adders[] = {add_regions,
                                  bt_add_membranes,
                                  bt_add_cables,
                                  bt_add_solid,
                                  bt_add_solid_pressure,
                                  bt_add_pressure,
                                  bt_add_weight,
                                  bt_add_shape_loads,
                                  bt_add_tractions,
                                  bt_add_point_loads,
                                  bt_add_supports,
                                  guess_tension,
                                  find_traits,
                                  bt_add_contacts,
                                  bt_add_strain_projection,
                                  bt_add_hourglass_springs,
                                  bt_add_smoothing};

BtSystem *bt_system_pose(const BtSystemPlan *plan, GError **error) {
    g_autoptr(BtSystem) system = bt_system_new(plan, 1);
    for (size_t k = 0; k < G_N_ELEMENTS(adders); k++)
        if (!adders[k](system, error))
            return NULL;
    return g_steal_pointer(&system);
}
