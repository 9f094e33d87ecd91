#include "core/io/json.h"

#include "core/base/error.h"

#include <math.h>

struct BtJson {
    GString *text;
    GString *closers; /* of what is open, the innermost last */
    bool is_empty;    /* the innermost has no member yet */
};

static void append_string(GString *text, const char *string) {
    g_autofree char *valid = g_utf8_make_valid(string, -1);
    g_string_append_c(text, '"');
    for (const char *c = valid; *c; c++)
        if (*c == '"' || *c == '\\')
            g_string_append_printf(text, "\\%c", *c);
        else if (g_ascii_iscntrl(*c))
            g_string_append_printf(text, "\\u%04x", *c);
        else
            g_string_append_c(text, *c);
    g_string_append_c(text, '"');
}

static void append_number(GString *text, double value) {
    g_string_append(text, isfinite(value) ? bt_number_exact(value).text : "null");
}

static void break_line(BtJson *json) {
    g_string_append_printf(json->text, "\n%*s", 2 * (int)json->closers->len, "");
}

static GString *begin_member(BtJson *json, const char *key) {
    if (!json->is_empty)
        g_string_append_c(json->text, ',');
    json->is_empty = false;
    break_line(json);
    if (key) {
        append_string(json->text, key);
        g_string_append(json->text, ": ");
    }
    return json->text;
}

static void begin(BtJson *json, const char *key, const char brackets[2]) {
    g_string_append_c(begin_member(json, key), brackets[0]);
    g_string_append_c(json->closers, brackets[1]);
    json->is_empty = true;
}

BtJson *bt_json_new(void) {
    BtJson *json = g_new(BtJson, 1);
    *json = (BtJson){g_string_new("{"), g_string_new("}"), true};
    return json;
}

char *bt_json_finish(BtJson *json) {
    bt_json_end(json);
    char *text = g_string_free(g_string_append_c(json->text, '\n'), FALSE);
    g_string_free(json->closers, TRUE);
    g_free(json);
    return text;
}

void bt_json_begin_object(BtJson *json, const char *key) {
    begin(json, key, "{}");
}

void bt_json_begin_array(BtJson *json, const char *key) {
    begin(json, key, "[]");
}

void bt_json_end(BtJson *json) {
    char closer = json->closers->str[json->closers->len - 1];
    g_string_truncate(json->closers, json->closers->len - 1);
    if (!json->is_empty)
        break_line(json);
    g_string_append_c(json->text, closer);
    json->is_empty = false;
}

void bt_json_number(BtJson *json, const char *key, double value) {
    append_number(begin_member(json, key), value);
}

void bt_json_numbers(BtJson *json, const char *key, const double *values, int count) {
    g_string_append_c(begin_member(json, key), '[');
    for (int i = 0; i < count; i++)
        append_number(g_string_append(json->text, i ? ", " : ""), values[i]);
    g_string_append_c(json->text, ']');
}

void bt_json_string(BtJson *json, const char *key, const char *text) {
    if (text)
        append_string(begin_member(json, key), text);
    else
        g_string_append(begin_member(json, key), "null");
}

void bt_json_boolean(BtJson *json, const char *key, bool value) {
    g_string_append(begin_member(json, key), value ? "true" : "false");
}
