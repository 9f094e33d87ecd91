/* The points are sorted along a direction, in which near ones are then near too. */
#include "core/base/near-points.h"

#include "core/base/disjoint-sets.h"

#include <stdlib.h>

/* Of unit length, and normal to no plane that a user is likely to type. */
static const BtVector skew = {0.7361, 0.5189, 0.4346};

/* A point and its place along that direction, or two points and their distance. */
typedef struct {
    double key;
    int first, second;
} Ranked;

static int compare_ranked(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return a->first != b->first ? a->first - b->first : a->second - b->second;
}

static Ranked *sort_points(const BtVector *points, int count) {
    Ranked *sorted = g_new(Ranked, count + 1);
    for (int i = 0; i < count; i++)
        sorted[i] = (Ranked){.key = bt_dot(points[i], skew), .first = i};
    qsort(sorted, count, sizeof *sorted, compare_ranked);
    return sorted;
}

int *bt_points_weld(const BtVector *points, int count, double tolerance) {
    g_autofree Ranked *sorted = sort_points(points, count);
    int *sets = bt_sets_new(count);
    for (int i = 1; i < count; i++)
        for (int j = i - 1; j >= 0 && sorted[i].key - sorted[j].key <= tolerance; j--)
            if (bt_distance(points[sorted[i].first], points[sorted[j].first]) <= tolerance) {
                bt_sets_join(sets, sorted[i].first, sorted[j].first);
                break;
            }
    bt_sets_flatten(sets, count);
    return sets;
}

int *bt_points_pair_off(const BtVector *points, int count, double tolerance,
                        bool (*may_pair)(int a, int b)) {
    g_autofree Ranked *sorted = sort_points(points, count);
    g_autoptr(GArray) pairs = g_array_new(false, false, sizeof(Ranked));
    for (int i = 1; i < count; i++)
        for (int j = i - 1; j >= 0 && sorted[i].key - sorted[j].key <= tolerance; j--) {
            int a = sorted[i].first, b = sorted[j].first;
            Ranked pair = {bt_distance(points[a], points[b]), a, b};
            if (pair.key <= tolerance && may_pair(a, b))
                g_array_append_val(pairs, pair);
        }
    g_array_sort(pairs, compare_ranked);
    int *partners = g_new(int, count + 1);
    for (int i = 0; i < count; i++)
        partners[i] = -1;
    for (guint k = 0; k < pairs->len; k++) {
        Ranked pair = g_array_index(pairs, Ranked, k);
        if (partners[pair.first] < 0 && partners[pair.second] < 0) {
            partners[pair.first] = pair.second;
            partners[pair.second] = pair.first;
        }
    }
    return partners;
}
