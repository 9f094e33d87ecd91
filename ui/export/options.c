#include "ui/export/options.h"

#include "ui/charts/plots.h"
#include "ui/draw/image.h"

#define CHOICE(name, member) name, BT_OPTION_CHOICE, offsetof(BtExportOptions, member)
#define NUMBER(name, member)                                                                       \
    name, BT_OPTION_NUMBER, offsetof(BtExportOptions, member), .unset = "auto"

const BtViewOption bt_export_options[] = {
    {CHOICE("picture-of", content), .choices = "view charts " BT_PLOT_NAMES},
    {CHOICE("picture-size", size), .choices = "view slide column two-columns"},
    {NUMBER("picture-width", width), .min = 16, .max = BT_MAX_PICTURE_SIZE},
    {NUMBER("picture-height", height), .min = 16, .max = BT_MAX_PICTURE_SIZE},
    {NUMBER("picture-text", text), .min = 4, .max = 40},
    {CHOICE("picture-background", background),
     .choices = "white transparent dark transparent-dark"},
    {NUMBER("movie-seconds", seconds), .min = 0.2, .max = 60},
    {CHOICE("paper", paper), .choices = "poster a4 letter"},
    {0},
};

bool bt_export_options_has(const char *name) {
    return bt_option_find(bt_export_options, name) || g_str_equal(name, "animate");
}

bool bt_export_options_equal(const BtExportOptions *a, const BtExportOptions *b) {
    for (const BtViewOption *option = bt_export_options; option->name; option++)
        if (bt_option_get(option, a) != bt_option_get(option, b))
            return false;
    return g_str_equal(a->animate, b->animate);
}

static bool set_animate(BtExportOptions *options, const char *value, GError **error) {
    if (strlen(value) >= sizeof options->animate)
        return bt_fail(error, BT_ERROR_INPUT, "No parameter has so long a name.");
    g_strlcpy(options->animate, value, sizeof options->animate);
    return true;
}

bool bt_export_options_set(BtExportOptions *options, const char *name, const char *value,
                           GError **error) {
    const BtViewOption *option = bt_option_find(bt_export_options, name);
    return option ? bt_option_read(option, options, value, error)
                  : set_animate(options, value, error);
}

static bool is_of_window(const char *name) {
    return g_str_equal(name, "charts") || g_str_equal(name, "chart");
}

static bool read_option(BtView *view, BtExportOptions *options, const char *name, const char *value,
                        GError **error) {
    if (bt_export_options_has(name))
        return bt_export_options_set(options, name, value, error);
    return is_of_window(name) || bt_view_set(view, name, value, error);
}

bool bt_export_options_load(const BtSource *source, BtView *view, BtExportOptions *options,
                            GError **error) {
    g_auto(GStrv) list = bt_source_dup_view(source);
    g_autoptr(GError) fault = NULL;
    /* Choosing a field resets the range, so it comes first. */
    for (int is_field = 1; is_field >= 0; is_field--)
        for (char **option = list; *option; option++) {
            g_auto(GStrv) parts = g_strsplit(*option, "=", 2);
            bool is_first = !fault;
            if (g_str_equal(parts[0], "field") == is_field &&
                !read_option(view, options, parts[0], parts[1], is_first ? &fault : NULL) &&
                is_first)
                g_prefix_error(&fault, "view.%s: ", parts[0]);
        }
    bool ok = !fault;
    if (fault)
        g_propagate_error(error, g_steal_pointer(&fault));
    return ok;
}

void bt_export_options_store(BtSource *source, const BtProblem *problem, BtView view,
                             const BtExportOptions *options) {
    if (problem && !bt_view_check(&view, problem, NULL))
        view.field = bt_view_default().field;
    if (problem && !bt_plot_check_profile(problem, view.profile.text, NULL))
        view.profile = bt_view_default().profile;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_auto(GStrv) of_view = bt_view_to_options(&view), old = bt_source_list_keys(source, "view");
    g_strv_builder_addv(builder, (const char **)of_view);
    bt_option_write_all(bt_export_options, options, &(BtExportOptions){0}, builder);
    if (*options->animate)
        bt_option_write("animate", options->animate, builder);
    for (char **name = old; *name; name++)
        if (is_of_window(*name))
            bt_option_write(*name, bt_source_get(source, "view", *name), builder);
    g_auto(GStrv) list = g_strv_builder_end(builder);
    bt_source_set_view(source, (const char *const *)list);
}
