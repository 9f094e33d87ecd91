#include "core/meshing/common/local-refinement.h"

#include "core/geometry/carriers.h"

/* The cells, and after them the borders, which are cut as the cells' sides are. */
static const BtSimplex *simplex_at(const BtComplex *complex, int s) {
    int n_cells = bt_complex_n_cells(complex);
    return s < n_cells ? bt_complex_cell(complex, s)
                       : &g_array_index(complex->borders, BtSimplex, s - n_cells);
}

static int n_simplices_of(const BtComplex *complex) {
    return (int)(complex->cells->len + complex->borders->len);
}

static BtMesh *as_mesh(const BtComplex *complex, int dimension) {
    static const BtCell cells[] = {BT_CELL_POINT, BT_CELL_LINE, BT_CELL_TRIANGLE,
                                   BT_CELL_TETRAHEDRON};
    int count = n_simplices_of(complex);
    BtMesh *mesh = bt_mesh_new(dimension, 1, bt_complex_n_vertices(complex), count, 4 * count, 0);
    for (int v = 0; v < mesh->n_nodes; v++)
        bt_copy(bt_complex_point(complex, v), mesh->points[v]);
    for (int e = 0, at = 0; e < count; e++) {
        const BtSimplex *simplex = simplex_at(complex, e);
        mesh->elements[e] = (BtElement){cells[simplex->n - 1], at};
        for (int i = 0; i < simplex->n; i++)
            mesh->connectivity[at++] = simplex->v[i];
    }
    return mesh;
}

typedef struct {
    const BtBisectionPlan *plan;
    const BtComplex *coarse;
    const GArray *origins; /* NULL if all edges are halved */
    BtComplex *fine;
    GHashTable *masks, *midpoints;
} Round;

/* The barycentric coordinates of the mean of some vertices. */
static void weights_of(unsigned vertices, double weights[4]) {
    for (int i = 0; i < 4; i++)
        weights[i] = vertices >> i & 1 ? 1.0 / bt_mask_count(vertices) : 0;
}

static void follow_ancestor(const Round *round, int cell, unsigned vertices, double point[3]) {
    const BtAncestry *ancestry = &round->plan->ancestry;
    BtOrigin origin =
        bt_origin_compose(&g_array_index(round->origins, BtOrigin, cell), ancestry->origins);
    BtAncestorPart part = bt_ancestor_part(ancestry->mesh, &origin);
    double weights[4];
    weights_of(vertices, weights);
    bt_ancestor_part_bend(&part, weights, point);
}

/* The vertex between two others. The cells have made all before a border asks. Only a plan with
 * ancestors needs to know which `vertices` of which simplex they are. */
static int vertex_between(Round *round, int a, int b, int simplex, unsigned vertices) {
    if (a == b)
        return a;
    BtIndexKey key = bt_index_key_of_edge(a, b);
    guint64 *slot = bt_index_map_slot(round->midpoints, &key);
    if (*slot == 0) {
        BtVector point;
        BtSimplex edge = {2, {a, b}, bt_index_map_get(round->masks, &key)};
        for (int i = 0; i < 2 && edge.mask && round->origins; i++)
            edge.mask |= bt_complex_vertex(round->fine, edge.v[i])->mask & BT_STRAIGHT;
        bt_simplex_center(round->fine, &edge, point);
        if (round->origins && round->plan->ancestry.mesh)
            follow_ancestor(round, simplex, vertices, point);
        bt_edge_project_middle(round->fine, round->plan->domain, &edge, point);
        *slot = bt_complex_add_vertex(round->fine, point, edge.mask);
        if (round->plan->halved)
            g_array_append_vals(round->plan->halved, edge.v, 1);
    }
    return (int)*slot;
}

/* Turns a tetrahedron so that its inner octahedron is cut along the shortest diagonal. */
static void choose_diagonal(Round *round, BtSimplex *simplex) {
    BtSimplex turned = *simplex;
    double shortest = INFINITY;
    for (int turn = 0; turn < 3; turn++) {
        int a = vertex_between(round, turned.v[0], turned.v[2], 0, 0);
        int b = vertex_between(round, turned.v[1], turned.v[3], 0, 0);
        double length =
            bt_distance(bt_complex_point(round->fine, a), bt_complex_point(round->fine, b));
        if (length < shortest) {
            shortest = length;
            *simplex = turned;
        }
        turned = (BtSimplex){4, {turned.v[0], turned.v[2], turned.v[3], turned.v[1]}, turned.mask};
    }
}

static void subdivide(Round *round, const GArray *coarse, GArray *fine) {
    /* Each vertex of each child as two digits: the parent's vertices that it lies between. */
    static const char *const children[5][8] = {
        [2] = {"00 01", "01 11"},
        [3] = {"00 01 02", "01 11 12", "02 12 22", "12 02 01"},
        [4] = {"00 01 02 03", "01 11 12 13", "02 12 22 23", "03 13 23 33", "01 02 03 13",
               "02 01 12 13", "02 03 13 23", "12 02 13 23"},
    };
    for (guint s = 0;
         s < coarse->len && (s == 0 || !g_cancellable_is_cancelled(round->plan->cancellable));
         s++) {
        BtSimplex parent = g_array_index(coarse, BtSimplex, s);
        if (parent.n == 4)
            choose_diagonal(round, &parent);
        for (int c = 0; c < 1 << (parent.n - 1); c++) {
            BtSimplex child = parent;
            for (int i = 0; i < parent.n; i++) {
                const char *ends = children[parent.n][c] + 3 * i;
                child.v[i] =
                    vertex_between(round, parent.v[ends[0] - '0'], parent.v[ends[1] - '0'], 0, 0);
            }
            g_array_append_val(fine, child);
        }
    }
}

BtComplex *bt_complex_refine(const BtComplex *complex, const BtDomain *domain, GArray *halved,
                             GCancellable *cancellable) {
    g_autoptr(GHashTable) masks = bt_complex_masks(complex);
    g_autoptr(GHashTable) midpoints = bt_index_map_new();
    BtBisectionPlan plan = {domain, .halved = halved, .cancellable = cancellable};
    Round round = {&plan, complex, NULL, bt_complex_new(), masks, midpoints};
    g_array_append_vals(round.fine->vertices, complex->vertices->data, complex->vertices->len);
    subdivide(&round, complex->cells, round.fine->cells);
    subdivide(&round, complex->borders, round.fine->borders);
    return round.fine;
}

static BtComplex *complex_of_children(const BtComplex *complex, const GArray *origins,
                                      const GArray *children, const BtBisectionPlan *plan) {
    g_autoptr(GHashTable) masks = bt_complex_masks(complex);
    g_autoptr(GHashTable) midpoints = bt_index_map_new();
    Round round = {plan, complex, origins, bt_complex_new(), masks, midpoints};
    g_array_append_vals(round.fine->vertices, complex->vertices->data, complex->vertices->len);
    for (guint s = 0; s < children->len; s++) {
        const BtChild *child = &g_array_index(children, BtChild, s);
        const BtSimplex *parent = simplex_at(complex, child->parent);
        BtSimplex simplex = *parent;
        for (int i = 0; i < parent->n; i++) {
            BtSimplex ends = bt_simplex_part(parent, child->corners[i]);
            simplex.v[i] = vertex_between(&round, ends.v[0], ends.v[ends.n - 1], child->parent,
                                          child->corners[i]);
        }
        bool is_cell = child->parent < bt_complex_n_cells(complex);
        g_array_append_val(is_cell ? round.fine->cells : round.fine->borders, simplex);
    }
    return round.fine;
}

static GArray *origins_of_children(const GArray *origins, const GArray *children, int n_cells) {
    GArray *inherited = g_array_sized_new(FALSE, FALSE, sizeof(BtOrigin), n_cells);
    for (int c = 0; c < n_cells; c++) {
        const BtChild *child = &g_array_index(children, BtChild, c);
        BtOrigin origin = {.cell = child->parent};
        for (int i = 0; i < 4; i++)
            weights_of(child->corners[i], origin.vertices[i]);
        origin = bt_origin_compose(&origin, origins);
        g_array_append_val(inherited, origin);
    }
    return inherited;
}

BtComplex *bt_complex_bisect(const BtComplex *complex, const BtHalvings *halvings,
                             const BtBisectionPlan *plan, GArray **origins) {
    BtComplex *fine = bt_complex_copy(complex);
    BtHalvings *left = g_new0(BtHalvings, n_simplices_of(complex));
    memcpy(left, halvings, complex->cells->len * sizeof *left);
    *origins = bt_origins_new(bt_complex_n_cells(complex));
    while (true) {
        g_autoptr(BtComplex) coarse = fine;
        g_autofree BtHalvings *wanted = left;
        g_autoptr(BtMesh) mesh = as_mesh(coarse, plan->domain->dimension);
        g_autoptr(GArray) children = bt_mesh_bisect(mesh, wanted, plan->shortest);
        if (!children)
            return g_steal_pointer(&coarse);
        g_autoptr(GArray) coarse_origins = g_steal_pointer(origins);
        if (children->len > BT_MAX_REFINED_CELLS || g_cancellable_is_cancelled(plan->cancellable))
            return NULL;
        fine = complex_of_children(coarse, coarse_origins, children, plan);
        left = bt_halvings_inherit(wanted, children);
        *origins = origins_of_children(coarse_origins, children, bt_complex_n_cells(fine));
    }
}

void bt_halvings_raise(BtHalvings *halvings, int count, unsigned corners) {
    if (!corners)
        halvings->all = MAX(halvings->all, count);
    for (int c = 0; c < 8; c++)
        if (corners >> c & 1)
            halvings->towards[c] = MAX(halvings->towards[c], count);
}

void bt_halvings_raise_third(BtHalvings *triangle, int third, int count, unsigned corners) {
    if (corners & 1)
        bt_halvings_raise(triangle, count, 1U << third);
    if (corners != 1)
        bt_halvings_raise(triangle, corners ? MIN(count, 1) : count, 0);
}
