/* Files for one test, removed when the program ends. */
#pragma once

#include <glib.h>

/* In place of g_test_init(). */
void bt_test_init(int *argc, char ***argv);

/* A path in the test's own folder. Free it with g_free(). */
char *bt_test_path(const char *name);

/* Writes that file and returns its path. `length` may be -1. */
char *bt_test_write(const char *name, const char *content, gssize length);

char *bt_test_read(const char *path);

/* Asserts an error of this BtErrorCode whose message holds `words`. */
void bt_test_assert_error(const GError *error, int code, const char *words);
