/* Renames a parameter or a wall, and whatever refers to it. */
#include "core/expr/functions.h"
#include "core/expr/lexer.h"
#include "core/problem/keys.h"
#include "core/problem/line.h"
#include "core/problem/parameters.h"

#include <string.h>

static bool holds_expression(const BtLine *line) {
    return line->key &&
           (bt_line_value_kind(line) <= BT_KEY_INTEGER ||
            bt_line_has_key(line, "sweep", "parameter") || bt_line_has_key(line, "goal", "value"));
}

/* `name` is a parameter as it was defined, or a built-in name that a parameter could take. */
static bool stands_for(const BtToken *token, const BtScope *scope, const char *name) {
    g_autofree char *word = bt_token_name(token);
    const char *defined = bt_scope_lookup_token(scope, token);
    if (defined)
        return g_str_equal(defined, name);
    const BtFunction *function = bt_function_find(word);
    return token->kind == BT_TOKEN_NAME && bt_is_built_in(word) &&
           (!function || function->yields) && g_ascii_strcasecmp(word, name) == 0;
}

/* A product with no '*' gets one where the new text would read as an exponent or as a call. */
static void replace_uses(BtLine *line, const BtScope *scope, const char *old, const char *text) {
    g_autoptr(GString) value = g_string_new(NULL);
    const char *copied = line->value;
    BtToken previous = {.end = copied};
    for (BtToken token; (token = bt_token_read(previous.end)).kind != BT_TOKEN_END;
         previous = token) {
        if (!stands_for(&token, scope, old))
            continue;
        BtToken next = bt_token_read(token.end);
        g_string_append_len(value, copied, token.start - copied);
        if (previous.kind == BT_TOKEN_NUMBER && g_ascii_tolower(*text) == 'e')
            g_string_append_c(value, '*');
        g_string_append(value, text);
        if (bt_token_is(&next, "(") && bt_function_find(text))
            g_string_append_c(value, '*');
        copied = token.end;
    }
    if (copied != line->value)
        bt_line_set_value(line, g_string_append(value, copied)->str);
}

static void replace_everywhere(BtSource *source, const char *old, const char *name) {
    g_autoptr(BtScope) scope = bt_source_scope(source, 3);
    for (guint i = 0; i < source->lines->len; i++)
        if (holds_expression(source->lines->pdata[i]))
            replace_uses(source->lines->pdata[i], scope, old, name);
}

void bt_source_replace_coordinate(BtSource *source, const char *coordinate, const char *text) {
    replace_everywhere(source, coordinate, text);
}

bool bt_source_uses_parameter(const BtSource *source, const char *name) {
    g_autoptr(BtScope) scope = bt_source_scope(source, 3);
    for (guint i = 0; i < source->lines->len; i++) {
        const BtLine *line = source->lines->pdata[i];
        if (!holds_expression(line) || bt_line_has_key(line, "parameters", name))
            continue;
        for (BtToken token = bt_token_read(line->value); token.kind != BT_TOKEN_END;
             token = bt_token_read(token.end))
            if (stands_for(&token, scope, name))
                return true;
    }
    return false;
}

/* Replaces `length` bytes at `start`, which points into the line's `before`. */
static void splice(BtLine *line, const char *start, size_t length, const char *text) {
    g_autofree char *old = line->before;
    line->before = g_strdup_printf("%.*s%s%s", (int)(start - old), old, text, start + length);
}

static bool move_section(BtSource *source, const char *old, const char *section, GError **error) {
    g_auto(GStrv) own = bt_source_list_keys(source, old);
    g_auto(GStrv) others = bt_source_list_keys(source, section);
    if (own[0] && others[0] && g_ascii_strcasecmp(old, section) != 0)
        return bt_fail(error, BT_ERROR_INPUT, "There is a section [%s] already.", section);
    for (guint i = 0; i < source->lines->len; i++) {
        BtLine *line = source->lines->pdata[i];
        if (!bt_line_is_in(line, old))
            continue;
        if (line->kind == BT_LINE_HEADER) {
            const char *inside = strchr(line->before, '[') + 1;
            splice(line, inside, strcspn(inside, "]"), section);
        }
        g_free(line->section);
        line->section = g_strdup(section);
    }
    return true;
}

static void rename_in_points(BtSource *source, const char *old, const char *name) {
    for (guint i = 0; i < source->lines->len; i++) {
        BtLine *line = source->lines->pdata[i];
        if (!line->key || !line->value || !line->section ||
            bt_key_find(line->section, line->key) != bt_key_find("point", "at"))
            continue;
        g_auto(GStrv) names = g_strsplit(line->value, ",", -1);
        for (char **word = names; *word; word++)
            if (g_ascii_strcasecmp(g_strstrip(*word), old) == 0) {
                g_free(*word);
                *word = g_strdup(name);
            }
        g_autofree char *value = g_strjoinv(", ", names);
        bt_line_set_value(line, value);
    }
}

static bool rename_wall(BtSource *source, const char *old, const char *name, GError **error) {
    g_autofree char *from = g_strconcat("boundary ", old, NULL);
    g_autofree char *to = g_strconcat("boundary ", name, NULL);
    if (!move_section(source, from, to, error))
        return false;
    rename_in_points(source, old, name);
    return true;
}

/* Returns it trimmed, or NULL if it is not allowed. */
static char *accept_name(const char *section, const char *name, GError **error) {
    g_autofree char *valid = g_utf8_make_valid(name, -1), *trimmed = bt_trim(valid, -1);
    const char *objection = bt_name_objection(section, trimmed);
    if (!objection && (!*trimmed || strpbrk(trimmed, "=#;\r\n")))
        objection = "A name cannot be empty or hold = # or ;.";
    if (!objection && strlen("boundary ") + strlen(trimmed) > BT_MAX_NAME_BYTES)
        objection = "The name is too long.";
    if (objection)
        g_set_error_literal(error, BT_ERROR, BT_ERROR_INPUT, objection);
    return objection ? NULL : g_steal_pointer(&trimmed);
}

bool bt_source_rename_point(BtSource *source, const char *section, const char *name,
                            GError **error) {
    g_autofree char *trimmed = accept_name("domain", name, error);
    g_autofree char *to = g_strconcat("point ", trimmed, NULL);
    return trimmed && move_section(source, section, to, error);
}

bool bt_source_rename(BtSource *source, const char *section, const char *key, const char *name,
                      GError **error) {
    BtLine *line = bt_source_find(source, section, key);
    const BtSection *kind = bt_section_find(section);
    if (!line || !kind || kind->kind != BT_SECTION_OPEN)
        return bt_fail(error, BT_ERROR_INPUT, "There is no parameter or wall '%s'.", key);
    g_autofree char *trimmed = accept_name(kind->name, name, error);
    if (!trimmed)
        return false;
    const BtLine *twin = bt_source_find(source, section, trimmed);
    bool would_capture =
        !twin && g_str_equal(kind->name, "parameters") && bt_source_uses_parameter(source, trimmed);
    if ((twin && twin != line) || would_capture)
        return bt_fail(error, BT_ERROR_INPUT, "The name '%s' is taken.", trimmed);

    if (g_str_equal(kind->name, "parameters"))
        replace_everywhere(source, line->key, trimmed);
    else if (!rename_wall(source, line->key, trimmed, error))
        return false;
    splice(line, strstr(line->before, line->key), strlen(line->key), trimmed);
    g_free(line->key);
    line->key = g_steal_pointer(&trimmed);
    return true;
}
