/* What the commands share. Private to app/cli. */
#pragma once

#include "app/cli/cli.h"
#include "core/problem/source.h"

/* The options as they were typed: NULL, 0 or false where they were not. */
typedef struct {
    GStrv operands, settings;
    gboolean json;
    int threads;

    GStrv probes, levels;
    gboolean profile;
    int count, values;
    char *vtu, *levels_vtu, *pvd, *csv;
    bool is_quiet; /* a file goes to standard output, in place of the report */

    char *png, *figure, *movie, *surface, *animate, *field, *size;
    GStrv view;
    gboolean transparent;

    char *orders, *measure, *energy;
    int refinements; /* -1 if it was not given */
} BtOptions;

typedef enum {
    BT_OPTIONS_PROBLEM = 1 << 0,
    BT_OPTIONS_SOLVE = 1 << 1,
    BT_OPTIONS_STUDY = 1 << 2,
    BT_OPTIONS_OUTPUT = 1 << 3,
} BtOptionGroups;

typedef struct {
    BtOptions options;
    const BtPictureHooks *hooks;
    BtSource *source; /* with the settings applied; NULL for a command that takes no problem */
    BtProblem *problem;
    BtPictureRequest picture;
    GCancellable *cancellable; /* by Ctrl-C */
} BtInvocation;

typedef struct {
    const char *name, *operand, *summary;
    BtOptionGroups groups;
    bool (*run)(const BtInvocation *invocation, GError **error);
} BtCommand;

bool bt_command_solve(const BtInvocation *invocation, GError **error);
bool bt_command_check(const BtInvocation *invocation, GError **error);
bool bt_command_converge(const BtInvocation *invocation, GError **error);
bool bt_command_examples(const BtInvocation *invocation, GError **error);

/* `arguments` start with the command's name. --help prints and exits. */
bool bt_options_parse(BtOptions *options, const BtCommand *command, char **arguments,
                      GError **error);
void bt_options_clear(BtOptions *options);

static inline bool bt_options_want_picture(const BtOptions *options) {
    return options->png || options->figure || options->movie || options->surface;
}

/* Reads the problem, and checks the options that do not depend on the command. */
bool bt_invocation_load(BtInvocation *invocation, GError **error);
/* Checks the files to write against each other and the `input`, and makes `-` standard output. */
bool bt_outputs_prepare(BtInvocation *invocation, const char *input, GError **error);

void bt_invocation_clear(BtInvocation *invocation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtInvocation, bt_invocation_clear)

/* The value of an option, which may be an expression of the parameters. */
bool bt_invocation_number(const BtInvocation *invocation, const char *option, const char *text,
                          double *value, GError **error);
