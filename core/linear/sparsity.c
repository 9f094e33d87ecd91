#include "core/linear/sparsity.h"

#include "core/base/memory.h"

/* Numbers the nodes group by group. Returns the first node of each group, and past the last. */
static int *number_nodes(BtSparsity *sparsity, const BtNodeGroups *groups, const int *order) {
    const BtLists *nodes = &groups->nodes;
    int *first_node = g_new0(int, nodes->count + 1);
    for (int g = 0, next = 0; g < nodes->count; first_node[++g] = next)
        for (int k = nodes->first[order[g]]; k < nodes->first[order[g] + 1]; k++)
            sparsity->permutation[nodes->items[k]] = next++;
    return first_node;
}

static void connect_nodes(BtSparsity *sparsity, const BtLists *graph, const int *first_node) {
    int *first = sparsity->first_neighbor = g_new0(int, sparsity->n_nodes + 1);
    for (int g = 0; g < graph->count; g++) {
        int count = 0;
        for (int k = graph->first[g]; k < graph->first[g + 1]; k++)
            count += first_node[graph->items[k] + 1] - first_node[graph->items[k]];
        for (int node = first_node[g]; node < first_node[g + 1]; node++)
            first[node + 1] = first[node] + (sparsity->is_symmetric ? count-- : count);
    }
    int *next = sparsity->neighbors = bt_new_large(int, first[sparsity->n_nodes]);
    for (int g = 0; g < graph->count; g++)
        for (int node = first_node[g]; node < first_node[g + 1]; node++)
            for (int k = graph->first[g]; k < graph->first[g + 1]; k++) {
                const int *others = first_node + graph->items[k];
                for (int other = MAX(others[0], sparsity->is_symmetric ? node : 0);
                     other < others[1]; other++)
                    *next++ = other;
            }
}

static void expand_to_unknowns(BtSparsity *sparsity) {
    int block = sparsity->block, entry = 0;
    sparsity->size = block * sparsity->n_nodes;
    sparsity->n_entries = block * block * sparsity->first_neighbor[sparsity->n_nodes];
    sparsity->first_entry = g_new(int, sparsity->size + 1);
    for (int column = 0; column < sparsity->size; column++) {
        const int *first = sparsity->first_neighbor + column / block;
        sparsity->first_entry[column] = entry;
        entry += block * (first[1] - first[0]);
    }
    sparsity->first_entry[sparsity->size] = entry;
}

static void find_diagonal(BtSparsity *sparsity) {
    sparsity->diagonal = g_new(int, sparsity->n_nodes);
    for (int n = 0; n < sparsity->n_nodes; n++) {
        int position = sparsity->permutation[n], k = 0;
        while (sparsity->neighbors[sparsity->first_neighbor[position] + k] != position)
            k++;
        sparsity->diagonal[n] =
            sparsity->first_entry[sparsity->block * position] + sparsity->block * k;
    }
}

/* LU keeps two factors, and its fronts besides. */
static void predict_cost(BtSparsity *sparsity, const BtOrdering *ordering) {
    double factor_entries = ordering->entries * pow(sparsity->block, 2);
    sparsity->flops = (sparsity->is_symmetric ? 1 : 2) * ordering->flops * pow(sparsity->block, 3);
    sparsity->bytes = sizeof(double) * (2.0 * sparsity->n_entries +
                                        (sparsity->is_symmetric ? 1.5 : 4) * factor_entries);
}

static bool check_size(const BtMesh *mesh, int block, bool is_symmetric, GError **error) {
    double entries = 0;
    for (int e = 0; e < mesh->n_elements; e++)
        entries += pow(block * bt_cell_n_nodes(mesh->elements[e].cell, mesh->order), 2) *
                   (is_symmetric ? 0.6 : 1);
    if (entries > G_MAXINT)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "The matrix would pass the limit of %d entries. "
                       "Use a larger mesh size or a lower order.",
                       G_MAXINT);
    return bt_memory_require(entries * (sizeof(double) + sizeof(gint64) + sizeof(int)),
                             "the matrix", error);
}

BtSparsity *bt_sparsity_new(const BtMesh *mesh, int n_fields, bool is_symmetric, GError **error) {
    if (!check_size(mesh, n_fields * mesh->dimension, is_symmetric, error))
        return NULL;
    g_auto(BtNodeGroups) groups = bt_node_groups_find(mesh);
    g_auto(BtOrdering) ordering = {0};
    if (!bt_ordering_find(mesh, &groups, &ordering)) {
        g_set_error(error, BT_ERROR, BT_ERROR_SYSTEM, "Not enough memory to order the matrix.");
        return NULL;
    }
    BtSparsity *sparsity = g_new(BtSparsity, 1);
    *sparsity = (BtSparsity){.layout = {mesh->n_nodes, n_fields, mesh->dimension},
                             .n_nodes = mesh->n_nodes,
                             .block = n_fields * mesh->dimension,
                             .is_symmetric = is_symmetric,
                             .permutation = g_new0(int, mesh->n_nodes)};
    g_autofree int *first_node = number_nodes(sparsity, &groups, ordering.groups);
    g_auto(BtLists) graph =
        bt_node_groups_connect(&groups, ordering.groups, groups.nodes.count, is_symmetric);
    connect_nodes(sparsity, &graph, first_node);
    expand_to_unknowns(sparsity);
    find_diagonal(sparsity);
    predict_cost(sparsity, &ordering);
    if (is_symmetric)
        sparsity->panels = bt_panels_make(&ordering, first_node, sparsity->block);
    return sparsity;
}

void bt_sparsity_free(BtSparsity *sparsity) {
    g_free(sparsity->permutation);
    g_free(sparsity->first_neighbor);
    g_free(sparsity->neighbors);
    g_free(sparsity->first_entry);
    g_free(sparsity->diagonal);
    bt_panels_clear(&sparsity->panels);
    g_free(sparsity);
}

int bt_sparsity_row(const BtSparsity *sparsity, int column, int entry) {
    int block = sparsity->block, offset = entry - sparsity->first_entry[column];
    return block * sparsity->neighbors[sparsity->first_neighbor[column / block] + offset / block] +
           offset % block;
}

static size_t first_unknown(const BtSparsity *sparsity, int field, int node) {
    return (size_t)sparsity->block * sparsity->permutation[node] +
           field * sparsity->layout.dimension;
}

void bt_sparsity_pack(const BtSparsity *sparsity, const BtNodal *nodal, double *vector,
                      size_t stride) {
    for (int f = 0; f < nodal->layout.n_fields; f++)
        for (int n = 0; n < sparsity->n_nodes; n++)
            for (int i = 0; i < nodal->layout.dimension; i++)
                vector[(first_unknown(sparsity, f, n) + i) * stride] =
                    bt_nodal_field(nodal, f)[n][i];
}

void bt_sparsity_unpack(const BtSparsity *sparsity, const double *vector, size_t stride,
                        BtNodal *nodal) {
    for (int f = 0; f < nodal->layout.n_fields; f++)
        for (int n = 0; n < sparsity->n_nodes; n++)
            for (int i = 0; i < nodal->layout.dimension; i++)
                bt_nodal_field(nodal, f)[n][i] =
                    vector[(first_unknown(sparsity, f, n) + i) * stride];
}
