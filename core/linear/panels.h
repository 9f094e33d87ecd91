/* How a Cholesky factor is stored and in which order it is computed.
 *
 * A panel is a run of nodes whose columns have the same rows, or nearly so, kept as one dense
 * matrix. Nodes are named by their places in the ordering. */
#pragma once

#include "core/linear/ordering.h"

typedef struct {
    int count;
    int *first_node; /* of each, and past the last */
    BtLists rows;    /* nodes, rising, from its own on */

    /* The earlier panels that have rows among a panel's nodes, in the order of the tasks. */
    BtLists sources;

    /* Runs of panels that one thread takes together: first whole subtrees of the elimination tree,
     * then the panels above them one by one. None needs a later one. */
    int n_tasks;
    int (*tasks)[2]; /* the first panel, and past the last */
} BtPanels;

/* `first_node` is that of each group in the ordering, and `block` the unknowns of a node. */
BtPanels bt_panels_make(const BtOrdering *ordering, const int *first_node, int block);
void bt_panels_clear(BtPanels *panels);
