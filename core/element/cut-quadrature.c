#include "core/element/quadrature.h"

typedef struct {
    BtCell cell;
    int dimension;
    BtPieceFunction *piece_at;
    const void *data;
    GArray *points, *weights;
} Cutting;

/* A box in the unit cube, which is collapsed onto a simplex. */
typedef struct {
    BtVector corner;
    double size;
} CutBox;

/* Returns the Jacobian. */
static double place(const Cutting *cutting, CutBox box, const double within[3], double xi[3]) {
    double jacobian = 1;
    bt_copy((BtVector){0}, xi);
    for (int axis = 0; axis < cutting->dimension; axis++) {
        double t = box.corner[axis] + box.size * within[axis];
        double shrink = axis < bt_cell_simplex_dimension(cutting->cell) ? 1 - t : 1;
        bt_scale(xi, shrink);
        xi[axis] = t;
        jacobian *= box.size * pow(shrink, axis);
    }
    return jacobian;
}

/* By a lattice of `count` points each way. */
static bool is_cut(const Cutting *cutting, CutBox box, int count) {
    guint64 first = 0;
    for (int k = 0; k < (int)pow(count, cutting->dimension); k++) {
        BtVector within, xi;
        for (int axis = 0, rest = k; axis < 3; axis++, rest /= count)
            within[axis] = (double)(rest % count) / (count - 1);
        place(cutting, box, within, xi);
        guint64 piece = cutting->piece_at(cutting->data, xi);
        if (k > 0 && piece != first)
            return true;
        first = piece;
    }
    return false;
}

static void add_points(const Cutting *cutting, CutBox box, int n) {
    static const BtCell cubes[] = {BT_CELL_POINT, BT_CELL_LINE, BT_CELL_QUADRILATERAL,
                                   BT_CELL_HEXAHEDRON};
    g_autoptr(BtQuadrature) rule = bt_quadrature_new(cubes[cutting->dimension], n);
    for (int q = 0; q < rule->n_points; q++) {
        BtVector xi;
        double weight = rule->weights[q] * place(cutting, box, rule->points[q], xi);
        g_array_append_vals(cutting->points, xi, 1);
        g_array_append_val(cutting->weights, weight);
    }
}

static void halve(const Cutting *cutting, CutBox box, int n, int halvings) {
    for (int k = 0; k < 1 << cutting->dimension; k++) {
        CutBox half = {.size = box.size / 2};
        for (int axis = 0; axis < 3; axis++)
            half.corner[axis] = box.corner[axis] + (k >> axis & 1) * half.size;
        if (halvings > 1 && is_cut(cutting, half, 3))
            halve(cutting, half, MAX(n - 1, 2), halvings - 1);
        else
            add_points(cutting, half, n);
    }
}

BtQuadrature *bt_quadrature_new_cut(BtCell cell, int n, BtPieceFunction *piece_at,
                                    const void *data) {
    static const int halvings[] = {0, 24, 3, 2}; /* by dimension: some tens of boxes each */
    Cutting cutting = {cell, bt_cell_dimension(cell), piece_at, data, NULL, NULL};
    if (!is_cut(&cutting, (CutBox){.size = 1}, n))
        return NULL;
    cutting.points = g_array_new(false, false, sizeof(BtVector));
    cutting.weights = g_array_new(false, false, sizeof(double));
    halve(&cutting, (CutBox){.size = 1}, n - 1, halvings[cutting.dimension]);
    BtQuadrature rule = {.n_points = (int)cutting.points->len};
    rule.points = (BtVector *)g_array_free(cutting.points, false);
    rule.weights = (double *)g_array_free(cutting.weights, false);
    return g_memdup2(&rule, sizeof rule);
}
