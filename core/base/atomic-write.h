/* Every save and export goes through here. A file is written beside its target and takes its place
 * only when it is whole and on the disk, so a failure or a kill leaves the old one as it was.
 * Links are followed, permissions are kept, and a device or pipe is written directly. */
#pragma once

#include "core/base/error.h"

#include <stdio.h>

/* `length` may be -1 for a string. Fails with BT_ERROR_SYSTEM. */
bool bt_atomic_write(const char *path, const void *data, gssize length, GError **error);

/* The same for a file that is made piece by piece. `write` need not check the stream for errors. */
typedef bool BtStreamWriter(FILE *stream, const void *data, GError **error);
bool bt_atomic_stream(const char *path, BtStreamWriter *write, const void *data, GError **error);

/* Fails as writing would, where the folder is missing or the file may not be written. */
bool bt_atomic_check(const char *path, GError **error);

/* Before a program is killed: waits for the file that is being replaced, and lets no other begin.
 */
void bt_atomic_end(void);
