#include "core/expr/profiles.h"

#include "core/expr/program.h"

/* A polynomial up to this degree has no narrow peak. */
#define TAME_DEGREE 8

#define NO_ARGUMENT (-1)

/* A node as a function of the deepest node that it alone depends on. */
typedef struct {
    int argument;
    double degree;   /* as a piecewise polynomial in it, or infinite */
    bool is_outmost; /* no larger function of the same argument needs it whole */
} Dependence;

static double degree_of(const BtTerm *term, const Dependence *nodes) {
    double a = nodes[term->operands[0]].degree, b = nodes[term->operands[1]].degree;
    switch (term->operation) {
    case BT_OP_AFFINE:
    case BT_OP_ABS:
        return a;
    case BT_OP_SQUARE:
        return 2 * a;
    case BT_OP_WHOLE_POWER:
        return term->factor > 0 ? term->factor * a : INFINITY;
    case BT_OP_MULTIPLY:
        return a + b;
    case BT_OP_ADD:
    case BT_OP_SUBTRACT:
    case BT_OP_MIN:
    case BT_OP_MAX:
        return fmax(a, b);
    case BT_OP_IF:
        return fmax(b, nodes[term->operands[2]].degree);
    default:
        return bt_operation_is_stepped(term->operation) ? 0 : INFINITY;
    }
}

static Dependence dependence_of(const BtGraph *graph, int node, const Dependence *nodes) {
    const BtTerm *term = bt_graph_term(graph, node);
    if (term->operation == BT_OP_CONSTANT)
        return (Dependence){NO_ARGUMENT, 0, false};
    int argument = NO_ARGUMENT;
    for (int k = 0; k < bt_operation_arity(term->operation); k++) {
        int next = nodes[term->operands[k]].argument;
        if (next != NO_ARGUMENT)
            argument = argument == NO_ARGUMENT || argument == next ? next : node;
    }
    /* A root hides nothing, and is mostly a distance, which serves better than its square. */
    return argument == NO_ARGUMENT || argument == node || term->operation == BT_OP_SQRT
               ? (Dependence){node, 1, false}
               : (Dependence){argument, degree_of(term, nodes), false};
}

static Dependence *find_dependences(const BtGraph *graph) {
    Dependence *nodes = g_new0(Dependence, bt_graph_size(graph));
    for (int n = 0; n < bt_graph_size(graph); n++)
        nodes[n] = dependence_of(graph, n, nodes);
    return nodes;
}

/* A quotient or power of two arguments, written with a function of one: a (1 / b), exp(b log a). */
static int rewritten(BtGraph *graph, BtTerm term) {
    int a = term.operands[0], b = term.operands[1];
    if (term.operation == BT_OP_DIVIDE) {
        int inverse = bt_graph_apply(graph, BT_OP_DIVIDE, bt_graph_constant(graph, 1), b, 0);
        return bt_graph_apply(graph, BT_OP_MULTIPLY, a, inverse, 0);
    }
    if (term.operation != BT_OP_POWER)
        return bt_graph_add(graph, term);
    int logarithm = bt_graph_apply(graph, BT_OP_LOG, a, 0, 0);
    int exponent = bt_graph_apply(graph, BT_OP_MULTIPLY, b, logarithm, 0);
    return bt_graph_apply(graph, BT_OP_EXP, exponent, 0, 0);
}

static int unfold_rewritten(const BtExpr *expr, BtGraph *graph) {
    g_autoptr(BtGraph) typed = bt_graph_new();
    int root = bt_program_unfold(expr, typed, NULL);
    g_autofree Dependence *dependences = find_dependences(typed);
    g_autofree int *nodes = g_new0(int, root + 1);
    for (int n = 0; n <= root; n++) {
        BtTerm term = *bt_graph_term(typed, n);
        for (int k = 0; k < bt_operation_arity(term.operation); k++)
            term.operands[k] = nodes[term.operands[k]];
        nodes[n] = n < 3                          ? n
                   : dependences[n].argument == n ? rewritten(graph, term)
                                                  : bt_graph_add(graph, term);
    }
    return nodes[root];
}

static void clear_profile(void *data) {
    BtExprProfile *profile = data;
    bt_expr_unref(profile->argument);
    bt_expr_unref(profile->shape);
    bt_expr_unref(profile->doubled);
}

/* Summands and factors are looked at one by one, so that a small peak is not lost beside a large
 * neighbour. A factor that switches the other off is left with it. */
static bool comes_apart(const BtTerm *term, const Dependence *nodes) {
    if (term->operation == BT_OP_MULTIPLY)
        return nodes[term->operands[0]].degree > 0 && nodes[term->operands[1]].degree > 0;
    return term->operation == BT_OP_AFFINE || term->operation == BT_OP_ADD ||
           term->operation == BT_OP_SUBTRACT;
}

static BtExprProfile profile_new(BtGraph *graph, int root, int node, int argument) {
    int twice = bt_graph_add(graph, (BtTerm){BT_OP_AFFINE, {node}, 2, 0});
    return (BtExprProfile){bt_program_new(graph, argument),
                           bt_program_new(graph, bt_graph_replace(graph, node, argument, 0)),
                           bt_program_new(graph, bt_graph_replace(graph, root, node, twice))};
}

GArray *bt_expr_profiles(const BtExpr *expr) {
    GArray *profiles = g_array_new(FALSE, FALSE, sizeof(BtExprProfile));
    g_array_set_clear_func(profiles, clear_profile);
    g_autoptr(BtGraph) graph = bt_graph_new();
    int root = unfold_rewritten(expr, graph);
    g_autofree Dependence *nodes = find_dependences(graph);
    nodes[root].is_outmost = true;
    for (int n = root; n >= 0 && profiles->len < BT_MAX_PROFILES; n--) {
        const BtTerm *term = bt_graph_term(graph, n);
        int argument = nodes[n].argument;
        if (argument == n || (nodes[n].is_outmost && comes_apart(term, nodes))) {
            for (int k = 0; k < bt_operation_arity(term->operation); k++)
                nodes[term->operands[k]].is_outmost = true;
        } else if (nodes[n].is_outmost && nodes[n].degree > TAME_DEGREE) {
            BtExprProfile profile = profile_new(graph, root, n, argument);
            g_array_append_val(profiles, profile);
        }
    }
    return profiles;
}
