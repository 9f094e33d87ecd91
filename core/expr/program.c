#include "core/expr/program.h"

#include "core/expr/state.h"

#include <string.h>

#define N_AXES 3

typedef struct {
    int uses; /* by instructions that are yet to be written */
    int visited_operands;
    int slot;
} NodeState;

/* The nodes below `root` but for x, y and z, each after its operands. There is no recursion,
 * because a long sum is a deep tree. */
static GArray *order_nodes(const BtGraph *graph, int root, NodeState *states) {
    GArray *order = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GArray) path = g_array_new(FALSE, FALSE, sizeof(int));
    if (root >= N_AXES)
        g_array_append_val(path, root);
    while (path->len > 0) {
        int node = g_array_index(path, int, path->len - 1);
        const BtTerm *term = bt_graph_term(graph, node);
        if (states[node].visited_operands == bt_operation_arity(term->operation)) {
            g_array_append_val(order, node);
            g_array_set_size(path, path->len - 1);
            continue;
        }
        int operand = term->operands[states[node].visited_operands++];
        if (states[operand].uses++ == 0 && operand >= N_AXES)
            g_array_append_val(path, operand);
    }
    return order;
}

static int take_slot(BtExpr *expr, GArray *free_slots) {
    if (free_slots->len == 0)
        return expr->n_slots++;
    int slot = g_array_index(free_slots, int, free_slots->len - 1);
    g_array_set_size(free_slots, free_slots->len - 1);
    return slot;
}

BtExpr *bt_program_new(const BtGraph *graph, int root) {
    g_autofree NodeState *states = g_new0(NodeState, MAX(root + 1, N_AXES));
    g_autoptr(GArray) order = order_nodes(graph, root, states);
    g_autoptr(GArray) free_slots = g_array_new(FALSE, FALSE, sizeof(int));
    BtExpr *expr = g_atomic_rc_box_alloc0(sizeof *expr + order->len * sizeof(BtInstruction));
    for (; expr->n_slots < N_AXES; expr->n_slots++)
        states[expr->n_slots].slot = expr->n_slots;

    for (guint i = 0; i < order->len; i++) {
        int node = g_array_index(order, int, i);
        BtInstruction *instruction = &expr->instructions[expr->n_instructions++];
        instruction->term = *bt_graph_term(graph, node);
        instruction->target = states[node].slot = take_slot(expr, free_slots);
        for (int k = 0; k < bt_operation_arity(instruction->term.operation); k++) {
            NodeState *operand = &states[instruction->term.operands[k]];
            instruction->term.operands[k] = operand->slot;
            if (--operand->uses == 0 && operand->slot >= N_AXES)
                g_array_append_val(free_slots, operand->slot);
        }
    }
    expr->result = states[root].slot;
    return expr;
}

int bt_program_unfold(const BtExpr *expr, BtGraph *graph, int *nodes) {
    g_autofree int *in_slots = g_new0(int, expr->n_slots);
    for (int axis = 0; axis < N_AXES; axis++)
        in_slots[axis] = axis;
    for (int i = 0; i < expr->n_instructions; i++) {
        BtTerm term = expr->instructions[i].term;
        for (int k = 0; k < bt_operation_arity(term.operation); k++)
            term.operands[k] = in_slots[term.operands[k]];
        in_slots[expr->instructions[i].target] = bt_graph_add(graph, term);
        if (nodes)
            nodes[i] = in_slots[expr->instructions[i].target];
    }
    return in_slots[expr->result];
}

bool bt_program_is_linear(const BtExpr *expr) {
    for (int i = 0; i < expr->n_instructions; i++) {
        BtOperation operation = expr->instructions[i].term.operation;
        if (operation > BT_OP_AFFINE && operation != BT_OP_ADD && operation != BT_OP_SUBTRACT)
            return false;
    }
    return true;
}

BtExpr *bt_expr_less(const BtExpr *expr, double constant) {
    g_autoptr(BtGraph) graph = bt_graph_new();
    int root = bt_program_unfold(expr, graph, NULL);
    return bt_program_new(
        graph, bt_graph_apply(graph, BT_OP_SUBTRACT, root, bt_graph_constant(graph, constant), 0));
}

BtExpr *bt_expr_solid_for(const BtExpr *expr, double c) {
    BtExpr *copy = g_atomic_rc_box_dup(sizeof *expr + expr->n_instructions * sizeof(BtInstruction),
                                       (BtExpr *)expr);
    for (int i = 0; i < copy->n_instructions; i++) {
        BtTerm *term = &copy->instructions[i].term;
        if (term->operation != BT_OP_STATE)
            continue;
        bool is_axis = term->factor < N_AXES;
        term->operation = is_axis ? BT_OP_AFFINE : BT_OP_CONSTANT;
        term->operands[0] = is_axis ? (int)term->factor : 0;
        term->factor = is_axis;
        term->offset = is_axis ? 0 : c;
    }
    return copy;
}

BtExpr *bt_expr_ref(BtExpr *expr) {
    return expr ? g_atomic_rc_box_acquire(expr) : NULL;
}

void bt_expr_unref(BtExpr *expr) {
    if (expr)
        g_atomic_rc_box_release(expr);
}

bool bt_expr_is_constant(const BtExpr *expr) {
    return expr->n_instructions == 1 && expr->instructions[0].term.operation == BT_OP_CONSTANT;
}

bool bt_expr_equal(const BtExpr *a, const BtExpr *b) {
    if (!a || !b)
        return a == b;
    const void *first = a->instructions, *second = b->instructions; /* their padding is zero */
    return a->result == b->result && a->n_instructions == b->n_instructions &&
           memcmp(first, second, a->n_instructions * sizeof(BtInstruction)) == 0;
}
