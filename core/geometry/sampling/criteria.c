/* Which surfaces pass through a cell of the sampling grid, and whether it resolves them. */
#include "core/geometry/sampling/builder.h"

#include "core/geometry/domain-bounds.h"
#include "core/geometry/interior.h"

/* A surface may pass through a cell without a change of sign if it is within this many cells,
 * and its values are within this many interpolation errors of 0. */
#define NEAR_CELLS 1.5
#define NEAR_ERRORS 4

/* The samples may have missed a peak if the bound on a function's bend is this many times their
 * interpolation error. For a smooth function it is up to about ten times. */
#define HIDDEN_ERRORS 20

/* A bump on a surface is worth finding from this share of a cell's size on. */
#define LEAST_BUMP 1e-4

/* Two surfaces run side by side above this cosine of their normals. Their interpolation errors
 * may then take up this share of the gap, so that the interpolants do not cross. */
#define PARALLEL_COSINE 0.8
#define GAP_SHARE 0.25

/* The square of a tangential part of the unit gradient that is only rounding. */
#define ZERO_TILT_SQUARED 1e-20

/* About the largest error of interpolating a function linearly in the cell. */
static double interpolation_error(const BtGridBuilder *builder, const BtGridCell *cell,
                                  int function) {
    const BtGrid *grid = builder->grid;
    double largest = 0;
    for (int i = 1; i < builder->n_corners; i++)
        for (int j = 0; j < i; j++) {
            const BtGridSample *a = bt_grid_sample(grid, cell->v[i], function);
            const BtGridSample *b = bt_grid_sample(grid, cell->v[j], function);
            BtVector edge;
            bt_subtract(bt_grid_node(grid, cell->v[j])->point,
                        bt_grid_node(grid, cell->v[i])->point, edge);
            double from_a = fabs(b->value - a->value - bt_dot(a->gradient, edge));
            double from_b = fabs(b->value - a->value - bt_dot(b->gradient, edge));
            /* The bound is for square roots, whose slope near 0 says little about their values. */
            double error = MIN(from_a + from_b, 6 * MIN(from_a, from_b)) / 8;
            largest = MAX(error, largest);
        }
    return largest;
}

typedef struct {
    double low, high, clearance;
    int n_undefined;
} Range;

static Range range_in(const BtGridBuilder *builder, const BtGridCell *cell, int function) {
    Range range = {INFINITY, -INFINITY, INFINITY, 0};
    for (int i = 0; i < builder->n_corners; i++) {
        const BtGridSample *sample = bt_grid_sample(builder->grid, cell->v[i], function);
        range.n_undefined += !isfinite(sample->value);
        range.low = MIN(sample->value, range.low);
        range.high = MAX(sample->value, range.high);
        range.clearance = MIN(sample->clearance, range.clearance);
    }
    return range;
}

/* Where phi has a kink, the caps never become flat. The survey does not know yet where that is. */
static bool may_kink(const BtGridBuilder *builder, const BtGridCell *cell) {
    const BtDomain *domain = builder->grid->domain;
    return builder->purpose == BT_GRID_SURVEY ? builder->phi_has_branches
                                              : cell->near & domain->kinks;
}

/* A simplex lies in the parallelepiped of a path along its edges. */
BtParallelepiped bt_grid_region(const BtGrid *grid, const BtGridCell *cell) {
    BtParallelepiped region = {0};
    bt_copy(bt_grid_node(grid, cell->v[0])->point, region.center);
    for (int i = 1; i <= grid->domain->dimension; i++) {
        bt_subtract(bt_grid_node(grid, cell->v[i])->point,
                    bt_grid_node(grid, cell->v[i - 1])->point, region.edges[i - 1]);
        bt_scale(region.edges[i - 1], 0.5);
        bt_add_scaled(region.center, 1, region.edges[i - 1]);
    }
    return region;
}

/* Whether a function may do more in the cell than its samples show. */
static bool may_hide_peak(const BtBound *bound, double error) {
    return isfinite(bound->bend) &&
           bound->bend > HIDDEN_ERRORS * error + LEAST_BUMP * bt_bound_tilt(bound);
}

/* For a surface with peaks, only bounds can tell that it is not near. Returns whether it is. */
static bool classify_peaked(const BtGridBuilder *builder, const BtGridCell *cell, int k,
                            Range range, BtMask *bent) {
    BtParallelepiped region = bt_grid_region(builder->grid, cell);
    BtBound bound = bt_domain_bound(builder->grid->domain, k, &region);
    if (!bt_bound_holds(&bound, 0) || !isfinite(bound.bend))
        return false;
    double error = interpolation_error(builder, cell, k);
    if (may_hide_peak(&bound, error) || error > builder->flatness * (range.high - range.low))
        *bent |= BT_BIT(k);
    return true;
}

/* A function that is steep but bounded, as one of the angle is at its axis, seems near to its
 * surface in every cell there. Bounds tell that it is not. */
static bool is_surely_far(const BtGridBuilder *builder, const BtGridCell *cell, int k) {
    if (bt_grid_halvings(builder, cell) < 1)
        return false;
    BtParallelepiped region = bt_grid_region(builder->grid, cell);
    BtBound bound = bt_domain_bound(builder->grid->domain, k, &region);
    return !bt_bound_holds(&bound, 0);
}

/* Whether an earlier surface of the cell is the same as the interior surface k there. */
static bool repeats_another(const BtGridBuilder *builder, const BtGridCell *cell, int k) {
    const BtGrid *grid = builder->grid;
    const BtGridSample *own = bt_grid_sample(grid, cell->v[0], k);
    BtMask parallel = 0;
    for (BtMask rest = cell->near & (BT_BIT(k) - 1); rest; rest &= rest - 1) {
        const BtGridSample *other = bt_grid_sample(grid, cell->v[0], bt_mask_first(rest));
        if (fabs(bt_dot(own->gradient, other->gradient)) >
            PARALLEL_COSINE * own->slope * other->slope)
            parallel |= BT_BIT(bt_mask_first(rest));
    }
    for (int i = 0; parallel && i < builder->n_corners; i++) {
        BtVector point;
        bt_copy(bt_grid_node(grid, cell->v[i])->point, point);
        if (!bt_domain_project(grid->domain, BT_BIT(k), point) ||
            !bt_interior_repeats(grid->domain, k, parallel, point))
            return false;
    }
    return parallel;
}

/* One piece of an interior surface may lie on a wall or on another, as for sin(pi x) at x = 0.
 * Tracing both would leave slivers. */
static void leave_out_repeats(const BtGridBuilder *builder, BtGridCell *cell) {
    for (BtMask rest = cell->near & builder->grid->domain->interior; rest; rest &= rest - 1)
        if (repeats_another(builder, cell, bt_mask_first(rest)))
            cell->near &= ~BT_BIT(bt_mask_first(rest));
}

BtMask bt_grid_classify(const BtGridBuilder *builder, BtGridCell *cell) {
    BtMask bent = 0;
    double reach = NEAR_CELLS / (1 << bt_grid_halvings(builder, cell));
    cell->near = cell->inside = 0;
    for (BtMask rest = builder->grid->domain->active; rest; rest &= rest - 1) {
        int k = bt_mask_first(rest);
        Range range = range_in(builder, cell, k);
        if (range.n_undefined > 0) {
            cell->near |= range.n_undefined < builder->n_corners ? BT_BIT(k) : 0;
            bent |= BT_BIT(k);
            continue;
        }
        if (builder->peaked & BT_BIT(k) && classify_peaked(builder, cell, k, range, &bent)) {
            cell->near |= BT_BIT(k);
            continue;
        }
        double gap = MAX(range.low, -range.high);
        bool may_be_near = gap <= 0 || range.clearance < reach;
        double error = may_be_near ? interpolation_error(builder, cell, k) : 0;
        bool is_bent = error > builder->flatness * (range.high - range.low);
        if (may_be_near && gap <= NEAR_ERRORS * error + 1e-6 * (range.high - range.low) &&
            !(is_bent && gap > 0 && is_surely_far(builder, cell, k)))
            cell->near |= BT_BIT(k);
        else if (range.high < 0)
            cell->inside |= BT_BIT(k);
        bent |= is_bent ? BT_BIT(k) : 0;
    }
    if (builder->purpose != BT_GRID_EVENTS)
        leave_out_repeats(builder, cell);
    bool is_small = bt_grid_halvings(builder, cell) >= (builder->n_corners == 3 ? 4 : 1);
    BtMask rough = builder->rough | (may_kink(builder, cell) ? BT_CAPS : 0);
    return bent & cell->near & ~(is_small ? rough : 0);
}

/* The same for g_j / slope_j - g_k / slope_k. It is 0 if the two differ by a constant, as the sides
 * of a strip do: their interpolants then never cross, however narrow it is. */
static double error_of_difference(const BtGridBuilder *builder, const BtGridCell *cell, int j,
                                  double slope_j, int k, double slope_k) {
    const BtGrid *grid = builder->grid;
    BtVector gradients[4] = {{0}};
    double largest = 0;
    for (int i = 0; i < builder->n_corners; i++) {
        bt_add_scaled(gradients[i], 1 / slope_j, bt_grid_sample(grid, cell->v[i], j)->gradient);
        bt_add_scaled(gradients[i], -1 / slope_k, bt_grid_sample(grid, cell->v[i], k)->gradient);
        for (int other = 0; other < i; other++)
            largest = fmax(largest, bt_distance(gradients[i], gradients[other]) *
                                        bt_distance(bt_grid_node(grid, cell->v[i])->point,
                                                    bt_grid_node(grid, cell->v[other])->point));
    }
    return largest / 4;
}

/* Whether two surfaces run side by side, so close that their interpolants might cross. */
static bool is_narrow(const BtGridBuilder *builder, const BtGridCell *cell, int j, int k) {
    double gap = 0, slope_j = 0, slope_k = 0, sign = 1;
    for (int i = 0; i < builder->n_corners; i++) {
        const BtGridSample *a = bt_grid_sample(builder->grid, cell->v[i], j);
        const BtGridSample *b = bt_grid_sample(builder->grid, cell->v[i], k);
        double cosine = bt_dot(a->gradient, b->gradient) / (a->slope * b->slope);
        if (!(cosine < -PARALLEL_COSINE ||
              (cosine > PARALLEL_COSINE && builder->purpose != BT_GRID_SURVEY)))
            return false;
        gap = fmax(gap, fabs(a->value / a->slope - copysign(1, cosine) * b->value / b->slope));
        slope_j = a->slope;
        slope_k = b->slope;
        sign = copysign(1, cosine);
    }
    if (builder->grid->domain->interior & BT_BIT(k))
        return error_of_difference(builder, cell, j, slope_j, k, sign * slope_k) > GAP_SHARE * gap;
    return interpolation_error(builder, cell, j) / slope_j +
               interpolation_error(builder, cell, k) / slope_k >
           GAP_SHARE * gap;
}

static bool has_narrow_gap(const BtGridBuilder *builder, const BtGridCell *cell) {
    BtMask near = cell->near & ~builder->rough;
    for (BtMask walls = near & ~BT_CAPS; walls; walls &= walls - 1) {
        int k = bt_mask_first(walls);
        for (BtMask rest = near & (BT_BIT(k) - 1); rest; rest &= rest - 1)
            if (is_narrow(builder, cell, bt_mask_first(rest), k))
                return true;
    }
    return false;
}

/* A level set that passes close to an event must pass on the right side of it. */
static bool blurs_event(const BtGridBuilder *builder, const BtGridCell *cell) {
    const BtDomain *domain = builder->grid->domain;
    const BtGridSample *phi = bt_grid_sample(builder->grid, cell->v[0], BT_BOUNDARY_MIN);
    double error = interpolation_error(builder, cell, BT_BOUNDARY_MIN);
    for (BtMask rest = cell->near & ~BT_CAPS; rest; rest &= rest - 1) {
        int k = bt_mask_first(rest);
        error += interpolation_error(builder, cell, k) * phi->slope /
                 bt_grid_sample(builder->grid, cell->v[0], k)->slope;
    }
    BtParallelepiped region = bt_grid_region(builder->grid, cell);
    double reach = bt_norm(region.edges[0]) + bt_norm(region.edges[1]) + bt_norm(region.edges[2]);
    for (guint e = 0; e < domain->origins->events->len; e++) {
        const BtEvent *event = &g_array_index(domain->origins->events, BtEvent, e);
        if (event->surfaces & cell->near && !event->is_level &&
            bt_distance(event->place, region.center) < 2 * reach &&
            error > GAP_SHARE * fabs(event->value - domain->levels.min))
            return true;
    }
    return false;
}

BtTilt bt_grid_tilt(const BtGrid *grid, const BtGridCell *cell, BtMask walls) {
    BtVector tilts[4] = {{0}};
    double least = INFINITY, most = 0, change = 0;
    for (int i = 0; i <= grid->domain->dimension; i++) {
        BtNormalSpace space = {0};
        for (BtMask rest = walls; rest; rest &= rest - 1)
            bt_normal_space_add(&space,
                                bt_grid_sample(grid, cell->v[i], bt_mask_first(rest))->gradient, 0);
        const BtGridSample *phi = bt_grid_sample(grid, cell->v[i], grid->domain->n_surfaces);
        bt_add_scaled(tilts[i], phi->slope > 0 ? 1 / phi->slope : 0, phi->gradient);
        bt_normal_space_flatten(&space, tilts[i]);
        least = MIN(least, bt_dot(tilts[i], tilts[i]));
        most = MAX(most, bt_dot(tilts[i], tilts[i]));
        for (int j = 0; j < i; j++) {
            BtVector difference;
            bt_subtract(tilts[i], tilts[j], difference);
            change = MAX(change, bt_dot(difference, difference));
        }
    }
    return most < ZERO_TILT_SQUARED ? BT_TILT_VANISHES_EVERYWHERE
           : least <= change        ? BT_TILT_MAY_VANISH
                                    : BT_TILT_CANNOT_VANISH;
}

/* On `surfaces`, or on their meetings with any of `more`. */
static bool may_be_stationary(const BtGrid *grid, const BtGridCell *cell, BtMask surfaces,
                              BtMask more) {
    if (surfaces & grid->domain->interior &&
        bt_grid_tilt(grid, cell, surfaces) != BT_TILT_CANNOT_VANISH)
        return true;
    for (; more && bt_mask_count(surfaces) < grid->domain->dimension; more &= more - 1)
        if (may_be_stationary(grid, cell, surfaces | BT_BIT(bt_mask_first(more)),
                              more & (more - 1)))
            return true;
    return false;
}

/* The corners of a cell around a small closed surface may all have one tilt, since opposite normals
 * have the same tangents. */
static bool turns_around(const BtGrid *grid, const BtGridCell *cell, int k) {
    for (int i = 1; i <= grid->domain->dimension; i++)
        for (int j = 0; j < i; j++)
            if (bt_dot(bt_grid_sample(grid, cell->v[i], k)->gradient,
                       bt_grid_sample(grid, cell->v[j], k)->gradient) <= 0)
                return true;
    return false;
}

/* Whether the tilt may vanish on an interior surface, or where one meets other surfaces. */
static bool may_hold_event(const BtGrid *grid, const BtGridCell *cell) {
    for (BtMask rest = cell->near & grid->domain->interior; rest; rest &= rest - 1)
        if (turns_around(grid, cell, bt_mask_first(rest)))
            return true;
    return may_be_stationary(grid, cell, 0, cell->near & ~BT_CAPS);
}

/* A narrow peak of phi may have critical points of its own, so it is followed all the way. */
static bool phi_is_bent(const BtGridBuilder *builder, const BtGridCell *cell) {
    const BtDomain *domain = builder->grid->domain;
    bool is_peaked = builder->peaked & BT_CAPS;
    if (!is_peaked && bt_grid_halvings(builder, cell) > 2 * (3 - domain->dimension))
        return false;
    Range phi = range_in(builder, cell, domain->n_surfaces);
    double error = interpolation_error(builder, cell, domain->n_surfaces);
    if (error > 2 * builder->flatness * (phi.high - phi.low))
        return true;
    BtParallelepiped region = bt_grid_region(builder->grid, cell);
    BtBound bound = is_peaked ? bt_expr_bound(domain->phi, &region) : (BtBound){0};
    return may_hide_peak(&bound, error + builder->flatness * (phi.high - phi.low) / HIDDEN_ERRORS);
}

/* A cell must not reach from a fibre to a kink of their function. */
static bool spans_fibres(const BtGridBuilder *builder, const BtGridCell *cell) {
    const BtDomain *domain = builder->grid->domain;
    if (!(domain->active & domain->fibres.surface))
        return false;
    Range phi = range_in(builder, cell, domain->n_surfaces);
    const BtFibreLevels *fibres = &domain->fibres;
    return phi.high - phi.low > 0.45 * fibres->spacing &&
           phi.high > fibres->first - fibres->spacing &&
           phi.low < fibres->first + fibres->count * fibres->spacing;
}

bool bt_grid_is_too_coarse(const BtGridBuilder *builder, BtGridCell *cell) {
    const BtDomain *domain = builder->grid->domain;
    BtMask bent = bt_grid_classify(builder, cell);
    if (!bt_grid_touches_domain(builder->grid, cell) ||
        (builder->purpose == BT_GRID_LEVEL && !(cell->near & BT_LEVEL)))
        return false;
    bool is_cut_inside = cell->near & domain->interior;
    if (builder->purpose == BT_GRID_EVENTS)
        return is_cut_inside && (phi_is_bent(builder, cell) ||
                                 (bent & ~BT_CAPS && may_hold_event(builder->grid, cell)));
    if ((is_cut_inside || !bt_domain_holds(domain, cell->inside)) &&
        (bent || has_narrow_gap(builder, cell)))
        return true;
    if (builder->purpose == BT_GRID_LEVEL && is_cut_inside && blurs_event(builder, cell))
        return true;
    return builder->purpose == BT_GRID_SURVEY ? phi_is_bent(builder, cell)
                                              : spans_fibres(builder, cell);
}
