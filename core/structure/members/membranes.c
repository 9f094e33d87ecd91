/* The ropes or membranes on the level sets. */
#include "core/base/parallel.h"
#include "core/problem/sample.h"
#include "core/structure/adders.h"
#include "core/structure/members/film.h"
#include "core/structure/members/material-check.h"

/* Above this guessed strain, order 8 is accurate without a projection, and its iterations are
 * fewer. */
#define LOCKING_STRAIN 1e-4

/* The greatest tension and compression of a material that is held at its drawn size. */
static void find_held_stress(const BtMembrane *material, double *tension, double *compression) {
    *tension = fabs(material->prestress);
    *compression = 0;
    if (material->elongation == 0 && material->law != &bt_law_fabric)
        return;
    BtPrincipal stress =
        bt_plane_principal(material->tangent_dimension,
                           bt_membrane_respond(material, (BtPlaneTensor){0}, false).stress);
    *tension = fmax(stress.values[0], 0);
    *compression = fmax(-stress.values[material->tangent_dimension - 1], 0);
}

static void add_scales(BtSystem *system, const BtMemberData *data) {
    BtScales *scales = &system->scales;
    for (int q = 0; q < system->level_sets->n_points; q++) {
        double weight = system->level_sets->frames[q].weight, tension, compression;
        find_held_stress(bt_member_material(data, q), &tension, &compression);
        scales->measure += weight;
        scales->stiffness += weight * bt_member_material(data, q)->stiffness;
        scales->prestress += weight * (system->volume ? fmax(tension, compression) : tension);
        scales->spare += data->wrinkles ? 0 : weight * compression;
    }
}

bool bt_add_membranes(BtSystem *system, GError **error) {
    const BtProblem *problem = system->plan.problem;
    const BtRegion *region = system->level_sets;
    BtMemberData data = {.is_uniform = problem->material.uniform.law != NULL,
                         .wrinkles = problem->material.wrinkling,
                         .share = 1};
    int count = data.is_uniform ? 1 : region->n_points;
    data.materials = g_new0(BtMembrane, count);
    BT_PARALLEL_FOR(q, count, region->threads,
                    data.materials[q] =
                        bt_sample_membrane(problem, region->points[q], NULL,
                                           (const BtVector *)region->frames[q].axes));
    bt_stress_points_add(system, bt_member_kind(problem), region, data);
    add_scales(system, &data);
    return bt_material_check(problem, region, error);
}

/* Stiff ropes on an unaligned mesh would lock: see fem/strain-projection.h. */
bool bt_add_strain_projection(BtSystem *system, GError **error G_GNUC_UNUSED) {
    const BtScales *scales = &system->scales;
    BtMemberData *data = g_array_index(system->terms, BtFormTerm, 0).data;
    if (system->plan.may_project &&
        bt_system_tension(system, 1) * scales->measure < LOCKING_STRAIN * scales->stiffness)
        data->projection = bt_strain_projection_new(system->level_sets);
    return true;
}
