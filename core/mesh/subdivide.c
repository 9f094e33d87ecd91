#include "core/mesh/subdivide.h"

#include "core/base/index-map.h"
#include "core/element/basis.h"
#include "core/mesh/ridges.h"

#define QUADRILATERAL_LATTICE 6 /* has the midpoints and the center of a triangle */

static int n_corners_of(BtCell cell) {
    return bt_cell_n_nodes(cell, 1);
}

int bt_mesh_facet_nodes(const BtMesh *mesh, const BtFacet *facet, int *nodes) {
    int count =
        bt_cell_side_nodes(mesh->elements[facet->element].cell, mesh->order, facet->side, nodes);
    for (int n = 0; n < count; n++)
        nodes[n] = bt_mesh_element_nodes(mesh, facet->element)[nodes[n]];
    return count;
}

void bt_mesh_set_facets(BtMesh *mesh, GArray *facets) {
    g_free(mesh->facets);
    mesh->n_facets = (int)facets->len;
    mesh->facets = (BtFacet *)g_array_free(facets, FALSE);
}

/* A node on the border of a cell, as a mean of corners with whole weights. Neighbours agree. */
typedef struct {
    int n; /* 0 for a node inside */
    int corners[4], weights[4];
} Recipe;

static Recipe *recipes_for(BtCell cell, int order) {
    int count = bt_cell_n_nodes(cell, order);
    g_autofree BtVector *xi = g_new(BtVector, count);
    bt_cell_nodes(cell, order, xi);
    Recipe *recipes = g_new0(Recipe, count);
    for (int n = 0; n < count; n++) {
        double weights[8];
        bt_basis_evaluate(cell, 1, xi[n], weights, NULL);
        Recipe *recipe = &recipes[n];
        for (int c = 0; bt_cell_excess(cell, xi[n]) > -1e-9 && c < n_corners_of(cell); c++)
            if (weights[c] > 1e-12) {
                recipe->corners[recipe->n] = c;
                recipe->weights[recipe->n++] = (int)lround(weights[c] * order * order);
            }
    }
    return recipes;
}

static BtIndexKey key_of(const Recipe *recipe, const int corners[8]) {
    BtIndexKey key = {{0}};
    for (int i = 0; i < recipe->n; i++) {
        int rank = 0;
        for (int j = 0; j < recipe->n; j++)
            rank += corners[recipe->corners[j]] < corners[recipe->corners[i]];
        key.index[rank] = corners[recipe->corners[i]];
        key.index[4 + rank] = recipe->weights[i];
    }
    return key;
}

static void number_nodes(BtMesh *mesh, const BtMesh *old, GCancellable *cancellable) {
    g_autoptr(GHashTable) numbers = bt_index_map_new();
    Recipe *recipes[BT_N_CELLS] = {0};
    for (int e = 0; e < mesh->n_elements && (e == 0 || !g_cancellable_is_cancelled(cancellable));
         e++) {
        BtCell cell = mesh->elements[e].cell;
        recipes[cell] = recipes[cell] ? recipes[cell] : recipes_for(cell, mesh->order);
        int corners[8], *nodes = mesh->connectivity + mesh->elements[e].first;
        bt_mesh_corners(old, e, corners);
        for (int n = 0, count = bt_cell_n_nodes(cell, mesh->order); n < count; n++) {
            BtIndexKey key = key_of(&recipes[cell][n], corners);
            guint64 own = 0, *number = recipes[cell][n].n ? bt_index_map_slot(numbers, &key) : &own;
            *number = *number ? *number : (guint64)++mesh->n_nodes;
            nodes[n] = (int)*number - 1;
        }
    }
    for (int cell = 0; cell < BT_N_CELLS; cell++)
        g_free(recipes[cell]);
}

BtMesh *bt_mesh_renumber(const BtMesh *mesh, int order, GCancellable *cancellable) {
    int n_connections = 0;
    for (int e = 0; e < mesh->n_elements; e++)
        n_connections += bt_cell_n_nodes(mesh->elements[e].cell, order);
    BtMesh *result =
        bt_mesh_new(mesh->dimension, order, 0, mesh->n_elements, n_connections, mesh->n_facets);
    for (int e = 0, first = 0; e < mesh->n_elements; e++) {
        result->elements[e] = (BtElement){mesh->elements[e].cell, first};
        first += bt_cell_n_nodes(mesh->elements[e].cell, order);
    }
    for (int f = 0; f < mesh->n_facets; f++)
        result->facets[f] = mesh->facets[f];
    result->n_ridges = mesh->n_ridges;
    result->ridges = g_memdup2(mesh->ridges, mesh->n_ridges * sizeof(BtRidge));
    number_nodes(result, mesh, cancellable);
    result->points = g_new0(BtVector, result->n_nodes);
    result->phi = g_new0(double, result->n_nodes);
    result->size = mesh->size;
    return result;
}

/* How a cell is cut: its children's corners are nodes of its lattice of some order. */
typedef struct {
    BtCell child;
    int order, n_children;
    int (*corners)[8];
    BtVector *xi; /* of the lattice */
} Pattern;

static void cut_evenly(Pattern *pattern, BtCell cell) {
    if (bt_cell_is_simplex(cell)) {
        int count = pattern->n_children = bt_cell_n_simplices(cell, pattern->order);
        int(*simplices)[4] = g_malloc_n(count, sizeof *simplices);
        bt_cell_simplices(cell, pattern->order, simplices);
        for (int c = 0; c < count; c++)
            memcpy(pattern->corners[c], simplices[c], sizeof *simplices);
        g_free(simplices);
        return;
    }
    BtCell base = bt_cell_base(cell);
    cut_evenly(pattern, base);
    int stride = bt_cell_n_nodes(base, pattern->order), n_base = n_corners_of(base);
    for (int c = pattern->n_children * pattern->order - 1; c >= 0; c--)
        for (int i = 2 * n_base - 1; i >= 0; i--)
            pattern->corners[c][i] = pattern->corners[c % pattern->n_children][i % n_base] +
                                     stride * (c / pattern->n_children + i / n_base);
    pattern->n_children *= pattern->order;
}

static void cut_in_three(Pattern *pattern) {
    static const int corners[3][4][3] = {{{0, 0}, {3, 0}, {0, 3}, {2, 2}},
                                         {{6, 0}, {3, 3}, {3, 0}, {2, 2}},
                                         {{0, 6}, {0, 3}, {3, 3}, {2, 2}}};
    pattern->child = BT_CELL_QUADRILATERAL;
    pattern->n_children = 3;
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 4; i++)
            pattern->corners[c][i] =
                bt_cell_node_index(BT_CELL_TRIANGLE, pattern->order, corners[c][i]);
}

/* Of the cells that the mesh has; the others have no children. */
static void patterns_init(Pattern patterns[BT_N_CELLS], const BtMesh *mesh, int parts) {
    memset(patterns, 0, BT_N_CELLS * sizeof *patterns);
    for (int e = 0; e < mesh->n_elements; e++) {
        BtCell cell = mesh->elements[e].cell;
        Pattern *pattern = &patterns[cell];
        if (pattern->n_children > 0)
            continue;
        pattern->child = cell;
        pattern->order = parts == BT_INTO_QUADRILATERALS ? QUADRILATERAL_LATTICE : parts;
        pattern->corners =
            g_malloc0_n(bt_cell_n_simplices(cell, pattern->order), sizeof *pattern->corners);
        pattern->xi = g_new(BtVector, bt_cell_n_nodes(cell, pattern->order));
        bt_cell_nodes(cell, pattern->order, pattern->xi);
        if (parts == BT_INTO_QUADRILATERALS)
            cut_in_three(pattern);
        else
            cut_evenly(pattern, cell);
    }
}

static void patterns_clear(Pattern patterns[BT_N_CELLS]) {
    for (int cell = 0; cell < BT_N_CELLS; cell++) {
        g_free(patterns[cell].corners);
        g_free(patterns[cell].xi);
    }
}

/* Adds the sides of the elements from `first` to `end` that lie in a facet of `coarse`. Both meshes
 * have the same nodes. */
static void inherit_facet(GArray *facets, const BtMesh *fine, int first, int end,
                          const BtMesh *coarse, const BtFacet *facet, bool *is_marked) {
    BtCell side_cell = bt_cell_side(coarse->elements[facet->element].cell, facet->side);
    g_autofree int *nodes = g_new(int, bt_cell_n_nodes(side_cell, coarse->order));
    int count = bt_mesh_facet_nodes(coarse, facet, nodes);
    for (int n = 0; n < count; n++)
        is_marked[nodes[n]] = true;
    for (int e = first; e < end; e++)
        for (int side = 0; side < bt_cell_n_sides(fine->elements[e].cell); side++) {
            BtFacet child = {e, side, facet->boundary};
            int own[BT_MAX_SIDE_NODES], n = bt_mesh_facet_nodes(fine, &child, own);
            while (n > 0 && is_marked[own[n - 1]])
                n--;
            if (n == 0)
                g_array_append_val(facets, child);
        }
    for (int n = 0; n < count; n++)
        is_marked[nodes[n]] = false;
}

/* The children of element e are those from firsts[e] to firsts[e + 1]. */
static void inherit_facets(BtMesh *fine, const BtMesh *coarse, const int *firsts) {
    GArray *facets = g_array_new(FALSE, FALSE, sizeof(BtFacet));
    g_autofree bool *is_marked = g_new0(bool, coarse->n_nodes);
    for (const BtFacet *facet = coarse->facets; facet < coarse->facets + coarse->n_facets; facet++)
        inherit_facet(facets, fine, firsts[facet->element], firsts[facet->element + 1], coarse,
                      facet, is_marked);
    bt_mesh_set_facets(fine, facets);
}

static void inherit_ridges(BtMesh *fine, const BtMesh *coarse, const Pattern patterns[BT_N_CELLS]) {
    g_autoptr(GArray) children = g_array_new(FALSE, FALSE, sizeof(BtChild));
    for (int e = 0; e < coarse->n_elements; e++) {
        BtCell cell = coarse->elements[e].cell;
        const Pattern *pattern = &patterns[cell];
        for (int c = 0; c < pattern->n_children; c++) {
            BtChild child = {e, .cell = pattern->child};
            for (int i = 0; i < n_corners_of(child.cell); i++) {
                double weights[8];
                const double *xi = pattern->xi[pattern->corners[c][i]];
                for (int p = bt_basis_evaluate(cell, 1, xi, weights, NULL) - 1; p >= 0; p--)
                    child.corners[i] |= (weights[p] > 1e-12) << p;
            }
            g_array_append_val(children, child);
        }
    }
    bt_mesh_inherit_ridges(fine, coarse, children);
}

/* The children as elements of order 1 on the nodes of `lattice`. */
static BtMesh *children_of(const BtMesh *lattice, const Pattern patterns[BT_N_CELLS],
                           GCancellable *cancellable) {
    g_autofree int *firsts = g_new0(int, lattice->n_elements + 1);
    for (int e = 0; e < lattice->n_elements; e++)
        firsts[e + 1] = firsts[e] + patterns[lattice->elements[e].cell].n_children;
    int count = firsts[lattice->n_elements];
    BtMesh *children = bt_mesh_new(lattice->dimension, 1, 0, count, 8 * count, 0);
    for (int e = 0, at = 0; e < lattice->n_elements; e++) {
        const Pattern *pattern = &patterns[lattice->elements[e].cell];
        for (int c = 0; c < pattern->n_children; c++) {
            children->elements[firsts[e] + c] = (BtElement){pattern->child, at};
            for (int i = 0; i < n_corners_of(pattern->child); i++)
                children->connectivity[at++] =
                    bt_mesh_element_nodes(lattice, e)[pattern->corners[c][i]];
        }
    }
    if (!g_cancellable_is_cancelled(cancellable))
        inherit_facets(children, lattice, firsts);
    if (lattice->n_ridges > 0 && !g_cancellable_is_cancelled(cancellable))
        inherit_ridges(children, lattice, patterns);
    return children;
}

BtMesh *bt_mesh_subdivide(const BtMesh *mesh, int parts, int order, GCancellable *cancellable) {
    Pattern patterns[BT_N_CELLS];
    patterns_init(patterns, mesh, parts);
    g_autoptr(BtMesh) lattice =
        bt_mesh_renumber(mesh, patterns[mesh->elements[0].cell].order, cancellable);
    g_autoptr(BtMesh) children = children_of(lattice, patterns, cancellable);
    patterns_clear(patterns);
    BtMesh *fine = bt_mesh_renumber(children, order, cancellable);
    fine->size = mesh->size / (parts == BT_INTO_QUADRILATERALS ? 2 : parts);
    bt_mesh_follow(fine, mesh, parts, cancellable);
    return fine;
}

/* Places the nodes that element e is the first to use. Returns the number placed so far. */
static int place_nodes(BtMesh *fine, int e, int n_placed, const BtMesh *coarse, int parent,
                       const Pattern *pattern, int child, bool has_phi) {
    BtVector own[BT_MAX_CELL_NODES];
    bt_cell_nodes(pattern->child, fine->order, own);
    for (int n = 0, count = bt_cell_n_nodes(pattern->child, fine->order); n < count; n++) {
        if (bt_mesh_element_nodes(fine, e)[n] < n_placed)
            continue;
        double weights[8];
        BtVector xi = {0};
        for (int c = bt_basis_evaluate(pattern->child, 1, own[n], weights, NULL) - 1; c >= 0; c--)
            bt_add_scaled(xi, weights[c], pattern->xi[pattern->corners[child][c]]);
        bt_mesh_map(coarse, parent, xi, fine->points[n_placed], NULL);
        fine->phi[n_placed++] = has_phi ? bt_mesh_phi(coarse, parent, xi) : 0;
    }
    return n_placed;
}

void bt_mesh_follow(BtMesh *fine, const BtMesh *coarse, int parts, GCancellable *cancellable) {
    Pattern patterns[BT_N_CELLS];
    patterns_init(patterns, coarse, parts);
    for (int parent = 0, e = 0, n_placed = 0; parent < coarse->n_elements; parent++) {
        const Pattern *pattern = &patterns[coarse->elements[parent].cell];
        for (int child = 0; child < pattern->n_children && !g_cancellable_is_cancelled(cancellable);
             child++)
            n_placed = place_nodes(fine, e++, n_placed, coarse, parent, pattern, child,
                                   parts != BT_INTO_QUADRILATERALS);
    }
    patterns_clear(patterns);
}

/* With the corners of the base in the order of their nodes, simplex i has those up to i at the
 * bottom and those from i on at the top. So neighbours cut their common side alike. */
static void stack_simplex(const BtMesh *mesh, int element, int i, int corners[4][3]) {
    int nodes[8] = {0}, lattice[8][3], n_base = bt_mesh_corners(mesh, element, nodes) / 2;
    bt_cell_lattice(mesh->elements[element].cell, 1, lattice);
    for (int c = 0; c < n_base; c++) {
        int rank = 0;
        for (int other = 0; other < n_base; other++)
            rank += nodes[other] < nodes[c];
        /* Each corner keeps its place in the base, and so the orientation. */
        memcpy(corners[c], lattice[rank > i ? c + n_base : c], sizeof *corners);
        if (rank == i)
            memcpy(corners[n_base], lattice[c + n_base], sizeof *corners);
    }
}

void bt_mesh_stack_simplex(const BtMesh *mesh, int element, int i, int *nodes) {
    BtCell simplex = mesh->dimension == 2 ? BT_CELL_TRIANGLE : BT_CELL_TETRAHEDRON;
    int corners[4][3] = {{0}}, lattice[BT_MAX_CELL_NODES][3];
    stack_simplex(mesh, element, i, corners);
    bt_cell_lattice(simplex, mesh->order, lattice);
    for (int n = bt_cell_n_nodes(simplex, mesh->order) - 1; n >= 0; n--) {
        int ijk[3];
        for (int d = 0; d < 3; d++) {
            ijk[d] = mesh->order * corners[0][d];
            for (int r = 0; r < mesh->dimension; r++)
                ijk[d] += lattice[n][r] * (corners[r + 1][d] - corners[0][d]);
        }
        int index = bt_cell_node_index(mesh->elements[element].cell, mesh->order, ijk);
        nodes[n] = bt_mesh_element_nodes(mesh, element)[index];
    }
}

BtMesh *bt_mesh_split_stacks(const BtMesh *mesh) {
    BtCell simplex = mesh->dimension == 2 ? BT_CELL_TRIANGLE : BT_CELL_TETRAHEDRON;
    int count = mesh->dimension * mesh->n_elements, n_nodes = bt_cell_n_nodes(simplex, mesh->order);
    BtMesh *result =
        bt_mesh_new(mesh->dimension, mesh->order, mesh->n_nodes, count, count * n_nodes, 0);
    result->size = mesh->size;
    result->n_layers = mesh->n_layers;
    memcpy(result->points, mesh->points, mesh->n_nodes * sizeof(BtVector));
    memcpy(result->phi, mesh->phi, mesh->n_nodes * sizeof(double));
    g_autofree int *firsts = g_new0(int, mesh->n_elements + 1);
    for (int e = 0; e < count; e++) {
        result->elements[e] = (BtElement){simplex, e * n_nodes};
        bt_mesh_stack_simplex(mesh, e / mesh->dimension, e % mesh->dimension,
                              result->connectivity + e * n_nodes);
        firsts[e / mesh->dimension + 1] = e + 1;
    }
    inherit_facets(result, mesh, firsts);
    return result;
}
