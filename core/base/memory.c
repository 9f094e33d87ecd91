#include "core/base/memory.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define HUGE_PAGE_BYTES (2 << 20)

#define MEGABYTE (1024.0 * 1024.0)

/* The number after `label` in a small system file, or `fallback`. */
static double read_number(const char *path, const char *label, double fallback) {
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return fallback;
    const char *found = strstr(text, label);
    if (!found)
        return fallback;
    const char *start = found + strlen(label);
    char *end = NULL;
    double number = g_ascii_strtod(start, &end);
    return end == start ? fallback : number;
}

static double room_under_limit(int resource, const char *usage_label) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur - 1024 * read_number("/proc/self/status", usage_label, 0);
}

double bt_memory_addresses_available(void) {
    return fmax(
        0, fmin(room_under_limit(RLIMIT_AS, "VmSize:"), room_under_limit(RLIMIT_DATA, "VmData:")));
}

/* The least room in a group and those above it. Cached files do not count: they give way. */
double bt_memory_group_room(const char *membership, const char *mount) {
    g_autofree char *text = NULL;
    g_file_get_contents(membership, &text, NULL, NULL);
    const char *line = text ? strstr(text, "0::") : NULL;
    g_autofree char *path = line ? g_strndup(line + 3, strcspn(line + 3, "\n")) : g_strdup("");
    double room = INFINITY;
    for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
        *end = '\0';
        g_autofree char *limit = g_build_filename(mount, path, "memory.max", NULL);
        g_autofree char *usage = g_build_filename(mount, path, "memory.stat", NULL);
        room = fmin(room, read_number(limit, "", INFINITY) - read_number(usage, "anon ", 0));
    }
    return room;
}

double bt_memory_available(void) {
    double machine = 1024 * read_number("/proc/meminfo", "MemAvailable:", INFINITY);
    double group = bt_memory_group_room("/proc/self/cgroup", "/sys/fs/cgroup");
    return fmax(0, fmin(machine, fmin(group, bt_memory_addresses_available())));
}

bool bt_memory_require(double bytes, const char *purpose, GError **error) {
    if (bytes < 4 * MEGABYTE) /* asking the system would cost more than the work */
        return true;
    double available = bt_memory_available();
    if (bytes <= 0.9 * available)
        return true;
    return bt_fail(error, BT_ERROR_SYSTEM,
                   "Not enough memory: %s needs about %.0f MB and %.0f MB are free. "
                   "Use a larger mesh size, a lower order or a looser tolerance.",
                   purpose, bytes / MEGABYTE, available / MEGABYTE);
}

void *bt_memory_prefer_huge_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
    size_t page = sysconf(_SC_PAGESIZE);
    if (block && bytes > HUGE_PAGE_BYTES)
        madvise((char *)block + page - (guintptr)block % page, bytes - page, MADV_HUGEPAGE);
#else
    (void)bytes;
#endif
    return block;
}
