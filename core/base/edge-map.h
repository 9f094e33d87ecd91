/* A number for each edge of a growing mesh. Each vertex heads a short list of its edges to earlier
 * vertices, so unlike index-map.h it hashes nothing and allocates no entry on its own. */
#pragma once

#include <glib.h>

typedef struct {
    int earlier, number;
    int next; /* in its list, or 0 */
} BtNumberedEdge;

typedef struct {
    GArray *heads; /* int, by vertex */
    GArray *edges; /* BtNumberedEdge, from 1 on */
} BtEdgeMap;

BtEdgeMap bt_edge_map_make(void);
void bt_edge_map_clear(BtEdgeMap *map);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtEdgeMap, bt_edge_map_clear)

/* For an edge that has none yet. Returns `number`. */
int bt_edge_map_add(BtEdgeMap *map, int a, int b, int number);

/* -1 if the edge has none. */
static inline int bt_edge_map_get(const BtEdgeMap *map, int a, int b) {
    const BtNumberedEdge *edges = &g_array_index(map->edges, BtNumberedEdge, 0);
    int at = (guint)MAX(a, b) < map->heads->len ? g_array_index(map->heads, int, MAX(a, b)) : 0;
    while (at > 0 && edges[at].earlier != MIN(a, b))
        at = edges[at].next;
    return at > 0 ? edges[at].number : -1;
}
