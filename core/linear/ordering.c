#include "core/linear/ordering.h"

#include <suitesparse/cholmod.h>

/* Nested dissection is tried too if minimum degree leaves more operations than this for each group.
 */
#define DISSECTION_FLOPS 5e4

void bt_ordering_clear(BtOrdering *ordering) {
    g_free(ordering->groups);
    g_free(ordering->first_group);
    bt_lists_clear(&ordering->rows);
}

static cholmod_sparse view_graph(const BtLists *graph) {
    return (cholmod_sparse){.nrow = graph->count,
                            .ncol = graph->count,
                            .nzmax = graph->first[graph->count],
                            .p = graph->first,
                            .i = graph->items,
                            .stype = -1,
                            .xtype = CHOLMOD_PATTERN,
                            .sorted = true,
                            .packed = true};
}

/* `given` is for CHOLMOD_GIVEN. The supernodes are the fundamental ones, since CHOLMOD would relax
 * them without knowing the sizes of the groups. */
static bool analyze(const BtLists *graph, int method, int *given, BtOrdering *ordering) {
    cholmod_common common;
    cholmod_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SUPERNODAL;
    memset(common.nrelax, 0, sizeof common.nrelax);
    memset(common.zrelax, 0, sizeof common.zrelax);
    common.nmethods = 1;
    common.method[0].ordering = method;
    cholmod_sparse matrix = view_graph(graph);
    cholmod_factor *factor = cholmod_analyze_p(&matrix, given, NULL, 0, &common);
    bool is_ordered = factor != NULL;
    size_t bytes = factor ? (factor->nsuper + 1) * sizeof(int) : 0;
    if (factor)
        *ordering = (BtOrdering){.groups = g_memdup2(factor->Perm, factor->n * sizeof(int)),
                                 .first_group = g_memdup2(factor->super, bytes),
                                 .rows = {(int)factor->nsuper, g_memdup2(factor->pi, bytes),
                                          g_memdup2(factor->s, factor->ssize * sizeof(int))}};
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
    return is_ordered;
}

static void count_cost(const BtNodeGroups *groups, BtOrdering *ordering) {
    for (int s = 0; s < ordering->rows.count; s++) {
        double all = 0, below = 0;
        for (int r = ordering->rows.first[s]; r < ordering->rows.first[s + 1]; r++) {
            int row = ordering->rows.items[r];
            int size = bt_lists_length(&groups->nodes, ordering->groups[row]);
            all += size;
            below += row >= ordering->first_group[s + 1] ? size : 0;
        }
        ordering->entries += (all * (all + 1) - below * (below + 1)) / 2;
        ordering->flops +=
            (all * (all + 1) * (2 * all + 1) - below * (below + 1) * (2 * below + 1)) / 6;
    }
}

/* Whether all elements around `group` are around `other` too. */
static bool lies_at(const BtLists *elements, int group, int other) {
    int at = elements->first[other], end = elements->first[other + 1];
    for (int s = elements->first[group]; s < elements->first[group + 1]; s++) {
        while (at < end && elements->items[at] < elements->items[s])
            at++;
        if (at == end || elements->items[at] != elements->items[s])
            return false;
    }
    return true;
}

/* Appends the groups at a vertex that have no place yet, and then the vertex. */
static int append_vertex(const BtNodeGroups *groups, int vertex, bool *is_taken, int *order,
                         int count) {
    int start = count;
    for (int s = groups->elements.first[vertex]; s < groups->elements.first[vertex + 1]; s++) {
        const int *first = groups->of_elements.first + groups->elements.items[s];
        for (int k = first[0]; k < first[1]; k++) {
            int group = groups->of_elements.items[k], at = count;
            if (is_taken[group] || !lies_at(&groups->elements, group, vertex))
                continue;
            int around = bt_lists_length(&groups->elements, group);
            for (; at > start && bt_lists_length(&groups->elements, order[at - 1]) > around; at--)
                order[at] = order[at - 1];
            order[at] = group;
            is_taken[group] = true;
            count++;
        }
    }
    order[count] = vertex;
    return count + 1;
}

/* The groups with a corner of an element. Returns their number. */
static int list_vertices(const BtMesh *mesh, const BtNodeGroups *groups, bool *is_taken,
                         int *vertices) {
    int count = 0;
    for (int e = 0; e < mesh->n_elements; e++) {
        int corners[8], n_corners = bt_mesh_corners(mesh, e, corners);
        for (int v = 0; v < n_corners; v++) {
            int group = groups->of_node[corners[v]];
            if (!is_taken[group])
                vertices[count++] = group;
            is_taken[group] = true;
        }
    }
    return count;
}

/* Orders the vertices alone. An edge, face or cell then goes just before the first of its vertices,
 * which adds no fill to that of the vertex. */
static bool analyze_by_vertices(const BtMesh *mesh, const BtNodeGroups *groups,
                                const BtLists *graph, int method, BtOrdering *ordering) {
    g_autofree int *vertices = g_new(int, graph->count), *order = g_new(int, graph->count);
    g_autofree bool *is_taken = g_new0(bool, graph->count);
    int n_vertices = list_vertices(mesh, groups, is_taken, vertices), count = 0;
    g_auto(BtLists) skeleton = bt_node_groups_connect(groups, vertices, n_vertices, true);
    g_auto(BtOrdering) of_vertices = {0};
    if (!analyze(&skeleton, method, NULL, &of_vertices))
        return false;
    for (int v = 0; v < n_vertices; v++)
        count = append_vertex(groups, vertices[of_vertices.groups[v]], is_taken, order, count);
    for (int group = 0; group < graph->count; group++)
        if (!is_taken[group])
            order[count++] = group;
    if (!analyze(graph, CHOLMOD_GIVEN, order, ordering))
        return false;
    count_cost(groups, ordering);
    return true;
}

bool bt_ordering_find(const BtMesh *mesh, const BtNodeGroups *groups, BtOrdering *ordering) {
    int count = groups->nodes.count;
    g_autofree int *all = g_new(int, count);
    for (int group = 0; group < count; group++)
        all[group] = group;
    g_auto(BtLists) graph = bt_node_groups_connect(groups, all, count, true);
    if (!analyze_by_vertices(mesh, groups, &graph, CHOLMOD_AMD, ordering))
        return false;
    g_auto(BtOrdering) other = {0};
    if (ordering->flops * pow(mesh->dimension, 3) > DISSECTION_FLOPS * count &&
        analyze_by_vertices(mesh, groups, &graph, CHOLMOD_METIS, &other) &&
        other.flops < ordering->flops) {
        BtOrdering worse = *ordering;
        *ordering = other;
        other = worse;
    }
    return true;
}
