#include "core/geometry/point-places.h"

#include "core/geometry/domain.h"

/* An edge lies in a level set if phi changes along it by less than this share of its slope. */
#define LEVEL_EDGE 1e-7

#define LISTED G_MAXUINT64

static bool crosses_levels(const BtGeometry *geometry, const BtMesh *mesh,
                           const BtPointPlace *place) {
    int first = place->nodes[0], last = place->nodes[place->n_nodes - 1];
    BtVector gradient;
    bt_expr_gradient(geometry->problem->levelset.phi, mesh->points[first], gradient);
    return first == last ||
           !(fabs(mesh->phi[last] - mesh->phi[first]) <=
             LEVEL_EDGE * bt_norm(gradient) * bt_distance(mesh->points[first], mesh->points[last]));
}

static void add_ridges(const BtGeometry *geometry, const BtMesh *mesh, int boundary,
                       GArray *places) {
    for (int r = 0; r < mesh->n_ridges; r++) {
        BtPointPlace place;
        place.n_nodes = bt_mesh_ridge_nodes(mesh, &mesh->ridges[r], place.nodes);
        if (mesh->ridges[r].boundary == boundary &&
            (bt_problem_has_bulk(geometry->problem) || crosses_levels(geometry, mesh, &place)))
            g_array_append_val(places, place);
    }
}

/* The smooth surface of its wall that a facet lies on. In a file, one group is one piece. */
static int piece_of(const BtGeometry *geometry, const BtMesh *mesh, const BtFacet *facet) {
    const BtDomain *domain = geometry->domain;
    BtVector middle;
    bt_mesh_side_center(mesh, *facet, middle);
    int piece = 0;
    double least = INFINITY;
    for (int k = 0; domain && k < domain->n_surfaces; k++) {
        double distance = domain->boundaries[k] == facet->boundary
                              ? fabs(bt_domain_distance(domain, k, middle))
                              : INFINITY;
        piece = distance < least ? k : piece;
        least = fmin(least, distance);
    }
    return piece;
}

/* Adds the sides of a facet that one with another label has had before. */
static void visit_facet(const BtGeometry *geometry, const BtMesh *mesh, const BtFacet *facet,
                        guint64 label, GHashTable *labels, GArray *places) {
    BtCell cell = bt_cell_side(mesh->elements[facet->element].cell, facet->side);
    int nodes[BT_MAX_SIDE_NODES];
    bt_mesh_side_nodes(mesh, facet->element, facet->side, nodes);
    for (int side = 0; side < bt_cell_n_sides(cell); side++) {
        BtPointPlace place;
        place.n_nodes = bt_cell_side_nodes(cell, mesh->order, side, place.nodes);
        for (int n = 0; n < place.n_nodes; n++)
            place.nodes[n] = nodes[place.nodes[n]];
        BtIndexKey key = bt_index_key_of_edge(place.nodes[0], place.nodes[place.n_nodes - 1]);
        guint64 *known = bt_index_map_slot(labels, &key);
        if (*known && *known != LISTED && *known != label && crosses_levels(geometry, mesh, &place))
            g_array_append_val(places, place);
        *known = *known && *known != label ? LISTED : label;
    }
}

GArray *bt_point_places(const BtGeometry *geometry, const BtMesh *mesh,
                        const BtCondition *condition) {
    GArray *places = g_array_new(FALSE, FALSE, sizeof(BtPointPlace));
    bool is_pair = condition->surfaces[1] != NULL;
    int first = bt_geometry_boundary(geometry, condition->is_point ? condition->surfaces[0]
                                                                   : condition->name);
    int second = is_pair ? bt_geometry_boundary(geometry, condition->surfaces[1]) : first;
    if (!is_pair)
        add_ridges(geometry, mesh, first, places);
    g_autoptr(GHashTable) labels = bt_index_map_new();
    for (int f = 0; condition->is_point && f < mesh->n_facets; f++) {
        const BtFacet *facet = &mesh->facets[f];
        if (facet->boundary == first || facet->boundary == second)
            visit_facet(geometry, mesh, facet,
                        1 + (is_pair ? facet->boundary : piece_of(geometry, mesh, facet)), labels,
                        places);
    }
    return places;
}

static bool fail_nowhere(const BtGeometry *geometry, const BtCondition *point, GError **error) {
    if (point->surfaces[1])
        return bt_fail(error, BT_ERROR_INPUT, "[%s]: '%s' and '%s' meet in no point of a membrane.",
                       point->name, point->surfaces[0], point->surfaces[1]);
    return bt_fail(error, BT_ERROR_INPUT, "[%s]: '%s' %s. Name two %s that meet, as in at = a, b.",
                   point->name, point->surfaces[0],
                   geometry->file_mesh ? "is no physical curve that crosses the membranes"
                                       : "has no corner",
                   geometry->file_mesh ? "groups" : "walls or interior surfaces");
}

bool bt_points_check(const BtProblem *problem, const BtGeometry *geometry, const BtMesh *mesh,
                     GError **error) {
    for (int c = 0; c < problem->n_conditions; c++) {
        const BtCondition *condition = &problem->conditions[c];
        g_autoptr(GArray) places =
            condition->is_point ? bt_point_places(geometry, mesh, condition) : NULL;
        if (places && places->len == 0)
            return fail_nowhere(geometry, condition, error);
    }
    return true;
}
