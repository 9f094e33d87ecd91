/* Expressions that also depend on the state at their point, as a load may: on the displacement ux,
 * uy, uz and the undeformed unit normal nx, ny, nz. The functions of expr.h put stand-ins there. */
#pragma once

#include "core/expr/expr.h"

typedef struct {
    BtVector displacement, normal;
} BtLoadState;

/* Bits: those of the displacement's components, and then of the normal's. */
#define BT_USES_DISPLACEMENT 0x07U
#define BT_USES_NORMAL 0x38U

/* `expr` may be NULL. */
unsigned bt_expr_uses_state(const BtExpr *expr);

/* Whether it uses x, y or z. */
bool bt_expr_uses_place(const BtExpr *expr);

/* Returns the value, and gives its exact derivative by the displacement. */
double bt_expr_value_in_state(const BtExpr *expr, const double point[3], const BtLoadState *state,
                              double slope[3]);

/* A number that differs between two points if any `if`, comparison or the like decides otherwise.
 */
guint64 bt_expr_branches_in_state(const BtExpr *expr, const double point[3],
                                  const BtLoadState *state);

/* Whether the state decides any comparison or the like, at which it may jump. `expr` may be NULL.
 */
bool bt_expr_jumps_with_state(const BtExpr *expr);

/* For an expression from bt_scope_compile_solid(): its value and gradient at a place, for the
 * member phi = c. */
static inline double bt_expr_value_of_solid(const BtExpr *expr, double c, const double place[3],
                                            double gradient[3]) {
    return bt_expr_value_in_state(expr, place, &(BtLoadState){{place[0], place[1], place[2]}, {c}},
                                  gradient);
}

/* That solid as an ordinary function of x, y and z. */
BtExpr *bt_expr_solid_for(const BtExpr *expr, double c);
