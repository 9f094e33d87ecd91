/* Applies "SECTION.KEY=VALUE" to a source. */
#include "core/problem/keys.h"
#include "core/problem/line.h"
#include "core/problem/parameters.h"

#include <string.h>

/* Only the name of a boundary may hold dots before the key. */
static bool split_name(const char *name, char **section, char **key) {
    g_autofree char *whole = bt_section_normalize(name);
    const BtSection *found = bt_section_find(whole);
    const char *dot = found ? strrchr(name, '.') : strchr(name, '.');
    if (!dot)
        return false;
    g_autofree char *header = g_strndup(name, dot - name);
    *section = bt_section_normalize(header);
    *key = bt_trim(dot + 1, -1);
    return true;
}

/* TILT sets tilt, but R and r are two parameters. */
static void match_capitals(const BtSource *source, char *name) {
    g_auto(GStrv) names = bt_source_list_keys(source, "parameters");
    if (strlen(name) == 1 || g_strv_contains((const char *const *)names, name))
        return;
    for (char **other = names; *other; other++)
        if (g_ascii_strcasecmp(*other, name) == 0) {
            g_strlcpy(name, *other, strlen(name) + 1);
            return;
        }
}

/* A parameter keeps its slider's range unless the setting brings one. */
static char *complete_value(const BtSource *source, const char *section, const char *key,
                            const char *value) {
    const char *old =
        g_str_equal(section, "parameters") ? bt_source_get(source, section, key) : NULL;
    bool keeps_range = old && !*bt_parameter_range(value);
    return g_strconcat(value, keeps_range ? bt_parameter_range(old) : "", NULL);
}

bool bt_source_apply(BtSource *source, const char *setting, GError **error) {
    g_autofree char *text = g_utf8_make_valid(setting, -1);
    const char *equals = strchr(text, '=');
    g_autofree char *name = bt_trim(text, equals ? equals - text : -1);
    g_autofree char *section = NULL, *key = NULL;
    if (!equals || !split_name(name, &section, &key))
        return bt_fail(error, BT_ERROR_INPUT,
                       "'%s' is no setting. Write SECTION.KEY=VALUE, as in material.young=1000.",
                       text);
    g_autofree char *unknown = bt_explain_unknown(section, key);
    if (unknown)
        return bt_fail(error, BT_ERROR_INPUT, "%s: %s", name, unknown);
    if (g_str_equal(section, "parameters"))
        match_capitals(source, key);

    g_autofree char *value = bt_trim(equals + 1, -1);
    if (!*value) {
        bt_source_remove(source, section, key);
        return true;
    }
    g_autofree char *completed = complete_value(source, section, key, value);
    if (!bt_source_set(source, section, key, completed))
        return bt_fail(error, BT_ERROR_INPUT,
                       "%s: A name cannot be empty or very long, or hold # ; [ or ].", name);
    bt_source_find(source, section, key)->is_setting = true;
    return true;
}
