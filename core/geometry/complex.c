#include "core/geometry/complex.h"

#include "core/base/disjoint-sets.h"

BtComplex *bt_complex_new(void) {
    BtComplex *complex = g_new(BtComplex, 1);
    complex->vertices = g_array_new(FALSE, FALSE, sizeof(BtVertex));
    complex->cells = g_array_new(FALSE, FALSE, sizeof(BtSimplex));
    complex->borders = g_array_new(FALSE, FALSE, sizeof(BtSimplex));
    return complex;
}

BtComplex *bt_complex_copy(const BtComplex *complex) {
    BtComplex *copy = g_new(BtComplex, 1);
    *copy = (BtComplex){g_array_copy(complex->vertices), g_array_copy(complex->cells),
                        g_array_copy(complex->borders)};
    return copy;
}

void bt_complex_free(BtComplex *complex) {
    g_array_unref(complex->vertices);
    g_array_unref(complex->cells);
    g_array_unref(complex->borders);
    g_free(complex);
}

int bt_complex_add_vertex(BtComplex *complex, const double point[3], BtMask mask) {
    BtVertex vertex = {{point[0], point[1], point[2]}, mask};
    g_array_append_val(complex->vertices, vertex);
    return bt_complex_n_vertices(complex) - 1;
}

static void renumber(GArray *simplices, const int *numbers) {
    for (guint s = 0; s < simplices->len; s++) {
        BtSimplex *simplex = &g_array_index(simplices, BtSimplex, s);
        for (int i = 0; i < simplex->n; i++)
            simplex->v[i] = numbers[simplex->v[i]];
    }
}

void bt_complex_compact(BtComplex *complex) {
    g_autofree int *numbers = g_new0(int, complex->vertices->len);
    for (int c = 0; c < bt_complex_n_cells(complex); c++)
        for (int i = 0; i < bt_complex_cell(complex, c)->n; i++)
            numbers[bt_complex_cell(complex, c)->v[i]] = 1;
    int count = 0;
    for (int v = 0; v < bt_complex_n_vertices(complex); v++)
        if (numbers[v]) {
            *bt_complex_vertex(complex, count) = *bt_complex_vertex(complex, v);
            numbers[v] = count++;
        }
    g_array_set_size(complex->vertices, count);
    renumber(complex->cells, numbers);
    renumber(complex->borders, numbers);
}

static void record_masks(GHashTable *masks, const GArray *simplices) {
    for (guint s = 0; s < simplices->len; s++) {
        const BtSimplex *simplex = &g_array_index(simplices, BtSimplex, s);
        for (unsigned subset = 3; simplex->mask && subset < 1U << simplex->n; subset++) {
            BtSimplex part = bt_simplex_part(simplex, subset);
            BtIndexKey key = bt_index_key_of_vertices(part.v, part.n);
            if (part.n > 1)
                *bt_index_map_slot(masks, &key) |= simplex->mask;
        }
    }
}

GHashTable *bt_complex_masks(const BtComplex *complex) {
    GHashTable *masks = bt_index_map_new();
    record_masks(masks, complex->cells);
    record_masks(masks, complex->borders);
    return masks;
}

int *bt_complex_components(const BtComplex *complex) {
    int *parents = bt_sets_new(bt_complex_n_vertices(complex));
    for (int c = 0; c < bt_complex_n_cells(complex); c++) {
        const BtSimplex *cell = bt_complex_cell(complex, c);
        for (int i = 1; i < cell->n; i++)
            bt_sets_join(parents, cell->v[0], cell->v[i]);
    }
    bt_sets_flatten(parents, bt_complex_n_vertices(complex));
    return parents;
}

double bt_complex_measure(const BtComplex *complex) {
    double sum = 0;
    for (int c = 0; c < bt_complex_n_cells(complex); c++)
        sum += bt_simplex_measure(complex, bt_complex_cell(complex, c));
    return sum;
}

double bt_complex_mean_edge(const BtComplex *complex) {
    double sum = 0;
    for (int c = 0; c < bt_complex_n_cells(complex); c++) {
        const BtSimplex *cell = bt_complex_cell(complex, c);
        for (int i = 0; i < cell->n; i++) {
            BtSimplex edge = {.n = 2, .v = {cell->v[i], cell->v[(i + 1) % cell->n]}};
            sum += bt_simplex_measure(complex, &edge) / cell->n;
        }
    }
    return sum / bt_complex_n_cells(complex);
}

BtSimplex bt_simplex_part(const BtSimplex *simplex, unsigned subset) {
    BtSimplex part = {.mask = simplex->mask};
    for (int i = 0; i < simplex->n; i++)
        if (subset >> i & 1)
            part.v[part.n++] = simplex->v[i];
    return part;
}

BtSimplex bt_simplex_side(const BtSimplex *simplex, int i) {
    BtSimplex side = bt_simplex_part(simplex, ~(1U << i));
    if (i % 2 == 1 && side.n > 1)
        bt_simplex_flip(&side);
    return side;
}

void bt_simplex_flip(BtSimplex *simplex) {
    int first = simplex->v[0];
    simplex->v[0] = simplex->v[1];
    simplex->v[1] = first;
}

void bt_simplex_center(const BtComplex *complex, const BtSimplex *simplex, double center[3]) {
    center[0] = center[1] = center[2] = 0;
    for (int i = 0; i < simplex->n; i++)
        bt_add_scaled(center, 1.0 / simplex->n, bt_complex_point(complex, simplex->v[i]));
}

static void edge_from_first(const BtComplex *complex, const BtSimplex *simplex, int i,
                            double edge[3]) {
    bt_subtract(bt_complex_point(complex, simplex->v[i]), bt_complex_point(complex, simplex->v[0]),
                edge);
}

void bt_simplex_normal(const BtComplex *complex, const BtSimplex *simplex, double normal[3]) {
    BtVector first, second = {0, 0, 2};
    edge_from_first(complex, simplex, 1, first);
    if (simplex->n > 2)
        edge_from_first(complex, simplex, 2, second);
    bt_cross(first, second, normal);
    bt_scale(normal, 0.5);
}

double bt_simplex_volume(const BtComplex *complex, const BtSimplex *simplex) {
    BtVector normal, height = {0, 0, 3};
    bt_simplex_normal(complex, simplex, normal);
    if (simplex->n == 4)
        edge_from_first(complex, simplex, 3, height);
    return bt_dot(normal, height) / 3;
}

double bt_simplex_measure(const BtComplex *complex, const BtSimplex *simplex) {
    BtVector vector;
    if (simplex->n == 4)
        return fabs(bt_simplex_volume(complex, simplex));
    if (simplex->n == 3)
        bt_simplex_normal(complex, simplex, vector);
    else
        edge_from_first(complex, simplex, 1, vector);
    return bt_norm(vector);
}
