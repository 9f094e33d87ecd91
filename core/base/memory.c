#include "core/base/memory.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>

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

double bt_memory_available(void) {
    double machine = 1024 * read_number("/proc/meminfo", "MemAvailable:", INFINITY);
    double group = read_number("/sys/fs/cgroup/memory.max", "", INFINITY) -
                   read_number("/sys/fs/cgroup/memory.stat", "anon", 0);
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
