/* One branch of an expression: a copy of its program in which every choice is made as at a probe.
 */
#include "core/expr/program.h"
#include "core/expr/state.h"
#include "core/expr/switches.h"

/* As shares of the span: how far beside a switch its two branches are chosen, and how far from it
 * they are compared, since they may agree there to a high order. */
#define PROBE_DISTANCE 1e-8
#define COMPARING_DISTANCE 0.0137

/* And how far along it the break must go on: far more than the probes' distance. */
#define LEAST_LENGTH 1e-6

/* Two branches differ above this share of their size. Rounding and the distance of a point from
 * its switch stay below it. */
#define LEAST_DIFFERENCE 1e-11

bool bt_expr_has_branches(const BtExpr *expr) {
    for (int i = 0; i < expr->n_instructions; i++)
        if (bt_operation_branches(expr->instructions[i].term.operation))
            return true;
    return false;
}

static BtTerm multiple_of(int slot, double factor) {
    return (BtTerm){BT_OP_AFFINE, {slot}, factor, 0};
}

/* The smooth term that equals this one around a point where its first operand is `a`. */
static BtTerm chosen(const BtTerm *term, double a, double value) {
    const int *at = term->operands;
    switch (term->operation) {
    case BT_OP_ABS:
        return multiple_of(at[0], a < 0 ? -1 : 1);
    case BT_OP_MIN:
    case BT_OP_MAX:
        return multiple_of(at[value == a ? 0 : 1], 1);
    case BT_OP_IF:
        return multiple_of(at[a != 0 ? 1 : 2], 1);
    case BT_OP_ATAN:
        return (BtTerm){BT_OP_ATAN_NEAR, {at[0]}, 0, value};
    case BT_OP_ATAN2:
        return (BtTerm){BT_OP_ATAN2_NEAR, {at[0], at[1]}, 0, value};
    default:
        return bt_operation_is_stepped(term->operation) ? (BtTerm){BT_OP_CONSTANT, {0}, 0, value}
                                                        : *term;
    }
}

BtExpr *bt_expr_branch_at(const BtExpr *expr, const double probe[3]) {
    BtExpr *branch =
        g_atomic_rc_box_alloc0(sizeof *expr + expr->n_instructions * sizeof(BtInstruction));
    *branch = *expr;
    g_autofree double *slots = g_new0(double, expr->n_slots);
    bt_copy(probe, slots);
    for (int i = 0; i < expr->n_instructions; i++) {
        const BtTerm *term = &expr->instructions[i].term;
        const int *at = term->operands;
        double a = slots[at[0]];
        double value = bt_term_value(term->operation, term, a, slots[at[1]], slots[at[2]]);
        slots[expr->instructions[i].target] = value;
        branch->instructions[i].target = expr->instructions[i].target;
        branch->instructions[i].term = isnan(value) ? *term : chosen(term, a, value);
    }
    return branch;
}

static double evaluate(const BtExpr *expr, const double point[3], double *gradient) {
    return gradient ? bt_expr_gradient(expr, point, gradient) : bt_expr_value(expr, point);
}

/* A branch may be undefined on its switch, or a rounding past it, as x / abs(x) and
 * if(x < 1, sqrt(1 - x), 0) are. Its limit from the probe's side is then taken. */
static double evaluate_beside(const BtExpr *expr, const double point[3], const double probe[3],
                              double *gradient) {
    if (!bt_expr_has_branches(expr))
        return evaluate(expr, point, gradient);
    g_autoptr(BtExpr) branch = bt_expr_branch_at(expr, probe);
    double value = evaluate(branch, point, gradient);
    for (int digits = 12; isnan(value) && digits >= 0; digits -= 3) {
        BtVector nearby;
        for (int d = 0; d < 3; d++)
            nearby[d] = point[d] + pow(10, -digits) * (probe[d] - point[d]);
        value = evaluate(branch, nearby, gradient);
    }
    return value;
}

double bt_expr_value_beside(const BtExpr *expr, const double point[3], const double probe[3]) {
    return evaluate_beside(expr, point, probe, NULL);
}

/* Whether the formulas of the two sides differ at a point. */
static bool sides_differ(const BtExpr *expr, const double point[3], BtVector probes[2],
                         double span) {
    BtVector gradients[2];
    double values[2], size = 0;
    for (int side = 0; side < 2; side++) {
        values[side] = evaluate_beside(expr, point, probes[side], gradients[side]);
        double slope = bt_norm(gradients[side]);
        size += fabs(values[side]) + (isfinite(slope) ? span * slope : 0);
    }
    return !(fabs(values[1] - values[0]) <= LEAST_DIFFERENCE * size);
}

/* A kink with one formula on both sides, as that of acos(cos(x)). */
static bool slope_turns(const BtExpr *expr, BtVector probes[2]) {
    BtVector gradients[2];
    for (int side = 0; side < 2; side++)
        bt_expr_gradient(expr, probes[side], gradients[side]);
    for (int i = 0; i < expr->n_instructions; i++) {
        BtOperation operation = expr->instructions[i].term.operation;
        if (operation == BT_OP_ASIN || operation == BT_OP_ACOS)
            return !(bt_distance(gradients[0], gradients[1]) <= 0.1 * bt_norm(gradients[0]));
    }
    return false;
}

static void step_aside(const double point[3], const double normal[3], double distance,
                       BtVector sides[2]) {
    bt_offset(point, -distance, normal, sides[0]);
    bt_offset(point, distance, normal, sides[1]);
}

BtBreak bt_expr_break_at(const BtExpr *expr, const double point[3], const double normal[3],
                         double span) {
    BtVector probes[2];
    step_aside(point, normal, PROBE_DISTANCE * span + 1e-14 * bt_norm(point), probes);
    if (sides_differ(expr, point, probes, span + 1e-3 * bt_norm(point)))
        return BT_BREAK_JUMP;
    /* Near as well as far, since a narrow peak has died away there. */
    for (int step = 0; step < 6; step++) {
        BtVector away;
        bt_offset(point, COMPARING_DISTANCE * span * pow(-0.1, step), normal, away);
        if (sides_differ(expr, away, probes, 0))
            return BT_BREAK_KINK;
    }
    return slope_turns(expr, probes) ? BT_BREAK_KINK : BT_BREAK_NONE;
}

static BtBreak break_near(const BtExpr *expr, const BtExpr *function, double point[3],
                          double normal[3], double span) {
    for (int step = 0; step < 2; step++) {
        double value = bt_expr_gradient(function, point, normal), slope = bt_normalize(normal);
        bt_add_scaled(point, slope > 0 ? -value / slope : 0, normal);
    }
    return bt_expr_break_at(expr, point, normal, span);
}

void bt_switch_sides(const BtExpr *function, const double point[3], double distance,
                     BtVector sides[2]) {
    BtVector normal;
    bt_expr_gradient(function, point, normal);
    bt_normalize(normal);
    step_aside(point, normal, distance, sides);
}

BtBreak bt_expr_break_on(const BtExpr *expr, const BtExpr *function, const double point[3],
                         double span) {
    BtVector on, normal, tangent;
    bt_copy(point, on);
    BtBreak kind = break_near(expr, function, on, normal, span);
    bt_cross(normal, (BtVector){0.17, 0.29, 0.94}, tangent);
    for (int side = -1; kind && side <= 1; side += 2) {
        BtVector further;
        bt_offset(on, side * LEAST_LENGTH * span, tangent, further);
        if (break_near(expr, function, further, normal, span))
            return kind;
    }
    return BT_BREAK_NONE;
}

/* Whether the term is constant between jumps. `is_stepped` says so of each slot. */
static bool is_step(const BtTerm *term, const bool *is_stepped) {
    BtOperation operation = term->operation;
    if (operation == BT_OP_CONSTANT || (operation >= BT_OP_LESS && operation <= BT_OP_NOT_EQUAL))
        return true;
    bool are_stepped = bt_operation_arity(operation) > 0;
    for (int k = operation == BT_OP_IF; k < bt_operation_arity(operation); k++)
        are_stepped &= is_stepped[term->operands[k]];
    return are_stepped;
}

bool bt_expr_has_equality(const BtExpr *expr) {
    g_autofree bool *is_stepped = g_new0(bool, expr->n_slots);
    for (int i = 0; i < expr->n_instructions; i++) {
        const BtTerm *term = &expr->instructions[i].term;
        if (term->operation == BT_OP_EQUAL &&
            !(is_stepped[term->operands[0]] && is_stepped[term->operands[1]]))
            return true;
        is_stepped[expr->instructions[i].target] = is_step(term, is_stepped);
    }
    return false;
}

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
