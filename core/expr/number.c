#include "core/expr/number.h"

#include "core/expr/scope.h"

#include <string.h>

bool bt_number_read(const char *text, double *number, GError **error) {
    g_autoptr(BtScope) scope = bt_scope_new(3);
    g_auto(BtExprFault) fault = {0};
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(BtExpr) expr = bt_scope_compile(scope, valid, &fault);
    *number = expr && bt_expr_is_constant(expr) ? bt_expr_value(expr, (BtVector){0}) : NAN;
    if (isfinite(*number))
        return true;
    if (fault.cause && !fault.unknown && strchr(valid, ','))
        return bt_fail(error, BT_ERROR_INPUT, "%s", fault.cause);
    return bt_fail(error, BT_ERROR_INPUT, "\"%s\" is not a number.", valid);
}
