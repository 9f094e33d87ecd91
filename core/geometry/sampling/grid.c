/* Kuhn's triangulation of a regular grid, refined by Maubach's bisection, which keeps shapes. */
#include "core/geometry/sampling/builder.h"

#include "core/geometry/domain-bounds.h"
#include "core/geometry/survey/extent.h"

/* Limits on the work at a kink, which never becomes flat. */
#define MAX_NODES 150000
#define MAX_HALVINGS 14

/* Cells along the longest side of the first grid. */
#define CELLS_ACROSS_2D 32
#define CELLS_ACROSS_3D 12

/* A function is flat in a cell if its interpolation error is below this share of its change
 * there. */
#define FLATNESS_2D 0.025
#define FLATNESS_3D 0.07

static void complete_sample(const BtGridBuilder *builder, BtGridSample *sample) {
    sample->slope = bt_norm(sample->gradient);
    if (!isfinite(sample->slope))
        *sample = (BtGridSample){.value = sample->value};
    BtVector per_step;
    for (int d = 0; d < 3; d++)
        per_step[d] = bt_dot(sample->gradient, builder->steps[d]);
    sample->clearance = fabs(sample->value) / (bt_norm(per_step) + 1e-300);
}

static int add_node(BtGridBuilder *builder, const double point[3], unsigned sides) {
    BtGrid *grid = builder->grid;
    const BtDomain *domain = grid->domain;
    BtGridNode node = {{point[0], point[1], point[2]}, sides, 0};
    g_array_append_val(grid->nodes, node);
    g_array_set_size(grid->samples, grid->nodes->len * (domain->n_surfaces + 1));
    BtGridSample *samples = bt_grid_sample(grid, (int)grid->nodes->len - 1, 0);
    BtGridSample *phi = &samples[domain->n_surfaces];
    phi->value = bt_expr_gradient(domain->phi, point, phi->gradient);
    complete_sample(builder, phi);
    builder->has_undefined |= !isfinite(phi->value);
    for (BtMask rest = domain->active; rest; rest &= rest - 1) {
        int k = bt_mask_first(rest);
        if (k >= BT_BOUNDARY_FIRST_WALL) {
            samples[k].value = bt_domain_evaluate(domain, k, point, samples[k].gradient);
        } else {
            double sign = k == BT_BOUNDARY_MIN ? -1 : 1;
            samples[k].value =
                sign * (phi->value - (sign < 0 ? domain->levels.min : domain->levels.max));
            bt_add_scaled(samples[k].gradient, sign, phi->gradient);
        }
        complete_sample(builder, &samples[k]);
        builder->has_undefined |= !isfinite(samples[k].value);
        builder->rough |= isfinite(samples[k].value) ? 0 : BT_BIT(k);
    }
    return (int)grid->nodes->len - 1;
}

static int midpoint(BtGridBuilder *builder, int a, int b) {
    int known = bt_edge_map_get(builder->midpoints, a, b);
    if (known >= 0)
        return known;
    BtGridNode *from = bt_grid_node(builder->grid, a), *to = bt_grid_node(builder->grid, b);
    BtVector point = {0};
    bt_mix(from->point, to->point, 0.5, point);
    from->last_split = to->last_split = builder->pass;
    return bt_edge_map_add(builder->midpoints, a, b,
                           add_node(builder, point, from->sides & to->sides));
}

static void bisect(BtGridBuilder *builder, guint c) {
    BtGridCell *cell = bt_grid_cell(builder->grid, c);
    int dimension = builder->n_corners - 1, end = dimension - cell->depth++ % dimension;
    BtGridCell other = *cell;
    for (int i = 0; i < end; i++)
        other.v[i] = cell->v[i + 1];
    other.v[end] = cell->v[end] = midpoint(builder, cell->v[0], cell->v[end]);
    g_array_append_val(builder->grid->cells, other);
}

/* Whether a neighbour has bisected one of the cell's edges, in pass `since` or later. */
static bool has_hanging_node(const BtGridBuilder *builder, const BtGridCell *cell, int since) {
    for (int i = 1; i < builder->n_corners; i++) {
        if (bt_grid_node(builder->grid, cell->v[i])->last_split < since)
            continue;
        for (int j = 0; j < i; j++)
            if (bt_grid_node(builder->grid, cell->v[j])->last_split >= since &&
                bt_edge_map_get(builder->midpoints, cell->v[i], cell->v[j]) >= 0)
                return true;
    }
    return false;
}

static bool may_refine(const BtGridBuilder *builder, const BtGridCell *cell) {
    return cell->is_coarse && bt_grid_halvings(builder, cell) < builder->most_halvings &&
           builder->grid->nodes->len < MAX_NODES;
}

/* Bisects a cell and its first child until that fits. The other children go to the end. */
static void refine_cell(BtGridBuilder *builder, guint c) {
    for (;; bisect(builder, c)) {
        BtGridCell *cell = bt_grid_cell(builder->grid, c);
        if (has_hanging_node(builder, cell, 1))
            continue;
        cell->is_coarse = bt_grid_is_too_coarse(builder, cell);
        if (!may_refine(builder, cell))
            return;
    }
}

/* One pass over the cells, of which those from `first_new` on have not been looked at yet. */
static void refine_once(BtGridBuilder *builder, guint first_new) {
    builder->pass++;
    for (guint c = 0; c < builder->grid->cells->len; c++) {
        const BtGridCell *cell = bt_grid_cell(builder->grid, c);
        if (c < first_new && !may_refine(builder, cell) &&
            !has_hanging_node(builder, cell, builder->pass - 1))
            continue;
        if (c < first_new)
            bisect(builder, c);
        refine_cell(builder, c);
    }
}

/* Breadth first, so that a kink, which is never flat, cannot use up all the nodes. */
static void refine(BtGridBuilder *builder) {
    const BtGrid *grid = builder->grid;
    guint enough = grid->domain->dimension == 2 ? MAX_NODES / 12 : MAX_NODES / 3;
    builder->most_halvings = 1;
    refine_once(builder, 0);
    for (guint n_before = 0; n_before < grid->cells->len;) {
        n_before = grid->cells->len;
        builder->most_halvings =
            grid->nodes->len < enough ? MIN(builder->most_halvings + 1, MAX_HALVINGS) : 0;
        refine_once(builder, n_before);
    }
}

static void add_regular_nodes(BtGridBuilder *builder, const int counts[3]) {
    for (int n = 0; n < (counts[0] + 1) * (counts[1] + 1) * (counts[2] + 1); n++) {
        BtVector at = {0}, point;
        unsigned sides = 0;
        for (int d = 0, rest = n; d < 3 && counts[d] > 0; rest /= counts[d++] + 1) {
            int i = rest % (counts[d] + 1);
            at[d] = 2.0 * i / counts[d] - 1;
            sides |= (unsigned)((i == 0) + 2 * (i == counts[d])) << 2 * d;
        }
        bt_box_point(&builder->grid->domain->box, at, point);
        add_node(builder, point, sides);
    }
}

static void add_regular_cells(BtGridBuilder *builder, const int counts[3]) {
    static const int paths[6][3] = {{0, 1, 2}, {1, 0, 2}, {1, 2, 0},
                                    {0, 2, 1}, {2, 0, 1}, {2, 1, 0}};
    int strides[3] = {1, counts[0] + 1, (counts[0] + 1) * (counts[1] + 1)};
    for (int n = 0; n < (int)builder->grid->nodes->len; n++) {
        bool is_on_upper_side = bt_grid_node(builder->grid, n)->sides & 0x2a;
        for (int p = 0; !is_on_upper_side && p < (builder->n_corners == 3 ? 2 : 6); p++) {
            BtGridCell cell = {.v = {n}};
            for (int i = 1; i < builder->n_corners; i++)
                cell.v[i] = cell.v[i - 1] + strides[paths[p][i - 1]];
            g_array_append_val(builder->grid->cells, cell);
        }
    }
}

static void lay_out(BtGridBuilder *builder, double fineness) {
    const BtDomain *domain = builder->grid->domain;
    const double *half = domain->box.half;
    double longest = fmax(half[0], fmax(half[1], half[2]));
    double most = fineness * (domain->dimension == 2 ? CELLS_ACROSS_2D : CELLS_ACROSS_3D);
    int counts[3] = {0};
    for (int d = 0; d < domain->dimension; d++) {
        counts[d] = (int)ceil(most * fmax(0.4, half[d] / longest) - 1e-6);
        bt_add_scaled(builder->steps[d], 2 * half[d] / counts[d], domain->box.axes[d]);
    }
    add_regular_nodes(builder, counts);
    add_regular_cells(builder, counts);
}

static BtGrid *empty_grid(const BtDomain *domain) {
    BtGrid *grid = g_new(BtGrid, 1);
    *grid = (BtGrid){
        .domain = domain,
        .nodes = g_array_sized_new(FALSE, FALSE, sizeof(BtGridNode), 4096),
        .cells = g_array_sized_new(FALSE, FALSE, sizeof(BtGridCell), 16384),
        .samples = g_array_sized_new(FALSE, TRUE, sizeof(BtGridSample), 16384),
    };
    return grid;
}

BtGrid *bt_grid_new_on(const BtDomain *domain, const BtComplex *complex) {
    BtGridBuilder builder = {.grid = empty_grid(domain)};
    for (int v = 0; v < bt_complex_n_vertices(complex); v++)
        add_node(&builder, bt_complex_point(complex, v), 0);
    for (int c = 0; c < bt_complex_n_cells(complex); c++) {
        BtGridCell cell = {0};
        memcpy(cell.v, bt_complex_cell(complex, c)->v, sizeof cell.v);
        g_array_append_val(builder.grid->cells, cell);
    }
    return builder.grid;
}

BtGrid *bt_grid_new(const BtDomain *domain, BtGridPurpose purpose, double fineness) {
    BtGrid *grid = empty_grid(domain);
    g_auto(BtEdgeMap) midpoints = bt_edge_map_make();
    BtGridBuilder builder = {grid, purpose, domain->dimension + 1, .midpoints = &midpoints,
                             .flatness =
                                 (domain->dimension == 2 ? FLATNESS_2D : FLATNESS_3D) / fineness};
    builder.phi_has_branches = bt_expr_has_branches(domain->phi);
    builder.peaked = bt_domain_peaked_surfaces(domain);
    lay_out(&builder, fineness);
    refine(&builder);
    if (builder.has_undefined) {
        bt_grid_fill_gaps(grid);
        for (guint c = 0; c < grid->cells->len; c++)
            bt_grid_classify(&builder, bt_grid_cell(grid, c));
    }
    bt_grid_mend_jumps(grid, purpose);
    return grid;
}

void bt_grid_free(BtGrid *grid) {
    g_array_unref(grid->nodes);
    g_array_unref(grid->cells);
    g_array_unref(grid->samples);
    g_free(grid);
}
