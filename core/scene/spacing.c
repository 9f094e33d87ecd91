#include "core/scene/spacing.h"

/* Where one direction of the lattice takes over from another, places keep this share of the
 * spacing between them. */
static const double LEAST_GAP = 0.6;

typedef struct {
    const BtPrimitives *shape;
    BtVector axes[3], center;
    double spacing;
    GArray *spots;
} Spread;

static double rest_distance(const BtSceneVertex *a, const BtSceneVertex *b) {
    return bt_float_distance(a->rest, b->rest);
}

static void add_spot(Spread *spread, guint first, const double weights[3]) {
    BtSceneVertex spot = bt_primitives_interpolate(spread->shape, first, weights);
    for (guint i = spread->spots->len; i > 0; i--)
        if (rest_distance(&spot, &g_array_index(spread->spots, BtSceneVertex, i - 1)) <
            LEAST_GAP * spread->spacing)
            return;
    g_array_append_val(spread->spots, spot);
}

/* `a`, `b` and `c` are in cells of the lattice, whose lines cross the axes `u` and `v`. */
static void pierce_triangle(Spread *spread, guint first, BtVector corners[3], int u, int v) {
    const double *a = corners[0], *b = corners[1], *c = corners[2];
    double area = (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
    for (int i = (int)ceil(fmin(a[u], fmin(b[u], c[u]))); i <= fmax(a[u], fmax(b[u], c[u])); i++)
        for (int j = (int)ceil(fmin(a[v], fmin(b[v], c[v]))); j <= fmax(a[v], fmax(b[v], c[v]));
             j++) {
            double to_b = ((i - a[u]) * (c[v] - a[v]) - (j - a[v]) * (c[u] - a[u])) / area;
            double to_c = ((j - a[v]) * (b[u] - a[u]) - (i - a[u]) * (b[v] - a[v])) / area;
            if (to_b >= 0 && to_c >= 0 && to_b + to_c <= 1)
                add_spot(spread, first, (BtVector){1 - to_b - to_c, to_b, to_c});
        }
}

static void pierce_segment(Spread *spread, guint first, double from, double to) {
    for (int i = (int)ceil(fmin(from, to)); i < fmax(from, to); i++)
        add_spot(spread, first, (BtVector){(to - i) / (to - from), (i - from) / (to - from)});
}

static int greatest_axis(const double vector[3]) {
    int axis = fabs(vector[1]) > fabs(vector[0]);
    return fabs(vector[2]) > fabs(vector[axis]) ? 2 : axis;
}

static void pierce(Spread *spread, guint first) {
    BtVector corners[3] = {{0}}, rest, edges[2], normal;
    for (int i = 0; i < spread->shape->corners; i++) {
        bt_from_floats(bt_primitives_corner(spread->shape, first + i)->rest, rest);
        bt_subtract(rest, spread->center, rest);
        /* A little aside, since symmetric meshes have edges in their middle. */
        for (int axis = 0; axis < 3; axis++)
            corners[i][axis] = bt_dot(spread->axes[axis], rest) / spread->spacing + 1e-4 * axis;
    }
    bt_subtract(corners[1], corners[0], edges[0]);
    bt_subtract(corners[2], corners[0], edges[1]);
    bt_cross(edges[0], edges[1], normal);
    normal[2] *= 1.5; /* so that a roof has one pattern, even where it is steep */
    int along = greatest_axis(edges[0]), across = greatest_axis(normal);
    if (!isfinite(bt_norm(normal)))
        return;
    if (spread->shape->corners == 2)
        pierce_segment(spread, first, corners[0][along], corners[1][along]);
    else
        pierce_triangle(spread, first, corners, (across + 1) % 3, (across + 2) % 3);
}

GArray *bt_primitives_spread(const BtPrimitives *shape, BtVector axes[3], double spacing) {
    Spread spread = {shape, .spacing = spacing,
                     .spots = g_array_new(false, false, sizeof(BtSceneVertex))};
    BtVector lower, upper;
    bt_primitives_rest_bounds(shape, lower, upper);
    for (int axis = 0; axis < 3; axis++) {
        spread.center[axis] = (lower[axis] + upper[axis]) / 2;
        spread.axes[axis][axis] = 1;
        if (axes)
            bt_copy(axes[axis], spread.axes[axis]);
    }
    for (guint first = 0; first < shape->indices->len; first += shape->corners)
        pierce(&spread, first);
    return spread.spots;
}

/* Farthest-point sampling. The vertex farthest from any one is an end. */
GArray *bt_primitives_space_out(const BtPrimitives *line, double spacing, GArray *indices) {
    GArray *spots = g_array_new(false, false, sizeof(BtSceneVertex));
    const BtSceneVertex *vertices = (void *)line->vertices->data;
    guint count = line->vertices->len, next = 0;
    g_autofree double *distances = g_new(double, count + 1);
    for (guint i = 0; i < count; i++) {
        distances[i] = INFINITY;
        if (rest_distance(vertices, &vertices[i]) > rest_distance(vertices, &vertices[next]))
            next = i;
    }
    while (count > 0 && distances[next] >= spacing) {
        guint last = next;
        g_array_append_val(spots, vertices[last]);
        if (indices)
            g_array_append_val(indices, last);
        for (guint i = 0; i < count; i++)
            distances[i] = fmin(distances[i], rest_distance(&vertices[last], &vertices[i]));
        distances[last] = 0;
        for (guint i = 0; i < count; i++)
            next = distances[i] > distances[next] ? i : next;
    }
    return spots;
}
