#include "core/mesh/subdivide.h"

#include "core/base/index-map.h"
#include "core/element/basis.h"
#include "core/mesh/bisection.h"

#define QUADRILATERAL_LATTICE 6 /* has the midpoints and the center of a triangle */

static int n_corners_of(BtCell cell) {
    return bt_cell_n_nodes(cell, 1);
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
    BtChild *children;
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

static void describe_children(Pattern *pattern, BtCell cell) {
    pattern->children = g_new0(BtChild, pattern->n_children);
    for (int c = 0; c < pattern->n_children; c++) {
        pattern->children[c].cell = pattern->child;
        for (int i = 0; i < n_corners_of(pattern->child); i++) {
            double weights[8];
            const double *xi = pattern->xi[pattern->corners[c][i]];
            for (int p = bt_basis_evaluate(cell, 1, xi, weights, NULL) - 1; p >= 0; p--)
                pattern->children[c].corners[i] |= (weights[p] > 1e-12) << p;
        }
    }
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
        describe_children(pattern, cell);
    }
}

static void patterns_clear(Pattern patterns[BT_N_CELLS]) {
    for (int cell = 0; cell < BT_N_CELLS; cell++) {
        g_free(patterns[cell].corners);
        g_free(patterns[cell].xi);
        g_free(patterns[cell].children);
    }
}

/* The children as elements of order 1 on the nodes of `lattice`. */
static BtMesh *children_of(const BtMesh *lattice, const Pattern patterns[BT_N_CELLS]) {
    int count = 0;
    for (int e = 0; e < lattice->n_elements; e++)
        count += patterns[lattice->elements[e].cell].n_children;
    BtMesh *linear = bt_mesh_new(lattice->dimension, 1, 0, count, 8 * count, 0);
    g_autoptr(GArray) children = g_array_sized_new(FALSE, FALSE, sizeof(BtChild), count);
    for (int e = 0, at = 0; e < lattice->n_elements; e++) {
        const Pattern *pattern = &patterns[lattice->elements[e].cell];
        for (int c = 0; c < pattern->n_children; c++) {
            linear->elements[children->len] = (BtElement){pattern->child, at};
            pattern->children[c].parent = e;
            g_array_append_val(children, pattern->children[c]);
            for (int i = 0; i < n_corners_of(pattern->child); i++)
                linear->connectivity[at++] =
                    bt_mesh_element_nodes(lattice, e)[pattern->corners[c][i]];
        }
    }
    bt_mesh_inherit_boundaries(linear, lattice, children);
    return linear;
}

BtMesh *bt_mesh_subdivide(const BtMesh *mesh, int parts, int order, GCancellable *cancellable) {
    Pattern patterns[BT_N_CELLS];
    patterns_init(patterns, mesh, parts);
    g_autoptr(BtMesh) lattice =
        bt_mesh_renumber(mesh, patterns[mesh->elements[0].cell].order, cancellable);
    g_autoptr(BtMesh) children = children_of(lattice, patterns);
    patterns_clear(patterns);
    BtMesh *fine = bt_mesh_renumber(children, order, cancellable);
    fine->size = mesh->size / (parts == BT_INTO_QUADRILATERALS ? 2 : parts);
    bt_mesh_follow(fine, mesh, parts, cancellable);
    return fine;
}

/* Places the nodes that element e is the first to use. Returns the number placed so far. */
static int place_nodes(BtMesh *fine, int e, int n_placed, const BtMesh *coarse, int parent,
                       BtVector corners[8], bool has_phi) {
    BtCell cell = fine->elements[e].cell;
    BtVector own[BT_MAX_CELL_NODES];
    bt_cell_nodes(cell, fine->order, own);
    for (int n = 0, count = bt_cell_n_nodes(cell, fine->order); n < count; n++) {
        if (bt_mesh_element_nodes(fine, e)[n] < n_placed)
            continue;
        double weights[8];
        BtVector xi = {0};
        for (int c = bt_basis_evaluate(cell, 1, own[n], weights, NULL) - 1; c >= 0; c--)
            bt_add_scaled(xi, weights[c], corners[c]);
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
             child++) {
            BtVector corners[8];
            for (int c = 0; c < n_corners_of(pattern->child); c++)
                bt_copy(pattern->xi[pattern->corners[child][c]], corners[c]);
            n_placed = place_nodes(fine, e++, n_placed, coarse, parent, corners,
                                   parts != BT_INTO_QUADRILATERALS);
        }
    }
    patterns_clear(patterns);
}

static BtIndexKey key_of_corner(const BtMesh *mesh, const BtChild *child, int corner) {
    int corners[8], count = 0;
    for (int c = 0, n_corners = bt_mesh_corners(mesh, child->parent, corners); c < n_corners; c++)
        if (child->corners[corner] >> c & 1)
            corners[count++] = corners[c];
    return bt_index_key_of_vertices(corners, count);
}

static BtMesh *connect(const BtMesh *mesh, const GArray *children) {
    int count = (int)children->len;
    BtMesh *linear = bt_mesh_new(mesh->dimension, 1, 0, count, 8 * count, 0);
    linear->size = mesh->size;
    g_autoptr(GHashTable) numbers = bt_index_map_new();
    for (int e = 0, at = 0; e < count; e++) {
        const BtChild *child = &g_array_index(children, BtChild, e);
        linear->elements[e] = (BtElement){child->cell, at};
        for (int c = 0; c < bt_cell_n_nodes(linear->elements[e].cell, 1); c++) {
            BtIndexKey key = key_of_corner(mesh, child, c);
            guint64 *number = bt_index_map_slot(numbers, &key);
            *number = *number ? *number : g_hash_table_size(numbers);
            linear->connectivity[at++] = (int)*number - 1;
        }
    }
    bt_mesh_inherit_boundaries(linear, mesh, children);
    return linear;
}

/* The child's corners in its parent's cell. */
static void locate_corners(BtCell cell, const BtChild *child, const double *shares,
                           BtVector xi[8]) {
    BtVector corners[8];
    bt_cell_nodes(cell, 1, corners);
    memset(xi, 0, 8 * sizeof *xi);
    for (int c = 0; c < 8; c++) {
        int count = __builtin_popcount(child->corners[c]);
        for (int p = 0; p < 8; p++) {
            bool is_last = child->corners[c] >> p == 1;
            if (child->corners[c] >> p & 1)
                bt_add_scaled(xi[c],
                              !shares || count == 1 ? 1.0 / count
                              : is_last             ? shares[c]
                                                    : 1 - shares[c],
                              corners[p]);
        }
    }
}

BtMesh *bt_mesh_of_children(const BtMesh *mesh, const GArray *children, const double *shares,
                            GCancellable *cancellable) {
    g_autoptr(BtMesh) linear = connect(mesh, children);
    BtMesh *fine = bt_mesh_renumber(linear, mesh->order, cancellable);
    for (int e = 0, n_placed = 0; e < fine->n_elements && !g_cancellable_is_cancelled(cancellable);
         e++) {
        const BtChild *child = &g_array_index(children, BtChild, e);
        BtVector corners[8];
        locate_corners(mesh->elements[child->parent].cell, child, shares ? shares + 4 * e : NULL,
                       corners);
        n_placed = place_nodes(fine, e, n_placed, mesh, child->parent, corners, true);
    }
    return fine;
}

/* With the corners of the base in the order of their nodes, simplex i has those up to i at the
 * bottom and those from i on at the top. So neighbours cut their common side alike. */
static BtChild stack_simplex(const BtMesh *mesh, int element, int i) {
    BtChild simplex = {element,
                       .cell = mesh->dimension == 2 ? BT_CELL_TRIANGLE : BT_CELL_TETRAHEDRON};
    int nodes[8] = {0}, n_base = bt_mesh_corners(mesh, element, nodes) / 2;
    for (int c = 0; c < n_base; c++) {
        int rank = 0;
        for (int other = 0; other < n_base; other++)
            rank += nodes[other] < nodes[c];
        /* Each corner keeps its place in the base, and so the orientation. */
        simplex.corners[c] = 1 << (rank > i ? c + n_base : c);
        if (rank == i)
            simplex.corners[n_base] = 1 << (c + n_base);
    }
    return simplex;
}

void bt_mesh_stack_simplex(const BtMesh *mesh, int element, int i, int *nodes) {
    BtChild simplex = stack_simplex(mesh, element, i);
    int corners[8][3], lattice[BT_MAX_CELL_NODES][3];
    bt_cell_lattice(mesh->elements[element].cell, 1, corners);
    bt_cell_lattice(simplex.cell, mesh->order, lattice);
    const int *first = corners[__builtin_ctz(simplex.corners[0])];
    for (int n = bt_cell_n_nodes(simplex.cell, mesh->order) - 1; n >= 0; n--) {
        int ijk[3] = {mesh->order * first[0], mesh->order * first[1], mesh->order * first[2]};
        for (int r = 0; r < mesh->dimension; r++)
            for (int d = 0; d < 3; d++)
                ijk[d] +=
                    lattice[n][r] * (corners[__builtin_ctz(simplex.corners[r + 1])][d] - first[d]);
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
    g_autoptr(GArray) children = g_array_new(FALSE, FALSE, sizeof(BtChild));
    for (int e = 0; e < count; e++) {
        result->elements[e] = (BtElement){simplex, e * n_nodes};
        bt_mesh_stack_simplex(mesh, e / mesh->dimension, e % mesh->dimension,
                              result->connectivity + e * n_nodes);
        BtChild child = stack_simplex(mesh, e / mesh->dimension, e % mesh->dimension);
        g_array_append_val(children, child);
    }
    bt_mesh_inherit_boundaries(result, mesh, children);
    return result;
}
