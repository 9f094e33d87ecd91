#include "core/base/edge-map.h"

BtEdgeMap bt_edge_map_make(void) {
    return (BtEdgeMap){g_array_new(FALSE, TRUE, sizeof(int)),
                       g_array_set_size(g_array_new(FALSE, TRUE, sizeof(BtNumberedEdge)), 1)};
}

void bt_edge_map_clear(BtEdgeMap *map) {
    g_array_unref(map->heads);
    g_array_unref(map->edges);
}

int bt_edge_map_add(BtEdgeMap *map, int a, int b, int number) {
    if ((guint)MAX(a, b) >= map->heads->len)
        g_array_set_size(map->heads, 2 * MAX(a, b) + 1);
    int *head = &g_array_index(map->heads, int, MAX(a, b));
    BtNumberedEdge edge = {MIN(a, b), number, *head};
    *head = (int)map->edges->len;
    g_array_append_val(map->edges, edge);
    return number;
}
