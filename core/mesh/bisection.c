#include "core/mesh/bisection.h"

#include "core/base/index-map.h"

/* Classes of edges are kept as disjoint sets. */
typedef enum {
    COLUMN, /* edges above each other in a stack of prisms, whose triangles must be cut alike */
    SHEET,  /* edges that face each other across quadrilaterals, and are halved together */
} EdgeClass;

typedef struct {
    int links[2]; /* by EdgeClass, towards the edge that stands for the class */
    double length;
    bool is_halved; /* in the edge that stands for a sheet */
} MeshEdge;

/* A cell is a product of simplices, its factors. The digits of a corner's number are its vertices
 * in them. */
typedef struct {
    BtCell cell;
    int n_factors, n_corners;
    int n_vertices[3], strides[3];
    int edges[3][6]; /* of each factor, by pair_of() */
} Product;

typedef struct {
    GArray *edges;
    GHashTable *numbers; /* of the edges, from 1 */
    Product *products;
    bool has_tetrahedra;
    const BtHalvings *halvings; /* what asks for edges to be halved: these, */
    const int *signs;           /* or else these */
} Bisector;

/* A part of a factor. Each vertex is the mean of the factor's vertices whose bits it has. */
typedef struct {
    guint8 vertices[4];
} FactorPiece;

typedef struct {
    int count;
    FactorPiece pieces[8];
} Cut;

static int pair_of(int i, int j) {
    return i < j ? j * (j - 1) / 2 + i : i * (i - 1) / 2 + j;
}

static int digit_of(const Product *product, int corner, int factor) {
    return corner / product->strides[factor] % product->n_vertices[factor];
}

static Product product_of(BtCell cell) {
    int simplex = bt_cell_simplex_dimension(cell);
    Product product = {cell, .n_factors = 1 + bt_cell_dimension(cell) - simplex, .n_corners = 1};
    for (int f = 0; f < product.n_factors; f++) {
        product.strides[f] = product.n_corners;
        product.n_vertices[f] = f == 0 ? simplex + 1 : 2;
        product.n_corners *= product.n_vertices[f];
    }
    return product;
}

static MeshEdge *edge_at(const Bisector *bisector, int edge) {
    return &g_array_index(bisector->edges, MeshEdge, edge);
}

static int class_of(const Bisector *bisector, int edge, EdgeClass kind) {
    for (int *link; *(link = &edge_at(bisector, edge)->links[kind]) != edge; edge = *link)
        *link = edge_at(bisector, *link)->links[kind];
    return edge;
}

static void unite(Bisector *bisector, int a, int b, EdgeClass kind) {
    int root = class_of(bisector, a, kind);
    edge_at(bisector, class_of(bisector, b, kind))->links[kind] = root;
}

static bool *is_halved(const Bisector *bisector, int edge) {
    return &edge_at(bisector, class_of(bisector, edge, SHEET))->is_halved;
}

/* A strict order, on which all cells agree. */
static bool is_longer(const Bisector *bisector, int a, int b) {
    a = class_of(bisector, a, COLUMN);
    b = class_of(bisector, b, COLUMN);
    double excess = edge_at(bisector, a)->length - edge_at(bisector, b)->length;
    return excess != 0 ? excess > 0 : a < b;
}

static int find_edge(Bisector *bisector, const BtMesh *mesh, int a, int b) {
    BtIndexKey key = bt_index_key_of_edge(a, b);
    guint64 *number = bt_index_map_slot(bisector->numbers, &key);
    if (*number == 0) {
        int next = (int)bisector->edges->len;
        MeshEdge edge = {{next, next}, bt_distance(mesh->points[a], mesh->points[b]), false};
        *number = g_array_append_val(bisector->edges, edge)->len;
    }
    return (int)*number - 1;
}

static bool is_wanted(const Bisector *bisector, int element, const int corners[8], int from,
                      int to) {
    if (!bisector->halvings)
        return bisector->signs && bisector->signs[corners[from]] * bisector->signs[corners[to]] < 0;
    const BtHalvings *halvings = &bisector->halvings[element];
    return halvings->all || halvings->towards[from] || halvings->towards[to];
}

/* Enters the element's edges along one factor, and appends those that it wants halved. */
static void add_edges(Bisector *bisector, const BtMesh *mesh, int element, int factor,
                      GArray *wanted) {
    Product *product = &bisector->products[element];
    int corners[8], stride = product->strides[factor];
    bt_mesh_corners(mesh, element, corners);
    for (int from = 0; from < product->n_corners; from++) {
        int i = digit_of(product, from, factor);
        for (int j = i + 1, to = from + stride; j < product->n_vertices[factor];
             j++, to += stride) {
            int edge = find_edge(bisector, mesh, corners[from], corners[to]);
            int *first = &product->edges[factor][pair_of(i, j)];
            *first = from == i * stride ? edge : *first;
            unite(bisector, *first, edge, SHEET);
            if (product->n_vertices[factor] > 2)
                unite(bisector, *first, edge, COLUMN);
            if (is_wanted(bisector, element, corners, from, to))
                g_array_append_val(wanted, edge);
        }
    }
}

/* Returns whether that halves one more edge. */
static bool close_triangle(Bisector *bisector, const int edges[3]) {
    int longest = edges[0];
    bool is_cut = false;
    for (int i = 0; i < 3; i++)
        is_cut |= *is_halved(bisector, edges[i]);
    for (int i = 1; is_cut && i < 3; i++)
        longest = is_longer(bisector, edges[i], longest) ? edges[i] : longest;
    if (!is_cut || *is_halved(bisector, longest))
        return false;
    *is_halved(bisector, longest) = true;
    return true;
}

static bool close_element(Bisector *bisector, const Product *product) {
    const int *edges = product->edges[0];
    bool has_grown = false;
    for (int k = 2; k < product->n_vertices[0]; k++)
        for (int j = 1; j < k; j++)
            for (int i = 0; i < j; i++)
                has_grown |=
                    close_triangle(bisector, (int[]){edges[pair_of(i, j)], edges[pair_of(i, k)],
                                                     edges[pair_of(j, k)]});
    return has_grown;
}

/* Returns whether any edge is halved. */
static bool choose_edges(Bisector *bisector, const BtMesh *mesh, double shortest) {
    g_autoptr(GArray) wanted = g_array_new(FALSE, FALSE, sizeof(int));
    for (int e = 0; e < mesh->n_elements; e++) {
        bisector->products[e] = product_of(mesh->elements[e].cell);
        bisector->has_tetrahedra |= mesh->elements[e].cell == BT_CELL_TETRAHEDRON;
        for (int f = 0; f < bisector->products[e].n_factors; f++)
            add_edges(bisector, mesh, e, f, wanted);
    }
    bool is_any = false;
    for (guint w = 0; w < wanted->len; w++) {
        int edge = g_array_index(wanted, int, w);
        if (edge_at(bisector, edge)->length >= 2 * shortest)
            is_any = *is_halved(bisector, edge) = true;
    }
    for (bool has_grown = is_any && !bisector->signs; has_grown;) {
        has_grown = false;
        for (int e = 0; e < mesh->n_elements; e++)
            has_grown |= close_element(bisector, &bisector->products[e]);
    }
    return is_any;
}

/* A vertex of the factor keeps its place in a piece until a midpoint takes it. */
static void cut_piece(const Bisector *bisector, const int *edges, int n_vertices, FactorPiece piece,
                      Cut *cut) {
    int longest = -1, ends[2] = {0};
    for (int j = 1; j < n_vertices; j++)
        for (int i = 0; i < j; i++) {
            int edge = edges[pair_of(i, j)];
            if (piece.vertices[i] != 1 << i || piece.vertices[j] != 1 << j ||
                !*is_halved(bisector, edge) ||
                (longest >= 0 && !is_longer(bisector, edge, longest)))
                continue;
            longest = edge;
            ends[0] = j;
            ends[1] = i;
        }
    if (longest < 0)
        cut->pieces[cut->count++] = piece;
    for (int end = 0; longest >= 0 && end < 2; end++) {
        FactorPiece half = piece;
        half.vertices[ends[end]] = piece.vertices[ends[0]] | piece.vertices[ends[1]];
        cut_piece(bisector, edges, n_vertices, half, cut);
    }
}

static Cut cut_factor(const Bisector *bisector, const Product *product, int factor) {
    Cut cut = {0};
    cut_piece(bisector, product->edges[factor], product->n_vertices[factor],
              (FactorPiece){{1, 2, 4, 8}}, &cut);
    if (product->n_vertices[factor] == 3 && cut.count == 4 && !bisector->has_tetrahedra)
        return (Cut){4, {{{1, 3, 5}}, {{3, 2, 6}}, {{5, 6, 4}}, {{6, 5, 3}}}};
    return cut;
}

/* Combines a piece of each factor; the digits of `number` tell which. */
static BtChild child_of(const Product *product, const Cut cuts[3], int parent, int number) {
    BtChild child = {parent, .cell = product->cell};
    for (int c = 0; c < product->n_corners; c++) {
        unsigned corners = 1;
        for (int f = 0, rest = number; f < product->n_factors; rest /= cuts[f++].count) {
            unsigned vertices =
                cuts[f].pieces[rest % cuts[f].count].vertices[digit_of(product, c, f)];
            unsigned below = corners;
            corners = 0;
            for (int i = 0; i < product->n_vertices[f]; i++)
                corners |= vertices >> i & 1 ? below << i * product->strides[f] : 0;
        }
        child.corners[c] = (guint8)corners;
    }
    return child;
}

static void add_children(const Bisector *bisector, int parent, GArray *children) {
    const Product *product = &bisector->products[parent];
    Cut cuts[3];
    int count = 1;
    for (int f = 0; f < product->n_factors; f++) {
        cuts[f] = cut_factor(bisector, product, f);
        count *= cuts[f].count;
    }
    for (int number = 0; number < count; number++) {
        BtChild child = child_of(product, cuts, parent, number);
        g_array_append_val(children, child);
    }
}

static GArray *bisect(const BtMesh *mesh, const BtHalvings *halvings, const int *signs,
                      double shortest) {
    g_autoptr(GArray) edges = g_array_new(FALSE, FALSE, sizeof(MeshEdge));
    g_autoptr(GHashTable) numbers = bt_index_map_new();
    g_autofree Product *products = g_new(Product, mesh->n_elements);
    Bisector bisector = {edges, numbers, products, false, halvings, signs};
    if (!choose_edges(&bisector, mesh, shortest))
        return NULL;
    GArray *children = g_array_new(FALSE, FALSE, sizeof(BtChild));
    for (int e = 0; e < mesh->n_elements; e++)
        add_children(&bisector, e, children);
    return children;
}

GArray *bt_mesh_bisect(const BtMesh *mesh, const BtHalvings *halvings, double shortest) {
    return bisect(mesh, halvings, NULL, shortest);
}

GArray *bt_mesh_bisect_between(const BtMesh *mesh, const int *signs) {
    return bisect(mesh, NULL, signs, 0);
}

BtHalvings *bt_halvings_inherit(const BtHalvings *halvings, const GArray *children) {
    BtHalvings *left = g_new0(BtHalvings, children->len);
    for (guint e = 0; e < children->len; e++) {
        const BtChild *child = &g_array_index(children, BtChild, e);
        const BtHalvings *own = &halvings[child->parent];
        left[e].all = MAX(own->all, 1) - 1;
        for (int c = 0; c < 8; c++)
            left[e].towards[c] = child->corners[c] == 1 << c ? MAX(own->towards[c], 1) - 1 : 0;
    }
    return left;
}
