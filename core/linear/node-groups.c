#include "core/linear/node-groups.h"

void bt_lists_clear(BtLists *lists) {
    g_free(lists->first);
    g_free(lists->items);
}

BtLists bt_lists_transpose(const BtLists *lists, int n_items) {
    int total = lists->first[lists->count];
    BtLists other = {n_items, g_new0(int, n_items + 2), g_new0(int, total + 1)};
    for (int k = 0; k < total; k++)
        other.first[lists->items[k] + 2]++;
    for (int item = 0; item < n_items; item++)
        other.first[item + 2] += other.first[item + 1];
    for (int list = 0; list < lists->count; list++)
        for (int k = lists->first[list]; k < lists->first[list + 1]; k++)
            other.items[other.first[lists->items[k] + 1]++] = list;
    return other;
}

static int element_size(const BtMesh *mesh, int element) {
    return bt_cell_n_nodes(mesh->elements[element].cell, mesh->order);
}

/* Partition refinement: each element splits its nodes off the classes that they were in. A node in
 * no element stays in class 0. Returns the number of classes, of which many end up empty. */
static int classify(const BtMesh *mesh, int *classes) {
    int count = 1;
    g_autofree int *split_off = g_new0(int, bt_mesh_n_connections(mesh) + 1);
    for (int e = 0; e < mesh->n_elements; e++) {
        const int *nodes = bt_mesh_element_nodes(mesh, e);
        for (int n = 0, size = element_size(mesh, e), first_new = count; n < size; n++) {
            int *class = &classes[nodes[n]];
            if (*class < first_new && split_off[*class] < first_new)
                split_off[*class] = count++;
            *class = *class < first_new ? split_off[*class] : *class;
        }
    }
    return count;
}

/* Numbers the classes that have nodes. A node in no element is a group of its own. */
static int number_groups(const BtMesh *mesh, int *of_node) {
    g_autofree int *numbers = g_new0(int, classify(mesh, of_node));
    int count = 0;
    for (int n = 0; n < mesh->n_nodes; n++) {
        if (of_node[n] == 0 || numbers[of_node[n]] == 0)
            numbers[of_node[n]] = ++count;
        of_node[n] = numbers[of_node[n]] - 1;
    }
    return count;
}

static BtLists list_groups_of_elements(const BtMesh *mesh, const BtNodeGroups *groups) {
    BtLists lists = {mesh->n_elements, g_new0(int, mesh->n_elements + 1),
                     g_new0(int, bt_mesh_n_connections(mesh) + 1)};
    for (int e = 0, total = 0; e < mesh->n_elements; lists.first[++e] = total) {
        const int *nodes = bt_mesh_element_nodes(mesh, e);
        for (int n = 0, size = element_size(mesh, e); n < size; n++) {
            int group = groups->of_node[nodes[n]];
            if (groups->nodes.items[groups->nodes.first[group]] == nodes[n])
                lists.items[total++] = group;
        }
    }
    return lists;
}

BtNodeGroups bt_node_groups_find(const BtMesh *mesh) {
    BtNodeGroups groups = {.of_node = g_new0(int, mesh->n_nodes)};
    int count = number_groups(mesh, groups.of_node);
    g_autofree int *each = g_new0(int, mesh->n_nodes + 1);
    for (int n = 0; n <= mesh->n_nodes; n++)
        each[n] = n;
    groups.nodes = bt_lists_transpose(&(BtLists){mesh->n_nodes, each, groups.of_node}, count);
    groups.of_elements = list_groups_of_elements(mesh, &groups);
    groups.elements = bt_lists_transpose(&groups.of_elements, count);
    return groups;
}

void bt_node_groups_clear(BtNodeGroups *groups) {
    bt_lists_clear(&groups->nodes);
    bt_lists_clear(&groups->elements);
    bt_lists_clear(&groups->of_elements);
    g_free(groups->of_node);
}

/* The graph is symmetric, so its transpose is the same with sorted lists. */
BtLists bt_node_groups_connect(const BtNodeGroups *groups, const int *chosen, int count,
                               bool is_lower) {
    g_autofree int *places = g_new0(int, groups->nodes.count); /* from 1 */
    g_autofree int *last_seen = g_new0(int, count + 1);
    size_t room = count;
    for (int k = 0; k < count; k++) {
        places[chosen[k]] = k + 1;
        for (int s = groups->elements.first[chosen[k]]; s < groups->elements.first[chosen[k] + 1];
             s++)
            room += bt_lists_length(&groups->of_elements, groups->elements.items[s]);
    }
    g_auto(BtLists) unsorted = {count, g_new0(int, count + 1), g_new0(int, room + 1)};
    for (int k = 0, total = 0; k < count; unsorted.first[++k] = total) {
        unsorted.items[total++] = k;
        last_seen[0] = last_seen[k + 1] = k + 1;
        for (int s = groups->elements.first[chosen[k]]; s < groups->elements.first[chosen[k] + 1];
             s++) {
            const int *first = groups->of_elements.first + groups->elements.items[s];
            for (int i = first[0]; i < first[1]; i++) {
                int place = places[groups->of_elements.items[i]];
                if (last_seen[place] != k + 1 && !(is_lower && place > k))
                    unsorted.items[total++] = place - 1;
                last_seen[place] = k + 1;
            }
        }
    }
    return bt_lists_transpose(&unsorted, count);
}
