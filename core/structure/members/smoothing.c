/* Projection stabilisation of a membrane that wrinkles under pressure.
 *
 * Where tension-field theory leaves no stress across the wrinkles, pressure gathers the material
 * into lobes, and the shorter they are the faster they grow: a mesh would show lobes of its own
 * size. A small tension acts on the part of the displacement gradient that is not smooth over an
 * element. It vanishes for the mean shape, which is what the theory is about. */
#include "core/fem/recovery.h"
#include "core/structure/adders.h"

/* With order 1 the classic airbag's apex is 0.1 % too high; with order 2 it is right. */
#define PROJECTION_ORDER 2

typedef struct {
    BtRecovery *recovery;
    BtGradient gradients[]; /* the smooth part, as the last linearisation found it */
} Smoother;

/* One component of the gradient in space, smoothed. */
static void project_component(const BtTermState *term, Smoother *smoother, int component) {
    const BtRegion *region = term->region;
    g_autofree BtQuad *values = g_new0(BtQuad, region->n_points);
    for (int q = 0; q < region->n_points; q++)
        for (int a = 0; a < 2; a++)
            bt_add_scaled((double *)&values[q], term->now->gradients[q].along[a][component],
                          region->frames[q].axes[a]);
    g_autofree BtQuad *nodal = bt_recovery_project(smoother->recovery, values);
    for (int e = 0; e < region->mesh->n_elements; e++)
        for (int q = region->first_point[e]; q < region->first_point[e + 1]; q++) {
            BtRecoveryPoint point;
            BtQuad smooth;
            bt_recovery_locate(smoother->recovery, e,
                               bt_region_table(region, e)->places[q - region->first_point[e]],
                               &point);
            bt_recovery_evaluate(&point, nodal, &smooth);
            for (int a = 0; a < 2; a++)
                smoother->gradients[q].along[a][component] =
                    bt_dot((double *)&smooth, region->frames[q].axes[a]);
        }
}

static void prepare(BtTermState *term) {
    const BtRegion *region = term->region;
    if (term->regime->smoothing > 0 && !term->scratch) {
        Smoother *smoother = term->scratch =
            g_malloc0(sizeof(Smoother) + region->n_points * sizeof(BtGradient));
        smoother->recovery = bt_recovery_new(region->mesh, region->tables,
                                             MIN(PROJECTION_ORDER, region->mesh->order), NULL);
    }
    for (int component = 0; term->regime->smoothing > 0 && component < 3; component++)
        project_component(term, term->scratch, component);
}

static void free_smoother(void *smoother) {
    bt_recovery_unref(((Smoother *)smoother)->recovery);
    g_free(smoother);
}

static void add_flux(const BtTermState *term, int point, double load_factor G_GNUC_UNUSED,
                     BtFlux *fluxes) {
    const Smoother *smoother = term->scratch;
    double tension = term->regime->smoothing;
    for (int a = 0; tension > 0 && a < 2; a++) {
        bt_add_scaled(fluxes->along[a], tension, term->now->gradients[point].along[a]);
        bt_add_scaled(fluxes->along[a], -tension, smoother->gradients[point].along[a]);
    }
}

static void add_tangent(const BtTermState *term, int point G_GNUC_UNUSED, const BtParts *parts,
                        BtTangent *tangents) {
    for (int k = 0; k < 6; k++)
        tangents->by[k / 3][k / 3][k % 3][k % 3] += parts->stabilization * term->regime->smoothing;
}

static void preview(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    for (int q = span.first; term->regime->smoothing > 0 && q < span.end; q++) {
        BtFlux flux = {0};
        add_flux(term, q, 0, &flux);
        sum->added += bt_term_weight(term, q) * *(const double *)term->data *
                      (bt_dot(flux.along[0], flux.along[0]) + bt_dot(flux.along[1], flux.along[1]));
    }
}

static const BtTermKind kind = {.flux = add_flux,
                                .tangent = add_tangent,
                                .prepare = prepare,
                                .phases[BT_PHASE_PREVIEW] = preview,
                                .free_scratch = free_smoother};

bool bt_add_smoothing(BtSystem *system, GError **error G_GNUC_UNUSED) {
    const BtTraits *traits = &system->traits;
    double compliance = system->scales.measure / system->scales.stiffness;
    if (system->layout.dimension == 3 && traits->is_pressed && traits->has_cones &&
        !traits->is_stiff)
        bt_system_add_term(system, &kind, system->level_sets,
                           g_memdup2(&compliance, sizeof compliance));
    return true;
}
