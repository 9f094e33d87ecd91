#include "core/mesh/untangle.h"

#define POOR 0.2
#define N_ROUNDS 4

typedef struct {
    BtComplex *complex;
    const BtDomain *domain;
    GHashTable *bent; /* each edge on the boundary: 1 + its index in `bulges` */
    GArray *bulges;   /* BtVector: from the middle of the chord to the surface */
    GPtrArray *stars; /* for each vertex, a GArray of its cells */
} Untangler;

static void find_bulges(Untangler *untangler) {
    const BtComplex *complex = untangler->complex;
    g_autoptr(GHashTable) masks = bt_complex_masks(complex);
    for (guint b = 0; b < complex->borders->len; b++) {
        const BtSimplex *border = &g_array_index(complex->borders, BtSimplex, b);
        for (int i = 0; i < border->n; i++) {
            BtSimplex edge = {.n = 2, .v = {border->v[i], border->v[(i + 1) % border->n]}};
            BtKey key = bt_key_of_edge(edge.v[0], edge.v[1]);
            BtVector middle, bulge;
            bt_simplex_center(complex, &edge, middle);
            bt_copy(middle, bulge);
            bt_domain_project(untangler->domain, bt_table_get(masks, &key), bulge);
            bt_add_scaled(bulge, -1, middle);
            *bt_table_slot(untangler->bent, &key) =
                g_array_append_vals(untangler->bulges, bulge, 1)->len;
        }
    }
}

/* NULL for an inner edge. */
static const double *bulge_of(const Untangler *untangler, int a, int b) {
    if (!(bt_complex_vertex(untangler->complex, a)->mask &
          bt_complex_vertex(untangler->complex, b)->mask))
        return NULL;
    BtKey key = bt_key_of_edge(a, b);
    guint64 index = bt_table_get(untangler->bent, &key);
    return index ? g_array_index(untangler->bulges, BtVector, index - 1) : NULL;
}

/* The least det J at the corners of the quadratic element, relative to that of a regular one. */
static double curved_quality(const Untangler *untangler, const BtSimplex *cell) {
    double least = INFINITY, squares = 0;
    for (int corner = 0; corner < cell->n; corner++) {
        BtVector tangents[3] = {{0}, {0}, {0, 0, 1}}, normal;
        for (int i = 0, r = 0; i < cell->n; i++) {
            if (i == corner)
                continue;
            bt_subtract(bt_complex_point(untangler->complex, cell->v[i]),
                        bt_complex_point(untangler->complex, cell->v[corner]), tangents[r]);
            squares += bt_dot(tangents[r], tangents[r]) / (cell->n * (cell->n - 1));
            const double *bulge = bulge_of(untangler, cell->v[corner], cell->v[i]);
            if (bulge)
                bt_add_scaled(tangents[r], 4, bulge);
            r++;
        }
        bt_cross(tangents[0], tangents[1], normal);
        least = fmin(least, (corner % 2 ? -1 : 1) * bt_dot(normal, tangents[2]));
    }
    return cell->n == 3 ? least / (squares * sqrt(0.75)) : least / (squares * sqrt(squares / 2));
}

static GArray *star_of(Untangler *untangler, int v) {
    while (untangler->stars->len <= (guint)v)
        g_ptr_array_add(untangler->stars, g_array_new(FALSE, FALSE, sizeof(int)));
    return untangler->stars->pdata[v];
}

static void enter_cell(Untangler *untangler, int c) {
    for (int i = 0; i < bt_complex_cell(untangler->complex, c)->n; i++)
        g_array_append_val(star_of(untangler, bt_complex_cell(untangler->complex, c)->v[i]), c);
}

static bool replace_vertex(BtSimplex *cell, int old, int new) {
    for (int i = 0; i < cell->n; i++)
        if (cell->v[i] == old) {
            cell->v[i] = new;
            return true;
        }
    return false;
}

/* Cells along the edge keep b, and copies of them get a. Returns the new vertex. */
static int split_edge(Untangler *untangler, int a, int b) {
    BtVector point;
    bt_simplex_center(untangler->complex, &(BtSimplex){.n = 2, .v = {a, b}}, point);
    int middle = bt_complex_add_vertex(untangler->complex, point, 0);
    GArray *star = star_of(untangler, a);
    for (guint s = star->len; s-- > 0;) {
        int c = g_array_index(star, int, s);
        BtSimplex copy = *bt_complex_cell(untangler->complex, c);
        if (!replace_vertex(&copy, b, middle))
            continue;
        replace_vertex(bt_complex_cell(untangler->complex, c), a, middle);
        g_array_remove_index_fast(star, s);
        g_array_append_val(star_of(untangler, middle), c);
        enter_cell(untangler, (int)g_array_append_val(untangler->complex->cells, copy)->len - 1);
    }
    return middle;
}

static double star_quality(Untangler *untangler, int v, double enough) {
    const GArray *star = star_of(untangler, v);
    double least = INFINITY;
    for (guint s = 0; s < star->len && least > enough; s++) {
        const BtSimplex *cell = bt_complex_cell(untangler->complex, g_array_index(star, int, s));
        least = fmin(least, curved_quality(untangler, cell));
    }
    return least;
}

/* A pattern search for the place where the worst cell around the vertex is best. */
static void move_vertex(Untangler *untangler, int v, double step) {
    double *point = bt_complex_point(untangler->complex, v);
    double best = star_quality(untangler, v, -INFINITY);
    for (int round = 0, halvings = 0; round < 30 && halvings < 6 && best < 2 * POOR; round++) {
        bool has_moved = false;
        for (int i = 0; i < (untangler->domain->dimension == 2 ? 9 : 27); i++) {
            int plane = i / 9, row = i / 3 % 3;
            BtVector before = {point[0], point[1], point[2]};
            bt_add_scaled(point, step,
                          (BtVector){(i + 1) % 3 - 1, (row + 1) % 3 - 1, (plane + 1) % 3 - 1});
            double quality = star_quality(untangler, v, best);
            has_moved |= quality > best;
            if (quality > best)
                best = quality;
            else
                bt_copy(before, point);
        }
        step *= has_moved ? 1 : 0.5;
        halvings += !has_moved;
    }
}

/* Splits the cell's longest inner edge that joins two points of one surface, if it has one. */
static void split_chord(Untangler *untangler, const BtSimplex *cell) {
    double longest = 0;
    int ends[2] = {0};
    for (int i = 1; i < cell->n; i++)
        for (int j = 0; j < i; j++) {
            const BtVertex *a = bt_complex_vertex(untangler->complex, cell->v[i]);
            const BtVertex *b = bt_complex_vertex(untangler->complex, cell->v[j]);
            if (a->mask & b->mask && !bulge_of(untangler, cell->v[i], cell->v[j]) &&
                bt_distance(a->point, b->point) > longest) {
                longest = bt_distance(a->point, b->point);
                ends[0] = cell->v[i];
                ends[1] = cell->v[j];
            }
        }
    if (longest > 0)
        move_vertex(untangler, split_edge(untangler, ends[0], ends[1]), 0.15 * longest);
}

static void improve(Untangler *untangler, int c) {
    BtSimplex cell = *bt_complex_cell(untangler->complex, c);
    double size =
        bt_simplex_measure(untangler->complex, &(BtSimplex){2, {cell.v[0], cell.v[1]}, 0});
    for (int i = 0; i < cell.n; i++)
        if (!bt_complex_vertex(untangler->complex, cell.v[i])->mask)
            move_vertex(untangler, cell.v[i], 0.15 * size);
    if (curved_quality(untangler, &cell) < POOR / 2)
        split_chord(untangler, &cell);
}

void bt_complex_untangle(BtComplex *complex, const BtDomain *domain, GCancellable *cancellable) {
    g_autoptr(GHashTable) bent = bt_table_new();
    g_autoptr(GArray) bulges = g_array_new(FALSE, FALSE, sizeof(BtVector));
    g_autoptr(GPtrArray) stars = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    Untangler untangler = {complex, domain, bent, bulges, stars};
    find_bulges(&untangler);
    for (int c = 0; c < bt_complex_n_cells(complex); c++)
        enter_cell(&untangler, c);
    for (int round = 0; round < N_ROUNDS; round++)
        for (int c = bt_complex_n_cells(complex) - 1; c >= 0; c--)
            if (curved_quality(&untangler, bt_complex_cell(complex, c)) < POOR &&
                !g_cancellable_is_cancelled(cancellable))
                improve(&untangler, c);
}
