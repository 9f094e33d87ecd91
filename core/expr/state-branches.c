#include "core/expr/program.h"
#include "core/expr/state.h"

static guint64 decision(BtOperation operation, double a, double b, double value) {
    if (operation == BT_OP_ABS || operation == BT_OP_MIN || operation == BT_OP_MAX)
        return a < (operation == BT_OP_ABS ? 0 : b);
    return bt_operation_is_stepped(operation) && fabs(value) < G_MAXINT ? (guint64)(gint64)value
                                                                        : 0;
}

guint64 bt_expr_branches_in_state(const BtExpr *expr, const double point[3],
                                  const BtLoadState *state) {
    g_autofree double *slots = g_new0(double, expr->n_slots + 3);
    bt_copy(point, slots);
    guint64 hash = 0;
    for (int i = 0; i < expr->n_instructions; i++) {
        const BtTerm *term = &expr->instructions[i].term;
        double a = slots[term->operands[0]], b = slots[term->operands[1]];
        double value = bt_term_value(term->operation, term, a, b, slots[term->operands[2]]);
        if (term->operation == BT_OP_STATE)
            value = (term->factor < 3 ? state->displacement : state->normal)[(int)term->factor % 3];
        if (bt_operation_branches(term->operation))
            hash = 31 * hash + decision(term->operation, a, b, value);
        slots[expr->instructions[i].target] = value;
    }
    return hash;
}

bool bt_expr_jumps_with_state(const BtExpr *expr) {
    g_autofree bool *uses_state = expr ? g_new0(bool, expr->n_slots + 3) : NULL;
    for (int i = 0; expr && i < expr->n_instructions; i++) {
        const BtTerm *term = &expr->instructions[i].term;
        bool uses = term->operation == BT_OP_STATE;
        for (int k = 0; k < bt_operation_arity(term->operation); k++)
            uses |= uses_state[term->operands[k]];
        if (uses && bt_operation_is_stepped(term->operation))
            return true;
        uses_state[expr->instructions[i].target] = uses;
    }
    return false;
}
