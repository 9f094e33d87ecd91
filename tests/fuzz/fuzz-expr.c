#include "core/expr/scope.h"
#include "tests/fuzz/fuzz.h"

static bool same(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

/* An expression either has a fault inside its text, or the three evaluators agree on it. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autofree char *text = g_utf8_make_valid((const char *)data, (gssize)size);
    g_autoptr(BtScope) scope = bt_scope_new(3);
    bt_scope_define(scope, "r", "hypot(x, y)");
    g_auto(BtExprFault) fault = {0};
    g_autoptr(BtExpr) expr = bt_scope_compile(scope, text, &fault);
    if (!expr) {
        g_assert(fault.cause && g_utf8_validate(fault.cause, -1, NULL));
        g_assert(fault.column >= 1 && fault.column <= g_utf8_strlen(text, -1) + 1);
        return 0;
    }
    BtVector point = {0.3, 0, -2}, gradient;
    double value = bt_expr_value(expr, point), batched = 0;
    bt_expr_values(expr, 1, point, &batched);
    g_assert(same(value, batched) && same(value, bt_expr_gradient(expr, point, gradient)));
    return 0;
}
