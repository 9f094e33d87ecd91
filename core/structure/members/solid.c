/* The stiffness of the bulk material. */
#include "core/problem/sample.h"
#include "core/structure/adders.h"

static BtSolidResponse respond(const BtTermState *term, int point) {
    const BtModuli *moduli = term->data;
    return bt_solid_respond(moduli[point], term->now->gradients[point].along);
}

static void add_flux(const BtTermState *term, int point, double load_factor G_GNUC_UNUSED,
                     BtFlux *fluxes) {
    BtSolidResponse response = respond(term, point);
    for (int a = 0; a < 3; a++)
        bt_add_scaled(fluxes->along[a], 1, response.forces[a]);
}

static void add_tangent(const BtTermState *term, int point, const BtParts *parts,
                        BtTangent *tangents) {
    const BtModuli *moduli = term->data;
    BtSolidResponse response = respond(term, point);
    double whole[3][4][3][3];
    moduli[point].law->change(&response, whole);
    for (int a = 0; a < 3; a++) {
        tangents->by[BT_VALUE][BT_VALUE][a][a] += parts->mass;
        for (int b = 0; b < 3; b++)
            for (int i = 0; i < 3; i++) {
                bt_add_scaled(tangents->by[a][b][i], parts->material, whole[a][b][i]);
                tangents->by[a][b][i][i] +=
                    (parts->geometric - parts->material) * response.stress[a][b];
            }
    }
}

static double energy(const BtTermState *term, int point) {
    return respond(term, point).energy;
}

static void preview(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    const BtModuli *moduli = term->data;
    for (int q = span.first; q < span.end; q++) {
        BtGradient after = term->now->gradients[q];
        for (int a = 0; a < 3; a++)
            bt_add_scaled(after.along[a], 1, term->step->gradients[q].along[a]);
        BtSolidResponse from = respond(term, q), to = bt_solid_respond(moduli[q], after.along);
        sum->stress += 2 * bt_term_weight(term, q) * to.energy;
        for (int a = 0; a < 3; a++)
            sum->change += bt_term_weight(term, q) *
                           pow(bt_distance(from.stress[a], to.stress[a]), 2) / moduli[q].young;
    }
}

static void observe(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    for (int q = span.first; q < span.end; q++)
        if (!(respond(term, q).volume_ratio > 0))
            sum->shrinkage = INFINITY;
}

static const BtTermKind kind = {.flux = add_flux,
                                .tangent = add_tangent,
                                .energy = energy,
                                .phases[BT_PHASE_OBSERVE] = observe,
                                .phases[BT_PHASE_PREVIEW] = preview};

bool bt_add_solid(BtSystem *system, GError **error) {
    const BtRegion *region = system->volume;
    if (!region)
        return true;
    BtModuli *moduli = g_new(BtModuli, region->n_points);
    for (int q = 0; q < region->n_points; q++) {
        moduli[q] = bt_sample_bulk(system->plan.problem, region->points[q], NULL);
        system->scales.solid_stiffness += region->frames[q].weight * moduli[q].young;
    }
    bt_system_add_term(system, &kind, region, moduli);
    system->traits.is_stiff = true;
    return bt_sample_check(system->plan.problem, region->n_points, region->points, error);
}
