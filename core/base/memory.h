/* Large allocations are estimated first, so that too big a problem is a message, not an abort. */
#pragma once

#include "core/base/error.h"

/* The most nodes of one mesh. Counts and indices of nodes and unknowns fit an int. */
#define BT_MAX_NODES 5000000

/* Bytes that this process can still take, under the machine's, its group's and its own limits. */
double bt_memory_available(void);

/* The part of that which the process's own limits set. They count memory that is only mapped too.
 */
double bt_memory_addresses_available(void);

/* The part that control groups (version 2) set, such as a Slurm job's. `membership` is the
 * file that lists the process's groups, and `mount` their folder. */
double bt_memory_group_room(const char *membership, const char *mount);

/* Fails with BT_ERROR_SYSTEM unless `bytes` are available. `purpose` is a noun: "the mesh". */
bool bt_memory_require(double bytes, const char *purpose, GError **error);

/* Asks for huge pages in a block that is yet to be written, and returns it. Many systems give them
 * only on request, and a fifth of a large solve would go to page faults. */
void *bt_memory_prefer_huge_pages(void *block, size_t bytes);

/* g_new() for an array that may be large. */
#define bt_new_large(type, count)                                                                  \
    ((type *)bt_memory_prefer_huge_pages(g_new(type, count), (count) * sizeof(type)))
