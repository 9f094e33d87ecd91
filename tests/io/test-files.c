/* Atomic writes, CSV and JSON. */
#include "core/base/atomic-write.h"
#include "core/base/memory.h"
#include "core/io/csv.h"
#include "core/io/json.h"
#include "tests/support/scratch.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_content(const char *path, const char *expected) {
    g_autofree char *content = bt_test_read(path);
    g_assert_cmpstr(content, ==, expected);
}

static void test_links_and_modes_are_kept(void) {
    g_autofree char *path = bt_test_write("file", "old", -1), *link = bt_test_path("link");
    g_assert_true(g_chmod(path, 0600) == 0 && symlink("file", link) == 0);
    g_assert_true(bt_atomic_write(link, "new", -1, NULL));
    assert_content(path, "new");
    GStatBuf status;
    g_assert_true(g_stat(path, &status) == 0 && (status.st_mode & 0777) == 0600);
}

/* A limit on the size of files fails a write halfway, as a full disk does. */
static void test_full_disk(void) {
    g_autofree char *path = bt_test_write("file", "old", -1), *large = g_strnfill(100000, 'x');
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, usual.rlim_max});
    g_autoptr(GError) error = NULL;
    g_autofree char *fresh = bt_test_path("fresh");
    bool ok = bt_atomic_write(path, large, -1, &error) || bt_atomic_write(fresh, large, -1, NULL);
    setrlimit(RLIMIT_FSIZE, &usual);

    g_assert_false(ok);
    bt_test_assert_error(error, BT_ERROR_SYSTEM, "too large");
    assert_content(path, "old");
    g_autofree char *parent = g_path_get_dirname(path);
    g_autoptr(GDir) folder = g_dir_open(parent, 0, NULL);
    g_assert_cmpstr(g_dir_read_name(folder), ==, "file");
    g_assert_null(g_dir_read_name(folder));

    g_clear_error(&error);
    g_assert_false(bt_atomic_write("/dev/full", "x", -1, &error));
    bt_test_assert_error(error, BT_ERROR_SYSTEM, "No space");
}

static bool die_halfway(FILE *stream, G_GNUC_UNUSED const void *data,
                        G_GNUC_UNUSED GError **error) {
    fputs("half", stream);
    fflush(stream);
    return raise(SIGKILL);
}

static void test_kill(void) {
    g_autofree char *path = bt_test_write("file", "old", -1);
    pid_t child = fork();
    if (child == 0)
        _exit(bt_atomic_stream(path, die_halfway, NULL, NULL));
    int status = 0;
    waitpid(child, &status, 0);
    g_assert_true(WIFSIGNALED(status));
    assert_content(path, "old");
}

static void test_read_only_folder(void) {
    g_autofree char *path = bt_test_write("file", "old", -1);
    g_autofree char *folder = g_path_get_dirname(path);
    const uid_t nobody = 65534, user = geteuid();
    g_assert_true(g_chmod(path, 0666) == 0 && g_chmod(folder, 0555) == 0);
    if (user == 0 && seteuid(nobody) != 0) {
        g_test_skip("Root may write anywhere");
        return;
    }
    g_autoptr(GError) error = NULL;
    bt_atomic_write(path, "new", -1, &error);
    g_assert_true(seteuid(user) == 0 && g_chmod(folder, 0755) == 0);
    bt_test_assert_error(error, BT_ERROR_SYSTEM, "Permission denied");
    assert_content(path, "old");
}

static void test_csv(void) {
    g_autofree char *path = bt_test_path("table.csv");
    const char *const columns[] = {"=1+1", "a,\"b\"", " -c", NULL};
    g_assert_true(
        bt_csv_write(columns, (double[]){-0.1, NAN, 1e-8, 1.0 / 3, 2, INFINITY}, 2, path, NULL));
    assert_content(path, "'=1+1,\"a,\"\"b\"\"\",' -c\n-0.1,,1e-08\n0.3333333333333333,2,\n");
}

static void test_json(void) {
    BtJson *json = bt_json_new();
    bt_json_string(json, "text", "\"\\\x1f é\xff");
    bt_json_begin_array(json, "list");
    bt_json_numbers(json, NULL, (double[]){1e-8, 0.1 + 0.2, NAN}, 3);
    bt_json_begin_object(json, NULL);
    bt_json_end(json);
    bt_json_end(json);
    g_autofree char *text = bt_json_finish(json);
    g_assert_cmpstr(text, ==,
                    "{\n  \"text\": \"\\\"\\\\\\u001f é\ufffd\",\n  \"list\": [\n"
                    "    [1e-08, 0.30000000000000004, null],\n    {}\n  ]\n}\n");
}

static void put_number(const char *folder, const char *name, const char *text) {
    g_autofree char *place = bt_test_path(folder);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_assert_cmpint(g_mkdir_with_parents(place, 0700), ==, 0);
    g_free(bt_test_write(path, text, -1));
}

/* A batch job's limit stands on a group above the process's own. */
static void test_group_limits(void) {
    put_number("groups/job/step", "memory.max", "max\n");
    put_number("groups/job", "memory.max", "1000\n");
    put_number("groups/job", "memory.stat", "anon 300\nfile 600\n");
    g_autofree char *mount = bt_test_path("groups");
    g_autofree char *membership = bt_test_write("cgroup", "0::/job/step\n", -1);
    g_assert_cmpfloat(bt_memory_group_room(membership, mount), ==, 700);
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/files/links-and-modes-are-kept", test_links_and_modes_are_kept);
    g_test_add_func("/files/full-disk", test_full_disk);
    g_test_add_func("/files/kill", test_kill);
    g_test_add_func("/files/read-only-folder", test_read_only_folder);
    g_test_add_func("/files/csv", test_csv);
    g_test_add_func("/files/json", test_json);
    g_test_add_func("/files/group-limits", test_group_limits);
    return g_test_run();
}
