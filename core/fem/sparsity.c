#include "core/fem/sparsity.h"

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

static bool check_size(const BtMesh *mesh, bool is_symmetric, GError **error) {
    double entries = 0;
    for (int e = 0; e < mesh->n_elements; e++)
        entries += pow(mesh->dimension * bt_cell_n_nodes(mesh->elements[e].cell, mesh->order), 2) *
                   (is_symmetric ? 0.6 : 1);
    if (entries > G_MAXINT)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "The matrix would pass the limit of %d entries. "
                       "Use a larger mesh size or a lower order.",
                       G_MAXINT);
    return bt_memory_require(entries * (sizeof(double) + sizeof(gint64) + sizeof(int)),
                             "the matrix", error);
}

BtSparsity *bt_sparsity_new(const BtMesh *mesh, bool is_symmetric, GError **error) {
    if (!check_size(mesh, is_symmetric, error))
        return NULL;
    g_auto(BtNodeGroups) groups = bt_node_groups_find(mesh);
    g_auto(BtOrdering) ordering = {0};
    if (!bt_ordering_find(mesh, &groups, &ordering)) {
        g_set_error(error, BT_ERROR, BT_ERROR_SYSTEM, "Not enough memory to order the matrix.");
        return NULL;
    }
    BtSparsity *sparsity = g_new(BtSparsity, 1);
    *sparsity = (BtSparsity){.n_nodes = mesh->n_nodes,
                             .block = mesh->dimension,
                             .is_symmetric = is_symmetric,
                             .permutation = g_new(int, mesh->n_nodes),
                             .factor_entries = ordering.entries * pow(mesh->dimension, 2),
                             .factor_flops = ordering.flops * pow(mesh->dimension, 3)};
    g_autofree int *first_node = number_nodes(sparsity, &groups, ordering.groups);
    g_auto(BtLists) graph =
        bt_node_groups_connect(&groups, ordering.groups, groups.nodes.count, is_symmetric);
    connect_nodes(sparsity, &graph, first_node);
    expand_to_unknowns(sparsity);
    if (is_symmetric)
        sparsity->panels = bt_panels_make(&ordering, first_node, sparsity->block);
    return sparsity;
}

void bt_sparsity_free(BtSparsity *sparsity) {
    g_free(sparsity->permutation);
    g_free(sparsity->first_neighbor);
    g_free(sparsity->neighbors);
    g_free(sparsity->first_entry);
    bt_panels_clear(&sparsity->panels);
    g_free(sparsity);
}

int bt_sparsity_diagonal(const BtSparsity *sparsity, int unknown) {
    int entry = sparsity->first_entry[unknown];
    while (bt_sparsity_row(sparsity, unknown, entry) != unknown)
        entry++;
    return entry;
}

int bt_sparsity_row(const BtSparsity *sparsity, int column, int entry) {
    int block = sparsity->block, offset = entry - sparsity->first_entry[column];
    return block * sparsity->neighbors[sparsity->first_neighbor[column / block] + offset / block] +
           offset % block;
}
