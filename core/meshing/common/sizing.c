#include "core/meshing/common/sizing.h"

#include "core/geometry/interior.h"

/* The size grows by this much per distance from a spot, so that neighbours are alike. */
#define GRADATION 0.55

/* A spot must lower the size to this share. That keeps the list, which is searched in full,
 * short. */
#define LEAST_REDUCTION 0.85

/* Curved level sets divide the size by this at most: their curvature is unbounded at an
 * extremum. */
#define LEVEL_REFINEMENT_2D 4
#define LEVEL_REFINEMENT_3D 2

/* The list ends here, so that a kink, which asks for spots all along it, takes bounded time. */
#define MAX_SPOTS 2000

/* Along a gap between interior surfaces, or one and a wall, edges may be this many times as long as
 * it is wide. Surfaces make a gap above this cosine of their normals. */
#define GAP_ASPECT 3
#define GAP_COSINE 0.9

/* Next to a kink of phi, normals are taken this share of an edge away from its ends. */
#define KINK_INSET 0.1

typedef struct {
    BtVector point;
    double size;
} Spot;

GArray *bt_spots_new(void) {
    return g_array_new(FALSE, FALSE, sizeof(Spot));
}

double bt_sizing_at(const BtSizing *sizing, const double point[3]) {
    double size = sizing->largest;
    for (guint s = 0; s < sizing->spots->len; s++) {
        const Spot *spot = &g_array_index(sizing->spots, Spot, s);
        BtVector offset;
        bt_subtract(point, spot->point, offset);
        double room = (size - spot->size) * (1 / GRADATION);
        if (bt_dot(offset, offset) < room * fabs(room))
            size = spot->size + GRADATION * bt_norm(offset);
    }
    return size;
}

bool bt_sizing_is_full(const BtSizing *sizing) {
    return sizing->spots->len >= MAX_SPOTS;
}

bool bt_sizing_limit(BtSizing *sizing, const double point[3], double size) {
    Spot spot = {{point[0], point[1], point[2]}, fmax(size, sizing->smallest)};
    if (bt_sizing_is_full(sizing) || !(spot.size < LEAST_REDUCTION * sizing->largest) ||
        bt_sizing_at(sizing, point) <= spot.size / LEAST_REDUCTION)
        return false;
    g_array_append_val(sizing->spots, spot);
    return true;
}

/* The normal of a surface, or the tangent of a curve in space. */
static void direction_at(const BtDomain *domain, BtMask surfaces, const double point[3],
                         double direction[3]) {
    BtNormalSpace space = bt_domain_normal_space(domain, surfaces, point);
    if (space.rank == 2)
        bt_cross(space.normals[0], space.normals[1], direction);
    else
        bt_copy(space.normals[0], direction);
}

static bool are_on_one_branch(const BtDomain *domain, BtMask kinks, const double a[3],
                              const double b[3]) {
    for (; kinks; kinks &= kinks - 1) {
        double from = bt_domain_distance(domain, bt_mask_first(kinks), a);
        double to = bt_domain_distance(domain, bt_mask_first(kinks), b);
        if (from * to < 0 || fmin(fabs(from), fabs(to)) < bt_domain_margin(domain))
            return false;
    }
    return true;
}

double bt_turn_between(const BtDomain *domain, BtMask surfaces, const double a[3],
                       const double b[3]) {
    if (!surfaces || bt_mask_count(surfaces) >= domain->dimension)
        return 0;
    BtMask kinks = surfaces & BT_CAPS ? domain->kinks & domain->active & ~surfaces : 0;
    double inset = kinks ? KINK_INSET : 0;
    BtVector ends[2], from, to;
    for (int d = 0; d < 3; d++) {
        ends[0][d] = a[d] + inset * (b[d] - a[d]);
        ends[1][d] = b[d] - inset * (b[d] - a[d]);
    }
    if (!are_on_one_branch(domain, kinks, ends[0], ends[1]))
        return 0;
    direction_at(domain, surfaces, ends[0], from);
    direction_at(domain, surfaces, ends[1], to);
    return 2 * asin(fmin(1, bt_distance(from, to) / 2)) / (1 - 2 * inset);
}

static int compare_spots(const void *a, const void *b) {
    double first = ((const Spot *)a)->size, second = ((const Spot *)b)->size;
    return (first > second) - (first < second);
}

/* The size that each edge asks for: by the level sets, or by its own surfaces. */
static GArray *curvature_sizes(const BtSizing *sizing, const BtDomain *domain,
                               const BtComplex *trace, bool of_levels) {
    GArray *spots = bt_spots_new();
    for (int c = 0; c < bt_complex_n_cells(trace); c++) {
        const BtSimplex *cell = bt_complex_cell(trace, c);
        for (int i = 0; i < (cell->n == 2 ? 1 : cell->n); i++) {
            BtSimplex edge = {.n = 2, .v = {cell->v[i], cell->v[(i + 1) % cell->n]}};
            const BtVertex *a = bt_complex_vertex(trace, edge.v[0]);
            const BtVertex *b = bt_complex_vertex(trace, edge.v[1]);
            BtMask surfaces = of_levels ? BT_LEVEL : a->mask & b->mask;
            double length = bt_distance(a->point, b->point);
            bool has_twin = cell->n > 2 && (of_levels || surfaces == cell->mask);
            if ((has_twin && edge.v[0] > edge.v[1]) || length < bt_domain_margin(domain))
                continue;
            double turn = bt_turn_between(domain, surfaces, a->point, b->point);
            Spot spot = {.size = fmin(sizing->largest, length * sizing->angle / turn)};
            bt_simplex_center(trace, &edge, spot.point);
            g_array_append_val(spots, spot);
        }
    }
    return spots;
}

/* Takes the spots over. The smallest go first, and none asks for less than `least`. */
static void limit_at_all(BtSizing *sizing, GArray *spots, double least) {
    g_array_sort(spots, compare_spots);
    for (guint s = 0; s < spots->len; s++) {
        const Spot *spot = &g_array_index(spots, Spot, s);
        bt_sizing_limit(sizing, spot->point, fmax(least, spot->size));
    }
    g_array_unref(spots);
}

/* The distance, within the surfaces `common`, from a point of surface k to surface j; infinite
 * unless the two run side by side. */
static double gap_to(const BtDomain *domain, BtMask common, int k, int j, const double point[3]) {
    BtNormalSpace space = bt_domain_normal_space(domain, common, point);
    BtVector own, other;
    bt_domain_evaluate(domain, k, point, own);
    double value = bt_domain_evaluate(domain, j, point, other);
    bt_normal_space_flatten(&space, own);
    bt_normal_space_flatten(&space, other);
    double slope = bt_norm(other);
    return fabs(bt_dot(own, other)) > GAP_COSINE * bt_norm(own) * slope ? fabs(value) / slope
                                                                        : INFINITY;
}

double bt_gap_beside(const BtDomain *domain, BtMask common, int k, BtMask others,
                     const double point[3], int *nearest) {
    double least = INFINITY;
    for (others &= ~common & ~BT_BIT(k); others; others &= others - 1) {
        double gap = gap_to(domain, common, k, bt_mask_first(others), point);
        if (gap < least && gap > bt_domain_margin(domain)) {
            least = gap;
            *nearest = bt_mask_first(others);
        }
    }
    return least;
}

static GArray *gap_sizes(const BtDomain *domain, const BtComplex *trace) {
    GArray *spots = bt_spots_new();
    BtMask common = ~(BtMask)0, traced = 0;
    for (int v = 0; v < bt_complex_n_vertices(trace); v++) {
        common &= bt_complex_vertex(trace, v)->mask;
        traced |= bt_complex_vertex(trace, v)->mask;
    }
    for (int v = 0; v < bt_complex_n_vertices(trace); v++) {
        BtVertex vertex = *bt_complex_vertex(trace, v);
        BtMask own = vertex.mask & domain->interior;
        if (!own || !bt_domain_project(domain, vertex.mask, vertex.point))
            continue;
        Spot spot = {{vertex.point[0], vertex.point[1], vertex.point[2]}, INFINITY};
        for (int nearest; own; own &= own - 1)
            spot.size =
                fmin(spot.size,
                     GAP_ASPECT * bt_gap_beside(domain, common, bt_mask_first(own),
                                                traced & ~vertex.mask, vertex.point, &nearest));
        g_array_append_val(spots, spot);
    }
    return spots;
}

void bt_sizing_follow_surfaces(BtSizing *sizing, const BtDomain *domain, const BtComplex *trace) {
    limit_at_all(sizing, curvature_sizes(sizing, domain, trace, false), 0);
    const GArray *peaks = domain->origins->features->peaks;
    for (guint p = 0; p < peaks->len; p++)
        bt_sizing_limit(sizing, g_array_index(peaks, BtPeak, p).place,
                        g_array_index(peaks, BtPeak, p).size);
    if (bt_domain_followed(domain) && bt_complex_cell(trace, 0)->n >= 3)
        limit_at_all(sizing, gap_sizes(domain, trace), 0);
}

void bt_sizing_follow_levels(BtSizing *sizing, const BtDomain *domain, const BtComplex *trace) {
    double least =
        sizing->largest / (domain->dimension == 2 ? LEVEL_REFINEMENT_2D : LEVEL_REFINEMENT_3D);
    limit_at_all(sizing, curvature_sizes(sizing, domain, trace, true), least);
}
