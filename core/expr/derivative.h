/* Derivatives as expressions of their own, which have gradients, bounds and switches like any
 * other. Private to core/expr. */
#pragma once

#include "core/expr/graph.h"

/* The node of the length of the gradient of `root`. */
int bt_graph_gradient_length(BtGraph *graph, int root);
