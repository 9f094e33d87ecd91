/* Candidates for the critical points of a mesh file. Inside, they are found from the expression.
 * The boundary is known only at its nodes, so there they are the nodes at which the part of the
 * boundary below phi changes its topology, as in piecewise linear Morse theory. */
#include "core/geometry/survey/file-survey.h"

#include "core/element/lattice.h"
#include "core/geometry/boundaries.h"
#include "core/geometry/survey/validity.h"
#include "core/mesh/locator.h"

/* On a faceted surface, an extremum comes with false saddles and extrema of nearly its value. */
#define RIPPLE 0.01

/* A point is inside if its neighbours at this distance are, relative to the diameter. */
#define INTERIOR_MARGIN 1e-6

/* Cuts a cell with these nodes into simplices between them. */
static void add_simplices(BtComplex *complex, BtCell cell, int order, const int *nodes) {
    g_auto(BtLattice) lattice = {0};
    bt_lattice_init(&lattice, cell, order);
    for (int s = 0; s < lattice.n_simplices; s++) {
        BtSimplex simplex = {.n = bt_cell_dimension(cell) + 1};
        for (int i = 0; i < simplex.n; i++)
            simplex.v[i] = nodes[lattice.simplices[s][i]];
        g_array_append_val(complex->cells, simplex);
    }
}

static BtComplex *complex_of_nodes(const BtMesh *mesh) {
    BtComplex *complex = bt_complex_new();
    for (int n = 0; n < mesh->n_nodes; n++)
        bt_complex_add_vertex(complex, mesh->points[n], 0);
    return complex;
}

static bool surrounds(const BtLocator *locator, const double point[3], const BtDomain *domain) {
    for (int i = 0, element; i < 2 * domain->dimension; i++) {
        BtVector beside = {point[0], point[1], point[2]}, xi;
        beside[i / 2] += (i % 2 ? INTERIOR_MARGIN : -INTERIOR_MARGIN) * domain->diameter;
        if (bt_locator_find(locator, beside, &element, xi) > 1e-9)
            return false;
    }
    return true;
}

static void find_inner_candidates(const BtGeometry *geometry, const BtComplex *volume,
                                  GArray *candidates, GCancellable *cancellable) {
    g_autoptr(BtDomain) domain =
        bt_domain_new(geometry->problem, (BtInterval){-INFINITY, INFINITY});
    BtBox box = {0};
    for (int d = 0; d < 3; d++) {
        box.center[d] = (geometry->lower[d] + geometry->upper[d]) / 2;
        box.half[d] = (geometry->upper[d] - geometry->lower[d]) / 2;
    }
    bt_domain_set_box(domain, &box);
    g_autoptr(BtGrid) grid = bt_grid_new_on(domain, volume);
    g_autoptr(GArray) found = bt_candidates_find(grid, cancellable);
    g_autoptr(BtLocator) locator = found->len > 0 ? bt_locator_new(geometry->file_mesh) : NULL;
    double last = -INFINITY;
    for (guint e = 0; e < found->len && !g_cancellable_is_cancelled(cancellable); e++) {
        const BtCriticalCandidate *candidate = &g_array_index(found, BtCriticalCandidate, e);
        if (candidate->point.value > last + bt_interval_slack(geometry->interval) &&
            surrounds(locator, candidate->point.place, domain)) {
            g_array_append_vals(candidates, candidate, 1);
            last = candidate->point.value;
        }
    }
}

typedef struct {
    int twice_index; /* of what the node adds to the Euler characteristic of the part below it */
    bool is_outer;
    bool has_lower, has_higher; /* neighbours in the volume */
} FileNode;

static bool is_below(const BtMesh *mesh, int a, int b) {
    return mesh->phi[a] < mesh->phi[b] || (mesh->phi[a] == mesh->phi[b] && a < b);
}

/* A vertex counts 1, an edge down from it -1, and a triangle down from it 1. */
static void count_indices(const BtMesh *mesh, const BtComplex *boundary, FileNode *nodes) {
    for (int c = 0; c < bt_complex_n_cells(boundary); c++) {
        const BtSimplex *cell = bt_complex_cell(boundary, c);
        for (int i = 0; i < cell->n; i++) {
            int n_below = 0;
            for (int j = 0; j < cell->n; j++)
                n_below += is_below(mesh, cell->v[j], cell->v[i]);
            FileNode *node = &nodes[cell->v[i]];
            node->twice_index += node->is_outer ? 0 : 2;
            node->twice_index -= n_below == 1 ? 4 - cell->n : 0; /* two triangles share an edge */
            node->is_outer = true;
        }
    }
}

static void compare_neighbours(const BtMesh *mesh, const BtComplex *volume, double slack,
                               FileNode *nodes) {
    for (int c = 0; c < bt_complex_n_cells(volume); c++) {
        const BtSimplex *cell = bt_complex_cell(volume, c);
        for (int pair = 0; pair < cell->n * cell->n; pair++) {
            int from = cell->v[pair / cell->n], to = cell->v[pair % cell->n];
            nodes[from].has_lower |= mesh->phi[to] < mesh->phi[from] - slack;
            nodes[from].has_higher |= mesh->phi[to] > mesh->phi[from] + slack;
        }
    }
}

/* A candidate of the boundary, and what it adds to the Euler characteristic. */
typedef struct {
    BtCriticalCandidate candidate;
    int piece, twice_index;
} LinkChange;

static int compare_changes(const void *a, const void *b) {
    int pieces = ((const LinkChange *)a)->piece - ((const LinkChange *)b)->piece;
    return pieces ? pieces : bt_candidate_compare(a, b);
}

static BtCriticalCandidate candidate_at(const BtMesh *mesh, int n, int rise) {
    BtCriticalCandidate candidate = {
        {BT_CRITICAL_BOUNDARY, mesh->phi[n], {0}}, .is_topological = true, .rise = rise};
    bt_copy(mesh->points[n], candidate.point.place);
    return candidate;
}

static GArray *list_changes(const BtMesh *mesh, const BtComplex *boundary, const FileNode *nodes) {
    g_autofree int *pieces = bt_complex_components(boundary);
    GArray *changes = g_array_new(FALSE, FALSE, sizeof(LinkChange));
    for (int n = 0; n < mesh->n_nodes; n++) {
        LinkChange change = {candidate_at(mesh, n, nodes[n].has_higher - nodes[n].has_lower),
                             pieces[n], nodes[n].twice_index};
        if (change.twice_index != 0)
            g_array_append_val(changes, change);
    }
    g_array_sort(changes, compare_changes);
    return changes;
}

/* Changes within `ripple` of each other make one candidate, or none if they cancel. */
static void merge_changes(const GArray *changes, double ripple, GArray *candidates) {
    const LinkChange *all = (const LinkChange *)changes->data;
    for (guint first = 0, end = 0; first < changes->len; first = end) {
        const BtCriticalCandidate *chosen = &all[first].candidate;
        int sum = 0;
        for (; end < changes->len && all[end].piece == all[first].piece &&
               all[end].candidate.point.value <= all[first].candidate.point.value + ripple;
             end++) {
            sum += all[end].twice_index;
            chosen = all[end].candidate.rise < 0 ? &all[end].candidate : chosen;
        }
        if (sum != 0 || ripple == 0)
            g_array_append_vals(candidates, chosen, 1);
    }
}

/* A side in a level set is a step, where the level sets jump, or else an end of the domain. */
static void add_plateau(const BtGeometry *geometry, const BtFacet *side, GArray *candidates) {
    const BtMesh *mesh = geometry->file_mesh;
    int nodes[BT_MAX_SIDE_NODES], corners[8];
    bt_mesh_facet_nodes(mesh, side, nodes);
    double level = mesh->phi[nodes[0]], excess = 0, slack = bt_interval_slack(geometry->interval);
    if (level < geometry->interval.min + slack || level > geometry->interval.max - slack ||
        bt_mesh_facet_cap(mesh, side, (BtInterval){level, level + slack}, 1e-3) < 0)
        return;
    for (int c = bt_mesh_corners(mesh, side->element, corners) - 1; c >= 0; c--)
        excess += mesh->phi[corners[c]] - level;
    BtCriticalCandidate candidate = candidate_at(mesh, nodes[0], excess > 0 ? 1 : -1);
    g_array_append_val(candidates, candidate);
}

BtSurvey *bt_file_find_candidates(const BtGeometry *geometry, const GArray *sides,
                                  GCancellable *cancellable) {
    const BtMesh *mesh = geometry->file_mesh;
    BtSurvey *survey = g_new(BtSurvey, 1);
    *survey = (BtSurvey){complex_of_nodes(mesh), 0,
                         .candidates = g_array_new(FALSE, FALSE, sizeof(BtCriticalCandidate))};
    g_autoptr(BtComplex) volume = complex_of_nodes(mesh);
    for (int e = 0; e < mesh->n_elements; e++)
        add_simplices(volume, mesh->elements[e].cell, mesh->order, bt_mesh_element_nodes(mesh, e));
    for (guint s = 0; s < sides->len; s++) {
        const BtFacet *side = &g_array_index(sides, BtFacet, s);
        int nodes[BT_MAX_SIDE_NODES];
        bt_mesh_facet_nodes(mesh, side, nodes);
        add_simplices(survey->boundary,
                      bt_cell_side(mesh->elements[side->element].cell, side->side), mesh->order,
                      nodes);
        add_plateau(geometry, side, survey->candidates);
    }
    g_autofree FileNode *nodes = g_new0(FileNode, mesh->n_nodes);
    count_indices(mesh, survey->boundary, nodes);
    compare_neighbours(mesh, volume, bt_interval_slack(geometry->interval), nodes);
    g_autoptr(GArray) changes = list_changes(mesh, survey->boundary, nodes);
    double span = geometry->interval.max - geometry->interval.min;
    merge_changes(changes, mesh->dimension == 3 ? RIPPLE * span : 0, survey->candidates);
    find_inner_candidates(geometry, volume, survey->candidates, cancellable);
    g_array_sort(survey->candidates, bt_candidate_compare);
    bt_complex_compact(survey->boundary);
    return survey;
}
