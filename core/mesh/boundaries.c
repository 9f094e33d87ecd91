#include "core/mesh/boundaries.h"

#include "core/mesh/domain.h"
#include "core/mesh/subdivide.h"

typedef struct {
    const BtMesh *mesh;
    int count, nodes[BT_MAX_SIDE_NODES];
} Side;

static bool is_on_level(const Side *side, double level, double tolerance) {
    for (int n = 0; n < side->count; n++)
        if (fabs(side->mesh->phi[side->nodes[n]] - level) > tolerance)
            return false;
    return true;
}

static bool is_on_wall(const Side *side, const BtExpr *function, double tolerance) {
    for (int n = 0; n < side->count; n++) {
        BtVector gradient;
        double value = bt_expr_gradient(function, side->mesh->points[side->nodes[n]], gradient);
        if (!(fabs(value) <= tolerance * bt_norm(gradient)))
            return false;
    }
    return true;
}

static void name_facet(GArray *named, const BtMesh *mesh, BtFacet facet, const BtGeometry *geometry,
                       BtInterval part) {
    const BtDomain *domain = geometry->domain;
    Side side = {.mesh = mesh};
    side.count = bt_mesh_facet_nodes(mesh, &facet, side.nodes);
    int own = domain ? domain->boundaries[facet.boundary] : facet.boundary;
    double tolerance = (domain ? 1e-9 : 1e-6) * (part.max - part.min);
    bool may_be_cap = domain && mesh->n_layers == 0; /* other meshes list their caps */
    bool is_min = own == BT_BOUNDARY_MIN, is_max = own == BT_BOUNDARY_MAX;
    if (mesh->n_layers == 0) {
        is_min |= is_on_level(&side, part.min, tolerance);
        is_max |= is_on_level(&side, part.max, tolerance);
    }
    facet.boundary = is_min ? BT_BOUNDARY_MIN : BT_BOUNDARY_MAX;
    if ((is_min || is_max) && (may_be_cap || own < BT_BOUNDARY_FIRST_WALL))
        g_array_append_val(named, facet);
    if ((is_min || is_max) && !bt_problem_has_bulk(geometry->problem))
        return;
    facet.boundary = own;
    if (own >= BT_BOUNDARY_FIRST_WALL)
        g_array_append_val(named, facet);
    for (int w = 0; domain && w < geometry->problem->n_walls; w++) {
        facet.boundary = BT_BOUNDARY_FIRST_WALL + w;
        if (facet.boundary != own &&
            is_on_wall(&side, geometry->problem->walls[w].function, 1e3 * domain->resolution))
            g_array_append_val(named, facet);
    }
}

void bt_mesh_name_facets(BtMesh *mesh, const BtGeometry *geometry, BtInterval part) {
    GArray *named = g_array_new(FALSE, FALSE, sizeof(BtFacet));
    for (int f = 0; f < mesh->n_facets; f++)
        name_facet(named, mesh, mesh->facets[f], geometry, part);
    g_free(mesh->facets);
    mesh->n_facets = (int)named->len;
    mesh->facets = (BtFacet *)g_array_free(named, FALSE);
}
