#include "core/meshing/common/strips.h"

/* A gap is narrow below this share of the size there. A surface is cut in if it has one along most
 * of its length, and that length is more than so many widths. */
#define NARROW 0.12
#define NARROW_SHARE 0.5
#define LEAST_WIDTHS 24

/* A cut within this share of an edge from its end belongs to that end. */
#define NEAR_END 0.35

typedef struct {
    double length, narrow_length, widths;
    BtMask carriers;
} Course;

static void add_edge(Course *course, const BtDomain *domain, const BtComplex *trace,
                     const BtSimplex *edge, int k, BtMask kept, const BtSizing *sizing) {
    BtMask common = bt_complex_cell(trace, 0)->mask;
    BtVector point;
    bt_simplex_center(trace, edge, point);
    if (!bt_domain_project(domain, common | BT_BIT(k), point))
        return;
    int carrier;
    double gap = bt_gap_beside(domain, common, k, kept, point, &carrier);
    double length = bt_simplex_measure(trace, edge);
    course->length += length;
    double turn = bt_turn_between(domain, common | BT_BIT(k), bt_complex_point(trace, edge->v[0]),
                                  bt_complex_point(trace, edge->v[1]));
    if (gap > NARROW * fmin(sizing->largest, length * sizing->angle / turn))
        return;
    course->narrow_length += length;
    course->widths += length / gap;
    course->carriers |= BT_BIT(carrier);
}

static Course course_of(const BtDomain *domain, const BtComplex *trace, int k, BtMask kept,
                        const BtSizing *sizing) {
    Course course = {0};
    for (guint b = 0; b < trace->borders->len; b++) {
        const BtSimplex *edge = &g_array_index(trace->borders, BtSimplex, b);
        if (edge->mask & BT_BIT(k))
            add_edge(&course, domain, trace, edge, k, kept, sizing);
    }
    return course;
}

bool bt_strips_choose(BtDomain *domain, const BtComplex *trace, const BtSizing *sizing) {
    BtMask traced = 0;
    for (guint b = 0; b < trace->borders->len; b++)
        traced |= g_array_index(trace->borders, BtSimplex, b).mask;
    BtMask kept = traced & ~domain->interior;
    BtStrips strips = {0};
    double gaps[BT_MAX_SURFACES];
    for (BtMask rest = traced & domain->interior; rest; rest &= rest - 1) {
        int k = bt_mask_first(rest), at = bt_mask_count(strips.surfaces);
        Course course = course_of(domain, trace, k, kept, sizing);
        if (course.narrow_length < NARROW_SHARE * course.length || course.widths < LEAST_WIDTHS) {
            kept |= BT_BIT(k);
            continue;
        }
        gaps[k] = course.narrow_length / course.widths;
        for (; at > 0 && gaps[strips.order[at - 1]] > gaps[k]; at--)
            strips.order[at] = strips.order[at - 1];
        strips.order[at] = k;
        strips.surfaces |= BT_BIT(k);
        strips.carriers |= course.carriers;
    }
    domain->strips = strips;
    if (strips.surfaces)
        domain->active &= traced | ~domain->interior;
    return strips.surfaces;
}

typedef struct {
    BtTriangulation *triangulation;
    int k, first;     /* the surface, and the first vertex that is made on it */
    GArray *partners; /* of those vertices: the near end of the edge that was cut, or -1 */
} Incision;

static int partner_of(const Incision *cut, int v) {
    int made = v - cut->first;
    return made >= 0 ? g_array_index(cut->partners, int, made) : -1;
}

/* A vertex that happens to be on the surface joins it. */
static double distance_of(const Incision *cut, int v) {
    BtTriangulationVertex *vertex = bt_triangulation_vertex(cut->triangulation, v);
    double distance = bt_domain_distance(cut->triangulation->domain, cut->k, vertex->point);
    if (fabs(distance) < bt_domain_margin(cut->triangulation->domain))
        vertex->mask |= BT_BIT(cut->k);
    return vertex->mask & BT_BIT(cut->k) ? 0 : distance;
}

/* Returns false if that fails. A split puts new triangles at the end, and shortens this one. */
static bool cut_triangle(Incision *cut, int t) {
    for (int i = 0; i < 3; i++) {
        const BtTriangle *triangle = bt_triangulation_triangle(cut->triangulation, t);
        int a = triangle->v[i], b = triangle->v[(i + 1) % 3];
        double from = distance_of(cut, a), to = distance_of(cut, b), share = from / (from - to);
        if (!(from * to < 0))
            continue;
        if (!bt_triangulation_split(cut->triangulation, a, b, share, BT_BIT(cut->k)))
            return false;
        int partner = share < NEAR_END ? a : share > 1 - NEAR_END ? b : -1;
        g_array_append_val(cut->partners, partner);
    }
    return true;
}

static void mark_edges(const Incision *cut) {
    for (int corner = 0; corner < 3 * (int)cut->triangulation->triangles->len; corner++) {
        BtTriangle *triangle = bt_triangulation_triangle(cut->triangulation, corner / 3);
        if (triangle->v[0] >= 0)
            triangle->edges[corner % 3] |=
                bt_triangulation_vertex(cut->triangulation, triangle->v[(corner + 1) % 3])->mask &
                bt_triangulation_vertex(cut->triangulation, triangle->v[(corner + 2) % 3])->mask &
                BT_BIT(cut->k);
    }
}

/* The edges around a vertex are all cut next to it, and one of those cuts is enough. Returns how
 * many went. */
static int merge_cuts(const Incision *cut) {
    int count = 0;
    for (int corner = 0; corner < 3 * (int)cut->triangulation->triangles->len; corner++) {
        BtTriangle triangle = *bt_triangulation_triangle(cut->triangulation, corner / 3);
        int a = triangle.v[corner % 3], b = triangle.v[(corner + 1) % 3];
        if (triangle.v[0] >= 0 && partner_of(cut, a) >= 0 &&
            partner_of(cut, a) == partner_of(cut, b))
            count += bt_triangulation_collapse(cut->triangulation, a, b, true);
    }
    return count;
}

static bool cut_in(BtTriangulation *triangulation, int k) {
    g_autoptr(GArray) partners = g_array_new(FALSE, FALSE, sizeof(int));
    Incision cut = {triangulation, k, (int)triangulation->vertices->len, partners};
    for (int t = 0; t < (int)triangulation->triangles->len; t++)
        if (bt_triangulation_triangle(triangulation, t)->v[0] >= 0 && !cut_triangle(&cut, t))
            return false;
    mark_edges(&cut);
    while (merge_cuts(&cut) > 0)
        continue;
    for (int v = cut.first; v < (int)triangulation->vertices->len; v++)
        if (partner_of(&cut, v) >= 0)
            bt_triangulation_move(
                triangulation, v,
                bt_triangulation_vertex(triangulation, partner_of(&cut, v))->point);
    return true;
}

bool bt_strips_cut_in(BtTriangulation *triangulation) {
    const BtStrips *strips = &triangulation->domain->strips;
    for (int s = 0; s < bt_mask_count(strips->surfaces); s++)
        if (!cut_in(triangulation, strips->order[s]))
            return false;
    return true;
}

int *bt_strips_find_partners(const BtComplex *complex, const BtDomain *domain) {
    int n_vertices = bt_complex_n_vertices(complex), *partners = g_new(int, n_vertices);
    g_autofree double *nearest = g_new(double, n_vertices);
    g_autofree double *longest = g_new0(double, n_vertices);
    for (int v = 0; v < n_vertices; v++) {
        partners[v] = -1;
        nearest[v] = INFINITY;
    }
    for (int c = 0; domain->strips.surfaces && c < 9 * bt_complex_n_cells(complex); c++) {
        int v = bt_complex_cell(complex, c / 9)->v[c % 3];
        int other = bt_complex_cell(complex, c / 9)->v[c / 3 % 3];
        double length = bt_distance(bt_complex_point(complex, v), bt_complex_point(complex, other));
        BtMask gained =
            bt_complex_vertex(complex, v)->mask & ~bt_complex_vertex(complex, other)->mask;
        longest[v] = fmax(longest[v], length);
        if (other < v && gained & domain->strips.surfaces && length < nearest[v]) {
            nearest[v] = length;
            partners[v] = other;
        }
    }
    for (int v = 0; v < n_vertices; v++)
        partners[v] = nearest[v] < NEAR_END * longest[v] ? partners[v] : -1;
    return partners;
}
