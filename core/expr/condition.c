#include "core/expr/graph.h"

#define MAX_JUNCTIONS 256

static bool has_value(const BtGraph *graph, int node, double value) {
    const BtTerm *term = bt_graph_term(graph, node);
    return term->operation == BT_OP_CONSTANT && term->offset == value;
}

static int measure_condition(BtGraph *graph, int node, int *budget);

/* What the parser makes of "not" and of a second condition: a == 0 and a != 0. */
static int measure_test(BtGraph *graph, BtTerm term, int *budget) {
    int inner = has_value(graph, term.operands[1], 0) && --*budget >= 0
                    ? measure_condition(graph, term.operands[0], budget)
                    : BT_NO_CONDITION;
    if (inner < 0)
        return BT_UNCLEAR_CONDITION;
    return term.operation == BT_OP_EQUAL ? bt_graph_negate(graph, inner) : inner;
}

/* And of "and" and "or": if(a, b, 0) and if(a, 1, b). */
static int measure_junction(BtGraph *graph, BtTerm term, int *budget) {
    bool is_both = has_value(graph, term.operands[2], 0);
    if (!(is_both || has_value(graph, term.operands[1], 1)) || --*budget < 0)
        return BT_NO_CONDITION;
    int a = measure_condition(graph, term.operands[0], budget);
    int b = measure_condition(graph, term.operands[is_both ? 1 : 2], budget);
    if (a == BT_NO_CONDITION || b == BT_NO_CONDITION)
        return b == BT_NO_CONDITION ? BT_NO_CONDITION : BT_UNCLEAR_CONDITION;
    return a < 0 || b < 0 ? BT_UNCLEAR_CONDITION
                          : bt_graph_apply(graph, is_both ? BT_OP_MAX : BT_OP_MIN, a, b, 0);
}

static int measure_condition(BtGraph *graph, int node, int *budget) {
    BtTerm term = *bt_graph_term(graph, node);
    if (term.operation == BT_OP_LESS || term.operation == BT_OP_LESS_EQUAL)
        return bt_graph_apply(graph, BT_OP_SUBTRACT, term.operands[0], term.operands[1], 0);
    if (term.operation == BT_OP_EQUAL || term.operation == BT_OP_NOT_EQUAL)
        return measure_test(graph, term, budget);
    if (term.operation == BT_OP_IF)
        return measure_junction(graph, term, budget);
    bool is_product = term.operation == BT_OP_MULTIPLY;
    bool joins = is_product || term.operation == BT_OP_MIN || term.operation == BT_OP_MAX ||
                 term.operation == BT_OP_ADD;
    if (!joins || --*budget < 0)
        return BT_NO_CONDITION;
    int a = measure_condition(graph, term.operands[0], budget);
    int b = measure_condition(graph, term.operands[1], budget);
    if (a == BT_NO_CONDITION || b == BT_NO_CONDITION)
        return BT_NO_CONDITION;
    return is_product && a >= 0 && b >= 0 ? bt_graph_apply(graph, BT_OP_MAX, a, b, 0)
                                          : BT_UNCLEAR_CONDITION;
}

int bt_graph_measure_condition(BtGraph *graph, int node) {
    return measure_condition(graph, node, &(int){MAX_JUNCTIONS});
}
