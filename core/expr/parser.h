/* Parses one expression into a graph. Private to core/expr.
 *
 *     comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
 *     sum        = product {("+" | "-") product}
 *     product    = signed {("*" | "/") signed}
 *     signed     = ("+" | "-") signed | primary [superscript] ["^" signed]
 *     primary    = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")" */
#pragma once

#include "core/expr/graph.h"
#include "core/expr/scope.h"

/* The node that a name stands for; or -1, with the cause in `fault`. */
typedef int BtNameResolver(const char *name, void *data, BtExprFault *fault);

/* The node of `text`, or -1. */
int bt_parse(const char *text, BtGraph *graph, BtNameResolver *resolve, void *data,
             BtExprFault *fault);
