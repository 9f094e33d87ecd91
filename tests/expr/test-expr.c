#include "core/expr/functions.h"
#include "core/expr/scope.h"

#include <string.h>

static const BtVector point = {0.3, 0.7, -0.4};

static BtExpr *compile(const char *text) {
    g_autoptr(BtScope) scope = bt_scope_new(3);
    g_auto(BtExprFault) fault = {0};
    BtExpr *expr = bt_scope_compile(scope, text, &fault);
    if (!expr)
        g_error("%s: %s", text, fault.cause);
    return expr;
}

static void test_values(void) {
    const double x = point[0], y = point[1], z = point[2];
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1 + 2*3 - 4/8", 6.5},
        {"-x^2", -x * x},
        {"2^3^2", 512},
        {"2**-1", 0.5},
        {"10 - 4 - 3", 3},
        {"12/3/2", 2},
        {"--x", x},
        {"(-2)^3", -8},
        {"z^-3", 1 / (z * z * z)},
        {"x^y", pow(x, y)},
        {"y^2.5", pow(y, 2.5)},
        {"3 - 2*x", 3 - 2 * x},
        {".5 + 5. + 1E1 + 1e-1", 15.6},
        {"(x < y) + 2*(x >= y) + 4*(x == x) + 8*(x != x) + 16*(y > x)", 21},
        {"if(x <= 0.3, y, z)", y},
        {"if(0, x, z)", z},
        {"min(y, x, z) + max(x, y)", z + y},
        {"hypot(x, y, z)", sqrt(x * x + y * y + z * z)},
        {"atan2(y, z)", atan2(y, z)},
        {"SIN(PI*X)", sin(G_PI * x)},
        {"2·x\u00a0− y×z", 2 * x - y * z},
        {"−x² + y³ + 10⁻²", -x * x + y * y * y + 0.01},
        {"2*π + 1e−3", 2 * G_PI + 0.001},
        {"0,3", 0.3},
        {"−2,1e5", -210000},
        {"0,125", 0.125},
        {"10000,000", 10000},
        {"max(0,5)", 5},
        {"2x + 0.5sqrt(y) - 3(x + 1)", 2 * x + 0.5 * sqrt(y) - 3 * (x + 1)},
        {"(x - 1)(x + 1) + x(1 - y) + x y", x * x - 1 + x},
        {"-2x^2 + 2e3 + 2pi x/3", -2 * x * x + 2000 + 2 * G_PI * x / 3},
        {"x^2 y + x²y + x^(2)y + 1/2*4x", 3 * x * x * y + 2 * x},
        {"|z| + 2|z - x| + ||z| - 1| + |x||z|", 0.4 + 1.4 + 0.6 + 0.12},
        {"|max(|z|, x)|^2 + |z|y", 0.16 + 0.28},
        {"floor(log10(1000)) + log2(8) + cbrt(-27)", 3},
        {"sign(z) + 2sign(0) + 4sign(x) + floor(z) + 8ceil(x) + ceil(z) + ceil(2)", 12},
        {"asinh(z) + acosh(1 + x) + atanh(y)", asinh(z) + acosh(1 + x) + atanh(y)},
        {"(x > 0 and y > 1) + 2(x > 1 OR y) + 4(not x > 1) + 8(not not z)", 14},
        {"x > 0 or y > 0 and z > 0", 1},
        {"not x > 0 and z > 0", 0},
        {"z > 0 and log(z) < 1", 0},
        {"(0 < x < 1) + 2(0 < y <= x) + 4(1 > y > x >= z) + 8(z < x < 0)", 5},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(BtExpr) expr = compile(cases[i].text);
        g_test_message("%s", cases[i].text);
        g_assert_cmpfloat_with_epsilon(bt_expr_value(expr, point), cases[i].value, 1e-13);
    }
}

static void test_walls(void) {
    const struct {
        const char *typed, *meant; /* NULL if it is refused */
    } cases[] = {
        {"x^2 + y^2 < 1", "x^2 + y^2 - 1"},
        {"y >= 0", "-y"},
        {"-5 < x < 5", "max(-5 - x, x - 5)"},
        {"(x < 1)(y > 2)", "max(x - 1, 2 - y)"},
        {"(x > 1) - 0.5", "(x > 1) - 0.5"},
        {"(x > 0)*y + x", "(x > 0)*y + x"},
        {"x < 1 and y > 2", "max(x - 1, 2 - y)"},
        {"x < 1 or not y < 2", "min(x - 1, -(y - 2))"},
        {"not (x < 1 and y < 2)", "-max(x - 1, y - 2)"},
        {"x and y < 1", NULL},
        {"(1 > 2) or (3 > 2)", NULL},
        {"x == 1", NULL},
        {"min(x < 1, y < 1)", NULL},
        {"1 < 2", NULL},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(BtScope) scope = bt_scope_new(2);
        g_auto(BtExprFault) fault = {0};
        g_autoptr(BtExpr) wall = bt_scope_compile_wall(scope, cases[i].typed, &fault);
        g_autoptr(BtExpr) meant = cases[i].meant ? compile(cases[i].meant) : NULL;
        g_test_message("%s", cases[i].typed);
        g_assert_true(bt_expr_equal(wall, meant));
        g_assert_true(!wall == (fault.cause != NULL));
    }
}

static void test_parameters_as_factors(void) {
    g_autoptr(BtScope) scope = bt_scope_new(2);
    bt_scope_define(scope, "k", "3");
    bt_scope_define(scope, "f", "k(x + 1)");
    g_auto(BtExprFault) fault = {0};
    g_autoptr(BtExpr) product = bt_scope_compile(scope, "k(y) + f(1 - y)", &fault);
    g_assert_cmpfloat_with_epsilon(bt_expr_value(product, point), 2.1 + 3.9 * 0.3, 1e-13);
    g_assert_null(bt_scope_compile(scope, "f(x)", &fault));
    bt_expr_fault_clear(&fault);
    g_assert_null(bt_scope_compile(scope, "2P(1 - x)", &fault));
    g_assert_cmpstr(fault.unknown, ==, "P");
}

static void assert_evaluators_agree(const char *text) {
    g_autoptr(BtExpr) expr = compile(text);
    g_test_message("%.80s", text);
    BtVector gradient, points[70];
    g_assert_cmpfloat_with_epsilon(bt_expr_gradient(expr, point, gradient),
                                   bt_expr_value(expr, point), 1e-13);
    for (int i = 0; i < 70; i++) {
        bt_copy(point, points[i]);
        points[i][i / 2 % 3] += (i % 2 ? -1e-6 : 1e-6) * (1 + floor(i / 6.0));
    }
    double values[70];
    bt_expr_values(expr, 70, points[0], values);
    for (int i = 0; i < 70; i++)
        g_assert_cmpfloat_with_epsilon(values[i], bt_expr_value(expr, points[i]), 1e-13);
    for (int i = 0; i < 3; i++)
        g_assert_cmpfloat_with_epsilon(gradient[i], (values[2 * i] - values[2 * i + 1]) / 2e-6,
                                       1e-6 * (1 + fabs(gradient[i])));
}

static char *call_of(const BtFunction *function) {
    const char *const arguments[] = {"x*y + z*z", "x*y + z*z, y - z", "x > y, x*z, y/z"};
    return g_strdup_printf("%s(%s%s)", function->name,
                           g_str_equal(function->name, "acosh") ? "1 + " : "",
                           arguments[function->min_arguments - 1]);
}

static void assert_gradient_length(const char *phi) {
    g_autoptr(BtScope) scope = bt_scope_new(3);
    g_auto(BtExprFault) fault = {0};
    bt_scope_define(scope, "phi", phi);
    g_autoptr(BtExpr) level = bt_scope_compile(scope, "c", &fault);
    g_autoptr(BtExpr) length = bt_scope_compile(scope, "grad_phi", &fault);
    g_autoptr(BtExpr) typed = compile(phi);
    BtVector gradient;
    bt_expr_gradient(typed, point, gradient);
    g_test_message("%s", phi);
    g_assert_true(bt_expr_equal(level, typed));
    g_assert_cmpfloat_with_epsilon(bt_expr_value(length, point), bt_norm(gradient), 1e-12);
}

/* The sum shows a wrong sign too. */
static void test_grad_phi(void) {
    for (int i = 0; bt_function_get(i); i++) {
        g_autofree char *call = call_of(bt_function_get(i)), *phi = g_strconcat(call, " + x", NULL);
        assert_gradient_length(phi);
    }
    assert_gradient_length("z^5/(1 - x)^2 - 2^y + y^1.5*abs(z) + 1/x + z^-2");
    assert_gradient_length("if(z > 0, sqrt(z), y)");
    assert_gradient_length("3");
}

static void test_parameters_win(void) {
    const char *const definitions[][2] = {{"phi", "y"},   {"C", "2"},  {"grad_phi", "3"},
                                          {"floor", "5"}, {"or", "7"}, {"not", "11"}};
    g_autoptr(BtScope) scope = bt_scope_new(2);
    for (size_t i = 0; i < G_N_ELEMENTS(definitions); i++)
        bt_scope_define(scope, definitions[i][0], definitions[i][1]);
    g_auto(BtExprFault) fault = {0};
    g_autoptr(BtExpr) expr = bt_scope_compile(scope, "not c or grad_phi floor(0.5)", &fault);
    g_assert_cmpfloat(bt_expr_value(expr, point), ==, 11 * 2 * 7 * 3 * 2.5);
}

/* `unknown` is what the window offers a slider for. */
static void test_no_misleading_offers(void) {
    const char *const texts[] = {"c",     "grad_phi", "and",    "x or",    "2*not x",
                                 "log10", "cot(x)",   "erf(x)", "sinc(x)", "log1p(x)"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(BtScope) scope = bt_scope_new(2);
        g_auto(BtExprFault) fault = {0};
        bt_scope_define(scope, "phi", texts[i]);
        g_assert_null(bt_scope_compile_definition(scope, "phi", &fault));
        g_test_message("%s: %s", texts[i], fault.cause);
        g_assert_null(fault.unknown);
        g_assert_null(strstr(fault.cause, "Did you mean"));
    }
}

static void test_gradients(void) {
    for (int i = 0; bt_function_get(i); i++) {
        g_autofree char *text = call_of(bt_function_get(i));
        assert_evaluators_agree(text);
    }
    assert_evaluators_agree("z^5/(1 - x)^2 - 2^y + y^1.5*abs(z) + 1/x + z^-2");
    assert_evaluators_agree("y");
}

/* Each factor waits in a slot of its own until the innermost is known. */
static void test_many_slots(void) {
    g_autoptr(GString) text = g_string_new("z");
    for (int i = 0; i < 100; i++) {
        g_autofree char *factor = g_strdup_printf("cos(%d + x)*(y + ", i);
        g_string_append_c(g_string_prepend(text, factor), ')');
    }
    assert_evaluators_agree(text->str);
}

static void test_gradients_stay_finite(void) {
    const char *const flat[] = {"sqrt(x^2 + y^2)",           "hypot(x, y)",
                                "if(x > 1, sqrt(x - 1), 2)", "min(1, 2 + sqrt(x))",
                                "(x^2 + y^2)^1.5",           "atan2(y, x)"};
    for (size_t i = 0; i < G_N_ELEMENTS(flat); i++) {
        g_autoptr(BtExpr) expr = compile(flat[i]);
        BtVector gradient;
        g_assert_true(isfinite(bt_expr_gradient(expr, (BtVector){0}, gradient)));
        g_assert_cmpfloat(bt_norm(gradient), ==, 0);
    }
}

static void test_undefined_stays_undefined(void) {
    const char *const texts[] = {"min(1, sqrt(z))", "max(sqrt(z), 1)", "if(log(z) > 0, 1, 2)"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(BtExpr) expr = compile(texts[i]);
        g_assert_true(isnan(bt_expr_value(expr, point)));
    }
}

static void test_faults(void) {
    const struct {
        const char *text;
        int column;
        const char *words;
    } cases[] = {
        {"sqrt(x^2 + y^2", 5, "never closed"},
        {"x + y)", 6, "closes no"},
        {"x +", 4, "ends"},
        {"x * * y", 5, "not '*'"},
        {"1/2x", 4, "ambiguous"},
        {"10,000", 3, "write 10000 or 10"},
        {"1,000,000", 2, "comma"},
        {"0,5*x", 2, "comma"},
        {"max(0,5, x)", 6, "comma"},
        {"sqrt(0,5)", 7, "comma"},
        {"10 000", 4, "thousands"},
        {"π² + sqtr(x)", 6, "Did you mean 'sqrt'?"},
        {"arcsin(x)", 1, "Did you mean 'asin'?"},
        {"cot(x)", 1, "1/tan(a)"},
        {"x < 1 && y < 1", 7, "'and'"},
        {"radus", 1, "Did you mean 'radius'?"},
        {"sin", 1, "is a function"},
        {"e^x", 1, "exp"},
        {"atan2(x)", 1, "atan2(y, x)"},
        {"0 < x > 1", 7, "one way"},
        {"1/2 x", 5, "ambiguous"},
        {"y/2(x + 1)", 4, "ambiguous"},
        {"2^3x", 4, "ambiguous"},
        {"|2|x + 1| - 1|", 9, "ambiguous"},
        {"|x + 1", 1, "never closed"},
        {"(x + 1)2", 8, "operator is missing"},
        {"2xy", 2, "x*y"},
        {"x^2 = 1", 5, "inequality"},
        {"y + z", 5, "two dimensions"},
        {"1e999", 1, "too large"},
        {"x $", 3, "'$'"},
    };
    g_autoptr(BtScope) scope = bt_scope_new(2);
    bt_scope_define(scope, "radius", "1");
    bt_scope_define(scope, "E", "1000");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(BtExprFault) fault = {0};
        g_assert_null(bt_scope_compile(scope, cases[i].text, &fault));
        g_test_message("%s: %s", cases[i].text, fault.cause);
        g_assert_cmpint(fault.column, ==, cases[i].column);
        g_assert_nonnull(strstr(fault.cause, cases[i].words));
    }
}

/* Written out, p1000 would have 2^1000 terms. */
static void test_shared_definitions(void) {
    g_autoptr(BtScope) scope = bt_scope_new(2);
    for (int i = 1000; i > 0; i--) {
        g_autofree char *name = g_strdup_printf("p%d", i);
        g_autofree char *text = g_strdup_printf("(p%d + P%d)/2", i - 1, i - 1);
        g_assert_true(bt_scope_define(scope, name, text));
    }
    bt_scope_define(scope, "p0", "x*y");
    g_auto(BtExprFault) fault = {0};
    g_autoptr(BtExpr) expr = bt_scope_compile(scope, "p1000", &fault);
    g_assert_cmpfloat(bt_expr_value(expr, point), ==, point[0] * point[1]);
}

static void assert_past_limit(const char *text) {
    g_autoptr(BtScope) scope = bt_scope_new(2);
    g_auto(BtExprFault) fault = {0};
    g_assert_null(bt_scope_compile(scope, text, &fault));
    g_assert_true(fault.is_limit);
}

static void test_limits(void) {
    for (const char *c = "(-"; *c; c++) {
        g_autofree char *deep = g_strnfill(100000, *c);
        assert_past_limit(deep);
    }
    g_autoptr(GString) sum = g_string_new("x");
    for (int i = 1; i < BT_MAX_TERMS - 10; i++)
        g_string_append(sum, "+x");
    g_autoptr(BtExpr) expr = compile(sum->str);
    g_assert_cmpfloat(bt_expr_value(expr, (BtVector){1}), ==, BT_MAX_TERMS - 10);
    assert_past_limit(g_string_append(sum, "+x+x+x+x+x+x+x+x+x+x+x+x")->str);
}

static void test_equality(void) {
    g_autoptr(BtScope) scope = bt_scope_new(3);
    g_auto(BtExprFault) fault = {0};
    bt_expr_unref(bt_scope_compile(scope, "y^2 + 7", &fault)); /* leaves its nodes in the graph */
    g_autoptr(BtExpr) a = bt_scope_compile(scope, "x² + y² − 2·2", &fault);
    g_autoptr(BtExpr) b = compile("x^2 + y^2 - 4"), c = compile("x^2 + y^2 - 5");
    g_autoptr(BtExpr) x = compile("x"), y = compile("y"), constant = compile("sin(pi/4)^2");
    g_assert_true(bt_expr_equal(a, b));
    g_assert_false(bt_expr_equal(b, c) || bt_expr_equal(x, y) || bt_expr_equal(x, NULL));
    g_assert_true(bt_expr_is_constant(constant) && !bt_expr_is_constant(x));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/expr/values", test_values);
    g_test_add_func("/expr/walls", test_walls);
    g_test_add_func("/expr/parameters-as-factors", test_parameters_as_factors);
    g_test_add_func("/expr/gradients", test_gradients);
    g_test_add_func("/expr/grad-phi", test_grad_phi);
    g_test_add_func("/expr/parameters-win", test_parameters_win);
    g_test_add_func("/expr/no-misleading-offers", test_no_misleading_offers);
    g_test_add_func("/expr/many-slots", test_many_slots);
    g_test_add_func("/expr/gradients-stay-finite", test_gradients_stay_finite);
    g_test_add_func("/expr/undefined-stays-undefined", test_undefined_stays_undefined);
    g_test_add_func("/expr/faults", test_faults);
    g_test_add_func("/expr/shared-definitions", test_shared_definitions);
    g_test_add_func("/expr/limits", test_limits);
    g_test_add_func("/expr/equality", test_equality);
    return g_test_run();
}
