#include "core/meshing/layered/trials.h"

#include "core/base/memory.h"
#include "core/geometry/interior.h"
#include "core/geometry/survey/validity.h"
#include "core/meshing/common/quality.h"

/* A layer with a lower scaled Jacobian fails. */
#define LEAST_QUALITY 0.01

/* Drops this layer and all beyond it, if the layers may stop or closing them costs little. */
static bool close_before(BtExtrusion *extrusion, const BtSpacingPlan *plan, int layer) {
    GArray *sections = extrusion->sections;
    int last = (int)sections->len - 1, bottom = 2 * (layer - bt_extrusion_closes_below(extrusion));
    bottom = CLAMP(bottom, 0, last - 2);
    bool is_low = bt_cross_section(sections, bottom + 1)->level < extrusion->domain.levels.min;
    int border = is_low ? bottom + 2 : bottom;
    if (border == 0 || border == last ||
        !(bt_layers_may_stop(plan, &extrusion->domain) ||
          bt_layer_may_close(plan, &extrusion->domain, bt_cross_section(sections, border),
                             is_low ? plan->part.min : plan->part.max)))
        return false;
    g_array_remove_range(sections, is_low ? 0 : border + 1, is_low ? border : last - border);
    extrusion->part = bt_layers_cover(plan, &extrusion->domain, sections);
    return true;
}

/* Of the layers with a poor element, the one nearest to the base; or -1. */
static int find_poor_layer(const BtExtrusion *extrusion, const BtMesh *mesh,
                           GCancellable *cancellable) {
    g_autofree double *qualities = bt_mesh_qualities(mesh, cancellable);
    int poor = -1;
    double nearest = INFINITY;
    for (int e = 0; e < mesh->n_elements; e++) {
        double level = mesh->phi[bt_mesh_element_nodes(mesh, e)[0]];
        if (qualities[e] < LEAST_QUALITY && fabs(level - extrusion->domain.levels.min) < nearest) {
            nearest = fabs(level - extrusion->domain.levels.min);
            poor = e / (mesh->n_elements / mesh->n_layers);
        }
    }
    return poor;
}

static bool stays_within_walls(const BtExtrusion *extrusion, const BtMesh *mesh) {
    BtDomain walls = extrusion->domain;
    bt_domain_set_levels(&walls, (BtInterval){-INFINITY, INFINITY});
    int per_layer = mesh->n_nodes / (mesh->n_layers * mesh->order + 1) * mesh->order;
    return bt_mesh_find_stray(mesh, bt_extrusion_closes_below(extrusion) * per_layer,
                              mesh->n_nodes - bt_extrusion_closes_above(extrusion) * per_layer,
                              &walls) < 0;
}

/* Nothing else would show a surface that lies wholly off the base, if its events were missed. */
static bool follows_interior(const BtExtrusion *extrusion, const BtMeshRequest *request,
                             const BtMesh *mesh) {
    BtDomain domain = extrusion->domain;
    domain.active |= request->followed & ~request->geometry->interior->levels;
    double slack = fmin(bt_interval_slack(request->geometry->interval),
                        (extrusion->part.max - extrusion->part.min) / 3);
    domain.levels = (BtInterval){extrusion->part.min + slack, extrusion->part.max - slack};
    int per_layer = mesh->n_elements / mesh->n_layers;
    return bt_mesh_find_straddler(
               mesh, bt_extrusion_closes_below(extrusion) * per_layer,
               mesh->n_elements - bt_extrusion_closes_above(extrusion) * per_layer, &domain) < 0;
}

bool bt_extrusion_try(BtExtrusion *extrusion, const BtMeshRequest *request,
                      const BtSpacingPlan *plan) {
    extrusion->part = bt_layers_cover(plan, &extrusion->domain, extrusion->sections);
    double trial_nodes = (double)bt_extrusion_n_layers(extrusion) *
                         bt_complex_n_cells(extrusion->base) * pow(4, extrusion->domain.dimension);
    if (trial_nodes > BT_MAX_NODES) /* too large to try, as with many fibres; checked when built */
        return true;
    int orders[4];
    for (int i = 0; i < bt_trial_orders(request, orders);) {
        g_autoptr(BtMesh) mesh = bt_extrusion_build(extrusion, orders[i], 0, request->cancellable);
        if (!mesh || !stays_within_walls(extrusion, mesh) ||
            (orders[i] == 4 && !follows_interior(extrusion, request, mesh)))
            return false;
        int poor = find_poor_layer(extrusion, mesh, request->cancellable);
        if (poor >= 0 && !close_before(extrusion, plan, poor))
            return false;
        i = poor >= 0 ? 0 : i + 1;
    }
    return true;
}
