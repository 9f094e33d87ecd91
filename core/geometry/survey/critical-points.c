#include "core/geometry/survey/critical-points.h"

#include "core/geometry/survey/stationary.h"

/* Where more walls than this meet, trying all 2^n choices of their sides would take too long. */
#define MAX_MEETING_WALLS 10

/* A cosine below this counts as a right angle. */
#define ZERO_COSINE 1e-7

/* Relative to the diameter of the domain: a point nearer than this to a wall is not inside. */
#define INTERIOR_MARGIN 1e-6

/* Relative to a cell: no search starts this near to a known point, and a result that near to one
 * is the same point. */
#define KNOWN_START 0.5
#define KNOWN_RESULT 1e-3

typedef struct {
    const BtGrid *grid;
    BtDomain walls; /* the domain without its caps */
    GArray *candidates;
} Finder;

/* A cell of the grid, as a place to start from. */
typedef struct {
    const BtGridCell *cell;
    BtVector center;
    double diameter, slope;
    double convexity; /* positive if the gradient of phi spreads out, negative if it converges */
} Seed;

static const BtGridSample *phi_at(const BtGrid *grid, int node) {
    return bt_grid_sample(grid, node, grid->domain->n_surfaces);
}

static Seed seed_of(const BtGrid *grid, const BtGridCell *cell) {
    Seed seed = {.cell = cell};
    int n = grid->domain->dimension + 1;
    for (int i = 0; i < n; i++) {
        const double *point = bt_grid_node(grid, cell->v[i])->point;
        bt_add_scaled(seed.center, 1.0 / n, point);
        seed.slope = fmax(seed.slope, phi_at(grid, cell->v[i])->slope);
        for (int j = 0; j < i; j++) {
            BtVector edge;
            bt_subtract(point, bt_grid_node(grid, cell->v[j])->point, edge);
            seed.diameter = fmax(seed.diameter, bt_norm(edge));
            seed.convexity += bt_dot(edge, phi_at(grid, cell->v[i])->gradient) -
                              bt_dot(edge, phi_at(grid, cell->v[j])->gradient);
        }
    }
    return seed;
}

/* Whether the domain has an edge or face there along all the walls: each decides, for some choice
 * of sides of the others, whether a point is in the domain. */
static bool lies_on_boundary(const BtDomain *domain, BtMask walls, const double point[3]) {
    BtMask inside = bt_domain_inside(domain, point, -bt_domain_margin(domain)) & ~walls;
    BtMask unsure = (bt_domain_inside(domain, point, bt_domain_margin(domain)) & ~inside) | walls;
    if (!walls || bt_mask_count(unsure) > MAX_MEETING_WALLS)
        return bt_domain_holds(domain, inside | unsure);
    BtMask deciding = 0;
    for (BtMask sides = unsure; sides; sides = (sides - 1) & unsure)
        for (BtMask rest = sides & walls; rest; rest &= rest - 1) {
            BtMask wall = BT_BIT(bt_mask_first(rest));
            if (bt_domain_holds(domain, inside | sides) &&
                !bt_domain_holds(domain, (inside | sides) & ~wall))
                deciding |= wall;
        }
    return deciding == walls;
}

/* The signs of the Lagrange multipliers in grad phi = sum of lambda_k grad g_k: 1 if all are
 * negative, -1 if all are positive. Otherwise 0, and the level set crosses the boundary there as it
 * does nearby. */
static int rise_inward(const BtDomain *domain, BtMask walls, const double point[3]) {
    BtVector direction;
    bt_expr_gradient(domain->phi, point, direction);
    bt_normalize(direction);
    int sum = 0;
    for (BtMask rest = walls; rest; rest &= rest - 1) {
        int k = bt_mask_first(rest);
        BtNormalSpace others = bt_domain_normal_space(domain, walls & ~BT_BIT(k), point);
        BtVector outward;
        bt_domain_evaluate(domain, k, point, outward);
        bt_normal_space_flatten(&others, outward);
        bt_normalize(outward);
        sum += (bt_dot(direction, outward) < -ZERO_COSINE) -
               (bt_dot(direction, outward) > ZERO_COSINE);
    }
    return sum / bt_mask_count(walls);
}

static void classify_inside(const BtStratum *stratum, BtCriticalCandidate *candidate) {
    const BtDomain *domain = stratum->domain;
    BtStationaryKind shape = bt_stationary_classify(stratum, candidate->point.place);
    candidate->point.kind = shape == BT_STATIONARY_SADDLE    ? BT_CRITICAL_SADDLE
                            : shape == BT_STATIONARY_MAXIMUM ? BT_CRITICAL_MAXIMUM
                                                             : BT_CRITICAL_MINIMUM;
    candidate->is_topological = shape != BT_STATIONARY_SLOPE;
    candidate->is_flat = stratum->slope == 0;
    candidate->rise = (shape == BT_STATIONARY_MINIMUM) - (shape == BT_STATIONARY_MAXIMUM);
    if (!bt_domain_holds(domain, bt_domain_inside(domain, candidate->point.place,
                                                  -INTERIOR_MARGIN * domain->diameter)))
        candidate->point.kind = BT_CRITICAL_BOUNDARY;
}

static void classify_on_walls(const BtStratum *stratum, BtCriticalCandidate *candidate) {
    candidate->point.kind = BT_CRITICAL_BOUNDARY;
    candidate->rise = rise_inward(stratum->domain, stratum->walls, candidate->point.place);
    bool is_corner = bt_mask_count(stratum->walls) == stratum->domain->dimension;
    candidate->is_topological =
        candidate->rise != 0 &&
        (is_corner ||
         bt_stationary_classify(stratum, candidate->point.place) != BT_STATIONARY_SLOPE);
}

/* Whether a candidate on these walls is known within `radius` of the point, or else of its value.
 */
static bool is_known(const Finder *finder, const BtStratum *stratum, const double point[3],
                     double radius) {
    double value = radius > 0 ? 0 : bt_expr_value(finder->walls.phi, point);
    for (guint e = finder->candidates->len; e-- > 0;) {
        const BtCriticalCandidate *candidate =
            &g_array_index(finder->candidates, BtCriticalCandidate, e);
        if (candidate->walls == stratum->walls &&
            (radius > 0 ? bt_distance(candidate->point.place, point) < radius
                        : fabs(candidate->point.value - value) <=
                              finder->walls.resolution * stratum->slope))
            return true;
    }
    return false;
}

static bool locate(const Finder *finder, const Seed *seed, const BtStratum *stratum, BtTilt tilt,
                   BtCriticalCandidate *candidate) {
    double *place = candidate->point.place;
    bt_copy(seed->center, place);
    if (tilt == BT_TILT_VANISHES_EVERYWHERE) {
        bool is_corner = bt_mask_count(stratum->walls) == finder->walls.dimension;
        return bt_domain_project(&finder->walls, stratum->walls, place) &&
               bt_distance(place, seed->center) < 3 * seed->diameter &&
               bt_domain_normal_space(&finder->walls, stratum->walls, place).rank ==
                   bt_mask_count(stratum->walls) &&
               (is_corner || !is_known(finder, stratum, place, 0));
    }
    if (bt_stationary_find(stratum, place))
        return true;
    bt_copy(seed->center, place);
    if (bt_grid_tilt(finder->grid, seed->cell, 0) != BT_TILT_MAY_VANISH ||
        !bt_stationary_descend(stratum, copysign(1, seed->convexity), place))
        return false;
    candidate->is_pole = bt_stationary_is_pole(stratum, place);
    return true;
}

static void search(Finder *finder, const BtGridCell *cell, BtMask walls) {
    BtTilt tilt = bt_grid_tilt(finder->grid, cell, walls);
    if (tilt == BT_TILT_CANNOT_VANISH)
        return;
    Seed seed = seed_of(finder->grid, cell);
    BtStratum stratum = {&finder->walls, walls, seed.diameter, seed.slope};
    BtCriticalCandidate candidate = {.walls = walls};
    const double *place = candidate.point.place;
    if (is_known(finder, &stratum, seed.center, KNOWN_START * seed.diameter) ||
        !locate(finder, &seed, &stratum, tilt, &candidate) ||
        is_known(finder, &stratum, place, KNOWN_RESULT * seed.diameter) ||
        !lies_on_boundary(&finder->walls, walls & ~finder->walls.interior, place))
        return;
    candidate.point.value = bt_expr_value(finder->walls.phi, place);
    if (walls & finder->walls.interior)
        candidate.point.kind = BT_CRITICAL_BOUNDARY;
    else if (walls)
        classify_on_walls(&stratum, &candidate);
    else
        classify_inside(&stratum, &candidate);
    if (!isnan(candidate.point.value))
        g_array_append_val(finder->candidates, candidate);
}

/* Searches on `walls`, and on their meetings with any of `more`. */
static void search_strata(Finder *finder, const BtGridCell *cell, BtMask walls, BtMask more) {
    if (walls & finder->walls.interior || !bt_domain_followed(&finder->walls))
        search(finder, cell, walls);
    for (; more && bt_mask_count(walls) < finder->walls.dimension; more &= more - 1)
        search_strata(finder, cell, walls | BT_BIT(bt_mask_first(more)), more & (more - 1));
}

int bt_candidate_compare(const void *a, const void *b) {
    double first = ((const BtCriticalCandidate *)a)->point.value,
           second = ((const BtCriticalCandidate *)b)->point.value;
    return (first > second) - (first < second);
}

GArray *bt_candidates_find(const BtGrid *grid, GCancellable *cancellable) {
    Finder finder = {grid, *grid->domain, g_array_new(FALSE, FALSE, sizeof(BtCriticalCandidate))};
    bt_domain_set_levels(&finder.walls, (BtInterval){-INFINITY, INFINITY});
    for (guint c = 0; c < grid->cells->len && !g_cancellable_is_cancelled(cancellable); c++) {
        const BtGridCell *cell = bt_grid_cell(grid, c);
        if (bt_grid_touches_domain(grid, cell))
            search_strata(&finder, cell, 0, cell->near & grid->domain->active & ~BT_CAPS);
    }
    g_array_sort(finder.candidates, bt_candidate_compare);
    return finder.candidates;
}
