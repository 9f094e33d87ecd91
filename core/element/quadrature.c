#include "core/element/quadrature.h"

/* The Jacobi polynomial P_n^(a,b)(x), by its recurrence. */
static double jacobi(int n, double a, double b, double x) {
    double previous = 1, value = (a - b + (a + b + 2) * x) / 2;
    for (int k = 2; k <= n; k++) {
        double c = 2 * k + a + b;
        double next = ((c - 1) * (c * (c - 2) * x + a * a - b * b) * value -
                       2 * (k + a - 1) * (k + b - 1) * c * previous) /
                      (2 * k * (k + a + b) * (c - 2));
        previous = value;
        value = next;
    }
    return n == 0 ? 1 : value;
}

static double jacobi_slope(int n, double a, double b, double x) {
    return (n + a + b + 1) / 2 * jacobi(n - 1, a + 1, b + 1, x);
}

/* Newton's method from Chebyshev's points, with the roots found so far divided out. */
static void jacobi_roots(int n, double a, double b, double *roots) {
    for (int i = 0; i < n; i++) {
        double x = -cos((2 * i + 1) * G_PI / (2 * n));
        if (i > 0)
            x = (x + roots[i - 1]) / 2;
        double step = 1;
        for (int iteration = 0; iteration < 50 && fabs(step) > 1e-15; iteration++) {
            double value = jacobi(n, a, b, x), deflation = 0;
            for (int k = 0; k < i; k++)
                deflation += 1 / (x - roots[k]);
            step = value / (jacobi_slope(n, a, b, x) - deflation * value);
            x -= step;
        }
        roots[i] = x;
    }
}

/* The rule on [0, 1] for the weight (1 - t)^power. */
static void gauss_jacobi(int n, int power, double *points, double *weights) {
    jacobi_roots(n, power, 0, points);
    for (int i = 0; i < n; i++) {
        double x = points[i], slope = jacobi_slope(n, power, 0, x);
        weights[i] = 1 / ((1 - x * x) * slope * slope);
        points[i] = (1 + x) / 2;
    }
}

void bt_quadrature_gauss(int n, double *points, double *weights) {
    gauss_jacobi(n, 0, points, weights);
}

void bt_quadrature_lobatto(int n, double *points, double *weights) {
    points[0] = -1;
    jacobi_roots(n - 2, 1, 1, points + 1);
    points[n - 1] = 1;
    for (int i = 0; i < n; i++) {
        double legendre = jacobi(n - 1, 0, 0, points[i]);
        weights[i] = 1 / (n * (n - 1) * legendre * legendre);
        points[i] = (1 + points[i]) / 2;
    }
}

/* Repeats the rule at n stations along `axis`. Towards a simplex's apex, each copy shrinks. */
static void extend(BtQuadrature *rule, int axis, bool shrinks, int n, const double *stations,
                   const double *weights) {
    int count = rule->n_points;
    rule->n_points *= n;
    rule->points = g_renew(BtVector, rule->points, rule->n_points);
    rule->weights = g_renew(double, rule->weights, rule->n_points);
    for (int k = n - 1; k >= 0; k--)
        for (int q = 0; q < count; q++) {
            double *point = rule->points[k * count + q];
            bt_copy(rule->points[q], point);
            bt_scale(point, shrinks ? 1 - stations[k] : 1);
            point[axis] = stations[k];
            rule->weights[k * count + q] = rule->weights[q] * weights[k];
        }
}

BtQuadrature *bt_quadrature_new(BtCell cell, int n) {
    BtQuadrature *rule = g_new(BtQuadrature, 1);
    *rule = (BtQuadrature){1, g_new0(BtVector, 1), g_new(double, 1)};
    rule->weights[0] = 1;
    g_autofree double *stations = g_new0(double, n);
    g_autofree double *weights = g_new0(double, n);
    for (int axis = 0; axis < bt_cell_dimension(cell); axis++) {
        bool shrinks = axis < bt_cell_simplex_dimension(cell);
        gauss_jacobi(n, shrinks ? axis : 0, stations, weights);
        extend(rule, axis, shrinks, n, stations, weights);
    }
    return rule;
}

BtQuadrature *bt_quadrature_new_stacked(BtCell cell, int n, int n_across) {
    BtQuadrature *rule = bt_quadrature_new(bt_cell_base(cell), n);
    g_autofree double *stations = g_new0(double, n_across);
    g_autofree double *weights = g_new0(double, n_across);
    bt_quadrature_lobatto(n_across, stations, weights);
    extend(rule, bt_cell_dimension(cell) - 1, false, n_across, stations, weights);
    return rule;
}

void bt_quadrature_free(BtQuadrature *rule) {
    g_free(rule->points);
    g_free(rule->weights);
    g_free(rule);
}
