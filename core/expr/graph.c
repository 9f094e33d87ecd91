#include "core/expr/graph.h"

#include <string.h>

#define MAX_WHOLE_POWER 64

struct BtGraph {
    GPtrArray *terms;  /* BtTerm, by node */
    GHashTable *nodes; /* BtTerm to node */
};

static guint hash_term(const void *term) {
    guint32 words[sizeof(BtTerm) / sizeof(guint32)];
    memcpy(words, term, sizeof words);
    guint64 hash = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        hash = (hash ^ (hash >> 29) ^ words[i]) * 0x9e3779b97f4a7c15U;
    return (guint)(hash >> 32);
}

static gboolean equal_terms(const void *a, const void *b) {
    return memcmp(a, b, sizeof(BtTerm)) == 0;
}

static int intern(BtGraph *graph, BtTerm term) {
    void *node = NULL;
    if (g_hash_table_lookup_extended(graph->nodes, &term, NULL, &node))
        return GPOINTER_TO_INT(node);
    BtTerm *copy = g_memdup2(&term, sizeof term);
    g_hash_table_insert(graph->nodes, copy, GINT_TO_POINTER(graph->terms->len));
    g_ptr_array_add(graph->terms, copy);
    return (int)graph->terms->len - 1;
}

BtGraph *bt_graph_new(void) {
    BtGraph *graph = g_new(BtGraph, 1);
    graph->terms = g_ptr_array_new_with_free_func(g_free);
    graph->nodes = g_hash_table_new(hash_term, equal_terms);
    for (BtOperation axis = BT_OP_X; axis <= BT_OP_Z; axis++)
        intern(graph, (BtTerm){.operation = axis});
    return graph;
}

void bt_graph_free(BtGraph *graph) {
    g_hash_table_unref(graph->nodes);
    g_ptr_array_unref(graph->terms);
    g_free(graph);
}

int bt_graph_size(const BtGraph *graph) {
    return (int)graph->terms->len;
}

const BtTerm *bt_graph_term(const BtGraph *graph, int node) {
    return graph->terms->pdata[node];
}

int bt_graph_constant(BtGraph *graph, double value) {
    return intern(graph, (BtTerm){.operation = BT_OP_CONSTANT, .offset = value});
}

/* The search for features sees stand-ins, which are odd enough to make no term vanish. */
int bt_graph_state(BtGraph *graph, int index) {
    static const double stand_ins[] = {-0.0071, -0.0137, -0.0113, 0.48, 0.6, 0.64};
    return intern(graph, (BtTerm){BT_OP_STATE, {0}, index, stand_ins[index]});
}

static bool is_constant(const BtGraph *graph, int node, double *value) {
    *value = bt_graph_term(graph, node)->offset;
    return bt_graph_term(graph, node)->operation == BT_OP_CONSTANT;
}

/* Adds a term as it is, or its value if every operand is constant. */
int bt_graph_add(BtGraph *graph, BtTerm term) {
    double values[3] = {0};
    for (int i = 0; i < bt_operation_arity(term.operation); i++)
        if (!is_constant(graph, term.operands[i], &values[i]))
            return intern(graph, term);
    return bt_graph_constant(graph,
                             bt_term_value(term.operation, &term, values[0], values[1], values[2]));
}

/* k (a + c) is not multiplied out: far from the origin that would lose digits. */
static int affine(BtGraph *graph, double factor, int a, double offset) {
    const BtTerm *inner = bt_graph_term(graph, a);
    if (factor == 1 && offset == 0)
        return a;
    if (inner->operation == BT_OP_AFFINE && inner->offset == 0 && fabs(factor) == 1) {
        factor *= inner->factor;
        a = inner->operands[0];
    }
    return bt_graph_add(graph, (BtTerm){BT_OP_AFFINE, {a}, factor, offset});
}

int bt_graph_negate(BtGraph *graph, int a) {
    return affine(graph, -1, a, 0);
}

/* The root of a square is a kink, and must be seen as one. */
static int square_root(BtGraph *graph, int a) {
    const BtTerm *inner = bt_graph_term(graph, a);
    return inner->operation == BT_OP_SQUARE
               ? bt_graph_add(graph, (BtTerm){BT_OP_ABS, {inner->operands[0]}, 0, 0})
               : bt_graph_add(graph, (BtTerm){BT_OP_SQRT, {a}, 0, 0});
}

static int constant_power(BtGraph *graph, int a, double exponent) {
    if (exponent == 0)
        return bt_graph_constant(graph, 1);
    if (exponent == 1)
        return a;
    if (exponent == 0.5)
        return square_root(graph, a);
    if (exponent == 2)
        return bt_graph_add(graph, (BtTerm){BT_OP_SQUARE, {a}, 0, 0});
    if (exponent == round(exponent) && fabs(exponent) <= MAX_WHOLE_POWER)
        return bt_graph_add(graph, (BtTerm){BT_OP_WHOLE_POWER, {a}, exponent, 0});
    return -1;
}

/* A cheaper node for `a operation k`, or -1. */
static int with_right_constant(BtGraph *graph, BtOperation operation, int a, double k) {
    switch (operation) {
    case BT_OP_ADD:
        return affine(graph, 1, a, k);
    case BT_OP_SUBTRACT:
        return affine(graph, 1, a, -k);
    case BT_OP_MULTIPLY:
        return affine(graph, k, a, 0);
    case BT_OP_DIVIDE:
        return isnormal(1 / k) ? affine(graph, 1 / k, a, 0) : -1;
    case BT_OP_POWER:
        return constant_power(graph, a, k);
    default:
        return -1;
    }
}

static int simplify(BtGraph *graph, BtOperation operation, int a, int b, int c) {
    double left = 0, right = 0;
    bool has_left = is_constant(graph, a, &left), has_right = is_constant(graph, b, &right);
    if (operation == BT_OP_SQRT)
        return square_root(graph, a);
    if (operation == BT_OP_IF)
        return has_left && !isnan(left) ? (left != 0 ? b : c) : -1;
    if (bt_operation_arity(operation) != 2 || has_left == has_right)
        return -1;
    if (has_right)
        return with_right_constant(graph, operation, a, right);
    if (operation == BT_OP_ADD || operation == BT_OP_MULTIPLY)
        return with_right_constant(graph, operation, b, left);
    return operation == BT_OP_SUBTRACT ? affine(graph, -1, b, left) : -1;
}

int bt_graph_apply(BtGraph *graph, BtOperation operation, int a, int b, int c) {
    int node = simplify(graph, operation, a, b, c);
    return node >= 0 ? node : bt_graph_add(graph, (BtTerm){operation, {a, b, c}, 0, 0});
}

bool *bt_graph_used_by(const BtGraph *graph, int root) {
    bool *is_used = g_new0(bool, root + 1);
    is_used[root] = true;
    for (int n = root; n >= 0; n--) {
        const BtTerm *term = bt_graph_term(graph, n);
        for (int k = 0; is_used[n] && k < bt_operation_arity(term->operation); k++)
            is_used[term->operands[k]] = true;
    }
    return is_used;
}

/* A term whose operands have changed. What is now multiplied by 0 drops out. */
static int add_again(BtGraph *graph, BtTerm term) {
    const int *at = term.operands;
    int node = bt_operation_arity(term.operation) > 1 && term.operation != BT_OP_ATAN2_NEAR
                   ? bt_graph_apply(graph, term.operation, at[0], at[1], at[2])
                   : bt_graph_add(graph, term);
    const BtTerm *added = bt_graph_term(graph, node);
    return added->operation == BT_OP_AFFINE && added->factor == 0
               ? bt_graph_constant(graph, added->offset)
               : node;
}

int bt_graph_replace(BtGraph *graph, int root, int old_node, int new_node) {
    g_autofree bool *is_used = bt_graph_used_by(graph, root);
    g_autofree int *nodes = g_new0(int, root + 1);
    for (int n = 0; n <= root; n++) {
        BtTerm term = *bt_graph_term(graph, n);
        bool has_changed = false;
        for (int k = 0; is_used[n] && k < bt_operation_arity(term.operation); k++) {
            has_changed |= nodes[term.operands[k]] != term.operands[k];
            term.operands[k] = nodes[term.operands[k]];
        }
        nodes[n] = n == old_node ? new_node : has_changed ? add_again(graph, term) : n;
    }
    return nodes[root];
}
