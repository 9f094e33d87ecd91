/* Runs a program at one point, or at a batch of points an instruction at a time. */
#include "core/expr/program.h"

#define STACK_SLOTS 64
#define BATCH 32

double bt_expr_value(const BtExpr *expr, const double point[3]) {
    double stack[STACK_SLOTS];
    double *slots = expr->n_slots <= STACK_SLOTS ? stack : g_new(double, expr->n_slots);
    bt_copy(point, slots);
    for (int i = 0; i < expr->n_instructions; i++) {
        const BtTerm *term = &expr->instructions[i].term;
        const int *at = term->operands;
        slots[expr->instructions[i].target] =
            bt_term_value(term->operation, term, slots[at[0]], slots[at[1]], slots[at[2]]);
    }
    double value = slots[expr->result];
    if (slots != stack)
        g_free(slots);
    return value;
}

typedef double Batch[BATCH];

/* With a constant operation the compiler drops the dispatch and vectorises the loop. */
__attribute__((always_inline)) static inline void
apply(BtOperation operation, const BtInstruction *instruction, int count, Batch *slots) {
    const BtTerm term = instruction->term;
    const double *a = slots[term.operands[0]], *b = slots[term.operands[1]];
    const double *c = slots[term.operands[2]];
    double *target = slots[instruction->target];
    for (int i = 0; i < count; i++)
        target[i] = bt_term_value(operation, &term, a[i], b[i], c[i]);
}

static void run_instruction(const BtInstruction *instruction, int count, Batch *slots) {
    /* clang-format off */
    switch (instruction->term.operation) {
    case BT_OP_CONSTANT: apply(BT_OP_CONSTANT, instruction, count, slots); break;
    case BT_OP_AFFINE:   apply(BT_OP_AFFINE, instruction, count, slots); break;
    case BT_OP_SQUARE:   apply(BT_OP_SQUARE, instruction, count, slots); break;
    case BT_OP_SQRT:     apply(BT_OP_SQRT, instruction, count, slots); break;
    case BT_OP_ABS:      apply(BT_OP_ABS, instruction, count, slots); break;
    case BT_OP_ADD:      apply(BT_OP_ADD, instruction, count, slots); break;
    case BT_OP_SUBTRACT: apply(BT_OP_SUBTRACT, instruction, count, slots); break;
    case BT_OP_MULTIPLY: apply(BT_OP_MULTIPLY, instruction, count, slots); break;
    case BT_OP_DIVIDE:   apply(BT_OP_DIVIDE, instruction, count, slots); break;
    default:             apply(instruction->term.operation, instruction, count, slots);
    }
    /* clang-format on */
}

void bt_expr_values(const BtExpr *expr, int count, const double *points, double *values) {
    Batch stack[STACK_SLOTS];
    Batch *slots = expr->n_slots <= STACK_SLOTS ? stack : g_new(Batch, expr->n_slots);
    for (int first = 0; first < count; first += BATCH) {
        int n = MIN(BATCH, count - first);
        for (int i = 0; i < n; i++)
            for (int axis = 0; axis < 3; axis++)
                slots[axis][i] = points[3 * (size_t)(first + i) + axis];
        for (int i = 0; i < expr->n_instructions; i++)
            run_instruction(&expr->instructions[i], n, slots);
        for (int i = 0; i < n; i++)
            values[first + i] = slots[expr->result][i];
    }
    if (slots != stack)
        g_free(slots);
}
