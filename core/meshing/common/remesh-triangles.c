/* Incremental isotropic remeshing: edges are split, collapsed and flipped, and vertices smoothed.
 */
#include "core/meshing/common/remesh.h"

#include "core/meshing/common/strips.h"

/* Relative to the wanted size: near sqrt(2) and its inverse, so that edges end up around 1. */
#define SPLIT_ABOVE 1.42
#define COLLAPSE_BELOW 0.72

/* The slivers that clipping leaves are collapsed in two passes, the shortest first. */
#define TINY_EDGE 0.05
#define SLIVER_EDGE 0.25

/* Between these numbers of rounds, remeshing goes on while a round splits more than a few edges. */
#define MIN_ROUNDS 4
#define FEW_SPLITS 4
#define MAX_ROUNDS 20

/* Only sizes that shrink along a whole kink ask for more, and following them would take minutes. */
#define MAX_NEW_TRIANGLES 100000

typedef struct {
    int a, b;
    double length;
} Edge;

static int compare_edges(const void *a, const void *b) {
    double first = ((const Edge *)a)->length, second = ((const Edge *)b)->length;
    return (first > second) - (first < second);
}

/* The edges with a length in this range, shortest first. */
static GArray *list_edges(const BtTriangulation *triangulation, double shortest, double longest) {
    GArray *edges = g_array_new(FALSE, FALSE, sizeof(Edge));
    for (int t = 0; t < (int)triangulation->triangles->len; t++) {
        const BtTriangle *triangle = bt_triangulation_triangle(triangulation, t);
        for (int i = 0; triangle->v[0] >= 0 && i < 3; i++) {
            Edge edge = {triangle->v[(i + 1) % 3], triangle->v[(i + 2) % 3], 0};
            if (edge.a > edge.b && triangle->edges[i] == triangle->mask)
                continue;
            edge.length = bt_triangulation_length(triangulation, edge.a, edge.b);
            if (edge.length >= shortest && edge.length < longest)
                g_array_append_val(edges, edge);
        }
    }
    g_array_sort(edges, compare_edges);
    return edges;
}

static void collapse_below(BtTriangulation *triangulation, double length) {
    for (int pass = 0, count = 1; pass < 6 && count > 0; pass++) {
        g_autoptr(GArray) edges = list_edges(triangulation, 0, length);
        count = 0;
        for (guint e = 0; e < edges->len; e++) {
            Edge edge = g_array_index(edges, Edge, e);
            count += bt_triangulation_collapse(triangulation, edge.a, edge.b, false);
        }
    }
}

static int split_above(BtTriangulation *triangulation, double length) {
    g_autoptr(GArray) edges = list_edges(triangulation, length, INFINITY);
    int count = 0;
    for (guint e = edges->len; e-- > 0;)
        count += bt_triangulation_split(triangulation, g_array_index(edges, Edge, e).a,
                                        g_array_index(edges, Edge, e).b, 0.5, 0);
    return count;
}

static void split_ears(BtTriangulation *triangulation) {
    for (int t = (int)triangulation->triangles->len - 1; t >= 0; t--)
        for (int i = 0; i < 3; i++) {
            BtTriangle triangle = *bt_triangulation_triangle(triangulation, t);
            if (triangle.v[0] >= 0 && bt_triangulation_is_ear(triangulation, &triangle, i))
                bt_triangulation_split(triangulation, triangle.v[(i + 1) % 3],
                                       triangle.v[(i + 2) % 3], 0.5, 0);
        }
}

static void flip_and_smooth(BtTriangulation *triangulation) {
    g_autoptr(GArray) edges = list_edges(triangulation, 0, INFINITY);
    for (guint e = edges->len; e-- > 0;)
        bt_triangulation_flip(triangulation, g_array_index(edges, Edge, e).a,
                              g_array_index(edges, Edge, e).b);
    for (int v = 0; v < (int)triangulation->vertices->len; v++)
        bt_triangulation_smooth(triangulation, v);
}

static bool project_vertices(BtTriangulation *triangulation) {
    bool are_projected = true;
    for (int v = 0; v < (int)triangulation->vertices->len; v++) {
        BtTriangulationVertex *vertex = bt_triangulation_vertex(triangulation, v);
        if (vertex->first >= 0)
            are_projected &= bt_domain_project(triangulation->domain, vertex->mask, vertex->point);
    }
    return are_projected;
}

static bool is_sound(const BtTriangulation *triangulation) {
    for (int t = 0; t < (int)triangulation->triangles->len; t++) {
        const BtTriangle *triangle = bt_triangulation_triangle(triangulation, t);
        for (int i = 0; triangle->v[0] >= 0 && i < 3; i++)
            if (!bt_triangulation_is_sealed(triangulation, triangle, i))
                return false;
        if (triangle->v[0] >= 0 && bt_triangulation_quality(triangulation, triangle) <= 0)
            return false;
    }
    return true;
}

BtComplex *bt_remesh_triangles(const BtComplex *trace, const BtDomain *domain,
                               const BtSizing *sizing, GCancellable *cancellable) {
    if (bt_domain_followed(domain) && bt_sizing_is_full(sizing))
        return NULL;
    g_autoptr(BtTriangulation) triangulation = bt_triangulation_new(trace, domain, sizing);
    /* The slivers of the trace go before its vertices move, or they would fold over. */
    collapse_below(triangulation, TINY_EDGE);
    collapse_below(triangulation, SLIVER_EDGE);
    project_vertices(triangulation);
    for (int round = 0; round < 2; round++) {
        flip_and_smooth(triangulation);
        collapse_below(triangulation, 0.45 + 0.15 * round);
    }
    for (int round = 0, n_split = 0;
         round < MIN_ROUNDS || (n_split > FEW_SPLITS && round < MAX_ROUNDS); round++) {
        if (g_cancellable_is_cancelled(cancellable) ||
            triangulation->triangles->len > trace->cells->len + MAX_NEW_TRIANGLES)
            return NULL;
        flip_and_smooth(triangulation);
        n_split = split_above(triangulation, SPLIT_ABOVE);
        collapse_below(triangulation, COLLAPSE_BELOW);
    }
    flip_and_smooth(triangulation);
    split_ears(triangulation);
    for (int round = 0; round < 3; round++)
        flip_and_smooth(triangulation);
    return project_vertices(triangulation) && bt_strips_cut_in(triangulation) &&
                   is_sound(triangulation)
               ? bt_triangulation_to_complex(triangulation)
               : NULL;
}
