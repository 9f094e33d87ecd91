/* Takes a function apart at a kink, for those who need smooth pieces. */
#include "core/expr/program.h"

#define MAX_DEPTH 64

/* The program's terms as a graph again. Returns the node of its result. */
static int unfold(const BtExpr *expr, GArray *terms) {
    g_autofree int *nodes = g_new0(int, expr->n_slots);
    for (int axis = 0; axis < 3; axis++) {
        nodes[axis] = axis;
        g_array_append_val(terms, (BtTerm){.operation = BT_OP_X + axis});
    }
    for (int i = 0; i < expr->n_instructions; i++) {
        BtTerm term = expr->instructions[i].term;
        for (int k = 0; k < bt_operation_arity(term.operation); k++)
            term.operands[k] = nodes[term.operands[k]];
        nodes[expr->instructions[i].target] = (int)terms->len;
        g_array_append_val(terms, term);
    }
    return nodes[expr->result];
}

static bool is_kink(BtOperation operation) {
    return operation == BT_OP_MIN || operation == BT_OP_MAX || operation == BT_OP_ABS;
}

/* For each node, through which operand sums and constant factors lead to a kink; or -1. */
static int *find_routes(const GArray *terms) {
    int *routes = g_new0(int, terms->len);
    for (guint n = 0; n < terms->len; n++) {
        const BtTerm *term = &g_array_index(terms, BtTerm, n);
        int n_linear = term->operation == BT_OP_ADD || term->operation == BT_OP_SUBTRACT
                           ? 2
                           : term->operation == BT_OP_AFFINE;
        routes[n] = is_kink(term->operation) ? 0 : -1;
        for (int k = 0; k < n_linear; k++)
            routes[n] = routes[term->operands[k]] >= 0 ? k : routes[n];
    }
    return routes;
}

typedef struct {
    const GArray *terms;
    const int *routes;
    BtGraph *graph;
    int *nodes; /* of the terms, in the graph */
    int sign;   /* 1 if the function is the greater of its branches, else -1 */
} Splitter;

static BtTerm in_graph(const Splitter *splitter, int n) {
    BtTerm term = g_array_index(splitter->terms, BtTerm, n);
    for (int k = 0; k < bt_operation_arity(term.operation); k++)
        term.operands[k] = splitter->nodes[term.operands[k]];
    return term;
}

/* Term n with one branch in place of its kink, or -1 if that lies too deep. */
static int take_branch(Splitter *splitter, int n, int branch, int depth) {
    BtTerm term = in_graph(splitter, n);
    if (is_kink(term.operation)) {
        splitter->sign = term.operation == BT_OP_MIN ? -1 : 1;
        return term.operation == BT_OP_ABS && branch == 1
                   ? bt_graph_negate(splitter->graph, term.operands[0])
                   : term.operands[branch];
    }
    int route = splitter->routes[n];
    int operand = g_array_index(splitter->terms, BtTerm, n).operands[route];
    term.operands[route] =
        depth < MAX_DEPTH ? take_branch(splitter, operand, branch, depth + 1) : -1;
    if (term.operation == BT_OP_AFFINE ? term.factor < 0
                                       : term.operation == BT_OP_SUBTRACT && route == 1)
        splitter->sign = -splitter->sign;
    return term.operands[route] < 0 ? -1 : bt_graph_add(splitter->graph, term);
}

BtExprSplit bt_expr_split(const BtExpr *expr, BtExpr **a, BtExpr **b) {
    g_autoptr(GArray) terms = g_array_new(FALSE, FALSE, sizeof(BtTerm));
    int root = unfold(expr, terms);
    g_autofree int *routes = find_routes(terms);
    if (routes[root] < 0)
        return BT_EXPR_WHOLE;
    g_autofree int *nodes = g_new0(int, terms->len);
    Splitter splitter = {terms, routes, bt_graph_new(), nodes, 1};
    for (int n = 0; n < (int)terms->len; n++)
        nodes[n] = n < 3 ? n : bt_graph_add(splitter.graph, in_graph(&splitter, n));
    int first = take_branch(&splitter, root, 0, 0), second = take_branch(&splitter, root, 1, 0);
    if (first >= 0) {
        *a = bt_program_new(splitter.graph, first);
        *b = bt_program_new(splitter.graph, second);
    }
    bt_graph_free(splitter.graph);
    return first < 0 ? BT_EXPR_WHOLE : splitter.sign > 0 ? BT_EXPR_MAX : BT_EXPR_MIN;
}
