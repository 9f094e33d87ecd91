/* Turns a condition into a wall. Private to core/expr. */
#pragma once

#include "core/expr/graph.h"

enum { BT_NO_CONDITION = -1, BT_UNCLEAR_CONDITION = -2 };

/* The node that is negative where the condition holds, or one of the above. */
int bt_graph_measure_condition(BtGraph *graph, int node);
