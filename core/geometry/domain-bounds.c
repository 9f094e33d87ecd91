#include "core/geometry/domain-bounds.h"

#include "core/expr/profiles.h"

/* A range is bounded over 2^this parts of the box. Next to a pole it is cut off at so many times
 * that of the samples. */
#define RANGE_BISECTIONS 6
#define SURE_WIDTHS 1e6

/* The search for an extreme value follows this many parts, through this many halvings. */
#define BEAM_WIDTH 6
#define BEAM_HALVINGS 20

/* A profile is narrow if a piece is this many times shorter than its argument's range. */
#define NARROW_PIECE 24

/* The search for a point of a surface looks at this many parts. */
#define MOST_SURFACE_PARTS 200

BtParallelepiped bt_box_region(const BtBox *box) {
    BtParallelepiped region = {0};
    bt_copy(box->center, region.center);
    for (int d = 0; d < 3; d++)
        bt_add_scaled(region.edges[d], box->half[d], box->axes[d]);
    return region;
}

BtBound bt_domain_bound(const BtDomain *domain, int k, const BtParallelepiped *region) {
    if (domain->functions[k])
        return bt_expr_bound(domain->functions[k], region);
    BtBound phi = bt_expr_bound(domain->phi, region);
    double level = k == BT_BOUNDARY_MIN ? domain->levels.min : domain->levels.max;
    double sign = k == BT_BOUNDARY_MIN ? -1 : 1;
    bool has_kink = false;
    if (k >= BT_BOUNDARY_FIRST_WALL) {
        const BtFibreLevels *fibres = &domain->fibres;
        int nearest = bt_fibre_nearest(fibres, phi.middle);
        level = fibres->first + nearest * fibres->spacing;
        sign = nearest % 2 ? -1 : 1;
        has_kink = bt_fibre_nearest(fibres, phi.low) != bt_fibre_nearest(fibres, phi.high);
    }
    double from = sign * (phi.low - level), to = sign * (phi.high - level);
    if (has_kink) { /* the wave is nowhere further from 0 than phi is from this fibre */
        to = fmax(fabs(from), fabs(to));
        from = -to;
        phi.bend += 2 * to;
    }
    phi.low = fmin(from, to);
    phi.high = fmax(from, to);
    phi.middle = sign * (phi.middle - level);
    bt_scale(phi.slopes, sign);
    return phi;
}

bool bt_domain_may_touch(const BtDomain *domain, const BtParallelepiped *region) {
    BtMask inside = 0;
    for (BtMask rest = domain->active & ~domain->interior; rest; rest &= rest - 1)
        if (bt_domain_bound(domain, bt_mask_first(rest), region).low <= 0)
            inside |= BT_BIT(bt_mask_first(rest));
    return bt_domain_holds(domain, inside);
}

static void widen_ranges(const BtDomain *domain, const BtExpr *function, BtParallelepiped part,
                         int depth, BtRangeBounds *ranges) {
    if (!bt_domain_may_touch(domain, &part))
        return;
    if (depth < RANGE_BISECTIONS) {
        for (int half = 0; half < 2; half++)
            widen_ranges(domain, function,
                         bt_parallelepiped_half(part, depth % domain->dimension, half), depth + 1,
                         ranges);
        return;
    }
    BtBound bound = bt_expr_bound(function, &part);
    double value = bt_expr_value(function, part.center);
    ranges->sure =
        (BtInterval){fmin(ranges->sure.min, bound.low), fmax(ranges->sure.max, bound.high)};
    if (isfinite(value))
        ranges->likely =
            (BtInterval){fmin(ranges->likely.min, value), fmax(ranges->likely.max, value)};
}

static BtInterval within(BtInterval range, BtInterval seen, double widths) {
    double reach = widths * (seen.max - seen.min) + 1e-300;
    return (BtInterval){fmax(range.min, seen.min - reach), fmin(range.max, seen.max + reach)};
}

BtRangeBounds bt_domain_bound_range(const BtDomain *domain, const BtExpr *function) {
    BtRangeBounds ranges = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    widen_ranges(domain, function, bt_box_region(&domain->box), 0, &ranges);
    BtInterval seen = ranges.likely;
    if (!(seen.min < seen.max)) /* a peak alone, which the samples missed */
        seen = (BtInterval){seen.min - 1, seen.max + 1};
    return (BtRangeBounds){within(ranges.sure, seen, SURE_WIDTHS), within(ranges.sure, seen, 1)};
}

typedef struct {
    BtParallelepiped region;
    double high; /* of sign * function */
} RatedPart;

static int compare_parts(const void *a, const void *b) {
    double first = ((const RatedPart *)a)->high, second = ((const RatedPart *)b)->high;
    return (first < second) - (first > second);
}

/* The greatest value of sign * function, by a beam search. Infinite if the beam is lost. */
static double search_extreme(const BtDomain *domain, const BtExpr *function, double sign) {
    RatedPart parts[3 * BEAM_WIDTH] = {{bt_box_region(&domain->box), INFINITY}};
    int count = 1;
    for (int depth = 0; depth < BEAM_HALVINGS * domain->dimension && count > 0; depth++) {
        RatedPart *halves = parts + count;
        for (int h = 0; h < 2 * count; h++) {
            halves[h].region =
                bt_parallelepiped_half(parts[h / 2].region, depth % domain->dimension, h % 2);
            BtBound bound = bt_expr_bound(function, &halves[h].region);
            halves[h].high = sign > 0 ? bound.high : -bound.low;
        }
        qsort(halves, 2 * (size_t)count, sizeof *halves, compare_parts);
        int n_kept = 0;
        for (int h = 0; h < 2 * count && n_kept < BEAM_WIDTH; h++)
            if (bt_domain_may_touch(domain, &halves[h].region))
                parts[n_kept++] = halves[h];
        count = n_kept;
    }
    return count > 0 ? parts[0].high : INFINITY;
}

BtInterval bt_domain_search_range(const BtDomain *domain, const BtExpr *function) {
    return (BtInterval){-search_extreme(domain, function, -1), search_extreme(domain, function, 1)};
}

static bool is_narrow(const BtDomain *domain, const BtExprProfile *profile) {
    BtDomain box = *domain;
    box.active = 0;
    BtInterval range = bt_domain_bound_range(&box, profile->argument).likely;
    if (!(range.min < range.max && isfinite(range.max - range.min)))
        return false;
    g_autoptr(GArray) knots = bt_shape_knots(profile->shape, range.min, range.max);
    for (guint k = 1; knots && k < knots->len; k++) {
        const BtKnot *knot = &g_array_index(knots, BtKnot, k);
        if (knot->is_smooth && fmin(knot->at - knot[-1].at, knot[1].at - knot->at) <
                                   (range.max - range.min) / NARROW_PIECE)
            return true;
    }
    return !knots;
}

static bool is_peaked(const BtDomain *domain, const BtExpr *function) {
    g_autoptr(GArray) profiles = bt_expr_profiles(function);
    for (guint p = 0; p < profiles->len; p++)
        if (is_narrow(domain, &g_array_index(profiles, BtExprProfile, p)))
            return true;
    return false;
}

BtMask bt_domain_peaked_surfaces(const BtDomain *domain) {
    BtMask peaked = is_peaked(domain, domain->phi) ? BT_CAPS : 0;
    for (BtMask rest = domain->active & ~BT_CAPS & ~domain->fibres.surface; rest; rest &= rest - 1)
        if (is_peaked(domain, domain->functions[bt_mask_first(rest)]))
            peaked |= BT_BIT(bt_mask_first(rest));
    return peaked;
}

/* Depth first, down to a part in which the function is about linear. */
static bool find_surface(const BtDomain *domain, int k, BtParallelepiped part, int depth,
                         int *budget, double point[3]) {
    BtBound bound = bt_domain_bound(domain, k, &part);
    if (--*budget < 0 || !bt_bound_holds(&bound, 0))
        return false;
    bt_copy(part.center, point);
    if (bound.bend < bt_bound_tilt(&bound) / 4)
        return bt_domain_project(domain, BT_BIT(k), point);
    for (int half = 0; half < 2; half++)
        if (find_surface(domain, k, bt_parallelepiped_half(part, depth % domain->dimension, half),
                         depth + 1, budget, point))
            return true;
    return false;
}

bool bt_domain_find_surface(const BtDomain *domain, int k, const BtParallelepiped *region,
                            double point[3]) {
    int budget = MOST_SURFACE_PARTS;
    return find_surface(domain, k, *region, 0, &budget, point);
}
