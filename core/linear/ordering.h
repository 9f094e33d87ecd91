/* An order of a mesh's nodes that keeps the Cholesky factor sparse, and that factor's pattern.
 *
 * CHOLMOD orders the groups of nodes. A group inside an element comes before its borders, so the
 * factorisation begins with static condensation. */
#pragma once

#include "core/linear/node-groups.h"

typedef struct {
    int *groups; /* in their order */

    /* Supernodes: runs of groups whose columns have the same rows. Groups are named by their places
     * in the order. */
    int *first_group; /* of each, and past the last */
    BtLists rows;     /* rising, from its own on */

    double entries, flops; /* of the factor, if each node had one unknown */
} BtOrdering;

/* False if memory ran out. */
bool bt_ordering_find(const BtMesh *mesh, const BtNodeGroups *groups, BtOrdering *ordering);
void bt_ordering_clear(BtOrdering *ordering);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtOrdering, bt_ordering_clear)
