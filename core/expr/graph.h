/* The terms of all of a problem's expressions, each stored once, so that parameters which use each
 * other many times over stay small. Constants are folded as nodes are added. Private to core/expr.
 */
#pragma once

#include "core/expr/expr.h"
#include "core/expr/operation.h"

typedef struct BtGraph BtGraph;

/* The nodes 0, 1 and 2 are x, y and z. */
BtGraph *bt_graph_new(void);
void bt_graph_free(BtGraph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtGraph, bt_graph_free)

int bt_graph_size(const BtGraph *graph);
const BtTerm *bt_graph_term(const BtGraph *graph, int node);

/* Each returns a node. Operands that the operation does not take are 0. */
int bt_graph_add(BtGraph *graph, BtTerm term);
int bt_graph_constant(BtGraph *graph, double value);
int bt_graph_state(BtGraph *graph, int index); /* ux, uy, uz, nx, ny or nz */
int bt_graph_negate(BtGraph *graph, int a);
int bt_graph_apply(BtGraph *graph, BtOperation operation, int a, int b, int c);

/* For each node up to `root`, whether `root` uses it. Free it with g_free(). */
bool *bt_graph_used_by(const BtGraph *graph, int root);

/* The node for `root` with `new_node` in place of `old_node`. */
int bt_graph_replace(BtGraph *graph, int root, int old_node, int new_node);

enum { BT_NO_CONDITION = -1, BT_UNCLEAR_CONDITION = -2 };

/* Turns a condition into a wall: the node that is negative where it holds, or one of the above. */
int bt_graph_measure_condition(BtGraph *graph, int node);

/* The node of the length of the gradient of `root`. As an expression of its own, it has gradients,
 * bounds and switches like any other. */
int bt_graph_gradient_length(BtGraph *graph, int root);
