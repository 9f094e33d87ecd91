#include "core/element/basis.h"
#include "core/element/quadrature.h"

static double factorial(int n) {
    return n <= 1 ? 1 : n * factorial(n - 1);
}

static double monomial(const int powers[3], const double xi[3]) {
    return pow(xi[0], powers[0]) * pow(xi[1], powers[1]) * pow(xi[2], powers[2]);
}

static double exact_integral(BtCell cell, const int powers[3]) {
    int simplex = bt_cell_simplex_dimension(cell), degree = 0;
    double integral = 1;
    for (int d = 0; d < bt_cell_dimension(cell); d++) {
        integral *= d < simplex ? factorial(powers[d]) : 1.0 / (powers[d] + 1);
        degree += d < simplex ? powers[d] : 0;
    }
    return integral / factorial(degree + simplex);
}

/* The lattice of an order lists just the powers of the polynomials of that order. */
static void assert_exact(BtCell cell, const BtQuadrature *rule, int degree) {
    int count = bt_cell_n_nodes(cell, degree);
    int(*powers)[3] = g_malloc_n(count, sizeof *powers);
    bt_cell_lattice(cell, degree, powers);
    for (int m = count - 1; m >= 0; m -= 1 + count / 400) {
        double sum = 0;
        for (int q = 0; q < rule->n_points; q++)
            sum += rule->weights[q] * monomial(powers[m], rule->points[q]);
        g_assert_cmpfloat_with_epsilon(sum / exact_integral(cell, powers[m]), 1, 1e-12);
    }
    g_free(powers);
}

static void test_quadrature(const void *data) {
    BtCell cell = GPOINTER_TO_INT(data);
    for (int n = 1; n <= BT_MAX_ORDER + 2; n++) {
        g_autoptr(BtQuadrature) rule = bt_quadrature_new(cell, n);
        assert_exact(cell, rule, 2 * n - 1);
        g_autoptr(BtQuadrature) symmetric = bt_quadrature_new_symmetric(cell, n);
        assert_exact(cell, symmetric, 2 * n - 1);
        g_assert_cmpint(symmetric->n_points, <=, rule->n_points);
        for (int q = 0; q < symmetric->n_points; q++)
            g_assert_true(
                symmetric->weights[q] > 0 &&
                (cell == BT_CELL_POINT || bt_cell_excess(cell, symmetric->points[q]) < 0));
        if (bt_cell_is_simplex(cell))
            continue;
        g_autoptr(BtQuadrature) stacked = bt_quadrature_new_stacked(cell, n, n + 1);
        assert_exact(cell, stacked, 2 * n - 1);
    }
}

static void test_nodes(const void *data) {
    BtCell cell = GPOINTER_TO_INT(data);
    for (int order = 1; order <= BT_MAX_ORDER; order++) {
        int count = bt_cell_n_nodes(cell, order), lattice[BT_MAX_CELL_NODES][3];
        bt_cell_lattice(cell, order, lattice);
        g_autofree double *identity = bt_basis_interpolation(cell, order, order);
        for (int n = 0; n < count; n++) {
            g_assert_cmpint(bt_cell_node_index(cell, order, lattice[n]), ==, n);
            for (int m = 0; m < count; m++)
                g_assert_cmpfloat_with_epsilon(identity[n * count + m], n == m, 1e-12);
        }
    }
}

/* f = (0.3 + a . xi)^p */
static void test_reproduction(const void *data) {
    BtCell cell = GPOINTER_TO_INT(data);
    BtVector a = {0.7, -0.4, 0.5}, xi = {0.21, 0.33, 0.17};
    for (int d = bt_cell_dimension(cell); d < 3; d++)
        a[d] = xi[d] = 0;
    for (int order = 1; order <= BT_MAX_ORDER; order++) {
        BtVector nodes[BT_MAX_CELL_NODES], gradients[BT_MAX_CELL_NODES], gradient = {0};
        double values[BT_MAX_CELL_NODES], value = 0, base = 0.3 + bt_dot(a, xi);
        bt_cell_nodes(cell, order, nodes);
        int count = bt_basis_evaluate(cell, order, xi, values, gradients);
        for (int n = 0; n < count; n++) {
            double nodal = pow(0.3 + bt_dot(a, nodes[n]), order);
            value += nodal * values[n];
            bt_add_scaled(gradient, nodal, gradients[n]);
        }
        g_assert_cmpfloat_with_epsilon(value, pow(base, order), 1e-12);
        bt_add_scaled(gradient, -order * pow(base, order - 1), a);
        g_assert_cmpfloat(bt_norm(gradient), <, 1e-11);
    }
}

/* The flux of xi through all sides is the dimension times the volume. */
static void test_sides(const void *data) {
    BtCell cell = GPOINTER_TO_INT(data);
    BtVector nodes[BT_MAX_CELL_NODES], on_side[BT_MAX_SIDE_NODES];
    bt_cell_nodes(cell, 7, nodes);
    double flux = 0;
    for (int side = 0; side < bt_cell_n_sides(cell); side++) {
        int indices[BT_MAX_SIDE_NODES];
        int count = bt_cell_side_nodes(cell, 7, side, indices);
        bt_cell_nodes(bt_cell_side(cell, side), 7, on_side);
        BtVector xi = {0}, normal;
        for (int n = 0; n < count; n++) {
            bt_cell_side_point(cell, side, on_side[n], xi);
            g_assert_cmpfloat(bt_distance(xi, nodes[indices[n]]), <, 1e-14);
            g_assert_cmpfloat_with_epsilon(bt_cell_excess(cell, xi), 0, 1e-14);
        }
        bt_cell_side_normal(cell, side, normal);
        bt_add_scaled(xi, 1, (BtVector){1, 2, 3});
        flux += bt_dot(xi, normal) * exact_integral(bt_cell_side(cell, side), (int[3]){0});
    }
    double volume = exact_integral(cell, (int[3]){0});
    g_assert_cmpfloat_with_epsilon(flux, bt_cell_dimension(cell) * volume, 1e-13);
}

static void test_simplices(const void *data) {
    BtCell cell = GPOINTER_TO_INT(data);
    int dimension = bt_cell_dimension(cell), count = bt_cell_n_simplices(cell, 3);
    BtVector nodes[64];
    int simplices[162][4];
    bt_cell_nodes(cell, 3, nodes);
    bt_cell_simplices(cell, 3, simplices);
    for (int s = 0; s < count; s++) {
        BtVector edges[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, normal;
        for (int d = 0; d < dimension; d++)
            bt_subtract(nodes[simplices[s][d + 1]], nodes[simplices[s][0]], edges[d]);
        bt_cross(edges[0], edges[1], normal);
        double volume = bt_dot(normal, edges[2]) / factorial(dimension);
        g_assert_cmpfloat_with_epsilon(volume * count, exact_integral(cell, (int[3]){0}), 1e-13);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    const struct {
        const char *name;
        GTestDataFunc run;
    } tests[] = {{"quadrature", test_quadrature},
                 {"nodes", test_nodes},
                 {"reproduction", test_reproduction},
                 {"sides", test_sides},
                 {"simplices", test_simplices}};
    for (BtCell cell = BT_CELL_LINE; cell < BT_N_CELLS; cell++)
        for (size_t t = 0; t < G_N_ELEMENTS(tests); t++) {
            g_autofree char *path = g_strdup_printf("/%s/%s", bt_cell_name(cell), tests[t].name);
            g_test_add_data_func(path, GINT_TO_POINTER(cell), tests[t].run);
        }
    return g_test_run();
}
