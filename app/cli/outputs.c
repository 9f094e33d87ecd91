/* Checks the names of a command's files before it solves, so that a slip costs no wait. */
#include "app/cli/command.h"
#include "core/base/atomic-write.h"
#include "core/io/file-name.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const char *option;
    char **path;
    bool is_picture; /* it may replace the picture that it was read from: it carries the problem on
                      */
    bool may_stream;
    const char *suffix; /* of its one format; NULL if its name chooses among several */
} Output;

static bool is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* The file need not exist yet. */
static char *full_name(const char *path) {
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *resolved = realpath(folder, NULL);
    g_autofree char *name = g_path_get_basename(path);
    return g_build_filename(resolved ? resolved : folder, name, NULL);
}

/* A collection NAME.pvd also writes NAME-0001.vtu and so on. */
static bool is_step_of(const char *name, const char *collection) {
    size_t stem = strlen(collection) - (g_str_has_suffix(collection, ".pvd") ? 4 : 0);
    return strncmp(name, collection, stem) == 0 &&
           g_regex_match_simple("^-[0-9]{4}\\.vtu$", name + stem, G_REGEX_RAW, 0);
}

static bool collide(const Output *a, const Output *b) {
    if (g_str_equal(*a->path, "-") || g_str_equal(*b->path, "-"))
        return g_str_equal(*a->path, *b->path);
    g_autofree char *first = full_name(*a->path);
    g_autofree char *second = full_name(*b->path);
    bool is_new = !g_file_test(first, G_FILE_TEST_EXISTS);
    return is_same_file(first, second) || (is_new && g_str_equal(first, second)) ||
           (g_str_equal(a->option, "pvd") && is_step_of(second, first));
}

static bool check_output(const BtInvocation *invocation, const Output *output, const char *input,
                         GError **error) {
    const char *path = *output->path;
    if (g_str_equal(path, "-") && !output->may_stream)
        return bt_fail(error, BT_ERROR_INPUT, "--%s cannot go to standard output: name a file.",
                       output->option);
    if (g_str_equal(path, "-"))
        return !invocation->options.json ||
               bt_fail(error, BT_ERROR_INPUT, "--json and --%s - both want standard output.",
                       output->option);
    bool carries_on = output->is_picture && g_regex_match_simple("\\.(png|svg|pdf)$", input,
                                                                 G_REGEX_CASELESS | G_REGEX_RAW, 0);
    if ((!carries_on && is_same_file(path, input)) ||
        is_same_file(path, invocation->problem->mesh.file))
        return bt_fail(error, BT_ERROR_INPUT, "%s is an input: write the results elsewhere.", path);
    return (!output->suffix || bt_file_check_name(path, output->suffix, error)) &&
           bt_atomic_check(path, error);
}

bool bt_outputs_prepare(BtInvocation *invocation, const char *input, GError **error) {
    BtOptions *options = &invocation->options;
    const Output outputs[] = {
        {"csv", &options->csv, false, true, "csv"},
        {"vtu", &options->vtu, false, true, "vtu"},
        {"levels-vtu", &options->levels_vtu, false, true, "vtu"},
        {"pvd", &options->pvd, false, false, "pvd"},
        {"png", &options->png, true, true, NULL},
        {"figure", &options->figure, true, false, NULL},
        {"movie", &options->movie, false, false, NULL},
        {"surface", &options->surface, false, false, NULL},
    };
    const Output *end = outputs + G_N_ELEMENTS(outputs);
    for (const Output *output = outputs; output < end; output++) {
        if (*output->path && !check_output(invocation, output, input, error))
            return false;
        for (const Output *other = outputs; *output->path && other < end; other++)
            if (other != output && *other->path && collide(output, other))
                return bt_fail(error, BT_ERROR_INPUT,
                               "--%s and --%s would both write %s: give each its own name.",
                               output->option, other->option, *other->path);
    }
    for (const Output *output = outputs; output < end; output++)
        if (g_strcmp0(*output->path, "-") == 0) {
            g_free(*output->path);
            *output->path = g_strdup("/dev/stdout");
            options->is_quiet = true;
        }
    return true;
}
