#include "core/structure/solved-body.h"

#include "core/base/parallel.h"
#include "core/structure/anchor-edges.h"
#include "core/structure/contact.h"
#include "core/structure/members/solid-pressure.h"
#include "core/structure/members/stress-points.h"
#include "core/structure/reactions.h"
#include "core/structure/weak-form.h"

/* With more than this share wrinkled or slack, a finer mesh is not taut either. */
#define LASTING_LOOSE_SHARE 0.03

static BtTension tension_at(const BtBody *body, int point) {
    const BtMemberPoint *at = bt_member_point(body->terms, point);
    return body->unknowns->is_wrinkled
               ? bt_membrane_respond(at->law.material, at->strain, true).tension
               : BT_TAUT;
}

double bt_body_loose_measure(const BtBody *body) {
    double measure = 0;
    for (int q = 0; body->unknowns->is_wrinkled && q < body->system->level_sets->n_points; q++)
        measure += tension_at(body, q) == BT_TAUT ? 0 : bt_term_weight(body->terms, q);
    return measure;
}

/* The stress that balances the load is the iteration's own unknown. In a stiff material it has more
 * digits than the stress of the strain has. */
static BtPackedStrain strain_at(const BtBody *body, int point) {
    const BtMemberPoint *at = bt_member_point(body->terms, point);
    BtPlaneTensor start = at->strain;
    BtStrainSample sample = {.tension = tension_at(body, point)};
    if (sample.tension != BT_TAUT)
        start = body->unknowns->origin == BT_STRESS_ITERATED
                    ? bt_plane_add(at->strain, 1, at->law.wrinkle)
                    : bt_membrane_free_strain(at->law.material);
    sample.elastic = bt_membrane_strain_of(at->law.material, at->settled, start);
    if (sample.tension != BT_TAUT)
        sample.wrinkle = bt_plane_add(sample.elastic, -1, at->strain);
    return bt_strain_pack(&sample, at->law.material,
                          (const BtVector *)body->system->level_sets->frames[point].axes);
}

static BtRecoveredStrain recover_strain(const BtBody *body, const BtRecovery *recovery) {
    int count = body->system->level_sets->n_points;
    g_autofree BtPackedStrain *strains = g_new(BtPackedStrain, count);
    BT_PARALLEL_FOR(q, count, body->system->plan.threads, strains[q] = strain_at(body, q));
    return bt_recovered_strain_make(recovery, count, strains);
}

static void list_loads(const BtBody *body, GArray *forces) {
    g_autofree BtNodal *loads = bt_nodal_new(body->system->layout);
    bt_weak_form_loads(body, body->unknowns->load.load_factors, loads);
    bt_level_forces_append(forces, BT_OF_LOADS, body->system->plan.mesh, loads->at);
}

static void list_cable(const BtTermState *term, GArray *points) {
    const BtMemberData *cable = term->data;
    for (int q = 0; q < term->region->n_points; q++) {
        BtKinematics kinematics = bt_term_kinematics(term, q);
        BtCablePoint point = {cable->condition,
                              .force = cable->width * bt_member_point(term, q)->settled.v[0] *
                                       bt_norm(kinematics.deformed[0]),
                              .energy = bt_term_weight(term, q) * term->kind->energy(term, q)};
        bt_copy(term->region->points[q], point.place);
        g_array_append_val(points, point);
    }
}

BtSolvedBody *bt_body_conclude(BtBody *body, const BtRecovery *recovery) {
    if (body->unknowns->origin != BT_STRESS_ITERATED)
        bt_body_run(body, BT_PHASE_SETTLE);
    BtSolvedBody *solved = bt_solved_body_new();
    solved->energy = bt_weak_form_energy(body);
    if (recovery)
        solved->strain = recover_strain(body, recovery);
    solved->pressure = bt_body_pressure_new(body);
    list_loads(body, solved->forces);
    bt_body_list_contacts(body, solved->contacts);
    if (!body->system->plan.problem->is_prescribed) {
        bt_body_list_reactions(body, solved->forces);
        bt_body_list_anchor_edges(body, solved->forces, solved->anchor_edges);
    }
    for (const BtTermState *term = body->terms; term < body->terms + body->n_terms; term++)
        if (term->region->over == BT_OVER_CURVES)
            list_cable(term, solved->cables);
    return solved;
}

BT_VECTORIZED void bt_body_guess_strain(BtBody *body, const BtPackedStrain *nodal) {
    const BtRegion *region = body->system->level_sets;
    double loose = 0;
    for (int e = 0; e < region->mesh->n_elements; e++) {
        const BtBasisTable *table = bt_region_table(region, e);
        const int *nodes = bt_mesh_element_nodes(region->mesh, e);
        for (int q = 0, point = region->first_point[e]; q < table->n_points; q++, point++) {
            const double *factors = table->entries + (size_t)q * table->n_rows * table->n_nodes;
            BtPackedStrain packed = {0};
            for (int n = 0; n < table->n_nodes; n++)
                for (int k = 0; k < BT_STRAIN_QUADS; k++)
                    packed.quads[k] += factors[n] * nodal[nodes[n]].quads[k];
            BtMemberPoint *at = bt_member_point(body->terms, point);
            BtStrainSample sample = bt_strain_unpack(&packed, at->law.material,
                                                     (const BtVector *)region->frames[point].axes);
            at->settled = bt_membrane_respond(at->law.material, sample.elastic,
                                              ((const BtMemberData *)body->terms->data)->wrinkles)
                              .stress;
            loose += sample.tension > 0.5 ? region->frames[point].weight : 0;
        }
    }
    body->unknowns->origin = BT_STRESS_GUESSED;
    body->unknowns->is_wrinkled = loose > LASTING_LOOSE_SHARE * body->system->scales.measure;
}
