#include "core/meshing/common/curving.h"

#include "core/geometry/carriers.h"
#include "core/mesh/subdivide.h"

#define N_SUBSETS 16 /* of the vertices of a simplex, as bits */

typedef struct {
    int counts[4];     /* barycentric coordinates times the order */
    unsigned support;  /* the vertices whose count is not 0 */
    double weights[4]; /* the coordinates themselves */
} Node;

/* How the inner nodes of one edge or face move the element's nodes. */
typedef struct {
    int n_inner, inner[BT_MAX_SIDE_NODES];
    double *weights; /* [node][inner] */
} Blend;

typedef struct {
    int element, node;
} Owner;

struct BtCurving {
    const BtComplex *complex;
    GCancellable *cancellable;
    int n_vertices, n_nodes; /* of one simplex */
    Node *nodes;
    Blend blends[N_SUBSETS];
    BtMask (*masks)[N_SUBSETS];    /* of each element's parts */
    BtMask (*carriers)[N_SUBSETS]; /* of those in thin strips; NULL if there are none */
    BtVector *starts;              /* then also the nodes before any shift */
    Owner *owners;                 /* the first element to use each node of the mesh */
    BtVector *shifts;
    BtAncestry ancestry;
    BtMesh *simplices, *quadrilaterals;
};

static BtCell simplex_cell(int n_vertices) {
    return n_vertices == 2   ? BT_CELL_LINE
           : n_vertices == 3 ? BT_CELL_TRIANGLE
                             : BT_CELL_TETRAHEDRON;
}

static void list_nodes(BtCurving *curving, int order) {
    int lattice[BT_MAX_CELL_NODES][3];
    bt_cell_lattice(simplex_cell(curving->n_vertices), order, lattice);
    curving->n_nodes = bt_cell_n_nodes(simplex_cell(curving->n_vertices), order);
    curving->nodes = g_new0(Node, curving->n_nodes);
    for (int n = 0; n < curving->n_nodes; n++) {
        const int *ijk = lattice[n];
        Node node = {{order - ijk[0] - ijk[1] - ijk[2], ijk[0], ijk[1], ijk[2]}, .support = 0};
        for (int i = 0; i < 4; i++) {
            node.support |= node.counts[i] > 0 ? 1U << i : 0;
            node.weights[i] = (double)node.counts[i] / order;
        }
        curving->nodes[n] = node;
    }
}

/* In Silvester's product for N_j, the first factor of each vertex cancels mu_i. */
static double blend_weight(const Node *node, const Node *inner, int order) {
    double rest = order, weight = 1;
    for (int i = 0; i < 4; i++)
        rest -= inner->counts[i] > 0 ? node->counts[i] : 0;
    for (int i = 0; i < 4; i++) {
        double mu = node->counts[i] + rest / bt_mask_count(inner->support);
        for (int a = 0; a < inner->counts[i]; a++)
            weight *= a == 0 ? node->counts[i] : (mu - a) / (a + 1);
    }
    return weight;
}

static void prepare_blend(BtCurving *curving, unsigned subset, int order) {
    Blend *blend = &curving->blends[subset];
    for (int n = 0; n < curving->n_nodes; n++)
        if (curving->nodes[n].support == subset)
            blend->inner[blend->n_inner++] = n;
    blend->weights = g_malloc_n((size_t)curving->n_nodes * blend->n_inner, sizeof(double));
    for (int n = 0; n < curving->n_nodes; n++)
        for (int j = 0; j < blend->n_inner; j++)
            blend->weights[n * blend->n_inner + j] =
                blend_weight(&curving->nodes[n], &curving->nodes[blend->inner[j]], order);
}

static void find_masks(BtCurving *curving) {
    const BtComplex *complex = curving->complex;
    g_autoptr(GHashTable) masks = bt_complex_masks(complex);
    curving->masks = g_malloc0_n(complex->cells->len, sizeof *curving->masks);
    for (int c = 0;
         c < bt_complex_n_cells(complex) && !g_cancellable_is_cancelled(curving->cancellable); c++)
        for (unsigned subset = 1; subset < 1U << curving->n_vertices; subset++) {
            BtSimplex part = bt_simplex_part(bt_complex_cell(complex, c), subset);
            BtMask common = ~(BtMask)0;
            for (int i = 0; i < part.n; i++)
                common &= bt_complex_vertex(complex, part.v[i])->mask;
            BtIndexKey key = bt_index_key_of_vertices(part.v, part.n);
            curving->masks[c][subset] =
                part.n > 1 && common ? bt_index_map_get(masks, &key) : common;
            /* Projecting the inside of a part whose rim is off the surface would make it ripple. */
            for (int i = 0; i < curving->n_vertices && curving->masks[c][subset]; i++)
                curving->masks[c][subset] |= curving->masks[c][subset & ~(1U << i)] & BT_STRAIGHT;
        }
}

/* A thin triangle takes its edges along, unless they are on a curve of their own. */
static void find_carriers(BtCurving *curving, const BtDomain *domain) {
    const BtComplex *complex = curving->complex;
    g_autoptr(GHashTable) carried = bt_index_map_new();
    curving->carriers = g_malloc0_n(complex->cells->len, sizeof *curving->carriers);
    for (int pass = 0; pass < 2; pass++)
        for (int c = 0; c < bt_complex_n_cells(complex); c++) {
            const BtSimplex *cell = bt_complex_cell(complex, c);
            int carrier = pass == 0 ? bt_triangle_carrier(complex, domain, cell) : -1;
            for (unsigned subset = 3; subset < 8; subset++) {
                BtSimplex part = bt_simplex_part(cell, subset);
                BtIndexKey key = bt_index_key_of_vertices(part.v, part.n);
                if (carrier >= 0 && part.n > 1 && curving->masks[c][subset] == cell->mask)
                    *bt_index_map_slot(carried, &key) = BT_BIT(carrier);
                curving->carriers[c][subset] = bt_index_map_get(carried, &key);
            }
        }
}

static BtMesh *straight_mesh(const BtCurving *curving, int dimension) {
    int count = bt_complex_n_cells(curving->complex), n = curving->n_vertices;
    BtMesh *mesh = bt_mesh_new(dimension, 1, 0, count, count * n, 0);
    GArray *facets = g_array_new(FALSE, FALSE, sizeof(BtFacet));
    for (int e = 0; e < count; e++) {
        const BtSimplex *cell = bt_complex_cell(curving->complex, e);
        mesh->elements[e] = (BtElement){simplex_cell(n), e * n};
        memcpy(mesh->connectivity + e * n, cell->v, n * sizeof(int));
        for (int side = 0; side < n; side++) {
            unsigned subset = ((1U << n) - 1) & ~(1U << (side + 1) % n);
            BtMask further = curving->masks[e][subset] & ~cell->mask;
            if (further)
                g_array_append_vals(facets, &(BtFacet){e, side, bt_mask_first(further)}, 1);
        }
    }
    bt_mesh_set_facets(mesh, facets);
    return mesh;
}

BtCurving *bt_curving_new(const BtComplex *complex, const BtDomain *domain, BtAncestry ancestry,
                          int order, bool as_quadrilaterals, GCancellable *cancellable) {
    BtCurving *curving = g_new(BtCurving, 1);
    *curving =
        (BtCurving){complex, cancellable, bt_complex_cell(complex, 0)->n, .ancestry = ancestry};
    list_nodes(curving, order);
    for (unsigned subset = 3; subset < 1U << curving->n_vertices; subset++)
        if (bt_mask_count(subset) == 2 || bt_mask_count(subset) == 3)
            prepare_blend(curving, subset, order);
    find_masks(curving);
    if (domain->strips.carriers && curving->n_vertices == 3)
        find_carriers(curving, domain);
    g_autoptr(BtMesh) straight = straight_mesh(curving, domain->dimension);
    BtMesh *mesh = curving->simplices = bt_mesh_renumber(straight, order, cancellable);
    curving->shifts = g_new0(BtVector, mesh->n_nodes);
    curving->starts = g_new0(BtVector, curving->carriers ? mesh->n_nodes : 0);
    curving->owners = g_new(Owner, mesh->n_nodes);
    for (int i = bt_mesh_n_connections(mesh) - 1; i >= 0; i--)
        curving->owners[mesh->connectivity[i]] =
            (Owner){i / curving->n_nodes, i % curving->n_nodes};
    if (as_quadrilaterals)
        curving->quadrilaterals =
            bt_mesh_subdivide(mesh, BT_INTO_QUADRILATERALS, order, cancellable);
    return curving;
}

void bt_curving_free(BtCurving *curving) {
    for (int subset = 0; subset < N_SUBSETS; subset++)
        g_free(curving->blends[subset].weights);
    g_free(curving->nodes);
    g_free(curving->masks);
    g_free(curving->carriers);
    g_free(curving->starts);
    g_free(curving->owners);
    g_free(curving->shifts);
    bt_mesh_unref(curving->simplices);
    g_clear_pointer(&curving->quadrilaterals, bt_mesh_unref);
    g_free(curving);
}

BtMesh *bt_curving_mesh(const BtCurving *curving) {
    return curving->quadrilaterals ? curving->quadrilaterals : curving->simplices;
}

static void place_straight(BtCurving *curving) {
    BtMesh *mesh = curving->simplices;
    for (int n = 0; n < mesh->n_nodes; n++) {
        const BtSimplex *cell = bt_complex_cell(curving->complex, curving->owners[n].element);
        BtVector point = {0};
        for (int i = 0; i < cell->n; i++)
            bt_add_scaled(point, curving->nodes[curving->owners[n].node].weights[i],
                          bt_complex_point(curving->complex, cell->v[i]));
        bt_copy(point, mesh->points[n]);
    }
}

static void follow_ancestor(BtCurving *curving) {
    BtMesh *mesh = curving->simplices;
    for (int e = 0, n = 0; e < mesh->n_elements; e++) {
        BtAncestorPart part = bt_ancestor_part(
            curving->ancestry.mesh, &g_array_index(curving->ancestry.origins, BtOrigin, e));
        for (; n < mesh->n_nodes && curving->owners[n].element == e; n++)
            bt_ancestor_part_bend(&part, curving->nodes[curving->owners[n].node].weights,
                                  mesh->points[n]);
    }
}

static BtMask carrier_of(const BtCurving *curving, int element, unsigned subset) {
    return curving->carriers ? curving->carriers[element][subset] : 0;
}

static bool is_shifted(const BtCurving *curving, int element, unsigned subset) {
    return curving->masks[element][subset] || carrier_of(curving, element, subset);
}

/* The nodes across a thin cell must stay opposite each other, so none starts from a blend. */
static bool find_place(const BtCurving *curving, const BtDomain *domain, int n, double point[3]) {
    Owner owner = curving->owners[n];
    const Node *node = &curving->nodes[owner.node];
    BtMask mask = curving->masks[owner.element][node->support];
    BtMask carrier = carrier_of(curving, owner.element, node->support);
    bt_copy(carrier ? curving->starts[n] : curving->simplices->points[n], point);
    if (!carrier)
        return bt_domain_project(domain, mask, point);
    return bt_carrier_project(curving->complex, domain,
                              bt_complex_cell(curving->complex, owner.element),
                              bt_mask_first(carrier), mask, node->weights, point);
}

/* For the inner nodes of the parts with `size` vertices. */
static bool find_shifts(BtCurving *curving, const BtDomain *domain, int size) {
    BtMesh *mesh = curving->simplices;
    for (int n = 0; n < mesh->n_nodes; n++) {
        unsigned support = curving->nodes[curving->owners[n].node].support;
        if (!is_shifted(curving, curving->owners[n].element, support) ||
            bt_mask_count(support) != size)
            continue;
        if (!find_place(curving, domain, n, curving->shifts[n]))
            return false;
        bt_add_scaled(curving->shifts[n], -1, mesh->points[n]);
    }
    return true;
}

static void blend_shifts(BtCurving *curving, int size) {
    BtMesh *mesh = curving->simplices;
    for (int n = 0; n < mesh->n_nodes; n++) {
        Owner owner = curving->owners[n];
        const int *nodes = bt_mesh_element_nodes(mesh, owner.element);
        unsigned support = curving->nodes[owner.node].support;
        for (unsigned subset = support; subset; subset = (subset - 1) & support) {
            const Blend *blend = &curving->blends[subset];
            if (!is_shifted(curving, owner.element, subset) || bt_mask_count(subset) != size)
                continue;
            BtVector shift = {0};
            for (int j = 0; j < blend->n_inner; j++)
                bt_add_scaled(shift, blend->weights[owner.node * blend->n_inner + j],
                              curving->shifts[nodes[blend->inner[j]]]);
            bt_add_scaled(mesh->points[n], 1, shift);
        }
    }
}

/* The triangles' maps miss the surfaces between their nodes, by the error of interpolation. */
static bool place_quadrilaterals(BtCurving *curving, const BtDomain *domain) {
    BtMesh *mesh = curving->quadrilaterals;
    bt_mesh_follow(mesh, curving->simplices, BT_INTO_QUADRILATERALS, curving->cancellable);
    g_autofree BtMask *masks = g_new0(BtMask, mesh->n_nodes);
    for (int f = 0; f < mesh->n_facets; f++) {
        int nodes[BT_MAX_SIDE_NODES];
        for (int n = bt_mesh_facet_nodes(mesh, &mesh->facets[f], nodes) - 1; n >= 0; n--)
            masks[nodes[n]] |= BT_BIT(mesh->facets[f].boundary);
    }
    BtMask everywhere = bt_complex_cell(curving->complex, 0)->mask;
    for (int n = 0; n < mesh->n_nodes; n++)
        if (!bt_domain_project(domain, masks[n] | everywhere, mesh->points[n]))
            return false;
    return true;
}

bool bt_curving_place(BtCurving *curving, const BtDomain *domain) {
    if (g_cancellable_is_cancelled(curving->cancellable))
        return false;
    place_straight(curving);
    if (curving->ancestry.mesh)
        follow_ancestor(curving);
    if (curving->carriers)
        memcpy(curving->starts, curving->simplices->points,
               curving->simplices->n_nodes * sizeof(BtVector));
    for (int size = 2; size <= MIN(3, curving->n_vertices); size++) {
        if (g_cancellable_is_cancelled(curving->cancellable) || !find_shifts(curving, domain, size))
            return false;
        blend_shifts(curving, size);
    }
    return !curving->quadrilaterals || place_quadrilaterals(curving, domain);
}
