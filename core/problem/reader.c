#include "core/problem/reader.h"

#include "core/base/nearest.h"
#include "core/problem/keys.h"
#include "core/problem/parameters.h"

#include <string.h>

static void free_fault(void *data) {
    BtFault *fault = data;
    g_free(fault->section);
    g_free(fault->key);
    g_free(fault->cause);
    g_free(fault->unknown);
    g_free(fault);
}

static const BtLine *find_line(const BtSource *source, const char *section, const char *key) {
    if (key)
        return bt_source_find(source, section, key);
    for (guint i = 0; i < source->lines->len; i++) {
        const BtLine *line = source->lines->pdata[i];
        if (line->kind == BT_LINE_HEADER && bt_line_is_in(line, section))
            return line;
    }
    return NULL;
}

BtFault *bt_reader_fault(BtReader *reader, const char *section, const char *key, const char *format,
                         ...) {
    for (guint i = 0; i < reader->faults->len; i++) {
        const BtFault *other = reader->faults->pdata[i];
        if (i + 1 == BT_MAX_FAULTS ||
            (g_str_equal(other->section, section) && g_strcmp0(other->key, key) == 0))
            return NULL;
    }
    const BtLine *line = find_line(reader->source, section, key);
    BtFault *fault = g_new(BtFault, 1);
    *fault = (BtFault){.section = g_strdup(section),
                       .key = g_strdup(key),
                       .line = line && !line->is_setting ? line->number : 0,
                       .code = BT_ERROR_INPUT};
    va_list arguments;
    va_start(arguments, format);
    fault->cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(reader->faults, fault);
    return fault;
}

/* "case.btrace:12: levelset.phi, column 9: cause". In a file the column is the editor's. */
void bt_reader_report(const BtReader *reader, GError **error) {
    const BtFault *fault = reader->faults->pdata[0];
    const BtLine *line = find_line(reader->source, fault->section, fault->key);
    const char *path = reader->source->path;
    g_autofree char *name = path ? g_filename_display_name(path) : NULL;
    g_autoptr(GString) place = g_string_new(name);
    if (fault->line)
        g_string_append_printf(place, name ? ":%d" : "line %d", fault->line);
    g_string_append_printf(place, "%s%s%s%s%s", place->len ? ": " : "",
                           line && line->is_setting ? "the setting " : "", fault->section,
                           fault->key ? "." : "", fault->key ? fault->key : "");
    if (line && line->key) {
        long offset = fault->line ? g_utf8_strlen(line->before, -1) + (*line->typed == '"') : 0;
        if (fault->column || bt_key_find(line->section, line->key))
            g_string_append_printf(place, ", column %ld", offset + MAX(fault->column, 1));
    }
    g_set_error(error, BT_ERROR, (int)fault->code, "%s: %s", place->str, fault->cause);
}

static void record(BtReader *reader, const char *section, const char *key,
                   const BtExprFault *found) {
    BtFault *fault =
        found->cause ? bt_reader_fault(reader, section, key, "%s", found->cause) : NULL;
    if (fault) {
        fault->column = found->column;
        fault->unknown = g_strdup(found->unknown);
        fault->code = found->is_limit ? BT_ERROR_ILL_POSED : BT_ERROR_INPUT;
    }
}

bool bt_reader_has(const BtReader *reader, const char *section, const char *key) {
    for (guint i = 0; i < reader->source->lines->len; i++) {
        const BtLine *line = reader->source->lines->pdata[i];
        if (line->key && *line->value &&
            (key ? bt_line_has_key(line, section, key) : bt_line_is_in(line, section)))
            return true;
    }
    return false;
}

/* What was typed, or the default, or NULL. */
static const char *read_text(BtReader *reader, const char *section, const char *name) {
    const char *value = bt_source_get(reader->source, section, name);
    if (value && *value)
        return value;
    const BtKey *key = bt_key_find(section, name);
    if (!key || key->required)
        bt_reader_fault(reader, section, name, "The value is missing: write '%s = ...' under [%s].",
                        name, section);
    return key ? key->fallback : NULL;
}

static bool check_number(const BtKey *key, const BtExpr *expr, BtExprFault *fault) {
    double value = 0;
    if (!bt_expr_to_number(expr, &value, fault))
        return false;
    if (key && key->kind == BT_KEY_INTEGER) {
        if (fabs(value - round(value)) > 1e-9)
            fault->cause = g_strdup_printf("The value must be a whole number, not %s.",
                                           bt_show_number(value).text);
        value = round(value);
    }
    if (key && !fault->cause && !bt_range_contains(key->range, value)) {
        g_autofree char *range = bt_range_describe(key->range);
        fault->cause = g_strdup_printf("The value %s is out of range: it must be %s.",
                                       bt_show_number(value).text, range);
    }
    return !fault->cause;
}

static BtExpr *read_function(BtReader *reader, const char *section, const char *name,
                             const BtKey *key) {
    const char *text = read_text(reader, section, name);
    if (!text)
        return NULL;
    g_auto(BtExprFault) fault = {0};
    g_autoptr(BtExpr) expr = key == bt_key_find("levelset", "phi")
                                 ? bt_scope_compile_definition(reader->scope, "phi", &fault)
                             : g_str_equal(section, "domain") || g_str_equal(section, "interior")
                                 ? bt_scope_compile_wall(reader->scope, text, &fault)
                                 : bt_scope_compile(reader->scope, text, &fault);
    if (expr && key && key->dimension > reader->dimension) {
        if (!bt_expr_is_zero(expr))
            bt_reader_fault(reader, section, name,
                            g_str_has_suffix(key->name, "z") || key->name[0] == 'z'
                                ? "There is no z in two dimensions."
                                : "Only membranes have this, and they need dimension = 3.");
        return NULL;
    }
    if (bt_expr_uses_state(expr) && !g_str_equal(section, "load")) {
        bt_reader_fault(
            reader, section, name,
            "Only a load on the ropes or membranes may use the displacement or the normal.");
        return NULL;
    }
    bool may_vary = !key || key->kind == BT_KEY_FUNCTION;
    if (expr && ((may_vary && !bt_expr_is_constant(expr)) || check_number(key, expr, &fault)))
        return g_steal_pointer(&expr);
    record(reader, section, name, &fault);
    return NULL;
}

BtExpr *bt_reader_function(BtReader *reader, const char *section, const char *name) {
    return read_function(reader, section, name, bt_key_find(section, name));
}

BtExpr *bt_reader_function_within(BtReader *reader, const BtKey *key, BtRange range) {
    BtKey ranged = *key;
    ranged.range = range;
    return read_function(reader, key->section, key->name, &ranged);
}

BtExpr *bt_reader_solid(BtReader *reader, const char *section) {
    const char *text = read_text(reader, section, "solid");
    g_autoptr(BtScope) scope = bt_source_scope(reader->source, reader->dimension);
    g_auto(BtExprFault) fault = {0};
    g_autoptr(BtExpr) solid = text ? bt_scope_compile_solid(scope, text, &fault) : NULL;
    if (bt_expr_uses_state(solid) & BT_USES_DISPLACEMENT)
        return g_steal_pointer(&solid);
    record(reader, section, "solid", &fault);
    if (solid || reader->faults->len == 0)
        bt_reader_fault(reader, section, "solid",
                        "Write an inequality in the place alone that holds inside the obstacle, "
                        "such as y < 0.");
    return NULL;
}

static double read_number(BtReader *reader, const char *section, const BtKey *key) {
    g_autoptr(BtExpr) expr = bt_reader_function(reader, section, key->name);
    return expr ? bt_expr_value(expr, (BtVector){0}) : key->absent;
}

static bool read_switch(BtReader *reader, const char *section, const BtKey *key) {
    const char *text = read_text(reader, section, key->name);
    bool value = false;
    if (text && !bt_switch_parse(text, &value))
        bt_reader_fault(reader, section, key->name, "Write true or false, not '%s'.", text);
    return value;
}

static int read_choice(BtReader *reader, const char *section, const BtKey *key) {
    BtNearest nearest = {.word = read_text(reader, section, key->name)};
    g_autoptr(GString) choices = g_string_new(NULL);
    for (int i = 0; bt_key_choice(key, i); i++) {
        if (g_ascii_strcasecmp(nearest.word, bt_key_choice(key, i)) == 0)
            return i;
        bt_nearest_offer(&nearest, bt_key_choice(key, i));
        g_string_append_printf(choices, "%s%s", i ? ", " : "", bt_key_choice(key, i));
    }
    bt_reader_fault(reader, section, key->name, "'%s' is none of %s.%s", nearest.word, choices->str,
                    bt_nearest_hint(&nearest).text);
    return 0;
}

static int read_integer(BtReader *reader, const char *section, const BtKey *key) {
    return (int)fmin(round(read_number(reader, section, key)), G_MAXINT);
}

static void read_value(BtReader *reader, const char *section, const BtKey *key, void *value) {
    const char *text = bt_source_get(reader->source, section, key->name);
    switch (key->kind) {
    case BT_KEY_FUNCTION:
        *(BtExpr **)value = bt_reader_function(reader, section, key->name);
        break;
    case BT_KEY_NUMBER:
        *(double *)value = read_number(reader, section, key);
        break;
    case BT_KEY_INTEGER:
        *(int *)value = read_integer(reader, section, key);
        break;
    case BT_KEY_SWITCH:
        *(bool *)value = read_switch(reader, section, key);
        break;
    case BT_KEY_CHOICE:
        *(int *)value = read_choice(reader, section, key);
        break;
    case BT_KEY_TEXT:
        *(char **)value = g_strdup(text ? text : "");
        break;
    case BT_KEY_PATH:
        *(char **)value = bt_source_mesh_path(reader->source);
        break;
    }
}

void bt_reader_section(BtReader *reader, const char *section, void *values) {
    const char *kind = bt_section_find(section)->name;
    const BtKey *key;
    for (int i = 0; (key = bt_key_get(i)); i++)
        if (g_str_equal(key->section, kind) && !key->is_of_law)
            read_value(reader, section, key, G_STRUCT_MEMBER_P(values, key->offset));
}

static void check_names(BtReader *reader) {
    for (guint i = 0; i < reader->source->lines->len; i++) {
        const BtLine *line = reader->source->lines->pdata[i];
        const BtSection *section = bt_section_find(line->section);
        if (line->kind == BT_LINE_COMMENT || (line->key && !section))
            continue;
        g_autofree char *cause = bt_explain_unknown(line->section, line->key);
        if (line->key && section->kind == BT_SECTION_OPEN)
            cause = g_strdup(bt_name_objection(line->section, line->key));
        if (cause)
            bt_reader_fault(reader, line->section, line->key, "%s", cause);
    }
}

static void check_parameter(BtReader *reader, const BtLine *line) {
    g_auto(BtExprFault) fault = {0};
    double value = 0, range[2];
    if (g_strcmp0(bt_scope_lookup(reader->scope, line->key), line->key) != 0) {
        fault.cause =
            g_strdup_printf("This is past the limit of %d parameters.", BT_MAX_DEFINITIONS);
        fault.is_limit = true;
    } else if (bt_scope_check_definition(reader->scope, line->key, &value, &fault) &&
               *bt_parameter_range(line->value)) {
        bt_parameter_read_range(reader->scope, line->value, range, &fault);
    }
    record(reader, line->section, line->key, &fault);
}

void bt_reader_init(BtReader *reader, const BtSource *source) {
    *reader = (BtReader){source, 3, bt_source_scope(source, 3),
                         g_ptr_array_new_with_free_func(free_fault), false};
    check_names(reader);
    reader->dimension = read_integer(reader, "problem", bt_key_find("problem", "dimension"));
    if (reader->dimension == 2) {
        bt_scope_free(reader->scope);
        reader->scope = bt_source_scope(source, 2);
    } else {
        reader->dimension = 3;
    }
    for (guint i = 0; i < source->lines->len && reader->faults->len < BT_MAX_FAULTS; i++) {
        const BtLine *line = source->lines->pdata[i];
        if (line->key && bt_line_is_in(line, "parameters"))
            check_parameter(reader, line);
    }
}

void bt_reader_clear(BtReader *reader) {
    g_clear_pointer(&reader->scope, bt_scope_free);
    g_clear_pointer(&reader->faults, g_ptr_array_unref);
}
