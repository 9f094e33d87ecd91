#include "core/meshing/layered/division.h"

#include "core/meshing/common/local-refinement.h"

/* The borders of a layer stay this far apart, relative to phi and to their own positions, so that
 * rounding leaves the levels between them distinct. */
#define THINNEST_LAYER 2e-12

/* How the column over a cell of the base is cut, in each layer. */
typedef struct {
    BtCell cell;
    int n_vertices, n_pieces;
    int ranks[3]; /* of its vertices, which decide how bt_mesh_split_stacks() cuts it */
} Stack;

static BtDivision *coarse_division(const BtExtrusion *extrusion) {
    BtDivision *division = g_new(BtDivision, 1);
    *division =
        (BtDivision){bt_complex_copy(extrusion->base), g_array_new(FALSE, FALSE, 2 * sizeof(int)),
                     g_array_new(FALSE, FALSE, sizeof(double))};
    /* Cells that face rising phi make positively oriented prisms, and those that face falling phi
     * positively oriented quadrilaterals. */
    for (int c = 0; extrusion->domain.dimension == 3 && c < bt_complex_n_cells(division->base); c++)
        bt_simplex_flip(bt_complex_cell(division->base, c));
    for (int border = 0; border <= bt_extrusion_n_layers(extrusion); border++)
        g_array_append_vals(division->borders, &(double){border}, 1);
    return division;
}

static BtDivision *copy_division(const BtDivision *division) {
    BtDivision *copy = g_new(BtDivision, 1);
    *copy = (BtDivision){bt_complex_copy(division->base), g_array_copy(division->halved),
                         g_array_copy(division->borders)};
    return copy;
}

static void halve_all(BtDivision *division, const BtDomain *domain, GCancellable *cancellable) {
    g_autoptr(BtComplex) coarse = division->base;
    division->base = bt_complex_refine(coarse, domain, division->halved, cancellable);
    int count = bt_division_n_layers(division);
    double *borders = (double *)g_array_set_size(division->borders, 2 * count + 1)->data;
    for (int border = 2 * count; border > 0; border--)
        borders[border] = (borders[border / 2] + borders[(border + 1) / 2]) / 2;
}

BtDivision *bt_division_new(const BtExtrusion *extrusion, int refinements,
                            GCancellable *cancellable) {
    BtDivision *division =
        extrusion->division ? copy_division(extrusion->division) : coarse_division(extrusion);
    for (int r = 0; r < refinements; r++)
        halve_all(division, &extrusion->domain, cancellable);
    return division;
}

void bt_division_free(BtDivision *division) {
    g_clear_pointer(&division->base, bt_complex_free);
    g_array_unref(division->halved);
    g_array_unref(division->borders);
    g_free(division);
}

/* By cell of the base. Nodes are numbered as the cells first use them. */
static Stack *stacks_over(const BtComplex *base, BtCell cell) {
    Stack *stacks = g_new0(Stack, base->cells->len);
    g_autofree int *numbers = g_new0(int, base->vertices->len);
    for (int c = 0, n_used = 0; c < bt_complex_n_cells(base); c++) {
        const BtSimplex *simplex = bt_complex_cell(base, c);
        stacks[c] = (Stack){cell, simplex->n, .n_pieces = bt_extrusion_n_pieces(cell)};
        for (int i = 0; i < simplex->n; i++)
            numbers[simplex->v[i]] = numbers[simplex->v[i]] ? numbers[simplex->v[i]] : ++n_used;
        for (int i = 0; i < simplex->n; i++)
            for (int j = 0; j < simplex->n; j++)
                stacks[c].ranks[i] += numbers[simplex->v[j]] < numbers[simplex->v[i]];
    }
    return stacks;
}

/* The corners of the whole stack, for those of one of its simplices. */
static unsigned stack_corners(const Stack *stack, int piece, unsigned corners) {
    unsigned result = 0;
    for (int i = 0, n = stack->n_vertices; i < n; i++) {
        result |= (corners >> i & 1) << (stack->ranks[i] > piece ? i + n : i);
        result |= stack->ranks[i] == piece ? (corners >> n & 1) << (i + n) : 0;
    }
    return result;
}

static void gather_mark(const Stack *stack, int piece, BtMark mark, BtHalvings *column,
                        BtHalvings *layer) {
    int n_base = stack->cell == BT_CELL_HEXAHEDRON ? 4 : stack->n_vertices;
    unsigned corners =
        bt_cell_is_simplex(stack->cell) ? stack_corners(stack, piece, mark.corners) : mark.corners;
    unsigned base = (1U << n_base) - 1, bottom = corners & base, top = corners >> n_base & base;
    bt_halvings_raise(layer, mark.across, (bottom ? 1 : 0) | (top ? 2 : 0));
    if (stack->cell == BT_CELL_HEXAHEDRON)
        bt_halvings_raise_third(column, piece, mark.along, bottom | top);
    else
        bt_halvings_raise(column, mark.along, bottom | top);
}

static double shortest_edge(const BtExtrusion *extrusion) {
    return bt_shortest_edge(extrusion->domain.diameter, extrusion->domain.box.center);
}

/* The least factor by which an edge of the base shrinks on its way through the level sets. */
static double least_stretch(const BtExtrusion *extrusion) {
    double least = 1;
    for (int s = 0; s < (int)extrusion->sections->len; s++) {
        BtVector *points = bt_cross_section(extrusion->sections, s)->points;
        for (int c = 0; c < bt_complex_n_cells(extrusion->base); c++) {
            const int *v = bt_complex_cell(extrusion->base, c)->v;
            least = fmin(least, bt_distance(points[v[0]], points[v[1]]) /
                                    bt_distance(bt_complex_point(extrusion->base, v[0]),
                                                bt_complex_point(extrusion->base, v[1])));
        }
    }
    return least;
}

/* The least share of one of the extrusion's layers that rounding leaves intact. */
static double thinnest_share(const BtExtrusion *extrusion, int layer) {
    int s = 2 * (layer - bt_extrusion_closes_below(extrusion));
    int last = (int)extrusion->sections->len - 1;
    const BtCrossSection *section = bt_cross_section(extrusion->sections, CLAMP(s, 0, last));
    double end = s < 0 ? extrusion->part.min : s == last ? extrusion->part.max : section[2].level;
    double step = fabs(end - section->level), steepest = 0;
    for (int v = 0; v < bt_complex_n_vertices(extrusion->base); v++) {
        BtVector gradient;
        bt_domain_evaluate(&extrusion->domain, BT_BOUNDARY_MIN, section->points[v], gradient);
        steepest = fmax(steepest, bt_norm(gradient));
    }
    return fmax(THINNEST_LAYER * fmax(1, fabs(end) / step),
                shortest_edge(extrusion) * steepest / step);
}

/* Halves the layer from the last border up to `top`: all of it, and towards its bottom and top. */
static void divide_layer(GArray *borders, double top, int all, int below, int above,
                         double thinnest) {
    double bottom = g_array_index(borders, double, borders->len - 1);
    if (MAX(all, MAX(below, above)) <= 0 || top - bottom < 2 * thinnest ||
        borders->len > BT_MAX_REFINED_CELLS) {
        g_array_append_val(borders, top);
        return;
    }
    divide_layer(borders, (bottom + top) / 2, all - 1, below - 1, 0, thinnest);
    divide_layer(borders, top, all - 1, 0, above - 1, thinnest);
}

static void divide_layers(BtDivision *division, const BtExtrusion *extrusion,
                          const BtHalvings *halvings) {
    g_autoptr(GArray) old = g_array_copy(division->borders);
    g_array_set_size(division->borders, 1);
    for (int layer = 0; layer + 1 < (int)old->len; layer++) {
        const double *ends = &g_array_index(old, double, layer);
        const BtHalvings *own = &halvings[layer];
        divide_layer(division->borders, ends[1], own->all, own->towards[0], own->towards[1],
                     thinnest_share(extrusion, (int)ends[0]));
    }
}

BtDivision *bt_division_new_marked(const BtExtrusion *extrusion, int refinements,
                                   const BtMark *marks, GCancellable *cancellable) {
    g_autoptr(BtDivision) division = bt_division_new(extrusion, refinements, cancellable);
    if (g_cancellable_is_cancelled(cancellable))
        return NULL;
    g_autoptr(BtComplex) base = g_steal_pointer(&division->base);
    int n_cells = bt_complex_n_cells(base), n_layers = bt_division_n_layers(division);
    g_autofree Stack *stacks = stacks_over(base, extrusion->cell);
    g_autofree BtHalvings *columns = g_new0(BtHalvings, n_cells);
    g_autofree BtHalvings *layers = g_new0(BtHalvings, n_layers);
    for (int layer = 0; layer < n_layers; layer++)
        for (int c = 0; c < n_cells; c++)
            for (int piece = 0; piece < stacks[c].n_pieces; piece++)
                gather_mark(&stacks[c], piece, *marks++, &columns[c], &layers[layer]);

    BtBisectionPlan plan = {&extrusion->domain, shortest_edge(extrusion) / least_stretch(extrusion),
                            division->halved, .cancellable = cancellable};
    g_autoptr(GArray) origins = NULL;
    division->base = bt_complex_bisect(base, columns, &plan, &origins);
    divide_layers(division, extrusion, layers);
    if (!division->base ||
        (double)bt_division_n_layers(division) * origins->len > BT_MAX_REFINED_CELLS)
        return NULL;
    return g_steal_pointer(&division);
}
