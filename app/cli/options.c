#include "app/cli/command.h"

#include <locale.h>

#define MAX_THREADS 1024
#define MAX_COUNT 10000
#define MAX_REFINEMENTS 12

/* Every text is taken as a file name is: as bytes, which no locale can refuse. */
#define TEXT G_OPTION_ARG_FILENAME
#define TEXTS G_OPTION_ARG_FILENAME_ARRAY
#define FLAG G_OPTION_ARG_NONE
#define INTEGER G_OPTION_ARG_INT

typedef struct {
    BtOptionGroups groups;
    GOptionArg type;
    const char *name, *placeholder;
    size_t offset;
    const char *help;
} Option;

#define AT(member) offsetof(BtOptions, member)

/* clang-format off */
static const Option table[] = {
    {BT_OPTIONS_PROBLEM, TEXTS, "set", "SECTION.KEY=VALUE", AT(settings), "Change a key; repeatable"},
    {BT_OPTIONS_PROBLEM, FLAG, "json", NULL, AT(json), "Print one JSON object"},
    {BT_OPTIONS_SOLVE, TEXTS, "probe", "X,Y[,Z]", AT(probes), "Report the state at an undeformed point; repeatable"},
    {BT_OPTIONS_SOLVE, TEXTS, "level", "C", AT(levels), "Report, and export, the level set phi = C; repeatable"},
    {BT_OPTIONS_SOLVE, FLAG, "profile", NULL, AT(profile), "Report the least and most stressed and displaced level sets"},
    {BT_OPTIONS_SOLVE, INTEGER, "count", "N", AT(count), "Level sets in the profile and in --levels-vtu"},
    {BT_OPTIONS_SOLVE, INTEGER, "values", "N", AT(values), "Equally spaced values in the problem's sweep"},
    {BT_OPTIONS_SOLVE, TEXT, "vtu", "FILE", AT(vtu), "Write the bulk mesh with all fields"},
    {BT_OPTIONS_SOLVE, TEXT, "levels-vtu", "FILE", AT(levels_vtu), "Write the deformed level sets"},
    {BT_OPTIONS_SOLVE, TEXT, "surface", "FILE", AT(surface), "Write the deformed members: .stl, .obj or .glb"},
    {BT_OPTIONS_SOLVE, TEXT, "pvd", "FILE", AT(pvd), "Write one VTU file for each load step"},
    {BT_OPTIONS_SOLVE, TEXT, "csv", "FILE", AT(csv), "Write the profile over c, or the sweep"},
    {BT_OPTIONS_STUDY, TEXT, "orders", "1,2,3", AT(orders), "The orders to study"},
    {BT_OPTIONS_STUDY, INTEGER, "refinements", "N", AT(refinements), "How often to halve the first mesh"},
    {BT_OPTIONS_STUDY, TEXT, "measure", "VALUE", AT(measure), "The true measure; else a finer solution serves"},
    {BT_OPTIONS_STUDY, TEXT, "energy", "VALUE", AT(energy), "The true energy; else a finer solution serves"},
    {BT_OPTIONS_STUDY, TEXT, "csv", "FILE", AT(csv), "Write the table"},
    {BT_OPTIONS_OUTPUT, TEXT, "png", "FILE", AT(png), "Write a picture"},
    {BT_OPTIONS_OUTPUT, TEXT, "figure", "FILE", AT(figure), "Write a figure: .png, .svg or .pdf"},
    {BT_OPTIONS_SOLVE, TEXT, "movie", "FILE", AT(movie), "Write a .gif, .mp4, or .html with a slider"},
    {BT_OPTIONS_SOLVE, TEXT, "animate", "WHAT", AT(animate), "In the movie: load, level, turn or a parameter"},
    {BT_OPTIONS_OUTPUT, TEXTS, "view", "NAME=VALUE", AT(view), "Set an option of the view; repeatable"},
    {BT_OPTIONS_SOLVE, TEXT, "field", "NAME", AT(field), "The field that colours the picture"},
    {BT_OPTIONS_OUTPUT, TEXT, "size", "WIDTHxHEIGHT", AT(size), "The picture's size in pixels"},
    {BT_OPTIONS_OUTPUT, FLAG, "transparent", NULL, AT(transparent), "Give the picture no background"},
    {BT_OPTIONS_OUTPUT, INTEGER, "threads", "N", AT(threads), "Use N cores, and not all"},
    {0, TEXTS, G_OPTION_REMAINING, NULL, AT(operands), NULL},
};
/* clang-format on */

static GOptionContext *new_context(BtOptions *options, const BtCommand *command) {
    GOptionContext *context = g_option_context_new(command->operand);
    g_option_context_set_summary(context, command->summary);
    for (const Option *option = table; option < table + G_N_ELEMENTS(table); option++) {
        GOptionEntry entries[] = {{option->name, 0, 0, option->type,
                                   (char *)options + option->offset, option->help,
                                   option->placeholder},
                                  G_OPTION_ENTRY_NULL};
        if (!option->groups || (option->groups & command->groups))
            g_option_context_add_main_entries(context, entries, NULL);
    }
    return context;
}

static bool check_range(const char *name, int value, int unset, int min, int max, GError **error) {
    return value == unset || (value >= min && value <= max) ||
           bt_fail(error, BT_ERROR_INPUT, "--%s must be from %d to %d.", name, min, max);
}

bool bt_options_parse(BtOptions *options, const BtCommand *command, char **arguments,
                      GError **error) {
    g_autofree char *program = g_strconcat("bulktrace ", command->name, NULL);
    g_set_prgname(program);
    setlocale(LC_CTYPE, "C.UTF-8"); /* for the help; numbers stay those of the C locale */
    options->refinements = -1;
    g_autoptr(GOptionContext) context = new_context(options, command);
    g_auto(GStrv) copy = g_strdupv(arguments);
    g_autoptr(GError) fault = NULL;
    if (!g_option_context_parse_strv(context, &copy, &fault))
        return bt_fail(error, BT_ERROR_INPUT, "%s. See '%s --help'.", fault->message, program);

    guint n_operands = options->operands ? g_strv_length(options->operands) : 0;
    if (n_operands > 1)
        return bt_fail(error, BT_ERROR_INPUT, "'%s' is one argument too many. See '%s --help'.",
                       options->operands[1], program);
    if (n_operands == 0 && (command->groups & BT_OPTIONS_PROBLEM))
        return bt_fail(error, BT_ERROR_INPUT, "The problem file is missing: %s FILE.", program);
    return check_range("threads", options->threads, 0, 1, MAX_THREADS, error) &&
           check_range("count", options->count, 0, 2, MAX_COUNT, error) &&
           check_range("values", options->values, 0, 2, MAX_COUNT, error) &&
           check_range("refinements", options->refinements, -1, 0, MAX_REFINEMENTS, error);
}

void bt_options_clear(BtOptions *options) {
    for (const Option *option = table; option < table + G_N_ELEMENTS(table); option++) {
        void *member = (char *)options + option->offset;
        if (option->type == TEXT)
            g_clear_pointer((char **)member, g_free);
        if (option->type == TEXTS)
            g_clear_pointer((GStrv *)member, g_strfreev);
    }
}
