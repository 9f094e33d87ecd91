/* Linear constraints d . u = value on the vector of one field at one node, in any direction d.
 *
 * They are eliminated. With H the projector on all held directions and Q = 1 - H, a step x that
 * closes the gap g = H x follows from
 *
 *     (Q K Q + s H) y = Q (b - K g),    x = y + g,
 *
 * for any s > 0. That matrix has the sparsity, the symmetry and the inertia of the free problem. */
#pragma once

#include "core/linear/matrix.h"

#include <stdbool.h>

typedef struct {
    int node;
    int n_held[BT_MAX_FIELDS];
    BtVector held[BT_MAX_FIELDS][3]; /* H */
    BtVector value[BT_MAX_FIELDS];   /* H u */
} BtConstraint;

typedef struct {
    BtFieldLayout layout;
    GArray *list;    /* BtConstraint */
    int *of_node;    /* its index in the list, or -1 */
    bool has_values; /* other than zero */
} BtConstraints;

BtConstraints *bt_constraints_new(BtFieldLayout layout);
void bt_constraints_free(BtConstraints *constraints);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtConstraints, bt_constraints_free)

/* It is passed over if earlier ones already hold that direction. */
void bt_constraints_add(BtConstraints *constraints, int field, int node, const double direction[3],
                        double value);

/* NULL for a free node. */
static inline const BtConstraint *bt_constraints_at(const BtConstraints *constraints, int node) {
    int index = constraints->of_node[node];
    return index < 0 ? NULL : &g_array_index(constraints->list, BtConstraint, index);
}

/* vector = Q vector, and nodal = Q nodal */
void bt_constraint_release(const BtConstraint *constraint, int field, double vector[3]);
void bt_constraints_release(const BtConstraints *constraints, BtNodal *nodal);

/* Turns K into Q K Q + s H. Returns the blocks of K that act on a gap, or NULL if all values are
 * zero. */
GArray *bt_constraints_eliminate(const BtConstraints *constraints, BtMatrix *matrix);

/* side = Q (side - K gap), with those blocks. */
void bt_constraints_move_to_side(const BtConstraints *constraints, const GArray *blocks,
                                 const BtNodal *gap, BtNodal *side);
