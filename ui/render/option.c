#include "ui/render/option.h"

#include "core/expr/scope.h"

#include <math.h>

const BtViewOption *bt_option_find(const BtViewOption *table, const char *name) {
    for (; table->name; table++)
        if (g_str_equal(table->name, name))
            return table;
    return NULL;
}

double bt_option_get(const BtViewOption *option, const void *values) {
    const void *member = (const char *)values + option->offset;
    if (option->kind == BT_OPTION_NUMBER)
        return *(const double *)member;
    return option->kind == BT_OPTION_SWITCH ? *(const bool *)member : *(const int *)member;
}

void bt_option_put(const BtViewOption *option, void *values, double number) {
    void *member = (char *)values + option->offset;
    if (option->kind == BT_OPTION_NUMBER)
        *(double *)member = number;
    else if (option->kind == BT_OPTION_SWITCH)
        *(bool *)member = number != 0;
    else
        *(int *)member = (int)number;
}

bool bt_option_is_set(const BtViewOption *option, const void *values) {
    double number = bt_option_get(option, values);
    return !option->unset || !(isnan(number) || number == option->absent);
}

int bt_option_read_choice(const char *value, const char *choices, GError **error) {
    g_auto(GStrv) names = g_strsplit(choices, " ", -1);
    for (int i = 0; names[i]; i++)
        if (g_ascii_strcasecmp(names[i], value) == 0)
            return i;
    g_set_error(error, BT_ERROR, BT_ERROR_INPUT, "\"%s\" is not one of: %s.", value, choices);
    return -1;
}

static const char *choices_of(const BtViewOption *option) {
    return option->kind == BT_OPTION_SWITCH ? "false true" : option->choices;
}

static bool read_value(const BtViewOption *option, const char *text, double *number,
                       GError **error) {
    if (choices_of(option))
        return (*number = bt_option_read_choice(text, choices_of(option), error)) >= 0;
    if (!bt_number_read(text, number, error))
        return false;
    if (*number < option->min || *number > option->max)
        return bt_fail(error, BT_ERROR_INPUT, "%s is from %s to %s.", option->name,
                       bt_show_number(option->min).text, bt_show_number(option->max).text);
    if (option->kind == BT_OPTION_COUNT)
        *number = CLAMP(*number, 0, G_MAXINT16);
    return true;
}

bool bt_option_read(const BtViewOption *option, void *values, const char *text, GError **error) {
    double number = option->absent;
    bool is_unset = option->unset && g_ascii_strcasecmp(text, option->unset) == 0;
    if (!is_unset && !read_value(option, text, &number, error))
        return false;
    bt_option_put(option, values, number);
    return true;
}

BtShown bt_option_show_number(double number) {
    BtShown shown;
    g_ascii_formatd(shown.text, sizeof shown.text, "%.15g", number);
    return shown;
}

void bt_option_write(const char *name, const char *value, GStrvBuilder *list) {
    g_autofree char *option = g_strconcat(name, "=", value, NULL);
    g_strv_builder_add(list, option);
}

void bt_option_write_all(const BtViewOption *table, const void *values, const void *defaults,
                         GStrvBuilder *list) {
    for (const BtViewOption *option = table; option->name; option++) {
        double number = bt_option_get(option, values);
        if (!bt_option_is_set(option, values) || number == bt_option_get(option, defaults))
            continue;
        g_auto(GStrv) words = choices_of(option) ? g_strsplit(choices_of(option), " ", -1) : NULL;
        BtShown digits = bt_option_show_number(number);
        bt_option_write(option->name, words ? words[(int)number] : digits.text, list);
    }
}
