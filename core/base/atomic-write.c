#include "core/base/atomic-write.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_to_write(const char *path, const char *cause, GError **error) {
    g_autofree char *name = g_filename_display_name(path);
    return bt_fail(error, BT_ERROR_SYSTEM, "Cannot write %s: %s.", name, cause);
}

/* Such as /dev/stdout, which may lead to a file that the shell holds open. */
static bool is_standard_output(const struct stat *file) {
    struct stat output;
    return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == file->st_dev &&
           output.st_ino == file->st_ino;
}

bool bt_atomic_check(const char *path, GError **error) {
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && S_ISDIR(old.st_mode))
        return fail_to_write(path, g_strerror(EISDIR), error);
    if (exists && (!S_ISREG(old.st_mode) || is_standard_output(&old)))
        return true;
    g_autofree char *resolved = realpath(path, NULL);
    g_autofree char *folder = g_path_get_dirname(resolved ? resolved : path);
    g_autofree char *inside = g_strconcat(folder, "/.", NULL);
    return (access(inside, W_OK) == 0 && (!exists || access(path, W_OK) == 0)) ||
           fail_to_write(path, g_strerror(errno), error);
}

/* Whoever holds the first is the next to get the second. */
static GMutex turn, writing;

void bt_atomic_end(void) {
    g_mutex_lock(&turn);
    g_mutex_lock(&writing);
}

/* Not g_file_replace(): that writes a new file in place, and also an old one if it has a second
 * link or no temporary file can be made, as on a full disk. */
static bool replace(const char *path, const struct stat *old, const void *data, size_t length,
                    GError **error) {
    g_autofree char *resolved = realpath(path, NULL);
    g_autoptr(GError) fault = NULL;
    int mode = old ? (int)old->st_mode & 0777 : 0666;
    g_mutex_lock(&turn);
    g_mutex_lock(&writing);
    g_mutex_unlock(&turn);
    bool is_written = g_file_set_contents_full(
        resolved ? resolved : path, data, (gssize)length,
        G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, mode, &fault);
    g_mutex_unlock(&writing);
    if (!is_written) {
        const char *cause = g_strrstr(fault->message, ": "); /* after the temporary file's name */
        return fail_to_write(path, cause ? cause + 2 : fault->message, error);
    }
    if (old)
        (void)g_chmod(path, mode); /* whatever the umask; not every file system has modes */
    return true;
}

bool bt_atomic_write(const char *path, const void *data, gssize length, GError **error) {
    size_t size = length < 0 ? strlen(data) : (size_t)length;
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists || (S_ISREG(old.st_mode) && !is_standard_output(&old)))
        return bt_atomic_check(path, error) &&
               replace(path, exists ? &old : NULL, data, size, error);
    FILE *stream = is_standard_output(&old) ? fdopen(dup(STDOUT_FILENO), "wb") : fopen(path, "wbe");
    bool is_taken = stream && fwrite(data, 1, size, stream) == size;
    return (stream && fclose(stream) == 0 && is_taken) ||
           fail_to_write(path, g_strerror(errno), error);
}

bool bt_atomic_stream(const char *path, BtStreamWriter *write, const void *data, GError **error) {
    g_autofree char *bytes = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&bytes, &length);
    if (!stream)
        return fail_to_write(path, g_strerror(errno), error);
    /* A stream that ran out of memory has nothing but short writes to show for it. */
    errno = 0;
    bool ok = write(stream, data, error), is_whole = errno != ENOMEM && !ferror(stream);
    is_whole &= fclose(stream) == 0 && bytes;
    return ok && (is_whole ? bt_atomic_write(path, bytes, (gssize)length, error)
                           : fail_to_write(path, g_strerror(ENOMEM), error));
}
