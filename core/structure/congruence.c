#include "core/structure/congruence.h"

/* Relative to a slice's extent, and to the largest value of an expression. Nodes that were
 * projected onto their walls agree to about this. */
#define ROUNDING 1e-11

static bool is_shifted_copy(const BtMesh *a, const BtMesh *b) {
    BtVector lower, upper, shift;
    bt_mesh_bounds(a, lower, upper);
    bt_subtract(b->points[0], a->points[0], shift);
    double allowed = ROUNDING * bt_distance(lower, upper);
    for (int n = 1; n < a->n_nodes; n++) {
        BtVector own;
        bt_subtract(b->points[n], a->points[n], own);
        if (!(bt_distance(own, shift) <= allowed))
            return false;
    }
    return true;
}

static bool has_same_values(const BtExpr *expr, const BtMesh *a, const BtMesh *b) {
    g_autofree double *on_a = g_new(double, a->n_nodes);
    g_autofree double *on_b = g_new(double, a->n_nodes);
    bt_expr_values(expr, a->n_nodes, a->points[0], on_a);
    bt_expr_values(expr, a->n_nodes, b->points[0], on_b);
    double largest = 0;
    for (int n = 0; n < a->n_nodes; n++)
        largest = fmax(largest, fabs(on_a[n]));
    for (int n = 0; n < a->n_nodes; n++)
        if (!isfinite(largest) || !(fabs(on_a[n] - on_b[n]) <= ROUNDING * largest))
            return false;
    return true;
}

/* Values can be compared for one state only. A load that also depends on the place may differ in
 * another. */
static bool may_differ_in_state(const BtExpr *expr) {
    return bt_expr_uses_state(expr) && bt_expr_uses_place(expr);
}

bool bt_slices_are_congruent(const BtProblem *problem, const BtMesh *a, const BtMesh *b) {
    if (problem->n_obstacles > 0 || !is_shifted_copy(a, b))
        return false;
    if (problem->film && !bt_slices_are_congruent(problem->film, a, b))
        return false;
    g_autoptr(GArray) functions = bt_problem_functions(problem);
    for (guint f = 0; f < functions->len; f++) {
        const BtExpr *expr = g_array_index(functions, BtKeyFunction, f).expr;
        if (expr != problem->levelset.phi && !bt_expr_is_constant(expr) &&
            (may_differ_in_state(expr) || !has_same_values(expr, a, b)))
            return false;
    }
    return true;
}
