/* A compiled function of x, y and z. Parameters and `phi` are already substituted.
 * It is immutable and reference-counted: any number of threads may evaluate it at once. */
#pragma once

#include "core/base/error.h"
#include "core/base/vector.h"

typedef struct BtExpr BtExpr;

BtExpr *bt_expr_ref(BtExpr *expr);
void bt_expr_unref(BtExpr *expr);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtExpr, bt_expr_unref)

/* Not finite where the function is undefined. */
double bt_expr_value(const BtExpr *expr, const double point[3]);

/* Returns the value, and gives the exact gradient. */
double bt_expr_gradient(const BtExpr *expr, const double point[3], double gradient[3]);

/* The values at `count` points (x y z, x y z, ...), several times faster than one by one. */
void bt_expr_values(const BtExpr *expr, int count, const double *points, double *values);

/* On a jump or kink, each side has its own value. This takes the formula that holds at a probe,
 * which lies on the wanted side of every switch, and evaluates it at the point. */
double bt_expr_value_beside(const BtExpr *expr, const double point[3], const double probe[3]);

/* That formula itself, which goes on smoothly past the switches. */
BtExpr *bt_expr_branch_at(const BtExpr *expr, const double probe[3]);

/* The function expr - constant. */
BtExpr *bt_expr_less(const BtExpr *expr, double constant);

/* Whether it has anything that could switch from one formula to another. */
bool bt_expr_has_branches(const BtExpr *expr);

/* Whether it has an == of something that varies continuously, such as x == 2, which holds on no
 * length or area. (x > 0) == (y > 0) does not count. */
bool bt_expr_has_equality(const BtExpr *expr);

bool bt_expr_is_constant(const BtExpr *expr);

/* Whether it is NULL, or the constant 0. */
static inline bool bt_expr_is_zero(const BtExpr *expr) {
    return !expr || (bt_expr_is_constant(expr) && bt_expr_value(expr, (BtVector){0}) == 0);
}

/* Whether both compiled to the same program. Either may be NULL. */
bool bt_expr_equal(const BtExpr *a, const BtExpr *b);

typedef enum { BT_EXPR_WHOLE, BT_EXPR_SAME, BT_EXPR_MIN, BT_EXPR_MAX } BtExprSplit;

/* Finds simpler functions such that min(a, b), max(a, b) or `a` alone is negative just where this
 * one is. That works at a min, max or abs that only sums and constant factors enclose, and at a
 * comparison that makes it jump. The caller owns those of `a` and `b` that are needed. */
BtExprSplit bt_expr_split(const BtExpr *expr, BtExpr **a, BtExpr **b);
