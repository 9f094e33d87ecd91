#include "core/expr/graph.h"

#include "core/expr/parser.h"

/* No node: so that a derivative that is zero makes no terms, which might be undefined. */
#define ZERO (-1)

/* What the derivative d of each operand adds to that of a term. The term has the operands a and b,
 * the factor k and the value f. */
static const char *const rules[BT_OP_IF + 1][3] = {
    [BT_OP_AFFINE] = {"k*d"},
    [BT_OP_SQUARE] = {"2*a*d"},
    [BT_OP_WHOLE_POWER] = {"k*a^(k - 1)*d"},
    [BT_OP_SQRT] = {"d/(2*f)"},
    [BT_OP_CBRT] = {"d/(3*f^2)"},
    [BT_OP_ABS] = {"if(a < 0, -d, d)"},
    [BT_OP_EXP] = {"f*d"},
    [BT_OP_LOG] = {"d/a"},
    [BT_OP_LOG2] = {"d/a/log(2)"},
    [BT_OP_LOG10] = {"d/a/log(10)"},
    [BT_OP_SIN] = {"cos(a)*d"},
    [BT_OP_COS] = {"-sin(a)*d"},
    [BT_OP_TAN] = {"(1 + f^2)*d"},
    [BT_OP_ASIN] = {"d/sqrt(1 - a^2)"},
    [BT_OP_ACOS] = {"-d/sqrt(1 - a^2)"},
    [BT_OP_ATAN] = {"d/(1 + a^2)"},
    [BT_OP_SINH] = {"cosh(a)*d"},
    [BT_OP_COSH] = {"sinh(a)*d"},
    [BT_OP_TANH] = {"(1 - f^2)*d"},
    [BT_OP_ASINH] = {"d/sqrt(a^2 + 1)"},
    [BT_OP_ACOSH] = {"d/sqrt(a^2 - 1)"},
    [BT_OP_ATANH] = {"d/(1 - a^2)"},
    [BT_OP_ADD] = {"d", "d"},
    [BT_OP_SUBTRACT] = {"d", "-d"},
    [BT_OP_MULTIPLY] = {"b*d", "a*d"},
    [BT_OP_DIVIDE] = {"d/b", "-f*d/b"},
    [BT_OP_POWER] = {"b*a^(b - 1)*d", "f*log(a)*d"},
    [BT_OP_MIN] = {"if(a <= b, d, 0)", "if(a <= b, 0, d)"},
    [BT_OP_MAX] = {"if(b <= a, d, 0)", "if(b <= a, 0, d)"},
    [BT_OP_ATAN2] = {"b*d/(a^2 + b^2)", "-a*d/(a^2 + b^2)"},
    [BT_OP_HYPOT] = {"a*d/f", "b*d/f"},
    [BT_OP_IF] = {NULL, "if(a, d, 0)", "if(a, 0, d)"},
};

static int add(BtGraph *graph, int sum, int node) {
    return sum == ZERO ? node : bt_graph_apply(graph, BT_OP_ADD, sum, node, 0);
}

static int differentiate(BtGraph *graph, int root, int axis) {
    g_autofree bool *is_used = bt_graph_used_by(graph, root);
    g_autofree int *slopes = g_new0(int, root + 1);
    for (int n = 0; n <= root; n++) {
        BtTerm term = *bt_graph_term(graph, n);
        slopes[n] = n == axis ? bt_graph_constant(graph, 1) : ZERO;
        for (int k = 0; is_used[n] && k < bt_operation_arity(term.operation); k++) {
            const char *rule = rules[term.operation][k];
            int nodes[] = {term.operands[0], term.operands[1],
                           bt_graph_constant(graph, term.factor), n, slopes[term.operands[k]]};
            if (rule && slopes[term.operands[k]] != ZERO)
                slopes[n] = add(graph, slopes[n], bt_parse_formula(rule, graph, "abkfd", nodes));
        }
    }
    return slopes[root];
}

int bt_graph_gradient_length(BtGraph *graph, int root) {
    int sum = ZERO;
    for (int axis = 0; axis < 3; axis++) {
        int slope = differentiate(graph, root, axis);
        if (slope != ZERO)
            sum = add(graph, sum, bt_graph_apply(graph, BT_OP_SQUARE, slope, 0, 0));
    }
    return sum == ZERO ? bt_graph_constant(graph, 0) : bt_graph_apply(graph, BT_OP_SQRT, sum, 0, 0);
}
