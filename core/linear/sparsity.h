/* The sparsity of a mesh's matrices, in compressed columns, with the nodes in an order that keeps
 * the factors sparse. Component i of field f at node n is the unknown
 *
 *     permutation[n] * block + f * dimension + i.
 *
 * It is found once, and any number of threads may read it. */
#pragma once

#include "core/linear/nodal.h"
#include "core/linear/panels.h"

typedef struct {
    BtFieldLayout layout;
    int n_nodes, block;
    bool is_symmetric; /* then only the blocks on and below the diagonal are kept */
    int *permutation;

    /* In the permuted order: the nodes that a node shares an element with, rising. */
    int *first_neighbor, *neighbors;

    /* Each unknown's column has the components of those nodes. */
    int size, n_entries;
    int *first_entry;
    int *diagonal; /* by node: the first entry of its own block */

    BtPanels panels;     /* of the Cholesky factor */
    double flops, bytes; /* of one direct factorisation */
} BtSparsity;

BtSparsity *bt_sparsity_new(const BtMesh *mesh, int n_fields, bool is_symmetric, GError **error);
void bt_sparsity_free(BtSparsity *sparsity);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSparsity, bt_sparsity_free)

/* The row of an entry in that column. */
int bt_sparsity_row(const BtSparsity *sparsity, int column, int entry);

/* To and from a vector whose unknown k is at k * stride. */
void bt_sparsity_pack(const BtSparsity *sparsity, const BtNodal *nodal, double *vector,
                      size_t stride);
void bt_sparsity_unpack(const BtSparsity *sparsity, const double *vector, size_t stride,
                        BtNodal *nodal);
