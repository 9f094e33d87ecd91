/* The part of the sampling grid that treats functions which are undefined or jump. In the domain
 * that is a flaw, which the grid records. Outside it does no harm, but the cells that straddle the
 * place need mending. */
#include "core/geometry/sampling/grid.h"

#include "core/geometry/domain-bounds.h"

/* Enough to find a place to about 1e-12 of an edge. */
#define N_BISECTIONS 40

/* A step is a jump if this share of the edge's change in phi survives the bisections. */
#define LEAST_JUMP 1e-3

/* Values beside a jump are the same within this share of it. */
#define SAME_JUMP 1e-6

/* The search for what a trace lacks looks at about this many cells. */
#define N_SUSPECTS 100

static double value_at(const BtDomain *domain, int function, const double point[3]) {
    BtVector gradient;
    return function == domain->n_surfaces ? bt_expr_value(domain->phi, point)
                                          : bt_domain_evaluate(domain, function, point, gradient);
}

static void set_flaw(BtGrid *grid, int function, const double point[3]) {
    grid->has_flaw = true;
    grid->flawed = function < BT_BOUNDARY_FIRST_WALL ? grid->domain->n_surfaces : function;
    bt_copy(point, grid->flaw);
}

/* Records a flaw of the function at the point, if that is in the domain and on no other wall. */
static void note_flaw(BtGrid *grid, int function, const double point[3]) {
    const BtDomain *domain = grid->domain;
    BtMask inside = bt_domain_inside(domain, point, -bt_domain_margin(domain)) & ~BT_CAPS;
    if (function < domain->n_surfaces && domain->interior & BT_BIT(function))
        return;
    for (BtMask rest = domain->active; rest; rest &= rest - 1) {
        int k = bt_mask_first(rest);
        if ((k < BT_BOUNDARY_FIRST_WALL || k == function) && value_at(domain, k, point) < 0)
            inside |= BT_BIT(k);
    }
    if (bt_domain_holds(domain, inside))
        set_flaw(grid, function, point);
}

static void fill_in(BtGrid *grid, int function, int defined, int undefined) {
    BtVector ends[2], middle;
    bt_copy(bt_grid_node(grid, defined)->point, ends[0]);
    bt_copy(bt_grid_node(grid, undefined)->point, ends[1]);
    if (!isfinite(value_at(grid->domain, function, ends[0]))) /* it was filled in itself */
        return;
    for (int i = 0; i < N_BISECTIONS; i++) {
        bt_mix(ends[0], ends[1], 0.5, middle);
        bt_copy(middle, ends[!isfinite(value_at(grid->domain, function, middle))]);
    }
    note_flaw(grid, function, ends[0]);
    bt_grid_sample(grid, undefined, function)->value = value_at(grid->domain, function, ends[0]);
}

/* Values that were filled in must not let the domain grow over to where it is undefined. */
static void keep_outside(BtGrid *grid, int node) {
    const BtDomain *domain = grid->domain;
    BtMask inside = 0;
    for (int k = 0; k < domain->n_surfaces; k++)
        inside |= bt_grid_sample(grid, node, k)->value <= 0 ? BT_BIT(k) : 0;
    for (BtMask rest = inside & domain->active & ~domain->interior;
         rest && bt_domain_holds(domain, inside); rest &= rest - 1) {
        int k = bt_mask_first(rest);
        if (!isfinite(value_at(domain, k, bt_grid_node(grid, node)->point)))
            bt_grid_sample(grid, node, k)->value *= -1;
    }
}

void bt_grid_fill_gaps(BtGrid *grid) {
    int n = grid->domain->dimension + 1;
    for (int function = 0; function <= grid->domain->n_surfaces; function++)
        for (guint c = 0; c < grid->cells->len && !grid->has_flaw; c++)
            for (int pair = 0; pair < n * n; pair++) {
                int from = bt_grid_cell(grid, c)->v[pair / n],
                    to = bt_grid_cell(grid, c)->v[pair % n];
                if (!isfinite(bt_grid_sample(grid, to, function)->value) &&
                    isfinite(bt_grid_sample(grid, from, function)->value))
                    fill_in(grid, function, from, to);
            }
    for (int node = 0; node < (int)grid->nodes->len; node++)
        keep_outside(grid, node);
}

/* Whether phi changes far more along an edge than its slopes explain, or against both of them. */
static bool may_jump(const BtGrid *grid, int a, int b) {
    const BtGridSample *from = bt_grid_sample(grid, a, grid->domain->n_surfaces);
    const BtGridSample *to = bt_grid_sample(grid, b, grid->domain->n_surfaces);
    BtVector edge;
    bt_subtract(bt_grid_node(grid, b)->point, bt_grid_node(grid, a)->point, edge);
    double change = to->value - from->value;
    return change * change >
           2 * fmax(change * bt_dot(from->gradient, edge), change * bt_dot(to->gradient, edge)) +
               0.25 * MIN(from->slope * from->slope, to->slope * to->slope) * bt_dot(edge, edge);
}

/* Bisects towards the steepest place between the ends. Returns whether a jump remains there. */
static bool find_jump(const BtDomain *domain, BtVector ends[2], double values[2]) {
    for (int end = 0; end < 2; end++)
        values[end] = bt_expr_value(domain->phi, ends[end]);
    double least = LEAST_JUMP * fabs(values[1] - values[0]) + 1e-12 * fabs(values[0]);
    for (int i = 0; i < N_BISECTIONS && fabs(values[1] - values[0]) > least; i++) {
        BtVector middle;
        bt_mix(ends[0], ends[1], 0.5, middle);
        double value = bt_expr_value(domain->phi, middle);
        int end = fabs(value - values[0]) > fabs(value - values[1]);
        bt_copy(middle, ends[end]);
        values[end] = value;
    }
    return fabs(values[1] - values[0]) > least;
}

static void note_jump(BtGrid *grid, const double values[2], const double point[3]) {
    const BtDomain *domain = grid->domain;
    if (!bt_domain_holds(domain,
                         bt_domain_inside(domain, point, -bt_domain_margin(domain)) | BT_CAPS))
        return;
    BtInterval jump = {fmin(values[0], values[1]), fmax(values[0], values[1])};
    double mismatch = fabs(jump.min - grid->seam.min) + fabs(jump.max - grid->seam.max);
    if (grid->seam.min == grid->seam.max) {
        grid->seam = jump;
        bt_copy(point, grid->flaw);
    } else if (!(mismatch < SAME_JUMP * (jump.max - jump.min))) {
        set_flaw(grid, domain->n_surfaces, point);
    }
}

static void mend(BtGrid *grid, BtGridCell *cell, int a, int b, BtGridPurpose purpose) {
    const BtDomain *domain = grid->domain;
    BtVector ends[2];
    double values[2];
    bt_copy(bt_grid_node(grid, a)->point, ends[0]);
    bt_copy(bt_grid_node(grid, b)->point, ends[1]);
    if (!find_jump(domain, ends, values))
        return;
    cell->near &= ~BT_CAPS;
    cell->inside &= ~BT_CAPS;
    for (int end = 0; end < 2 && purpose != BT_GRID_LEVEL; end++) {
        double slack = SAME_JUMP * fabs(values[1] - values[0]);
        if (values[end] < domain->levels.min - slack || values[end] > domain->levels.max + slack)
            continue;
        cell->inside |= BT_CAPS;
        note_jump(grid, values, ends[end]);
    }
}

void bt_grid_mend_jumps(BtGrid *grid, BtGridPurpose purpose) {
    for (guint c = 0; c < grid->cells->len && !grid->has_flaw; c++) {
        BtGridCell *cell = bt_grid_cell(grid, c);
        bool matters = bt_grid_touches_domain(grid, cell) &&
                       (purpose == BT_GRID_SURVEY || cell->near & BT_CAPS);
        for (int i = 1; matters && i <= grid->domain->dimension; i++)
            if (may_jump(grid, cell->v[0], cell->v[i]))
                mend(grid, cell, cell->v[0], cell->v[i], purpose);
    }
}

static bool is_traced_near(const BtComplex *trace, const double point[3], double reach) {
    for (int v = 0; v < bt_complex_n_vertices(trace); v++)
        if (bt_distance(bt_complex_point(trace, v), point) < reach)
            return true;
    return false;
}

/* Whether the surface bounds the domain in the cell, with no trace in the cells around. */
static bool is_untraced(const BtGrid *grid, const BtGridCell *cell, int k, const BtComplex *trace,
                        BtUntraced *found) {
    const BtDomain *domain = grid->domain;
    BtParallelepiped region = bt_grid_region(grid, cell);
    found->boundary = domain->boundaries[k];
    found->size =
        2 * (bt_norm(region.edges[0]) + bt_norm(region.edges[1]) + bt_norm(region.edges[2]));
    if (is_traced_near(trace, region.center, 3 * found->size) ||
        !bt_domain_find_surface(domain, k, &region, found->place))
        return false;
    BtMask inside = bt_domain_inside(domain, found->place, -found->size) | BT_BIT(k);
    BtMask near = bt_domain_inside(domain, found->place, found->size) & ~BT_BIT(k);
    return bt_domain_holds(domain, inside) && !bt_domain_holds(domain, near);
}

BtUntraced bt_grid_find_untraced(const BtGrid *grid, const BtComplex *trace) {
    guint n_coarse = 0;
    for (guint c = 0; c < grid->cells->len; c++)
        n_coarse += bt_grid_cell(grid, c)->is_coarse;
    for (guint c = 0, seen = 0; c < grid->cells->len; c++) {
        const BtGridCell *cell = bt_grid_cell(grid, c);
        if (!cell->is_coarse || seen++ % (1 + n_coarse / N_SUSPECTS) > 0)
            continue;
        BtUntraced found;
        for (BtMask rest = cell->near & ~BT_CAPS & ~grid->domain->interior; rest; rest &= rest - 1)
            if (is_untraced(grid, cell, bt_mask_first(rest), trace, &found))
                return found;
    }
    return (BtUntraced){0};
}
