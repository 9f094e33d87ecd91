#include "ui/export/paths.h"

#include "core/base/chains.h"
#include "core/base/index-map.h"

/* Ends meet if they round to the same multiple of this, in points. */
static const double GRID = 1.0 / 32;

/* Cairo's fixed-point numbers end near 8e6. */
static const double REACH = 1e6;

struct BtPaths {
    bool is_outline;
    GHashTable *counts; /* of each segment, by its ends on the grid */
};

BtPaths *bt_paths_new(bool outline) {
    BtPaths *paths = g_new(BtPaths, 1);
    *paths = (BtPaths){outline, bt_index_map_new()};
    return paths;
}

void bt_paths_free(BtPaths *paths) {
    g_hash_table_unref(paths->counts);
    g_free(paths);
}

static int snap(double coordinate) {
    return (int)lround(CLAMP(coordinate, -REACH, REACH) / GRID);
}

void bt_paths_add(BtPaths *paths, double x0, double y0, double x1, double y1) {
    BtIndexKey forth = {{snap(x0), snap(y0), snap(x1), snap(y1)}};
    BtIndexKey back = {{snap(x1), snap(y1), snap(x0), snap(y0)}};
    if (memcmp(&forth, &back, sizeof back) == 0)
        return;
    if (paths->is_outline && bt_index_map_get(paths->counts, &back) > 0)
        --*bt_index_map_slot(paths->counts, &back);
    else
        ++*bt_index_map_slot(paths->counts, &forth);
}

static GArray *list_ends(const BtPaths *paths) {
    GArray *ends = g_array_new(false, false, sizeof(BtVector));
    GHashTableIter segments;
    g_hash_table_iter_init(&segments, paths->counts);
    for (void *key; g_hash_table_iter_next(&segments, &key, NULL);) {
        const int *at = ((BtIndexKey *)key)->index;
        BtVector pair[2] = {{GRID * at[0], GRID * at[1]}, {GRID * at[2], GRID * at[3]}};
        for (guint64 n = bt_index_map_get(paths->counts, key); n > 0; n--)
            g_array_append_vals(ends, pair, 2);
    }
    return ends;
}

void bt_paths_trace(BtPaths *paths, cairo_t *cr) {
    g_autoptr(GArray) list = list_ends(paths);
    const BtVector *ends = (void *)list->data;
    g_autoptr(GArray) chains = bt_chains_new(ends, (int)list->len, 0, paths->is_outline);
    for (guint c = 0; c < chains->len; c++) {
        const GArray *entries = g_array_index(chains, BtChain, c).entries;
        for (guint i = 0; i < entries->len; i++) {
            int end = g_array_index(entries, int, i);
            if (i == 0)
                cairo_move_to(cr, ends[end][0], ends[end][1]);
            cairo_line_to(cr, ends[end ^ 1][0], ends[end ^ 1][1]);
        }
    }
}
