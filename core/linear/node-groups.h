/* Nodes that lie in the same elements, as those inside one edge, face or cell do, have the same
 * rows in every matrix. The sparsity is analysed on such groups, which at high orders are few. */
#pragma once

#include "core/mesh/mesh.h"

/* List k is items[first[k]] up to items[first[k + 1]]. */
typedef struct {
    int count;
    int *first, *items;
} BtLists;

void bt_lists_clear(BtLists *lists);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtLists, bt_lists_clear)

static inline int bt_lists_length(const BtLists *lists, int list) {
    return lists->first[list + 1] - lists->first[list];
}

/* For each of `n_items` items, the lists that have it, rising. */
BtLists bt_lists_transpose(const BtLists *lists, int n_items);

typedef struct {
    BtLists nodes;       /* of each group */
    BtLists elements;    /* around each group */
    BtLists of_elements; /* the groups of each element */
    int *of_node;
} BtNodeGroups;

BtNodeGroups bt_node_groups_find(const BtMesh *mesh);
void bt_node_groups_clear(BtNodeGroups *groups);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtNodeGroups, bt_node_groups_clear)

/* The graph of the groups `chosen`, each named by its place there: it lists, rising, the group
 * itself and those that share an element with it; with `is_lower`, only the later ones. */
BtLists bt_node_groups_connect(const BtNodeGroups *groups, const int *chosen, int count,
                               bool is_lower);
