/* The operations that expressions compile to, and their values. Private to core/expr. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* Ordered by their number of operands a, b, c. */
typedef enum {
    BT_OP_X,
    BT_OP_Y,
    BT_OP_Z,
    BT_OP_STATE, /* the BtLoadState's number `factor`. Without a state it is the constant offset. */
    BT_OP_CONSTANT, /* offset */

    BT_OP_AFFINE, /* factor a + offset */
    BT_OP_SQUARE,
    BT_OP_WHOLE_POWER, /* a^factor, by multiplication */
    BT_OP_SQRT,
    BT_OP_CBRT,
    BT_OP_ABS,
    BT_OP_FLOOR,
    BT_OP_EXP,
    BT_OP_LOG,
    BT_OP_LOG2,
    BT_OP_LOG10,
    BT_OP_SIN,
    BT_OP_COS,
    BT_OP_TAN,
    BT_OP_ASIN,
    BT_OP_ACOS,
    BT_OP_ATAN,
    BT_OP_SINH,
    BT_OP_COSH,
    BT_OP_TANH,
    BT_OP_ASINH,
    BT_OP_ACOSH,
    BT_OP_ATANH,
    BT_OP_ATAN_NEAR, /* at a pole of a, on the side of the sign of offset */

    BT_OP_ADD,
    BT_OP_SUBTRACT,
    BT_OP_MULTIPLY,
    BT_OP_DIVIDE,
    BT_OP_POWER,
    BT_OP_MIN,
    BT_OP_MAX,
    BT_OP_ATAN2,
    BT_OP_ATAN2_NEAR, /* with its cut opposite the angle offset */
    BT_OP_HYPOT,
    BT_OP_LESS,
    BT_OP_LESS_EQUAL,
    BT_OP_EQUAL,
    BT_OP_NOT_EQUAL,

    BT_OP_IF,
} BtOperation;

/* Operands are earlier nodes in a graph, and slots in a program. Unused ones are 0. */
typedef struct {
    BtOperation operation;
    int operands[3];
    double factor, offset;
} BtTerm;

static inline int bt_operation_arity(BtOperation operation) {
    return (operation >= BT_OP_AFFINE) + (operation >= BT_OP_ADD) + (operation >= BT_OP_IF);
}

static inline double bt_whole_power(double base, int exponent) {
    double power = 1;
    for (int bits = abs(exponent); bits; bits >>= 1) {
        if (bits & 1)
            power *= base;
        base *= base;
    }
    return exponent < 0 ? 1 / power : power;
}

/* What is undefined stays so through comparisons, min, max and the condition of `if`. */
static inline double bt_if_defined(double a, double b, double value) {
    return isunordered(a, b) ? NAN : value;
}

/* Beyond this, the operand of atan is taken to be at a pole. */
#define BT_POLE 1e6

static inline double bt_atan_near(double a, double side) {
    return atan(a) + (fabs(a) > BT_POLE && a * side < 0 ? copysign(G_PI, side) : 0);
}

static inline double bt_angle_near(double angle, double other) {
    return angle + 2 * G_PI * round((other - angle) / (2 * G_PI));
}

/* Whether its value is a whole number, which changes only in steps. */
static inline bool bt_operation_is_stepped(BtOperation operation) {
    return operation == BT_OP_FLOOR || (operation >= BT_OP_LESS && operation < BT_OP_IF);
}

/* Whether the operation may change from one formula to another, as its operands vary. */
static inline bool bt_operation_branches(BtOperation operation) {
    return operation == BT_OP_ABS || operation == BT_OP_MIN || operation == BT_OP_MAX ||
           operation == BT_OP_ATAN2 || operation == BT_OP_ATAN || operation == BT_OP_ASIN ||
           operation == BT_OP_ACOS || operation == BT_OP_FLOOR || operation >= BT_OP_LESS;
}

/* Inlined so that an evaluator dispatches once a term. */
__attribute__((always_inline)) static inline double
bt_term_value(BtOperation operation, const BtTerm *term, double a, double b, double c) {
    /* clang-format off */
    switch (operation) {
    case BT_OP_X:
    case BT_OP_Y:
    case BT_OP_Z:           return NAN; /* they come with the point */
    case BT_OP_STATE:
    case BT_OP_CONSTANT:    return term->offset;
    case BT_OP_AFFINE:      return term->factor * a + term->offset;
    case BT_OP_SQUARE:      return a * a;
    case BT_OP_WHOLE_POWER: return bt_whole_power(a, (int)term->factor);
    case BT_OP_SQRT:        return sqrt(a);
    case BT_OP_CBRT:        return cbrt(a);
    case BT_OP_ABS:         return fabs(a);
    case BT_OP_FLOOR:       return floor(a);
    case BT_OP_EXP:         return exp(a);
    case BT_OP_LOG:         return log(a);
    case BT_OP_LOG2:        return log2(a);
    case BT_OP_LOG10:       return log10(a);
    case BT_OP_SIN:         return sin(a);
    case BT_OP_COS:         return cos(a);
    case BT_OP_TAN:         return tan(a);
    case BT_OP_ASIN:        return asin(a);
    case BT_OP_ACOS:        return acos(a);
    case BT_OP_ATAN:        return atan(a);
    case BT_OP_SINH:        return sinh(a);
    case BT_OP_COSH:        return cosh(a);
    case BT_OP_TANH:        return tanh(a);
    case BT_OP_ASINH:       return asinh(a);
    case BT_OP_ACOSH:       return acosh(a);
    case BT_OP_ATANH:       return atanh(a);
    case BT_OP_ATAN_NEAR:   return bt_atan_near(a, term->offset);
    case BT_OP_ADD:         return a + b;
    case BT_OP_SUBTRACT:    return a - b;
    case BT_OP_MULTIPLY:    return a * b;
    case BT_OP_DIVIDE:      return a / b;
    case BT_OP_POWER:       return pow(a, b);
    case BT_OP_MIN:         return bt_if_defined(a, b, a <= b ? a : b);
    case BT_OP_MAX:         return bt_if_defined(a, b, a >= b ? a : b);
    case BT_OP_ATAN2:       return atan2(a, b);
    case BT_OP_ATAN2_NEAR:  return bt_angle_near(atan2(a, b), term->offset);
    case BT_OP_HYPOT:       return hypot(a, b);
    case BT_OP_LESS:        return bt_if_defined(a, b, a < b);
    case BT_OP_LESS_EQUAL:  return bt_if_defined(a, b, a <= b);
    case BT_OP_EQUAL:       return bt_if_defined(a, b, a == b);
    case BT_OP_NOT_EQUAL:   return bt_if_defined(a, b, a != b);
    case BT_OP_IF:          return bt_if_defined(a, a, a != 0 ? b : c);
    }
    /* clang-format on */
    __builtin_unreachable();
}

/* The derivative of a function of one operand, whose value at `a` is f. */
static inline double bt_term_slope(const BtTerm *term, double a, double f) {
    /* clang-format off */
    switch (term->operation) {
    case BT_OP_WHOLE_POWER: return term->factor * bt_whole_power(a, (int)term->factor - 1);
    case BT_OP_ABS:         return a < 0 ? -1 : 1;
    case BT_OP_EXP:         return f;
    case BT_OP_CBRT:        return 1 / (3 * f * f);
    case BT_OP_LOG:         return 1 / a;
    case BT_OP_LOG2:        return 1 / (a * G_LN2);
    case BT_OP_LOG10:       return 1 / (a * G_LN10);
    case BT_OP_SIN:         return cos(a);
    case BT_OP_COS:         return -sin(a);
    case BT_OP_TAN:         return 1 + f * f;
    case BT_OP_ASIN:        return 1 / sqrt(1 - a * a);
    case BT_OP_ACOS:        return -1 / sqrt(1 - a * a);
    case BT_OP_ATAN_NEAR:
    case BT_OP_ATAN:        return 1 / (1 + a * a);
    case BT_OP_SINH:        return cosh(a);
    case BT_OP_COSH:        return sinh(a);
    case BT_OP_TANH:        return 1 - f * f;
    case BT_OP_ASINH:       return 1 / hypot(a, 1);
    case BT_OP_ACOSH:       return 1 / sqrt(a * a - 1);
    case BT_OP_ATANH:       return 1 / (1 - a * a);
    default:                return 0;
    }
    /* clang-format on */
}
