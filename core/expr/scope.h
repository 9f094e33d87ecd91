/* Compiles expressions that may use x, y, z, pi and named definitions, given in any order.
 * A name is matched exactly, or else with other capitals if only one definition fits. If there is a
 * definition of phi, c is another name for it and grad_phi is the length of its gradient. */
#pragma once

#include "core/base/error.h"
#include "core/expr/expr.h"
#include "core/expr/lexer.h"

#define BT_MAX_NESTING 256
#define BT_MAX_TERMS 100000
#define BT_MAX_DEFINITIONS 2000

typedef struct {
    int column;  /* in characters, from 1 */
    char *cause; /* NULL if the fault lies in a definition that the expression uses */
    bool is_limit;
    char *unknown; /* a name that defining would mend, or NULL */
} BtExprFault;

void bt_expr_fault_clear(BtExprFault *fault);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtExprFault, bt_expr_fault_clear)

typedef struct BtScope BtScope;

BtScope *bt_scope_new(int dimension);
void bt_scope_free(BtScope *scope);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtScope, bt_scope_free)

/* Define every name before compiling. False if it is taken, or past BT_MAX_DEFINITIONS. */
bool bt_scope_define(BtScope *scope, const char *name, const char *text);

/* Texts are valid UTF-8. These return NULL, and fill a zeroed `fault`, on failure. */
BtExpr *bt_scope_compile(BtScope *scope, const char *text, BtExprFault *fault);
BtExpr *bt_scope_compile_definition(BtScope *scope, const char *name, BtExprFault *fault);

/* A wall is a function that is negative inside. An inequality a < b gives a - b, and several that
 * are chained, multiplied or joined by "and" give the greatest of theirs; by "or", the least. */
BtExpr *bt_scope_compile_wall(BtScope *scope, const char *text, BtExprFault *fault);

/* A solid is such an inequality in the deformed place, in which phi is a member's c. It needs a
 * scope that has compiled nothing else. See bt_expr_value_of_solid(). */
BtExpr *bt_scope_compile_solid(BtScope *scope, const char *text, BtExprFault *fault);

/* The same check without the program. `value` is NAN unless the definition is constant. */
bool bt_scope_check_definition(BtScope *scope, const char *name, double *value, BtExprFault *fault);

/* The defined name that `word` stands for in an expression, or NULL. */
const char *bt_scope_lookup(const BtScope *scope, const char *word);

/* The same for a token, which stands for none if it calls a function. */
const char *bt_scope_lookup_token(const BtScope *scope, const BtToken *token);

/* Reads one number as the problem file does, wherever else a user types one: a constant expression
 * such as 0.3, 0,3 or pi/4. Fails on 1,000, which is ambiguous, and on what is not finite. */
bool bt_number_read(const char *text, double *number, GError **error);
