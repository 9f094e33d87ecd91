#include "core/meshing/layered/vertex-transport.h"

#include "core/meshing/common/strips.h"
#include "core/meshing/layered/chain-system.h"
#include "core/meshing/layered/prediction.h"

/* Successive over-relaxation: its factor, and the move relative to the edges at which it ends. */
#define OVER_RELAXATION 1.4
#define RELAXED_MOVE 3e-4

/* With no wall to hold it, a closed surface's mesh would drift for ever, so it gets few sweeps. */
#define MAX_SWEEPS 200
#define MAX_SWEEPS_CLOSED 12

/* Relaxing leaves the surfaces, so it alternates with projecting this many times. */
#define N_ROUNDS 3

typedef struct {
    int from, to;
    double weight;
} Link;

struct BtVertexTransport {
    BtComplex *base; /* a copy, with the points that the links were weighted for */
    BtDomain domain;
    BtSlide slide;
    double *shares;    /* of each cell, in the measure of the first base */
    BtVector *origins; /* what the offsets between neighbours are counted from */
    GArray *links;     /* by `from`, to the neighbours along its own surfaces */
    BtNormalSpace *normal_spaces;
    int *partners; /* a vertex that has one does not slide, but stays opposite it */
    bool has_walls;
};

/* The offset from a to b in the tangent space of a, as a unit vector. Returns its length. */
static double tangential_offset(const BtVertexTransport *transport, int a, int b,
                                double direction[3]) {
    bt_subtract(bt_complex_point(transport->base, b), bt_complex_point(transport->base, a),
                direction);
    bt_normal_space_flatten(&transport->normal_spaces[a], direction);
    return bt_normalize(direction);
}

static void link_along_curves(BtVertexTransport *transport, const GArray *segments) {
    for (guint s = 0; s < 2 * segments->len; s++) {
        const BtSimplex *segment = &g_array_index(segments, BtSimplex, s / 2);
        Link link = {segment->v[s % 2], segment->v[1 - s % 2], 0};
        BtVector direction;
        if (bt_complex_vertex(transport->base, link.from)->mask != segment->mask ||
            transport->partners[link.from] >= 0)
            continue;
        link.weight = 1 / tangential_offset(transport, link.from, link.to, direction);
        g_array_append_val(transport->links, link);
    }
}

/* Floater's mean value coordinates: positive, and exact for the vertex where it now is. */
static void link_across_triangles(BtVertexTransport *transport) {
    double area = bt_complex_measure(transport->base);
    for (int corner = 0; corner < 3 * bt_complex_n_cells(transport->base); corner++) {
        const BtSimplex *cell = bt_complex_cell(transport->base, corner / 3);
        int from = cell->v[corner % 3],
            to[2] = {cell->v[(corner + 1) % 3], cell->v[(corner + 2) % 3]};
        if (bt_complex_vertex(transport->base, from)->mask != cell->mask)
            continue;
        BtVector directions[2];
        double lengths[2];
        for (int i = 0; i < 2; i++)
            lengths[i] = tangential_offset(transport, from, to[i], directions[i]);
        double cosine = bt_dot(directions[0], directions[1]);
        double tangent = sqrt(fmax(0, 1 - cosine) / fmax(1e-12, 1 + cosine));
        double shrinkage =
            transport->shares[corner / 3] * area / bt_simplex_measure(transport->base, cell);
        for (int i = 0; i < 2; i++)
            g_array_append_vals(transport->links,
                                &(Link){from, to[i], shrinkage * tangent / lengths[i]}, 1);
    }
}

static int compare_links(const void *a, const void *b) {
    return ((const Link *)a)->from - ((const Link *)b)->from;
}

static void link_vertices(BtVertexTransport *transport) {
    const BtComplex *base = transport->base;
    for (int v = 0; v < bt_complex_n_vertices(base); v++) {
        const BtVertex *vertex = bt_complex_vertex(base, v);
        transport->normal_spaces[v] =
            bt_domain_normal_space(&transport->domain, vertex->mask, vertex->point);
        transport->has_walls |= vertex->mask != BT_LEVEL;
    }
    g_array_set_size(transport->links, 0);
    link_along_curves(transport, transport->domain.dimension == 2 ? base->cells : base->borders);
    if (transport->domain.dimension == 3)
        link_across_triangles(transport);
    g_array_sort(transport->links, compare_links);
}

BtVertexTransport *bt_vertex_transport_new(const BtComplex *base, const BtDomain *domain,
                                           BtSlide slide) {
    BtVertexTransport *transport = g_new(BtVertexTransport, 1);
    *transport = (BtVertexTransport){
        .base = bt_complex_copy(base),
        .domain = *domain,
        .slide = slide,
        .shares = g_new0(double, base->cells->len),
        .origins = g_new0(BtVector, base->vertices->len),
        .links = g_array_new(FALSE, FALSE, sizeof(Link)),
        .normal_spaces = g_new0(BtNormalSpace, base->vertices->len),
        .partners = bt_strips_find_partners(base, domain),
    };
    double measure = bt_complex_measure(base);
    for (int c = 0; c < bt_complex_n_cells(base); c++)
        transport->shares[c] = slide == BT_SLIDE_STIFFENED
                                   ? 1.0 / bt_complex_n_cells(base)
                                   : bt_simplex_measure(base, bt_complex_cell(base, c)) / measure;
    link_vertices(transport);
    return transport;
}

void bt_vertex_transport_free(BtVertexTransport *transport) {
    bt_complex_free(transport->base);
    g_free(transport->shares);
    g_free(transport->origins);
    g_array_unref(transport->links);
    g_free(transport->normal_spaces);
    g_free(transport->partners);
    g_free(transport);
}

/* How far a link is stretched. Returns the square of its length. */
static double stretch_of(const BtVertexTransport *transport, const Link *link, BtVector *points,
                         double stretch[3]) {
    bt_subtract(points[link->to], points[link->from], stretch);
    double square = bt_dot(stretch, stretch);
    bt_add_scaled(stretch, -1, transport->origins[link->to]);
    bt_add_scaled(stretch, 1, transport->origins[link->from]);
    return square;
}

/* One pass of over-relaxation in the tangent spaces. Returns the largest relative move. */
static double relax(const BtVertexTransport *transport, BtVector *points) {
    const Link *link = (const Link *)transport->links->data;
    double largest = 0;
    for (guint l = 0; l < transport->links->len;) {
        int v = link[l].from;
        BtVector pull = {0};
        double total = 0, spread = 0;
        for (; l < transport->links->len && link[l].from == v; l++) {
            BtVector stretch;
            total += link[l].weight;
            spread += link[l].weight * stretch_of(transport, &link[l], points, stretch);
            bt_add_scaled(pull, link[l].weight, stretch);
        }
        bt_normal_space_flatten(&transport->normal_spaces[v], pull);
        bt_add_scaled(points[v], OVER_RELAXATION / total, pull);
        double move = bt_dot(pull, pull) / (total * spread);
        largest = move > largest ? move : largest;
    }
    return sqrt(largest);
}

/* Zero for a vertex that a wall or an interior surface holds. */
static void rope_tangent(const BtVertexTransport *transport, int v, double tangent[3]) {
    const BtNormalSpace *space = &transport->normal_spaces[v];
    bool is_free = space->rank == 1 && bt_complex_vertex(transport->base, v)->mask == BT_LEVEL;
    bt_cross(space->normals[0], (BtVector){0, 0, is_free}, tangent);
}

/* What relax() converges to, at once: on ropes it would take a sweep for each vertex. */
static double balance_ropes(const BtVertexTransport *transport, BtVector *points) {
    int count = bt_complex_n_vertices(transport->base);
    g_autofree BtChainEquation *equations = g_new0(BtChainEquation, count);
    g_autofree BtVector *tangents = g_new0(BtVector, count);
    for (int v = 0; v < count; v++) {
        rope_tangent(transport, v, tangents[v]);
        equations[v] =
            (BtChainEquation){.diagonal = bt_norm(tangents[v]) == 0, .neighbors = {-1, -1}};
    }
    for (guint l = 0; l < transport->links->len; l++) {
        const Link *link = &g_array_index(transport->links, Link, l);
        BtChainEquation *own = &equations[link->from];
        BtVector stretch;
        stretch_of(transport, link, points, stretch);
        own->diagonal += link->weight;
        own->value += link->weight * bt_dot(stretch, tangents[link->from]);
        int side = own->neighbors[0] >= 0;
        own->factors[side] = -link->weight * bt_dot(tangents[link->from], tangents[link->to]);
        own->neighbors[side] = own->factors[side] != 0 ? link->to : -1;
    }
    if (!bt_chain_system_solve(count, equations))
        return 0;
    double largest = 0;
    for (guint l = 0; l < transport->links->len; l++) {
        const Link *link = &g_array_index(transport->links, Link, l);
        largest = fmax(largest, fabs(equations[link->from].value) /
                                    bt_distance(points[link->from], points[link->to]));
    }
    for (int v = 0; v < count; v++)
        bt_add_scaled(points[v], equations[v].value, tangents[v]);
    return largest;
}

/* Returns whether the vertices were out of balance. */
static bool slide_vertices(const BtVertexTransport *transport, BtVector *points) {
    if (transport->domain.dimension == 2)
        return balance_ropes(transport, points) > RELAXED_MOVE;
    int sweeps = 0, most = transport->has_walls ? MAX_SWEEPS : MAX_SWEEPS_CLOSED;
    while (sweeps < most && relax(transport, points) > RELAXED_MOVE)
        sweeps++;
    return sweeps > 0;
}

static bool project(BtVertexTransport *transport, BtVector *points) {
    for (int v = 0; v < bt_complex_n_vertices(transport->base); v++) {
        BtMask mask = bt_complex_vertex(transport->base, v)->mask;
        if (transport->partners[v] >= 0)
            bt_copy(points[transport->partners[v]], points[v]);
        if (!bt_domain_project(&transport->domain, mask, points[v]))
            return false;
        transport->normal_spaces[v] = bt_domain_normal_space(&transport->domain, mask, points[v]);
    }
    return true;
}

static bool is_unfolded(const BtVertexTransport *transport, BtVector *points) {
    for (int c = 0; c < bt_complex_n_cells(transport->base); c++) {
        const BtSimplex *cell = bt_complex_cell(transport->base, c);
        BtVector first, second = {0, 0, 1}, normal, falling = {0};
        bt_subtract(points[cell->v[1]], points[cell->v[0]], first);
        if (cell->n == 3)
            bt_subtract(points[cell->v[2]], points[cell->v[0]], second);
        bt_cross(first, second, normal);
        BtVector center = {0};
        for (int i = 0; i < cell->n; i++) {
            bt_add_scaled(falling, 1, transport->normal_spaces[cell->v[i]].normals[0]);
            bt_add_scaled(center, 1.0 / cell->n, points[cell->v[i]]);
        }
        if (transport->domain.kinks) /* where a vertex has two normals */
            bt_domain_evaluate(&transport->domain, BT_BOUNDARY_MIN, center, falling);
        if (!(bt_dot(normal, falling) > 0))
            return false;
    }
    return true;
}

static bool place(BtVertexTransport *transport, double level, int n_rounds, BtVector *points) {
    transport->domain.levels.min = level;
    if (!project(transport, points))
        return false;
    bool has_moved = true;
    for (int round = 0; round < n_rounds && has_moved; round++) {
        has_moved = slide_vertices(transport, points);
        if (!project(transport, points))
            return false;
    }
    return is_unfolded(transport, points);
}

/* Weights the links for the mesh as it is. The origins are an Euler predictor along grad phi. */
static void start_from(BtVertexTransport *transport, double step, BtVector *points) {
    for (int v = 0; v < bt_complex_n_vertices(transport->base); v++) {
        BtNormalSpace space = bt_domain_normal_space(&transport->domain, BT_LEVEL, points[v]);
        bt_copy(points[v], bt_complex_point(transport->base, v));
        bt_offset(points[v], step, space.solution, transport->origins[v]);
    }
    link_vertices(transport);
}

bool bt_vertex_transport_step(BtVertexTransport *transport, double from, double to,
                              BtVector *points) {
    if (transport->slide != BT_SLIDE_TO_SHAPE)
        start_from(transport, to - from, points);
    transport->domain.levels.min = to;
    if (bt_domain_followed(&transport->domain) &&
        !bt_predict_vertices(transport->base, &transport->domain, to - from, points))
        return false;
    return place(transport, to, N_ROUNDS, points);
}

bool bt_vertex_transport_settle(BtVertexTransport *transport, double level, BtVector *points) {
    bool has_equilibrium = transport->slide == BT_SLIDE_TO_SHAPE && transport->has_walls;
    return place(transport, level, has_equilibrium ? N_ROUNDS : 0, points);
}
