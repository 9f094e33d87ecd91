#include "app/cli/command.h"
#include "core/base/nearest.h"
#include "core/design/design.h"
#include "core/results/field.h"

#define MIN_PIXELS 16
#define MAX_PIXELS 8192

static bool is_unused(const BtSource *source, const char *parameter) {
    g_autoptr(BtSource) without = bt_source_copy(source);
    bt_source_remove(without, "parameters", parameter);
    g_autoptr(BtProblem) problem = bt_source_compile(without, NULL, NULL);
    return problem != NULL;
}

/* A sweep over a misspelt parameter would solve one problem many times over. */
static bool check_new_parameters(const BtSource *source, GStrv old_names, GError **error) {
    g_auto(GStrv) names = bt_source_list_keys(source, "parameters");
    for (char **name = names; *name; name++) {
        if (g_strv_contains((const char *const *)old_names, *name))
            continue;
        BtNearest nearest = {.word = *name};
        for (char **old = old_names; *old; old++)
            bt_nearest_offer(&nearest, *old);
        if (nearest.name && is_unused(source, *name))
            return bt_fail(error, BT_ERROR_INPUT,
                           "parameters.%s: The problem neither has nor uses this parameter.%s",
                           *name, bt_nearest_hint(&nearest).text);
    }
    return true;
}

static bool load_problem(BtInvocation *invocation, const char *path, GError **error) {
    BtSource *source = invocation->source = bt_source_new_from_file(path, error);
    if (!source)
        return false;
    g_auto(GStrv) parameters = bt_source_list_keys(source, "parameters");
    for (char **setting = invocation->options.settings; setting && *setting; setting++)
        if (!bt_source_apply(source, *setting, error)) {
            g_prefix_error(error, "--set ");
            return false;
        }
    invocation->problem = bt_source_compile(source, NULL, error);
    return invocation->problem && check_new_parameters(source, parameters, error) &&
           bt_design_check(invocation->problem, error);
}

static bool read_size(const char *size, BtSource *source, GError **error) {
    g_auto(GStrv) parts = g_strsplit_set(size, "xX", -1);
    guint64 width = 0, height = 0;
    if (g_strv_length(parts) != 2 ||
        !g_ascii_string_to_unsigned(parts[0], 10, MIN_PIXELS, MAX_PIXELS, &width, NULL) ||
        !g_ascii_string_to_unsigned(parts[1], 10, MIN_PIXELS, MAX_PIXELS, &height, NULL))
        return bt_fail(error, BT_ERROR_INPUT,
                       "--size %s: Write it as 1600x1200, with %d to %d pixels each way.", size,
                       MIN_PIXELS, MAX_PIXELS);
    bt_source_set(source, "view", "picture-width", parts[0]);
    bt_source_set(source, "view", "picture-height", parts[1]);
    return true;
}

static bool check_field(const char *name, GError **error) {
    g_autoptr(GString) known = g_string_new(NULL);
    for (int i = 0; bt_field_get(i); i++) {
        const BtField *field = bt_field_get(i);
        if (field->n_components == 1 && g_str_equal(field->name, name))
            return true;
        if (field->n_components == 1)
            g_string_append_printf(known, "%s%s", known->len ? ", " : "", field->name);
    }
    return bt_fail(error, BT_ERROR_INPUT, "--field %s: It is none of %s.", name, known->str);
}

/* Another field does not take over the range that the file has for its own. */
static void set_view_key(BtSource *source, const char *name, const char *value) {
    if (g_str_equal(name, "field") && g_strcmp0(bt_source_get(source, "view", name), value) != 0)
        bt_source_remove(source, "view", "range");
    bt_source_remove(source, "view", name);
    bt_source_set(source, "view", name, value);
}

static bool read_view(GStrv options, BtSource *source, GError **error) {
    for (int is_field = 1; is_field >= 0; is_field--)
        for (char **option = options; option && *option; option++) {
            g_autofree char *valid = g_utf8_make_valid(*option, -1);
            g_auto(GStrv) parts = g_strsplit(valid, "=", 2);
            if (!g_regex_match_simple("^ *[a-zA-Z-]{1,40} *=", valid, 0, 0))
                return bt_fail(error, BT_ERROR_INPUT, "--view %s: Write it as NAME=VALUE.", valid);
            if (g_str_equal(g_strstrip(parts[0]), "field") == is_field)
                set_view_key(source, parts[0], g_strstrip(parts[1]));
        }
    return true;
}

/* The options of a picture are keys of [view], so the picture carries them too. */
static bool read_picture_options(const BtOptions *options, BtSource *source, GError **error) {
    if (options->animate && !options->movie)
        return bt_fail(error, BT_ERROR_INPUT, "--animate needs --movie FILE.");
    if ((options->size && !read_size(options->size, source, error)) ||
        (options->field && !check_field(options->field, error)))
        return false;
    if (options->field)
        set_view_key(source, "field", options->field);
    if (options->animate)
        set_view_key(source, "animate", options->animate);
    if (!read_view(options->view, source, error))
        return false;
    const char *background = bt_source_get(source, "view", "picture-background");
    if (options->transparent)
        set_view_key(source, "picture-background",
                     background && strstr(background, "dark") ? "transparent-dark" : "transparent");
    return true;
}

bool bt_invocation_load(BtInvocation *invocation, GError **error) {
    const BtOptions *options = &invocation->options;
    const char *path = g_str_equal(options->operands[0], "-") ? "/dev/stdin" : options->operands[0];
    if (!load_problem(invocation, path, error) || !bt_outputs_prepare(invocation, path, error) ||
        !read_picture_options(options, invocation->source, error))
        return false;
    invocation->picture = (BtPictureRequest){options->png,
                                             options->figure,
                                             options->movie,
                                             options->surface,
                                             invocation->source,
                                             invocation->problem,
                                             .threads = options->threads};
    return !bt_options_want_picture(options) ||
           invocation->hooks->check(&invocation->picture, error);
}

void bt_invocation_clear(BtInvocation *invocation) {
    bt_options_clear(&invocation->options);
    bt_source_free(invocation->source);
    bt_problem_unref(invocation->problem);
}

bool bt_invocation_number(const BtInvocation *invocation, const char *option, const char *text,
                          double *value, GError **error) {
    if (bt_source_evaluate(invocation->source, text, value, error))
        return true;
    g_prefix_error(error, "%s %s: ", option, text);
    return false;
}
