/* Parses one expression into a graph. Private to core/expr.
 *
 *     condition  = both {"or" both}
 *     both       = negation {"and" negation}
 *     negation   = {"not"} comparison
 *     comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
 *     sum        = product {("+" | "-") product}
 *     product    = signed {["*" | "/"] signed}
 *     signed     = ("+" | "-") signed | primary [superscript] ["^" signed]
 *     primary    = number | name | function "(" condition {"," condition} ")"
 *                | "(" condition ")" | "|" condition "|"
 *
 * A factor with no operator before it starts with a name, a bracket or a bar. */
#pragma once

#include "core/expr/graph.h"
#include "core/expr/scope.h"

typedef struct {
    /* The node that a name stands for; or -1, with the cause in `fault`. `is_call` if a bracket
     * follows it, so that it may be a misspelt function. */
    int (*resolve)(const char *name, bool is_call, void *data, BtExprFault *fault);
    /* Whether a user has defined the name, which then is neither a word of logic nor a function
     * that yields. NULL in our own formulas. */
    bool (*is_defined)(const char *name, void *data);
    void *data;
} BtNames;

/* The node of `text`, or -1. */
int bt_parse(const char *text, BtGraph *graph, const BtNames *names, BtExprFault *fault);

/* The node of one of our own formulas, in which the `letters` stand for the `nodes`. */
int bt_parse_formula(const char *formula, BtGraph *graph, const char *letters, const int *nodes);
