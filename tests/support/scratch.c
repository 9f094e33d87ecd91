#include "tests/support/scratch.h"

#include "core/base/error.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* GLib's own isolated folders leak, in a way that LeakSanitizer cannot tell from our leaks. */
static char *scratch;

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *status,
                        G_GNUC_UNUSED int type, G_GNUC_UNUSED struct FTW *place) {
    return remove(path);
}

static void remove_scratch(void) {
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void bt_test_init(int *argc, char ***argv) {
    g_test_init(argc, argv, NULL);
    scratch = g_dir_make_tmp("bulktrace-test-XXXXXX", NULL);
    g_assert_true(scratch && chmod(scratch, 0755) == 0); /* a test may act as another user */
    atexit(remove_scratch);
}

char *bt_test_path(const char *name) {
    char *path = g_build_filename(scratch, g_test_get_path(), name, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_assert_cmpint(g_mkdir_with_parents(folder, 0755), ==, 0);
    return path;
}

char *bt_test_write(const char *name, const char *content, gssize length) {
    char *path = bt_test_path(name);
    g_assert_true(g_file_set_contents_full(path, content, length, G_FILE_SET_CONTENTS_CONSISTENT,
                                           0644, NULL));
    return path;
}

char *bt_test_read(const char *path) {
    char *content = NULL;
    g_assert_true(g_file_get_contents(path, &content, NULL, NULL));
    return content;
}

void bt_test_assert_error(const GError *error, int code, const char *words) {
    if (!g_error_matches(error, BT_ERROR, code) || !strstr(error->message, words))
        g_error("Wanted error %d with \"%s\", got %d: %s", code, words, error ? error->code : 0,
                error ? error->message : "none");
}
