#include "core/geometry/boundaries.h"

#include "core/base/index-map.h"
#include "core/geometry/interior.h"

/* phi may be off a cap by this share of the interval, for the error of projecting the nodes. */
#define CAP_TOLERANCE 1e-8

/* A tiny facet next to a corner is near the other wall too, but not by this share of its width. */
#define FACET_TOLERANCE 1e-3

int bt_mesh_facet_cap(const BtMesh *mesh, const BtFacet *facet, BtInterval interval,
                      double tolerance) {
    int nodes[BT_MAX_SIDE_NODES];
    double from_min = 0, from_max = 0, slack = tolerance * (interval.max - interval.min);
    for (int n = bt_mesh_facet_nodes(mesh, facet, nodes) - 1; n >= 0; n--) {
        from_min = fmax(from_min, fabs(mesh->phi[nodes[n]] - interval.min));
        from_max = fmax(from_max, fabs(mesh->phi[nodes[n]] - interval.max));
    }
    return from_min <= slack ? BT_BOUNDARY_MIN : from_max <= slack ? BT_BOUNDARY_MAX : -1;
}

static bool is_on_wall(const BtMesh *mesh, const BtFacet *facet, const BtExpr *function,
                       double tolerance) {
    int nodes[BT_MAX_SIDE_NODES];
    for (int n = bt_mesh_facet_nodes(mesh, facet, nodes) - 1; n >= 0; n--) {
        BtVector gradient;
        double value = bt_expr_gradient(function, mesh->points[nodes[n]], gradient);
        if (!(fabs(value) <= tolerance * bt_norm(gradient)))
            return false;
    }
    return true;
}

static double least_width(const BtMesh *mesh, const BtFacet *facet) {
    int corners[8], on_side[4];
    double least = INFINITY;
    bt_mesh_corners(mesh, facet->element, corners);
    for (int i =
             bt_cell_side_nodes(mesh->elements[facet->element].cell, 1, facet->side, on_side) - 1;
         i > 0; i--)
        least = fmin(least, bt_distance(mesh->points[corners[on_side[i]]],
                                        mesh->points[corners[on_side[0]]]));
    return least;
}

static void name_facet(GArray *named, const BtMesh *mesh, BtFacet facet, const BtGeometry *geometry,
                       BtInterval part) {
    const BtProblem *problem = geometry->problem;
    int own = geometry->domain->boundaries[facet.boundary];
    double near = FACET_TOLERANCE * least_width(mesh, &facet);
    double cap_tolerance = fmin(CAP_TOLERANCE, near / geometry->domain->diameter);
    int cap = own < BT_BOUNDARY_FIRST_WALL ? own
              : mesh->n_layers == 0        ? bt_mesh_facet_cap(mesh, &facet, part, cap_tolerance)
                                           : -1;
    if (cap >= 0)
        g_array_append_vals(named, &(BtFacet){facet.element, facet.side, cap}, 1);
    for (int w = 0; w < problem->n_walls && (cap < 0 || bt_problem_has_bulk(problem)); w++) {
        facet.boundary = BT_BOUNDARY_FIRST_WALL + w;
        if (facet.boundary == own || is_on_wall(mesh, &facet, problem->walls[w].function,
                                                fmin(near, bt_domain_margin(geometry->domain))))
            g_array_append_val(named, facet);
    }
}

static bool is_on_piece(const BtMesh *mesh, const BtFacet *facet, const BtDomain *domain, int k) {
    if (k != facet->boundary && !is_on_wall(mesh, facet, domain->functions[k], domain->resolution))
        return false;
    BtVector middle;
    bt_mesh_side_center(mesh, *facet, middle);
    return !bt_domain_project(domain, BT_BIT(k), middle) || bt_interior_is_named(domain, k, middle);
}

/* Named surfaces may share a piece, which was traced as one of them. A mesh may also follow a piece
 * beyond the end of its surface. */
static void name_interior_facet(GArray *named, const BtMesh *mesh, BtFacet facet,
                                const BtGeometry *geometry) {
    const BtDomain *domain = geometry->domain;
    int last = -1; /* the pieces of one surface come in a row */
    for (BtMask rest = domain->interior; rest; rest &= rest - 1) {
        int k = bt_mask_first(rest);
        if (domain->boundaries[k] > last && is_on_piece(mesh, &facet, domain, k)) {
            last = domain->boundaries[k];
            g_array_append_vals(named, &(BtFacet){facet.element, facet.side, last}, 1);
        }
    }
}

/* Whether a side on an interior surface comes up for the first time. */
static bool is_first_visit(GHashTable *visited, const BtMesh *mesh, const BtFacet *facet) {
    BtIndexKey key = bt_mesh_side_key(mesh, facet->element, facet->side);
    return (*bt_index_map_slot(visited, &key))++ == 0;
}

void bt_mesh_name_facets(BtMesh *mesh, const BtGeometry *geometry, BtInterval part) {
    GArray *named = g_array_new(FALSE, FALSE, sizeof(BtFacet));
    g_autoptr(GHashTable) visited = bt_index_map_new();
    for (int f = 0; f < mesh->n_facets; f++) {
        BtFacet facet = mesh->facets[f];
        if (!(geometry->domain->interior & BT_BIT(facet.boundary)))
            name_facet(named, mesh, facet, geometry, part);
        else if (geometry->problem->n_interiors > 0 && is_first_visit(visited, mesh, &facet))
            name_interior_facet(named, mesh, facet, geometry);
    }
    bt_mesh_set_facets(mesh, named);
}

bool bt_mesh_evaluate_phi(BtMesh *mesh, const BtExpr *phi, GError **error) {
    bt_expr_values(phi, mesh->n_nodes, mesh->points[0], mesh->phi);
    for (int n = 0; n < mesh->n_nodes; n++)
        if (!isfinite(mesh->phi[n]))
            return bt_fail(error, BT_ERROR_ILL_POSED, "phi is not finite in the domain, at %s.",
                           bt_show_point(mesh->points[n], mesh->dimension).text);
    return true;
}
