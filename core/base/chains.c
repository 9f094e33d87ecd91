#include "core/base/chains.h"

#include "core/base/near-points.h"

static bool of_two_segments(int a, int b) {
    return a / 2 != b / 2;
}

static bool head_to_tail(int a, int b) {
    return a / 2 != b / 2 && a % 2 != b % 2;
}

static void clear_chain(void *chain) {
    g_array_unref(((BtChain *)chain)->entries);
}

static int compare_x(const void *a, const void *b, void *points) {
    const BtVector *ends = points;
    double first = ends[*(const int *)a][0], second = ends[*(const int *)b][0];
    return (first > second) - (first < second);
}

static BtChain follow(const BtVector *ends, const int *partners, int start, bool *is_used) {
    BtChain chain = {g_array_new(false, false, sizeof(int)), partners[start] >= 0, 0};
    for (int end = start; end >= 0 && !is_used[end / 2]; end = partners[end ^ 1]) {
        is_used[end / 2] = true;
        g_array_append_val(chain.entries, end);
        chain.length += bt_distance(ends[end], ends[end ^ 1]);
    }
    return chain;
}

GArray *bt_chains_new(const BtVector *ends, int n_ends, double tolerance, bool directed) {
    g_autofree int *partners =
        bt_points_pair_off(ends, n_ends, tolerance, directed ? head_to_tail : of_two_segments);
    g_autofree bool *is_used = g_new0(bool, n_ends / 2 + 1);
    g_autoptr(GArray) starts = g_array_new(false, false, sizeof(int));
    for (int end = 0; end < n_ends; end += directed ? 2 : 1)
        g_array_append_val(starts, end);
    g_array_sort_with_data(starts, compare_x, (void *)ends);

    GArray *chains = g_array_new(false, false, sizeof(BtChain));
    g_array_set_clear_func(chains, clear_chain);
    for (int wants_rings = 0; wants_rings < 2; wants_rings++)
        for (guint i = 0; i < starts->len; i++) {
            int start = g_array_index(starts, int, i);
            if (is_used[start / 2] || (partners[start] >= 0 && !wants_rings))
                continue;
            BtChain chain = follow(ends, partners, start, is_used);
            g_array_append_val(chains, chain);
        }
    return chains;
}
