#include "core/meshing/common/triangulation.h"

#define MAX_FAN 64

/* The longest edge that a collapse may make, relative to the wanted size; just short of being
 * split. */
#define LONGEST 1.4

/* An ear is flat once it is curved, so its quality is scaled down until a flip removes it. */
#define EAR_PENALTY 0.01

/* Laplacian smoothing moves a vertex this share of the way to the mean of its neighbours. */
#define SMOOTHING_STEP 0.7

/* Smoothing and collapsing may make the worst triangle worse, as long as it keeps this quality. */
#define SMOOTHED_QUALITY 0.5
#define COLLAPSED_QUALITY 0.25

/* A flip must gain this much quality, or rounding could flip an edge back and forth. */
#define LEAST_FLIP_GAIN 1e-6

/* Triangles around a vertex or along an edge, as copies that can be changed on trial. */
typedef struct {
    int n, ids[MAX_FAN];
    BtTriangle triangles[MAX_FAN];
} Fan;

static int corner_of(const BtTriangle *triangle, int v) {
    return triangle->v[0] == v ? 0 : triangle->v[1] == v ? 1 : triangle->v[2] == v ? 2 : -1;
}

/* The corner that is neither a nor b. */
static int third_corner(const BtTriangle *triangle, int a, int b) {
    return 3 - corner_of(triangle, a) - corner_of(triangle, b);
}

static int next_around(const BtTriangulation *triangulation, int t, int v) {
    const BtTriangle *triangle = bt_triangulation_triangle(triangulation, t);
    return triangle->next[corner_of(triangle, v)];
}

/* The triangles with both a and b, which may be the same. False if none, or too many. */
static bool gather(const BtTriangulation *triangulation, int a, int b, Fan *fan) {
    fan->n = 0;
    for (int t = bt_triangulation_vertex(triangulation, a)->first; t >= 0;
         t = next_around(triangulation, t, a)) {
        if (corner_of(bt_triangulation_triangle(triangulation, t), b) < 0)
            continue;
        if (fan->n == MAX_FAN)
            return false;
        fan->ids[fan->n] = t;
        fan->triangles[fan->n++] = *bt_triangulation_triangle(triangulation, t);
    }
    return fan->n > 0;
}

static bool are_joined(const BtTriangulation *triangulation, int a, int b) {
    for (int t = bt_triangulation_vertex(triangulation, a)->first; t >= 0;
         t = next_around(triangulation, t, a))
        if (corner_of(bt_triangulation_triangle(triangulation, t), b) >= 0)
            return true;
    return false;
}

static void take_out(BtTriangulation *triangulation, int t) {
    BtTriangle *triangle = bt_triangulation_triangle(triangulation, t);
    for (int i = 0; i < 3; i++) {
        int v = triangle->v[i], *link = &bt_triangulation_vertex(triangulation, v)->first;
        while (*link != t) {
            BtTriangle *other = bt_triangulation_triangle(triangulation, *link);
            link = &other->next[corner_of(other, v)];
        }
        *link = triangle->next[i];
    }
    triangle->v[0] = -1;
}

/* Stores it as triangle t, which may be a new last one. */
static void put_in(BtTriangulation *triangulation, int t, BtTriangle triangle) {
    for (int i = 0; i < 3; i++) {
        triangle.next[i] = bt_triangulation_vertex(triangulation, triangle.v[i])->first;
        bt_triangulation_vertex(triangulation, triangle.v[i])->first = t;
    }
    g_array_set_size(triangulation->triangles, MAX(triangulation->triangles->len, (guint)t + 1));
    *bt_triangulation_triangle(triangulation, t) = triangle;
}

/* Puts the fan's triangles in place of those that it was gathered from. */
static void commit(BtTriangulation *triangulation, const Fan *fan) {
    for (int i = 0; i < fan->n; i++)
        take_out(triangulation, fan->ids[i]);
    for (int i = 0; i < fan->n; i++)
        if (fan->triangles[i].v[0] >= 0)
            put_in(triangulation, fan->ids[i], fan->triangles[i]);
}

static int add_vertex(BtTriangulation *triangulation, const double point[3], BtMask mask) {
    BtTriangulationVertex vertex = {
        {point[0], point[1], point[2]}, mask, bt_sizing_at(triangulation->sizing, point), -1};
    return (int)g_array_append_val(triangulation->vertices, vertex)->len - 1;
}

BtTriangulation *bt_triangulation_new(const BtComplex *trace, const BtDomain *domain,
                                      const BtSizing *sizing) {
    BtTriangulation *triangulation = g_new(BtTriangulation, 1);
    *triangulation =
        (BtTriangulation){domain, sizing, g_array_new(FALSE, FALSE, sizeof(BtTriangulationVertex)),
                          g_array_new(FALSE, FALSE, sizeof(BtTriangle))};
    for (int v = 0; v < bt_complex_n_vertices(trace); v++)
        add_vertex(triangulation, bt_complex_point(trace, v), bt_complex_vertex(trace, v)->mask);
    for (int c = 0; c < bt_complex_n_cells(trace); c++) {
        const BtSimplex *cell = bt_complex_cell(trace, c);
        BtTriangle triangle = {.mask = cell->mask};
        for (int i = 0; i < 3; i++) { /* in a trace, an edge is on the surfaces of both its ends */
            triangle.v[i] = cell->v[i];
            triangle.edges[i] = bt_complex_vertex(trace, cell->v[(i + 1) % 3])->mask &
                                bt_complex_vertex(trace, cell->v[(i + 2) % 3])->mask;
        }
        put_in(triangulation, c, triangle);
    }
    return triangulation;
}

void bt_triangulation_free(BtTriangulation *triangulation) {
    g_array_unref(triangulation->vertices);
    g_array_unref(triangulation->triangles);
    g_free(triangulation);
}

BtComplex *bt_triangulation_to_complex(const BtTriangulation *triangulation) {
    BtComplex *complex = bt_complex_new();
    for (int v = 0; v < (int)triangulation->vertices->len; v++)
        bt_complex_add_vertex(complex, bt_triangulation_vertex(triangulation, v)->point,
                              bt_triangulation_vertex(triangulation, v)->mask);
    for (int t = 0; t < (int)triangulation->triangles->len; t++) {
        const BtTriangle *triangle = bt_triangulation_triangle(triangulation, t);
        BtSimplex cell = {3, {triangle->v[0], triangle->v[1], triangle->v[2]}, triangle->mask};
        if (triangle->v[0] < 0)
            continue;
        g_array_append_val(complex->cells, cell);
        for (int i = 0; i < 3; i++) {
            BtSimplex border = bt_simplex_side(&cell, i);
            border.mask = triangle->edges[i];
            if (border.mask != cell.mask)
                g_array_append_val(complex->borders, border);
        }
    }
    bt_complex_compact(complex);
    return complex;
}

double bt_triangulation_length(const BtTriangulation *triangulation, int a, int b) {
    const BtTriangulationVertex *from = bt_triangulation_vertex(triangulation, a),
                                *to = bt_triangulation_vertex(triangulation, b);
    return 2 * bt_distance(from->point, to->point) / (from->size + to->size);
}

bool bt_triangulation_is_ear(const BtTriangulation *triangulation, const BtTriangle *triangle,
                             int i) {
    BtMask mask = bt_triangulation_vertex(triangulation, triangle->v[i])->mask;
    return mask != triangle->mask && triangle->edges[(i + 1) % 3] == mask &&
           triangle->edges[(i + 2) % 3] == mask;
}

bool bt_triangulation_is_sealed(const BtTriangulation *triangulation, const BtTriangle *triangle,
                                int i) {
    Fan pair;
    return gather(triangulation, triangle->v[(i + 1) % 3], triangle->v[(i + 2) % 3], &pair) &&
           (pair.n >= 2 || triangle->edges[i] & ~triangle->mask & ~triangulation->domain->interior);
}

double bt_triangulation_quality(const BtTriangulation *triangulation, const BtTriangle *triangle) {
    BtVector edges[3], center = {0}, area, normal = {0, 0, 1};
    double squares = 0, factor = 2 * sqrt(3);
    for (int i = 0; i < 3; i++) {
        const double *point = bt_triangulation_vertex(triangulation, triangle->v[i])->point;
        bt_subtract(bt_triangulation_vertex(triangulation, triangle->v[(i + 1) % 3])->point, point,
                    edges[i]);
        bt_add_scaled(center, 1.0 / 3, point);
        squares += bt_dot(edges[i], edges[i]);
        factor *= bt_triangulation_is_ear(triangulation, triangle, i) ? EAR_PENALTY : 1;
    }
    bt_cross(edges[0], edges[1], area);
    if (triangle->mask)
        bt_domain_evaluate(triangulation->domain, bt_mask_first(triangle->mask), center, normal);
    double quality = factor * bt_dot(area, normal) / (squares * bt_norm(normal));
    return isnan(quality) ? -1 : quality;
}

static double worst_of(const BtTriangulation *triangulation, const Fan *fan) {
    double worst = 1;
    for (int i = 0; i < fan->n; i++)
        if (fan->triangles[i].v[0] >= 0)
            worst = fmin(worst, bt_triangulation_quality(triangulation, &fan->triangles[i]));
    return worst;
}

/* The mask of the edge from b to v once a is merged into b. False if that would pinch the surface,
 * fold two curves onto each other, or make the edge longer than `longest`. */
static bool merge_edge(const BtTriangulation *triangulation, const Fan *shared, int a, int b, int v,
                       double longest, BtMask *mask) {
    for (int i = 0; i < shared->n; i++) {
        const BtTriangle *triangle = &shared->triangles[i];
        if (corner_of(triangle, v) < 0)
            continue;
        BtMask from_b = triangle->edges[corner_of(triangle, a)];
        bool are_both_curves = *mask != triangle->mask && from_b != triangle->mask;
        *mask = from_b != triangle->mask ? from_b : *mask;
        return !are_both_curves;
    }
    return !are_joined(triangulation, b, v) &&
           bt_triangulation_length(triangulation, b, v) <=
               fmax(longest, 1.05 * bt_triangulation_length(triangulation, a, v));
}

/* Hands the mask of the vanishing edge from a to v on to the edge from b to v. */
static void pass_on_masks(BtTriangulation *triangulation, const Fan *shared, int a, int b) {
    for (int i = 0; i < shared->n; i++) {
        const BtTriangle *gone = &shared->triangles[i];
        int v = gone->v[third_corner(gone, a, b)];
        BtMask mask = gone->edges[corner_of(gone, b)];
        for (int t = bt_triangulation_vertex(triangulation, b)->first; mask != gone->mask && t >= 0;
             t = next_around(triangulation, t, b)) {
            BtTriangle *triangle = bt_triangulation_triangle(triangulation, t);
            if (corner_of(triangle, v) >= 0)
                triangle->edges[third_corner(triangle, b, v)] = mask;
        }
    }
}

/* Removing a cluster of tiny triangles makes thin ones first, so short edges need less. */
static bool spoils_shapes(const BtTriangulation *triangulation, const Fan *fan, int a, int b) {
    Fan before;
    double worst = worst_of(triangulation, fan),
           length = bt_triangulation_length(triangulation, a, b);
    double bar = fmin(COLLAPSED_QUALITY, fmin(0.05 + 0.6 * length, 2 * length));
    return worst < bar && gather(triangulation, a, a, &before) &&
           worst < worst_of(triangulation, &before) - 1e-3 * fabs(worst);
}

static bool collapse(BtTriangulation *triangulation, int a, int b, bool is_forced) {
    double longest = is_forced ? INFINITY : LONGEST;
    Fan shared, fan;
    if (!gather(triangulation, a, b, &shared))
        return false;
    BtTriangulationVertex *from = bt_triangulation_vertex(triangulation, a),
                          *to = bt_triangulation_vertex(triangulation, b);
    bool coincide = bt_distance(from->point, to->point) < bt_domain_margin(triangulation->domain);
    BtMask along = shared.triangles[0].edges[third_corner(&shared.triangles[0], a, b)];
    if ((from->mask != along && !coincide) || !gather(triangulation, a, a, &fan) ||
        fan.n == shared.n)
        return false;
    for (BtTriangle *triangle = fan.triangles; triangle < fan.triangles + fan.n; triangle++) {
        int at = corner_of(triangle, a), next = (at + 1) % 3, last = (at + 2) % 3;
        if (corner_of(triangle, b) >= 0) {
            triangle->v[0] = -1;
            continue;
        }
        triangle->v[at] = b;
        if (!merge_edge(triangulation, &shared, a, b, triangle->v[next], longest,
                        &triangle->edges[last]) ||
            !merge_edge(triangulation, &shared, a, b, triangle->v[last], longest,
                        &triangle->edges[next]))
            return false;
    }
    if (!coincide &&
        (is_forced ? worst_of(triangulation, &fan) <= 0 : spoils_shapes(triangulation, &fan, a, b)))
        return false;
    to->mask |= from->mask;
    commit(triangulation, &fan);
    pass_on_masks(triangulation, &shared, a, b);
    return true;
}

bool bt_triangulation_collapse(BtTriangulation *triangulation, int a, int b, bool is_forced) {
    return collapse(triangulation, a, b, is_forced) || collapse(triangulation, b, a, is_forced);
}

bool bt_triangulation_flip(BtTriangulation *triangulation, int a, int b) {
    Fan pair;
    if (!gather(triangulation, a, b, &pair) || pair.n != 2)
        return false;
    BtTriangle one = pair.triangles[0], two = pair.triangles[1];
    int i = third_corner(&one, a, b), j = third_corner(&two, a, b), c = one.v[i], d = two.v[j];
    if (one.edges[i] != one.mask || c == d || are_joined(triangulation, c, d) ||
        bt_triangulation_length(triangulation, c, d) >
            fmax(1.2 * LONGEST, bt_triangulation_length(triangulation, a, b)))
        return false;
    double before = worst_of(triangulation, &pair);
    pair.triangles[0] = (BtTriangle){{c, one.v[(i + 1) % 3], d},
                                     {two.edges[(j + 1) % 3], one.mask, one.edges[(i + 2) % 3]},
                                     .mask = one.mask};
    pair.triangles[1] = (BtTriangle){{d, two.v[(j + 1) % 3], c},
                                     {one.edges[(i + 1) % 3], one.mask, two.edges[(j + 2) % 3]},
                                     .mask = one.mask};
    if (worst_of(triangulation, &pair) <= before + LEAST_FLIP_GAIN)
        return false;
    commit(triangulation, &pair);
    return true;
}

/* The half of the triangle that `middle` cuts off from vertex `lost`, keeping `kept`. */
static BtTriangle half_of(BtTriangle triangle, int kept, int lost, int middle) {
    triangle.edges[corner_of(&triangle, kept)] = triangle.mask;
    triangle.v[corner_of(&triangle, lost)] = middle;
    return triangle;
}

bool bt_triangulation_split(BtTriangulation *triangulation, int a, int b, double share,
                            BtMask further) {
    Fan halves[2];
    if (!gather(triangulation, a, b, &halves[0]))
        return false;
    BtMask mask =
        halves[0].triangles[0].edges[third_corner(&halves[0].triangles[0], a, b)] | further;
    BtVector point = {0};
    bt_mix(bt_triangulation_vertex(triangulation, a)->point,
           bt_triangulation_vertex(triangulation, b)->point, share, point);
    if (!bt_domain_project(triangulation->domain, mask, point))
        return false;
    int middle = add_vertex(triangulation, point, mask);
    halves[1].n = halves[0].n;
    for (int i = 0; i < halves[0].n; i++) {
        halves[1].triangles[i] = half_of(halves[0].triangles[i], b, a, middle);
        halves[0].triangles[i] = half_of(halves[0].triangles[i], a, b, middle);
    }
    if (!further &&
        (worst_of(triangulation, &halves[0]) <= 0 || worst_of(triangulation, &halves[1]) <= 0))
        return false;
    commit(triangulation, &halves[0]);
    for (int i = 0; i < halves[1].n; i++)
        put_in(triangulation, (int)triangulation->triangles->len, halves[1].triangles[i]);
    return true;
}

/* The mean offset to the neighbours along the vertex's own surfaces, weighted to even out sizes. */
static bool laplacian_offset(const BtTriangulation *triangulation, const Fan *fan, int v,
                             double pull[3]) {
    const BtTriangulationVertex *vertex = bt_triangulation_vertex(triangulation, v);
    double total = 0;
    for (int i = 0; i < 2 * fan->n; i++) {
        const BtTriangle *triangle = &fan->triangles[i / 2];
        int other = triangle->v[(corner_of(triangle, v) + 1 + i % 2) % 3];
        if (triangle->edges[third_corner(triangle, v, other)] != vertex->mask)
            continue;
        BtVector offset;
        bt_subtract(bt_triangulation_vertex(triangulation, other)->point, vertex->point, offset);
        double weight = 1 / (vertex->size + bt_triangulation_vertex(triangulation, other)->size);
        bt_add_scaled(pull, weight, offset);
        total += weight;
    }
    bt_scale(pull, total > 0 ? 1 / total : 0);
    return total > 0;
}

void bt_triangulation_smooth(BtTriangulation *triangulation, int v) {
    Fan fan;
    BtVector pull = {0};
    if (!gather(triangulation, v, v, &fan) || !laplacian_offset(triangulation, &fan, v, pull))
        return;
    BtTriangulationVertex *vertex = bt_triangulation_vertex(triangulation, v), before = *vertex;
    double worst = worst_of(triangulation, &fan);
    bt_add_scaled(vertex->point, SMOOTHING_STEP, pull);
    if (bt_domain_project(triangulation->domain, vertex->mask, vertex->point) &&
        worst_of(triangulation, &fan) >= fmin(worst, SMOOTHED_QUALITY))
        vertex->size = bt_sizing_at(triangulation->sizing, vertex->point);
    else
        *vertex = before;
}

void bt_triangulation_move(BtTriangulation *triangulation, int v, const double point[3]) {
    Fan fan;
    BtTriangulationVertex *vertex = bt_triangulation_vertex(triangulation, v), before = *vertex;
    bt_copy(point, vertex->point);
    if (!gather(triangulation, v, v, &fan) ||
        !bt_domain_project(triangulation->domain, vertex->mask, vertex->point) ||
        worst_of(triangulation, &fan) <= 0)
        *vertex = before;
}
