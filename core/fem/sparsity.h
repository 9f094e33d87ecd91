/* The sparsity of a mesh's matrices, in compressed columns, with the nodes in an order that keeps
 * the factors sparse. Component i of node n is unknown permutation[n] * block + i. */
#pragma once

#include "core/fem/panels.h"

typedef struct {
    int n_nodes, block;
    bool is_symmetric; /* then only the blocks on and below the diagonal are kept */
    int *permutation;

    /* In the permuted order: the nodes that a node shares an element with, rising. */
    int *first_neighbor, *neighbors;

    /* Each unknown's column has the components of those nodes. */
    int size, n_entries;
    int *first_entry;

    /* Of the Cholesky factor. */
    BtPanels panels;
    double factor_entries, factor_flops;
} BtSparsity;

BtSparsity *bt_sparsity_new(const BtMesh *mesh, bool is_symmetric, GError **error);
void bt_sparsity_free(BtSparsity *sparsity);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSparsity, bt_sparsity_free)

/* Where an unknown's diagonal entry is. */
int bt_sparsity_diagonal(const BtSparsity *sparsity, int unknown);

/* The row of an entry in that column. */
int bt_sparsity_row(const BtSparsity *sparsity, int column, int entry);
