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

static bool is_constant(const BtGraph *graph, int node, double *value) {
    *value = bt_graph_term(graph, node)->offset;
    return bt_graph_term(graph, node)->operation == BT_OP_CONSTANT;
}

/* Adds a term as it is, or its value if every operand is constant. */
static int fold(BtGraph *graph, BtTerm term) {
    double values[3] = {0};
    for (int i = 0; i < bt_operation_arity(term.operation); i++)
        if (!is_constant(graph, term.operands[i], &values[i]))
            return intern(graph, term);
    return bt_graph_constant(graph,
                             bt_term_value(term.operation, &term, values[0], values[1], values[2]));
}

int bt_graph_add(BtGraph *graph, BtTerm term) {
    return fold(graph, term);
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
    return fold(graph, (BtTerm){BT_OP_AFFINE, {a}, factor, offset});
}

int bt_graph_negate(BtGraph *graph, int a) {
    return affine(graph, -1, a, 0);
}

static int constant_power(BtGraph *graph, int a, double exponent) {
    if (exponent == 0)
        return bt_graph_constant(graph, 1);
    if (exponent == 1)
        return a;
    if (exponent == 2 || exponent == 0.5)
        return fold(graph, (BtTerm){exponent == 2 ? BT_OP_SQUARE : BT_OP_SQRT, {a}, 0, 0});
    if (exponent == round(exponent) && fabs(exponent) <= MAX_WHOLE_POWER)
        return fold(graph, (BtTerm){BT_OP_WHOLE_POWER, {a}, exponent, 0});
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
    return node >= 0 ? node : fold(graph, (BtTerm){operation, {a, b, c}, 0, 0});
}
