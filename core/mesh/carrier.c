#include "core/mesh/carrier.h"

#define MAX_SWEEPS 200

typedef struct {
    int from, to;
    double weight;
} Link;

struct BtCarrier {
    const BtComplex *base;
    BtDomain domain;
    GArray *links; /* by `from`, to the neighbours along its own surfaces */
    BtFrame *frames;
    bool has_walls;
};

/* The offset from a to b in the tangent space of a, as a unit vector. Returns its length. */
static double tangential_offset(const BtCarrier *carrier, int a, int b, double direction[3]) {
    bt_subtract(bt_complex_point(carrier->base, b), bt_complex_point(carrier->base, a), direction);
    bt_frame_flatten(&carrier->frames[a], direction);
    return bt_normalize(direction);
}

static void link_along_curves(BtCarrier *carrier, const GArray *segments) {
    for (guint s = 0; s < 2 * segments->len; s++) {
        const BtSimplex *segment = &g_array_index(segments, BtSimplex, s / 2);
        Link link = {segment->v[s % 2], segment->v[1 - s % 2], 0};
        BtVector direction;
        if (bt_complex_vertex(carrier->base, link.from)->mask != segment->mask)
            continue;
        link.weight = 1 / tangential_offset(carrier, link.from, link.to, direction);
        g_array_append_val(carrier->links, link);
    }
}

/* Floater's mean value coordinates: positive, and exact for the vertex where it now is. */
static void link_across_triangles(BtCarrier *carrier) {
    for (int corner = 0; corner < 3 * bt_complex_n_cells(carrier->base); corner++) {
        const BtSimplex *cell = bt_complex_cell(carrier->base, corner / 3);
        int from = cell->v[corner % 3],
            to[2] = {cell->v[(corner + 1) % 3], cell->v[(corner + 2) % 3]};
        if (bt_complex_vertex(carrier->base, from)->mask != cell->mask)
            continue;
        BtVector directions[2];
        double lengths[2];
        for (int i = 0; i < 2; i++)
            lengths[i] = tangential_offset(carrier, from, to[i], directions[i]);
        double cosine = bt_dot(directions[0], directions[1]);
        double tangent = sqrt(fmax(0, 1 - cosine) / fmax(1e-12, 1 + cosine));
        for (int i = 0; i < 2; i++)
            g_array_append_vals(carrier->links, &(Link){from, to[i], tangent / lengths[i]}, 1);
    }
}

static int compare_links(const void *a, const void *b) {
    return ((const Link *)a)->from - ((const Link *)b)->from;
}

BtCarrier *bt_carrier_new(const BtComplex *base, const BtDomain *domain) {
    BtCarrier *carrier = g_new(BtCarrier, 1);
    *carrier = (BtCarrier){base, *domain, g_array_new(FALSE, FALSE, sizeof(Link)),
                           g_new(BtFrame, base->vertices->len), false};
    for (int v = 0; v < bt_complex_n_vertices(base); v++) {
        const BtVertex *vertex = bt_complex_vertex(base, v);
        carrier->frames[v] = bt_domain_frame(domain, vertex->mask, vertex->point);
        carrier->has_walls |= vertex->mask != BT_LEVEL;
    }
    link_along_curves(carrier, domain->dimension == 2 ? base->cells : base->borders);
    if (domain->dimension == 3)
        link_across_triangles(carrier);
    g_array_sort(carrier->links, compare_links);
    return carrier;
}

void bt_carrier_free(BtCarrier *carrier) {
    g_array_unref(carrier->links);
    g_free(carrier->frames);
    g_free(carrier);
}

/* One pass of over-relaxation in the tangent spaces. Returns the largest relative move. */
static double relax(const BtCarrier *carrier, BtVector *points) {
    const Link *link = (const Link *)carrier->links->data;
    double largest = 0;
    for (guint l = 0; l < carrier->links->len;) {
        int v = link[l].from;
        BtVector pull = {0};
        double total = 0, spread = 0;
        for (; l < carrier->links->len && link[l].from == v; l++) {
            BtVector offset;
            bt_subtract(points[link[l].to], points[v], offset);
            bt_add_scaled(pull, link[l].weight, offset);
            total += link[l].weight;
            spread += link[l].weight * bt_dot(offset, offset);
        }
        bt_frame_flatten(&carrier->frames[v], pull);
        bt_add_scaled(points[v], 1.4 / total, pull);
        largest = fmax(largest, bt_dot(pull, pull) / (total * spread));
    }
    return sqrt(largest);
}

static bool project(BtCarrier *carrier, BtVector *points) {
    for (int v = 0; v < bt_complex_n_vertices(carrier->base); v++) {
        BtMask mask = bt_complex_vertex(carrier->base, v)->mask;
        if (!bt_domain_project(&carrier->domain, mask, points[v]))
            return false;
        carrier->frames[v] = bt_domain_frame(&carrier->domain, mask, points[v]);
    }
    return true;
}

static bool is_unfolded(const BtCarrier *carrier, BtVector *points) {
    for (int c = 0; c < bt_complex_n_cells(carrier->base); c++) {
        const BtSimplex *cell = bt_complex_cell(carrier->base, c);
        BtVector first, second = {0, 0, 1}, normal, falling = {0};
        bt_subtract(points[cell->v[1]], points[cell->v[0]], first);
        if (cell->n == 3)
            bt_subtract(points[cell->v[2]], points[cell->v[0]], second);
        bt_cross(first, second, normal);
        for (int i = 0; i < cell->n; i++)
            bt_add_scaled(falling, 1, carrier->frames[cell->v[i]].normals[0]);
        if (!(bt_dot(normal, falling) > 0))
            return false;
    }
    return true;
}

bool bt_carrier_is_held(const BtCarrier *carrier) {
    return carrier->has_walls;
}

bool bt_carrier_settle(BtCarrier *carrier, double level, bool may_slide, BtVector *points) {
    carrier->domain.levels.min = level;
    if (!project(carrier, points))
        return false;
    /* With no wall to hold it, a closed mesh would drift for ever. */
    int most = carrier->has_walls ? MAX_SWEEPS : 12;
    for (int round = 0, sweeps = may_slide; round < 3 && sweeps > 0; round++) {
        for (sweeps = 0; sweeps < most && relax(carrier, points) > 3e-4;)
            sweeps++;
        if (!project(carrier, points))
            return false;
    }
    return is_unfolded(carrier, points);
}
