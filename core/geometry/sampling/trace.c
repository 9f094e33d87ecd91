#include "core/geometry/sampling/trace.h"

#include "core/base/edge-map.h"
#include "core/geometry/interior.h"

/* Relative to the diameter: a projection that goes further has found another branch of the
 * surface. */
#define MAX_PROJECTION 0.1

/* Facets are live together if they are on this share of their measure. It is neither 0 nor 1, as
 * a trace is only near its surfaces. */
#define LIVE_SHARE 0.2

/* A facet on an interior surface. Where that is live can change only across another. */
typedef struct {
    BtSimplex simplex;
    BtMask inside;  /* of the interior surfaces */
    BtMask earlier; /* those that it lies on too, and that take it where they are live */
} InteriorFacet;

typedef struct {
    const BtDomain *domain;
    BtTracePart part;
    BtComplex *complex; /* while tracing, a vertex's mask has every surface that is 0 there */
    GArray *facets, *interior_facets;
    GArray *values; /* n_surfaces for each vertex */
    GArray *sides;  /* of the box, for each vertex */
    BtEdgeMap *cuts;
    double zero[BT_MAX_SURFACES]; /* smaller values count as 0 */
    unsigned open_sides;
} Tracer;

static double *values_of(const Tracer *tracer, int v) {
    return &g_array_index(tracer->values, double, v * tracer->domain->n_surfaces);
}

static unsigned sides_of(const Tracer *tracer, int v) {
    return g_array_index(tracer->sides, unsigned, v);
}

static int add_vertex(Tracer *tracer, const double point[3], double *values, unsigned sides) {
    BtMask mask = 0;
    for (BtMask rest = tracer->domain->active; rest; rest &= rest - 1) {
        int k = bt_mask_first(rest);
        if (fabs(values[k]) <= tracer->zero[k]) {
            values[k] = 0;
            mask |= BT_BIT(k);
        }
    }
    g_array_append_vals(tracer->values, values, tracer->domain->n_surfaces);
    g_array_append_val(tracer->sides, sides);
    return bt_complex_add_vertex(tracer->complex, point, mask);
}

static int cut_edge(Tracer *tracer, int a, int b, int k) {
    int known = bt_edge_map_get(tracer->cuts, a, b);
    if (known >= 0)
        return known;
    const double *from = values_of(tracer, a), *to = values_of(tracer, b);
    double t = from[k] / (from[k] - to[k]), values[BT_MAX_SURFACES];
    for (int j = 0; j < tracer->domain->n_surfaces; j++)
        values[j] = j == k ? 0 : from[j] + t * (to[j] - from[j]);
    BtVector point;
    bt_subtract(bt_complex_point(tracer->complex, b), bt_complex_point(tracer->complex, a), point);
    bt_scale(point, t);
    bt_add_scaled(point, 1, bt_complex_point(tracer->complex, a));
    return bt_edge_map_add(
        tracer->cuts, a, b,
        add_vertex(tracer, point, values, sides_of(tracer, a) & sides_of(tracer, b)));
}

/* Several surfaces may share the side and be live in different places, as opposite spokes are. */
static void keep_interior(Tracer *tracer, BtSimplex side, BtMask crossed, BtMask inside) {
    BtMask interior = tracer->domain->interior, sharing = crossed & interior;
    if (tracer->domain->is_all_live)
        sharing = BT_BIT(bt_mask_first(sharing));
    for (BtMask rest = sharing & inside; rest; rest &= rest - 1) {
        side.mask = BT_BIT(bt_mask_first(rest));
        InteriorFacet facet = {side, inside & interior, sharing & (side.mask - 1)};
        g_array_append_val(tracer->interior_facets, facet);
    }
}

/* Takes a simplex of the domain. A side of it is boundary if crossing it leads out. One on an
 * interior surface is taken from the inside of that. */
static void keep(Tracer *tracer, const BtSimplex *simplex, BtMask inside) {
    if (tracer->part == BT_TRACE_INTERIOR)
        g_array_append_vals(tracer->complex->cells, simplex, 1);
    for (int i = 0; i < simplex->n; i++) {
        tracer->open_sides |= sides_of(tracer, simplex->v[i]);
        BtMask common = inside;
        for (int j = 0; j < simplex->n; j++)
            common &= j == i ? common : bt_complex_vertex(tracer->complex, simplex->v[j])->mask;
        if (!common)
            continue;
        BtSimplex side = bt_simplex_side(simplex, i);
        BtMask crossed = ~(BtMask)0;
        for (int j = 0; j < side.n; j++)
            crossed &= bt_complex_vertex(tracer->complex, side.v[j])->mask;
        side.mask = BT_BIT(bt_mask_first(common));
        if (!bt_domain_holds(tracer->domain, inside ^ crossed))
            g_array_append_val(tracer->facets, side);
        else if (crossed & tracer->domain->interior)
            keep_interior(tracer, side, crossed, inside);
    }
}

/* The places in a simplex of its vertices on one side of a surface, by rising vertex. */
typedef struct {
    int n, at[4];
} Group;

static Group group(const Tracer *tracer, const BtSimplex *simplex, int k, double sign) {
    Group found = {0};
    for (int i = 0; i < simplex->n; i++) {
        if (!(sign * values_of(tracer, simplex->v[i])[k] > 0))
            continue;
        int place = found.n++;
        for (; place > 0 && simplex->v[found.at[place - 1]] > simplex->v[i]; place--)
            found.at[place] = found.at[place - 1];
        found.at[place] = i;
    }
    return found;
}

/* In a table whose row r is own_r and then its cuts towards each of the others, every monotone path
 * from corner to corner is one simplex on the own side. Neighbours agree, as they sort alike. Each
 * step takes the place of the vertex that it brings in, which keeps the orientation. */
static BtSimplex follow_path(Tracer *tracer, const BtSimplex *simplex, int k, const Group *own,
                             const Group *others, unsigned steps_down) {
    BtSimplex piece = *simplex;
    for (int row = 0, column = 0; row + 1 < own->n || column < others->n; steps_down >>= 1) {
        int place = steps_down & 1 ? own->at[++row] : others->at[column++];
        if (column > 0)
            piece.v[place] =
                cut_edge(tracer, simplex->v[own->at[row]], simplex->v[others->at[column - 1]], k);
    }
    return piece;
}

static void clip(Tracer *tracer, const BtSimplex *simplex, BtMask to_cut, BtMask inside) {
    if (!to_cut) {
        keep(tracer, simplex, inside);
        return;
    }
    int k = bt_mask_first(to_cut);
    to_cut &= to_cut - 1;
    Group groups[2] = {group(tracer, simplex, k, -1), group(tracer, simplex, k, 1)};
    for (int side = 0; side < 2; side++) {
        const Group *own = &groups[side], *others = &groups[1 - side];
        BtMask now_inside = inside | (side == 0 ? BT_BIT(k) : 0);
        if (own->n == 0 || !bt_domain_holds(tracer->domain, now_inside | to_cut))
            continue;
        for (unsigned path = 0; path < 1U << (own->n - 1 + others->n); path++)
            if (bt_mask_count(path) == own->n - 1) {
                BtSimplex piece = follow_path(tracer, simplex, k, own, others, path);
                clip(tracer, &piece, to_cut, now_inside);
            }
    }
}

static void clip_cell(Tracer *tracer, const BtGridCell *cell) {
    BtSimplex simplex = {.n = tracer->domain->dimension + 1};
    memcpy(simplex.v, cell->v, sizeof simplex.v);
    if (tracer->part != BT_TRACE_INTERIOR && !(cell->near & tracer->domain->interior) &&
        bt_domain_holds(tracer->domain, cell->inside)) {
        for (int i = 0; i < simplex.n; i++)
            tracer->open_sides |= sides_of(tracer, simplex.v[i]);
        return;
    }
    for (int i = 0; i < simplex.n; i++)
        for (BtMask rest = cell->near; rest; rest &= rest - 1)
            if (!isfinite(values_of(tracer, simplex.v[i])[bt_mask_first(rest)]))
                return;
    if (bt_simplex_volume(tracer->complex, &simplex) < 0)
        bt_simplex_flip(&simplex);
    clip(tracer, &simplex, cell->near, cell->inside);
}

static void copy_nodes(Tracer *tracer, const BtGrid *grid) {
    const BtDomain *domain = grid->domain;
    for (int k = 0; k < domain->n_surfaces; k++) {
        double least = INFINITY;
        for (int n = 0; n < (int)grid->nodes->len; n++) {
            const BtGridSample *sample = bt_grid_sample(grid, n, k);
            if (sample->slope > 0 && sample->clearance < least) {
                least = sample->clearance;
                tracer->zero[k] = domain->resolution * sample->slope;
            }
        }
    }
    for (int n = 0; n < (int)grid->nodes->len; n++) {
        double values[BT_MAX_SURFACES];
        for (int k = 0; k < domain->n_surfaces; k++)
            values[k] = bt_grid_sample(grid, n, k)->value;
        add_vertex(tracer, bt_grid_node(grid, n)->point, values, bt_grid_node(grid, n)->sides);
    }
}

static int compare_interior_facets(const void *a, const void *b) {
    const InteriorFacet *one = a, *other = b;
    if (one->simplex.mask != other->simplex.mask)
        return one->simplex.mask < other->simplex.mask ? -1 : 1;
    return (one->inside > other->inside) - (one->inside < other->inside);
}

/* On a level set, only the part of a facet that lies in it counts. */
static BtSimplex traced_part(const Tracer *tracer, const BtSimplex *facet) {
    unsigned subset = 0;
    for (int i = 0; i < facet->n; i++)
        if (tracer->part != BT_TRACE_LEVEL ||
            bt_complex_vertex(tracer->complex, facet->v[i])->mask & BT_LEVEL)
            subset |= 1U << i;
    BtSimplex part = bt_simplex_part(facet, subset);
    part.mask |= tracer->part == BT_TRACE_LEVEL ? BT_LEVEL : 0;
    return part;
}

typedef struct {
    double live, total;
} Vote;

static void cast_vote(const Tracer *tracer, const InteriorFacet *voter, Vote *vote) {
    const BtSimplex *facet = &voter->simplex;
    BtSimplex part = traced_part(tracer, facet);
    if (part.n < facet->n - 1)
        return;
    BtVector traced, center;
    bt_simplex_center(tracer->complex, &part, traced);
    bt_copy(traced, center);
    if (!bt_domain_project(tracer->domain, part.mask, center) ||
        bt_distance(traced, center) > MAX_PROJECTION * tracer->domain->diameter) /* as at a pole */
        return;
    double measure = part.n > 1 ? bt_simplex_measure(tracer->complex, &part) : 1;
    vote->total += measure;
    int k = bt_mask_first(facet->mask);
    if (bt_interior_is_live(tracer->domain, k, center) &&
        !bt_interior_repeats(tracer->domain, k, voter->earlier, center))
        vote->live += measure;
}

/* `alike` has the facets of one surface that lie on the same sides of all others. Each connected
 * piece of them is live or not as a whole. */
static void add_live_pieces(Tracer *tracer, const BtComplex *alike, const InteriorFacet *facets) {
    g_autofree int *pieces = bt_complex_components(alike);
    g_autofree Vote *votes = g_new0(Vote, alike->vertices->len);
    for (int c = 0; c < bt_complex_n_cells(alike); c++)
        cast_vote(tracer, &facets[c], &votes[pieces[bt_complex_cell(alike, c)->v[0]]]);
    for (int c = 0; c < bt_complex_n_cells(alike); c++) {
        Vote vote = votes[pieces[bt_complex_cell(alike, c)->v[0]]];
        if (tracer->domain->is_all_live || vote.live > LIVE_SHARE * vote.total)
            g_array_append_vals(tracer->facets, bt_complex_cell(alike, c), 1);
    }
}

static void add_live_facets(Tracer *tracer) {
    g_array_sort(tracer->interior_facets, compare_interior_facets);
    const InteriorFacet *facets = (const InteriorFacet *)tracer->interior_facets->data;
    for (guint first = 0, end = 0; first < tracer->interior_facets->len; first = end) {
        g_autoptr(GArray) cells = g_array_new(FALSE, FALSE, sizeof(BtSimplex));
        while (end < tracer->interior_facets->len &&
               compare_interior_facets(&facets[first], &facets[end]) == 0)
            g_array_append_vals(cells, &facets[end++].simplex, 1);
        add_live_pieces(tracer, &(BtComplex){tracer->complex->vertices, cells, NULL},
                        facets + first);
    }
}

/* From here on, a vertex lies on the surfaces of its facets only. */
static void assign_masks(BtComplex *complex, const GArray *facets) {
    for (int v = 0; v < bt_complex_n_vertices(complex); v++)
        bt_complex_vertex(complex, v)->mask = 0;
    for (guint f = 0; f < facets->len; f++) {
        const BtSimplex *facet = &g_array_index(facets, BtSimplex, f);
        for (int i = 0; i < facet->n; i++)
            bt_complex_vertex(complex, facet->v[i])->mask |= facet->mask;
    }
}

static void keep_level(BtComplex *complex, const GArray *facets) {
    for (guint f = 0; f < facets->len; f++) {
        const BtSimplex *facet = &g_array_index(facets, BtSimplex, f);
        unsigned on_level = 0;
        for (int i = 0; i < facet->n; i++)
            on_level |= bt_complex_vertex(complex, facet->v[i])->mask & BT_LEVEL ? 1U << i : 0;
        BtSimplex part = bt_simplex_part(facet, on_level);
        if (facet->mask == BT_LEVEL)
            g_array_append_val(complex->cells, part);
        else if (facet->n == 3 && part.n == 2)
            g_array_append_val(complex->borders, part);
    }
}

BtComplex *bt_trace(const BtGrid *grid, BtTracePart part, unsigned *open_sides) {
    g_autoptr(GArray) facets = g_array_new(FALSE, FALSE, sizeof(BtSimplex));
    g_autoptr(GArray) interior_facets = g_array_new(FALSE, FALSE, sizeof(InteriorFacet));
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GArray) sides = g_array_new(FALSE, FALSE, sizeof(unsigned));
    g_auto(BtEdgeMap) cuts = bt_edge_map_make();
    BtComplex *complex = bt_complex_new();
    Tracer tracer = {grid->domain,    part,   complex, facets,
                     interior_facets, values, sides,   .cuts = &cuts};
    copy_nodes(&tracer, grid);
    for (guint c = 0; c < grid->cells->len; c++) {
        const BtGridCell *cell = bt_grid_cell(grid, c);
        if ((part != BT_TRACE_LEVEL || cell->near & BT_LEVEL) && bt_grid_touches_domain(grid, cell))
            clip_cell(&tracer, cell);
    }
    add_live_facets(&tracer);
    assign_masks(complex, facets);
    if (part == BT_TRACE_LEVEL)
        keep_level(complex, facets);
    else
        g_array_append_vals(part == BT_TRACE_BOUNDARY ? complex->cells : complex->borders,
                            facets->data, facets->len);
    bt_complex_compact(complex);
    if (open_sides)
        *open_sides = tracer.open_sides;
    return complex;
}

BtComplex *bt_trace_level(const BtDomain *domain, double fineness) {
    BtDomain above = *domain;
    bt_domain_set_levels(&above, (BtInterval){domain->levels.min, INFINITY});
    g_autoptr(BtGrid) grid = bt_grid_new(&above, BT_GRID_LEVEL, fineness);
    return bt_trace(grid, BT_TRACE_LEVEL, NULL);
}

void bt_trace_project(BtComplex *trace, const BtDomain *domain) {
    for (int v = 0; v < bt_complex_n_vertices(trace); v++) {
        BtVertex *vertex = bt_complex_vertex(trace, v), moved = *vertex;
        if (bt_domain_project(domain, moved.mask, moved.point) &&
            bt_distance(moved.point, vertex->point) < MAX_PROJECTION * domain->diameter)
            *vertex = moved;
    }
}
