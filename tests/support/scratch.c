#include "tests/support/scratch.h"

#include "core/base/error.h"

#include <string.h>

void bt_test_init(int *argc, char ***argv) {
    g_test_init(argc, argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
}

char *bt_test_path(const char *name) {
    char *path = g_build_filename(g_get_user_cache_dir(), name, NULL);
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
