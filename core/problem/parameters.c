#include "core/problem/parameters.h"

#include "core/base/nearest.h"
#include "core/expr/lexer.h"
#include "core/problem/line.h"

#include <string.h>

const char *bt_parameter_range(const char *value) {
    const char *end = value;
    for (BtToken token; (token = bt_token_read(end)).kind != BT_TOKEN_END; end = token.end)
        if (bt_token_is_range(&token))
            return end;
    return end + strlen(end);
}

bool bt_expr_to_number(const BtExpr *expr, double *value, BtExprFault *fault) {
    if (!expr)
        return false;
    *value = bt_expr_value(expr, (BtVector){0});
    if (!bt_expr_is_constant(expr))
        fault->cause = g_strdup("The value must be a constant: it cannot use x, y, z or phi.");
    else if (!isfinite(*value))
        fault->cause = g_strdup("The value is not a finite number.");
    return !fault->cause;
}

/* The first ',' or ']' that is outside brackets, or the end. */
static BtToken find_separator(const char *text) {
    BtToken token = bt_token_read(text);
    for (int depth = 0; token.kind != BT_TOKEN_END; token = bt_token_read(token.end)) {
        depth += bt_token_is(&token, "(") - bt_token_is(&token, ")");
        if (depth == 0 && (bt_token_is(&token, ",") || bt_token_is(&token, "]")))
            break;
    }
    return token;
}

bool bt_parameter_read_range(BtScope *scope, const char *value, double range[2],
                             BtExprFault *fault) {
    BtToken marks[3] = {bt_token_read(bt_token_read(bt_parameter_range(value)).end)};
    marks[1] = find_separator(marks[0].end);
    marks[2] = find_separator(marks[1].end);
    bool is_formed = bt_token_is(&marks[1], ",") && bt_token_is(&marks[2], "]") &&
                     bt_token_read(marks[2].end).kind == BT_TOKEN_END;
    for (int i = 0; i < 2 && is_formed; i++) {
        g_autofree char *text = g_strndup(marks[i].end, marks[i + 1].start - marks[i].end);
        g_autoptr(BtExpr) end = bt_scope_compile(scope, text, fault);
        if (!bt_expr_to_number(end, &range[i], fault)) {
            fault->column += (int)g_utf8_pointer_to_offset(value, marks[i].end);
            return false;
        }
    }
    if (is_formed && range[0] < range[1])
        return true;
    fault->column = 1 + (int)g_utf8_pointer_to_offset(value, marks[0].start);
    fault->cause = g_strdup("Write a range as 'in [0.5, 2]': one comma, and the lower end first.");
    return false;
}

const char *bt_name_objection(const char *section, const char *name) {
    if (g_str_equal(section, "domain") || g_str_equal(section, "interior")) {
        if (g_ascii_strcasecmp(name, "min") == 0 || g_ascii_strcasecmp(name, "max") == 0)
            return "A wall cannot be called min or max: those are the first and last level set.";
        return strpbrk(name, "[]") ? "A wall's name cannot hold [ or ]." : NULL;
    }
    if (!bt_is_name(name))
        return "A parameter's name is a letter followed by letters, digits or _.";
    BtToken token = bt_token_read(name);
    g_autofree char *spelled = bt_token_name(&token);
    if (g_strv_contains((const char *const[]){"x", "y", "z", "pi", "phi", NULL}, spelled))
        return "The names x, y, z, pi and phi are taken: call the parameter otherwise.";
    return NULL;
}

BtScope *bt_source_scope(const BtSource *source, int dimension) {
    BtScope *scope = bt_scope_new(dimension);
    const char *phi = bt_source_get(source, "levelset", "phi");
    bt_scope_define(scope, "phi", phi ? phi : "");
    for (guint i = 0; i < source->lines->len; i++) {
        const BtLine *line = source->lines->pdata[i];
        if (!line->key || !bt_line_is_in(line, "parameters") ||
            bt_name_objection("parameters", line->key))
            continue;
        g_autofree char *text =
            g_strndup(line->value, bt_parameter_range(line->value) - line->value);
        bt_scope_define(scope, line->key, text);
    }
    return scope;
}

bool bt_source_evaluate(const BtSource *source, const char *expression, double *value,
                        GError **error) {
    g_autoptr(BtScope) scope = bt_source_scope(source, 3);
    g_auto(BtExprFault) fault = {0};
    g_autofree char *text = g_utf8_make_valid(expression, -1);
    g_autoptr(BtExpr) expr = bt_scope_compile(scope, text, &fault);
    return bt_expr_to_number(expr, value, &fault) ||
           bt_fail(error, BT_ERROR_INPUT, "%s",
                   fault.cause ? fault.cause : "It uses a definition that has a fault.");
}

static bool uses_definition(const BtScope *scope, const char *text, const char *end) {
    for (BtToken token = bt_token_read(text); token.start < end; token = bt_token_read(token.end)) {
        g_autofree char *word = bt_token_name(&token);
        if (token.kind == BT_TOKEN_NAME && bt_scope_lookup(scope, word))
            return true;
    }
    return false;
}

static BtParameter describe(BtScope *scope, const char *name, const char *text) {
    BtParameter parameter = {.name = g_strdup(name)};
    g_auto(BtExprFault) fault = {0};
    bt_scope_check_definition(scope, name, &parameter.value, &fault);
    if (!isfinite(parameter.value))
        parameter.value = NAN;
    parameter.is_number =
        !isnan(parameter.value) && !uses_definition(scope, text, bt_parameter_range(text));

    double range[2] = {0};
    bt_expr_fault_clear(&fault);
    parameter.has_range =
        *bt_parameter_range(text) && bt_parameter_read_range(scope, text, range, &fault);
    bool has_scale = fabs(parameter.value) > 0;
    parameter.min = parameter.has_range ? range[0] : has_scale ? fmin(0, 2 * parameter.value) : -1;
    parameter.max = parameter.has_range ? range[1] : has_scale ? fmax(0, 2 * parameter.value) : 1;
    return parameter;
}

static void clear_parameter(void *parameter) {
    g_free(((BtParameter *)parameter)->name);
}

GArray *bt_source_parameters(const BtSource *source) {
    g_autoptr(BtScope) scope = bt_source_scope(source, 3);
    GArray *parameters = g_array_new(FALSE, FALSE, sizeof(BtParameter));
    g_array_set_clear_func(parameters, clear_parameter);
    for (guint i = 0; i < source->lines->len; i++) {
        const BtLine *line = source->lines->pdata[i];
        if (line->key && bt_line_is_in(line, "parameters")) {
            BtParameter parameter = describe(scope, line->key, line->value);
            g_array_append_val(parameters, parameter);
        }
    }
    return parameters;
}

bool bt_source_find_slider(const BtSource *source, const char *name, BtParameter *slider,
                           GError **error) {
    g_autoptr(GArray) parameters = bt_source_parameters(source);
    BtNearest nearest = {.word = name};
    for (guint i = 0; i < parameters->len; i++) {
        *slider = g_array_index(parameters, BtParameter, i);
        bt_nearest_offer(&nearest, slider->name);
        if (g_str_equal(g_steal_pointer(&slider->name), name))
            return (slider->is_number && isfinite(slider->max - slider->min)) ||
                   bt_fail(error, BT_ERROR_INPUT,
                           "'%s' has no slider, since it is no plain number.", name);
    }
    return bt_fail(error, BT_ERROR_INPUT, "There is no parameter '%s'.%s", name,
                   bt_nearest_hint(&nearest).text);
}

double bt_slider_step(double min, double max) {
    return pow(10, floor(log10((max - min) / 100)));
}

double bt_parameter_step(const BtParameter *parameter) {
    double min = parameter->min, max = parameter->max;
    bool is_whole = min == round(min) && max == round(max) && max - min >= 5;
    return fmax(bt_slider_step(min, max), is_whole ? 1 : 0);
}

void bt_source_set_parameter(BtSource *source, const char *name, double value) {
    const char *old = bt_source_get(source, "parameters", name);
    g_autofree char *text =
        g_strconcat(bt_show_number(value).text, old ? bt_parameter_range(old) : "", NULL);
    bt_source_set(source, "parameters", name, text);
}
