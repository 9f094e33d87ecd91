#include "core/fem/pressure-basis.h"

/* A function that keeps less of its norm than this depends on those before it. */
#define DEPENDENT 1e-7

static bool is_included(BtCell cell, int order, const int powers[3]) {
    int in_simplex = cell == BT_CELL_TETRAHEDRON ? powers[0] + powers[1] + powers[2]
                     : cell == BT_CELL_TRIANGLE || cell == BT_CELL_PRISM ? powers[0] + powers[1]
                                                                         : 0;
    return powers[0] + powers[1] + powers[2] < order && in_simplex <= MAX(order - 2, 0) &&
           (powers[2] == 0 || bt_cell_dimension(cell) == 3);
}

static void tabulate(const BtBasisTable *table, const double center[3], const int powers[3],
                     double *values) {
    for (int q = 0; q < table->n_points; q++) {
        values[q] = 1;
        for (int r = 0; r < 3; r++)
            for (int k = 0; k < powers[r]; k++)
                values[q] *= table->places[q][r] - center[r];
    }
}

static double product(int count, const double *weights, const double *a, const double *b) {
    double sum = 0;
    for (int q = 0; q < count; q++)
        sum += weights[q] * a[q] * b[q];
    return sum;
}

/* The modified Gram-Schmidt method, on the function after the last. */
static void append(BtPressureBasis *basis, const double *weights, double *next) {
    int n_points = basis->n_points, length = n_points + basis->n_nodes;
    double before = sqrt(product(n_points, weights, next, next));
    for (int m = 0; m < basis->count; m++) {
        const double *earlier = bt_pressure_basis_function(basis, m);
        double share = product(n_points, weights, next, earlier);
        for (int k = 0; k < length; k++)
            next[k] -= share * earlier[k];
    }
    double norm = sqrt(product(n_points, weights, next, next));
    if (!(norm > DEPENDENT * before))
        return;
    for (int k = 0; k < length; k++)
        next[k] /= norm;
    basis->count++;
}

BtPressureBasis *bt_pressure_basis_new(const BtBasisTables *tables, BtCell cell, int order,
                                       const double *weights) {
    const BtBasisTable *points = tables->at_points[cell], *nodes = tables->at_nodes[cell];
    size_t length = points->n_points + nodes->n_points;
    BtPressureBasis *basis = g_malloc(sizeof *basis + nodes->n_points * length * sizeof(double));
    *basis = (BtPressureBasis){0, points->n_points, nodes->n_points};
    BtVector center = {0};
    bt_cell_center(cell, center);
    for (int k = 0; k < order * order * order; k++) {
        int powers[3] = {k % order, k / order % order, k / order / order};
        if (!is_included(cell, order, powers))
            continue;
        double *next = basis->values + basis->count * length;
        tabulate(points, center, powers, next);
        tabulate(nodes, center, powers, next + points->n_points);
        append(basis, weights, next);
    }
    return g_realloc(basis, sizeof *basis + basis->count * length * sizeof(double));
}
