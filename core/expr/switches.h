/* The switches of an expression: smooth functions on whose zeros it may change from one formula to
 * another. Those of `abs(x - 0.55) < 0.02` are x - 0.53 and x - 0.57. */
#pragma once

#include "core/expr/bound.h"

typedef struct {
    BtExpr *function;
    guint64 branches; /* those that it decides, as in BtBound */
} BtSwitch;

/* The BtSwitch list, with no two the same up to a factor. The array owns the functions. A switch
 * may be idle on a part of its zeros, or on all. `is_complete` is false if there are too many.
 * Of the endless steps of floor(), those in `region` are listed; if that is NULL, none. */
GArray *bt_expr_switches(const BtExpr *expr, const BtParallelepiped *region, bool *is_complete);

/* The same for the zeros of `expr` - `level`: smooth functions whose zeros cover them. */
GArray *bt_expr_level_pieces(const BtExpr *expr, double level, const BtParallelepiped *region,
                             bool *is_complete);

/* The same for the zeros of `expr`, which along one piece begin or end only where it meets another.
 * So a ray atan2(y, x) = angle comes with a line across its end. */
GArray *bt_expr_zero_pieces(const BtExpr *expr, const BtParallelepiped *region, bool *is_complete);

/* For each hypot(a, b) or sqrt(a^2 + b^2), the functions a and b in turn, as BtExpr. It has the tip
 * of a cone where both are 0. */
GPtrArray *bt_expr_cone_legs(const BtExpr *expr);

/* The two points at `distance` from a point of a switch, along its normal. */
void bt_switch_sides(const BtExpr *function, const double point[3], double distance,
                     BtVector sides[2]);

typedef enum {
    BT_BREAK_NONE,
    BT_BREAK_KINK, /* the value is continuous, and some derivative is not */
    BT_BREAK_JUMP,
} BtBreak;

/* What the expression does at a point of a switch with this unit normal. `span` is the size of the
 * domain; the point must be on the switch to about 1e-12 of that. */
BtBreak bt_expr_break_at(const BtExpr *expr, const double point[3], const double normal[3],
                         double span);

/* The same next to a point that is nearly on the switch `function`. Another switch that only
 * crosses it there does not count. */
BtBreak bt_expr_break_on(const BtExpr *expr, const BtExpr *function, const double point[3],
                         double span);
