/* The unknowns of a mesh: one or more vector fields, each with a vector at every node. Field 0 is
 * the displacement. Forces have the same layout. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>

#define BT_MAX_FIELDS 2

/* The unknowns of one node, which matrices keep together: `dimension` for each field. */
#define BT_MAX_BLOCK (3 * BT_MAX_FIELDS)

typedef struct {
    int n_nodes, n_fields, dimension;
} BtFieldLayout;

/* One allocation: free it with g_free(). */
typedef struct {
    BtFieldLayout layout;
    int count;    /* of vectors */
    BtVector *at; /* [field][node] */
} BtNodal;

/* Zeros. */
BtNodal *bt_nodal_new(BtFieldLayout layout);
BtNodal *bt_nodal_copy(const BtNodal *nodal);

static inline BtVector *bt_nodal_field(const BtNodal *nodal, int field) {
    return nodal->at + (size_t)field * nodal->layout.n_nodes;
}

/* to = factor * from. They may be the same. */
void bt_nodal_set(BtNodal *to, double factor, const BtNodal *from);
void bt_nodal_zero(BtNodal *nodal);

/* sum += factor * nodal */
void bt_nodal_add(BtNodal *sum, double factor, const BtNodal *nodal);
double bt_nodal_dot(const BtNodal *a, const BtNodal *b);

/* The length of the longest displacement. */
double bt_nodal_longest(const BtNodal *nodal);
