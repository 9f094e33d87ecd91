#include "core/base/nearest.h"

#include <glib.h>
#include <stdbool.h>
#include <string.h>

#define MAX_LENGTH 48

static bool same(char a, char b) {
    return g_ascii_tolower(a) == g_ascii_tolower(b);
}

/* Insertions, deletions, changes and swaps of neighbours. */
static int edit_distance(const char *a, int m, const char *b, int n) {
    int d[MAX_LENGTH + 1][MAX_LENGTH + 1];
    int last = 0;
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            last = i + j;
            if (i > 0 && j > 0)
                last = MIN(MIN(d[i - 1][j], d[i][j - 1]) + 1,
                           d[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                last = MIN(last, d[i - 2][j - 2] + 1);
            d[i][j] = last;
        }
    return last;
}

void bt_nearest_offer(BtNearest *nearest, const char *name) {
    int m = (int)strnlen(nearest->word, MAX_LENGTH + 1), n = (int)strnlen(name, MAX_LENGTH + 1);
    if (m > MAX_LENGTH || n > MAX_LENGTH)
        return;
    int distance = edit_distance(nearest->word, m, name, n);
    int shorter = MIN(m, n), longer = MAX(m, n);
    bool is_prefix = shorter >= 3 && distance == longer - shorter &&
                     g_ascii_strncasecmp(nearest->word, name, shorter) == 0;
    bool is_near = is_prefix || (distance < longer && distance <= (longer + 2) / 3);
    if (is_near && (!nearest->name || distance < nearest->distance)) {
        nearest->name = name;
        nearest->distance = distance;
    }
}

BtHint bt_nearest_hint(const BtNearest *nearest) {
    BtHint hint = {""};
    if (nearest->name)
        g_snprintf(hint.text, sizeof hint.text, " Did you mean '%s'?", nearest->name);
    return hint;
}
