#include "core/expr/bound.h"
#include "core/expr/scope.h"
#include "core/expr/switches.h"

static const BtParallelepiped box = {{1, 0, 0}, {{1.2, 0, 0}, {0, 1, 0}}};

static BtExpr *compile(const char *text) {
    g_autoptr(BtScope) scope = bt_scope_new(3);
    g_auto(BtExprFault) fault = {0};
    BtExpr *expr = bt_scope_compile(scope, text, &fault);
    if (!expr)
        g_error("%s: %s", text, fault.cause);
    return expr;
}

static bool has_switch(const GArray *switches, const char *text) {
    g_autoptr(BtExpr) wanted = compile(text);
    const BtVector p = {0.31, 0.73, -0.4}, q = {1.9, -0.2, 0.6};
    for (guint s = 0; s < switches->len; s++) {
        const BtExpr *function = g_array_index(switches, BtSwitch, s).function;
        if (fabs(bt_expr_value(function, p) / bt_expr_value(wanted, p) -
                 bt_expr_value(function, q) / bt_expr_value(wanted, q)) < 1e-12)
            return true;
    }
    return false;
}

static void test_switches(void) {
    static const char *const cases[][7] = {
        {"sin(x)*exp(y)"},
        {"if(abs(x - 0.55) < 0.02, 200, 0)", "x - 0.53", "x - 0.57"},
        {"(x - 0.55)^2 < 0.0004", "x - 0.53", "x - 0.57"},
        {"(x - 0.53)*(x - 0.57) < 0", "x - 0.53", "x - 0.57"},
        {"max(0, 1 - 10*abs(x - 1))", "x - 0.9", "x - 1", "x - 1.1"},
        {"max(abs(x), abs(y)) < 2", "x - 2", "x + 2", "y - 2", "y + 2"},
        {"(x < y) + (2*y - 2*x < 0) + abs(y - x) + min(x, y)", "x - y"},
        {"if(x < 1, y, 2*y) < 1", "x - 1", "y - 1", "y - 0.5"},
        {"exp(-(x/0.1)^2) > exp(-4)", "x - 0.2", "x + 0.2"},
        {"hypot(x, y) < 2", "hypot(x, y) - 2"},
        {"sqrt((x - 1)^2)", "x - 1"},
        {"sign(x - 1)", "x - 1"},
        {"floor(x)", "x", "x - 1", "x - 2"},
        {"ceil(x/2)", "x", "x - 2"},
        {"x/2 - floor(x/2) < 0.25", "x", "x - 2", "x - 0.5", "x + 1.5", "x - 2.5"},
        {"log10(x) < 2 and cbrt(y) < 2", "x - 100", "y - 8"},
        {"atan2(y, x)", "y"},
        {"atan(y/x)", "x"},
        {"acos(cos(3*x))", "sin(3*x)"},
    };
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_test_message("%s", cases[c][0]);
        g_autoptr(BtExpr) expr = compile(cases[c][0]);
        bool is_complete;
        g_autoptr(GArray) switches = bt_expr_switches(expr, &box, &is_complete);
        guint count = 0;
        for (; cases[c][count + 1]; count++)
            g_assert_true(has_switch(switches, cases[c][count + 1]));
        g_assert_cmpuint(switches->len, ==, count);
        g_assert_true(is_complete);
    }
}

static void test_too_many_switches(void) {
    g_autoptr(GString) text = g_string_new("1 > 0");
    for (int k = 1; k <= 40; k++)
        g_string_append_printf(text, " + abs(x + %d*y - %d)", k, k * k);
    g_autoptr(BtExpr) expr = compile(text->str);
    bool is_complete;
    g_array_unref(bt_expr_switches(expr, &box, &is_complete));
    g_assert_false(is_complete);
}

/* Each is taken at (1, 0, 0), from the sides x < 1 and x > 1. */
static void test_sides(void) {
    static const struct {
        const char *text;
        BtBreak kind;
        double values[2], slopes[2];
    } cases[] = {
        {"if(x < 1, 2*x, 5*x)", BT_BREAK_JUMP, {2, 5}, {2, 5}},
        {"if(x < 1, x, 1)", BT_BREAK_KINK, {1, 1}, {1, 0}},
        {"x*floor(2*x)", BT_BREAK_JUMP, {1, 2}, {1, 2}},
        {"3 + abs(x - 1)", BT_BREAK_KINK, {3, 3}, {-1, 1}},
        {"10 + max(0, x - 1)^3", BT_BREAK_KINK, {10, 10}, {0, 0}},
        {"abs(x - 1)^2", BT_BREAK_NONE, {0, 0}, {0, 0}},
        {"(x < 1)*(y > 1)", BT_BREAK_NONE, {0, 0}, {0, 0}},
        {"atan2(x - 1, -1)", BT_BREAK_JUMP, {-G_PI, G_PI}, {-1, -1}},
        {"(x - 1)/abs(x - 1)", BT_BREAK_JUMP, {-1, 1}, {NAN, NAN}},
        {"atan(1/(x - 1))", BT_BREAK_JUMP, {-G_PI / 2, G_PI / 2}, {NAN, NAN}},
    };
    const BtVector points[2] = {{1}, {1}}, probes[2] = {{0.9}, {1.1}};
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_test_message("%s", cases[c].text);
        g_autoptr(BtExpr) expr = compile(cases[c].text);
        g_assert_cmpint(bt_expr_break_at(expr, points[0], (BtVector){1}, 2), ==, cases[c].kind);
        for (int side = 0; side < 2; side++) {
            BtVector gradient;
            g_autoptr(BtExpr) branch = bt_expr_branch_at(expr, probes[side]);
            bt_expr_gradient(branch, points[side], gradient);
            g_assert_cmpfloat_with_epsilon(bt_expr_value_beside(expr, points[side], probes[side]),
                                           cases[c].values[side], 1e-14);
            g_assert_true(isnan(cases[c].slopes[side]) || gradient[0] == cases[c].slopes[side]);
        }
    }
}

static void append_random(GString *text, GRand *random, int depth) {
    static const char *const forms[] = {
        "(@+@)",    "(@-@)",     "(@*@)",      "(@/@)",      "(@)^2",      "(@)^3",
        "(@)^-2",   "(@)^1.7",   "(@)^100",    "pow(@,@)",   "sqrt(@)",    "abs(@)",
        "exp(@)",   "log(@)",    "sin(@)",     "cos(3*@)",   "tan(@)",     "asin(@)",
        "acos(@)",  "atan(@)",   "sinh(@)",    "cosh(@)",    "tanh(@)",    "min(@,@)",
        "max(@,@)", "(@<@)",     "(0.3-2*@)",  "hypot(@,@)", "floor(3*@)", "sign(@)",
        "cbrt(@)",  "log2(@)",   "log10(@)",   "asinh(@)",   "acosh(@)",   "atanh(@)",
        "(@+0.25)", "if(@,@,@)", "atan2(@,@)", "if(@<@,@,@)"};
    const char *form = forms[g_rand_int_range(random, 0, G_N_ELEMENTS(forms))];
    if (depth == 0)
        g_string_append_c(text, "xyz"[g_rand_int_range(random, 0, 3)]);
    for (; depth > 0 && *form; form++)
        if (*form == '@')
            append_random(text, random, g_rand_int_range(random, 0, depth));
        else
            g_string_append_c(text, *form);
}

static void assert_bound_holds(const char *text, const BtParallelepiped *region, GRand *random) {
    g_autoptr(BtExpr) expr = compile(text);
    BtBound bound = bt_expr_bound(expr, region);
    for (int i = 0; i < 20; i++) {
        BtVector point, t;
        bt_copy(region->center, point);
        for (int d = 0; d < 3; d++) {
            t[d] = fmax(-1, fmin(1, g_rand_double_range(random, -1.5, 1.5)));
            bt_add_scaled(point, t[d], region->edges[d]);
        }
        double value = bt_expr_value(expr, point), slack = 1e-9 * (1 + fabs(value));
        double line = bound.middle + bt_dot(bound.slopes, t);
        if (fabs(value) < 1e9 && !(bound.low - slack <= value && value <= bound.high + slack &&
                                   fabs(value - line) <= bound.bend * (1 + 1e-9) + slack))
            g_error("%s is %g, not in [%g, %g] or within %g of %g", text, value, bound.low,
                    bound.high, bound.bend, line);
    }
}

static void test_bounds_hold(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < 10000; trial++) {
        g_autoptr(GString) text = g_string_new(NULL);
        append_random(text, random, 3);
        BtParallelepiped region;
        double size = pow(10, g_rand_double_range(random, -3, 0.3));
        for (int d = 0; d < 3; d++) {
            region.center[d] = g_rand_double_range(random, -2, 2);
            for (int e = 0; e < 3; e++)
                region.edges[e][d] = g_rand_double_range(random, -size, size);
        }
        assert_bound_holds(text->str, &region, random);
    }
}

static void test_bounds_are_tight_along_a_ridge(void) {
    g_autoptr(BtExpr) expr = compile("exp(-((x - y)/1e-4)^2)");
    BtParallelepiped beside = {{1e-3, 0, 0}, {{1, 1, 0}, {5e-4, 0, 0}}};
    g_assert_cmpfloat(bt_expr_bound(expr, &beside).high, <, 1.01 * exp(-25));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/switches/found", test_switches);
    g_test_add_func("/switches/too-many", test_too_many_switches);
    g_test_add_func("/switches/sides", test_sides);
    g_test_add_func("/bounds/hold", test_bounds_hold);
    g_test_add_func("/bounds/ridge", test_bounds_are_tight_along_a_ridge);
    return g_test_run();
}
