/* Dead loads on boundaries. A traction pulls at the ends of the ropes. None end on a cap, where it
 * pulls at the bulk, as a bulk traction does on any wall. */
#include "core/fem/fibres.h"
#include "core/problem/sample.h"
#include "core/structure/adders.h"

typedef struct {
    const BtSystem *system;
    BtExpr *const *components;
} Traction;

static void traction_density(const void *data, const BtSidePoint *at, double value[3]) {
    const Traction *traction = data;
    BtVector site;
    bt_system_data_site(traction->system, at->point, site);
    bt_sample_vector(traction->components, site, value);
}

static void add_traction(BtSystem *system, const BtRegion *region, const BtCondition *condition) {
    const BtMesh *mesh = region->mesh;
    for (int f = 0; f < mesh->n_facets; f++) {
        BtFacet facet = mesh->facets[f];
        if (!bt_system_facet_is_on(system, facet, condition))
            continue;
        double level;
        bool is_cap = system->volume && mesh == system->plan.mesh &&
                      bt_side_is_level(mesh, facet.element, facet.side, &level);
        if (is_cap == (region == system->volume))
            bt_region_integrate_side(region, facet, traction_density,
                                     &(Traction){system, condition->traction},
                                     system->dead_load->at);
    }
}

static void add_bulk_traction(BtSystem *system, const BtCondition *condition) {
    const BtMesh *mesh = system->plan.mesh;
    for (int f = 0; f < mesh->n_facets; f++)
        if (bt_system_facet_is_on(system, mesh->facets[f], condition))
            bt_region_integrate_side(system->volume, mesh->facets[f], traction_density,
                                     &(Traction){system, condition->bulk_traction},
                                     system->dead_load->at);
}

bool bt_add_tractions(BtSystem *system, GError **error) {
    const BtProblem *problem = system->plan.problem;
    for (int c = 0; c < problem->n_conditions; c++) {
        const BtCondition *condition = &problem->conditions[c];
        if (bt_components_any(condition->traction))
            add_traction(system, system->level_sets, condition);
        if (bt_components_any(condition->traction) && system->volume)
            add_traction(system, system->volume, condition);
        if (bt_components_any(condition->bulk_traction) && system->volume)
            add_bulk_traction(system, condition);
        if (!bt_system_check_load(system, condition, error))
            return false;
    }
    return true;
}
