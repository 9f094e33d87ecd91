/* Union-find on the numbers 0 to count - 1. Each set is named after its lowest member. */
#pragma once

#include <glib.h>

/* Each number in a set of its own. Free it with g_free(). */
static inline int *bt_sets_new(int count) {
    int *parents = g_new0(int, count + 1);
    for (int i = 0; i < count; i++)
        parents[i] = i;
    return parents;
}

static inline int bt_sets_find(int *parents, int member) {
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

static inline void bt_sets_join(int *parents, int a, int b) {
    a = bt_sets_find(parents, a);
    b = bt_sets_find(parents, b);
    parents[MAX(a, b)] = MIN(a, b);
}

/* Makes `parents` the name of each number's set. */
static inline void bt_sets_flatten(int *parents, int count) {
    for (int i = 0; i < count; i++)
        parents[i] = parents[parents[i]];
}
