/* Dead loads on the level sets and in the bulk. They do not change, so they are integrated once. */
#include "core/problem/sample.h"
#include "core/structure/adders.h"

typedef struct {
    const BtRegion *region;
    BtExpr *const *force;
} Weight;

static void weight_flux(const void *data, int point, BtFlux *flux) {
    const Weight *weight = data;
    bt_sample_vector(weight->force, weight->region->points[point], flux->source);
}

static void add_weight(BtSystem *system, const BtRegion *region, BtExpr *const force[3]) {
    if (region && bt_components_any(force))
        bt_region_integrate(region, 1, weight_flux, &(Weight){region, force}, system->dead_load);
}

bool bt_add_weight(BtSystem *system, GError **error G_GNUC_UNUSED) {
    if (!bt_problem_load_uses(system->plan.problem))
        add_weight(system, system->level_sets, system->plan.problem->load.force);
    add_weight(system, system->volume, system->plan.problem->bulk.force);
    return true;
}
