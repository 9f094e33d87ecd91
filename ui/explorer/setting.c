#include "ui/explorer/setting.h"

#include <math.h>

const BtSetting *bt_setting_find(const BtSetting *table, const char *name) {
    for (; table->name; table++)
        if (g_str_equal(table->name, name))
            return table;
    return NULL;
}

bool bt_setting_read_number(const char *text, double *number, GError **error) {
    g_autofree char *plain = g_strdelimit(g_strstrip(g_strdup(text)), ",", '.');
    char *end;
    *number = g_ascii_strtod(plain, &end);
    return (*plain && !*end && isfinite(*number)) ||
           bt_fail(error, BT_ERROR_INPUT, "\"%s\" is not a number.", text);
}

int bt_setting_read_choice(const char *value, const char *choices, GError **error) {
    g_auto(GStrv) names = g_strsplit(choices, " ", -1);
    for (int i = 0; names[i]; i++)
        if (g_ascii_strcasecmp(names[i], value) == 0)
            return i;
    g_set_error(error, BT_ERROR, BT_ERROR_INPUT, "\"%s\" is not one of: %s.", value, choices);
    return -1;
}

static bool set_number(const BtSetting *setting, const char *value, GError **error) {
    double number, min = gtk_adjustment_get_lower(setting->control);
    double max = gtk_adjustment_get_upper(setting->control);
    if (!bt_setting_read_number(value, &number, error))
        return false;
    if (number < min || number > max)
        return bt_fail(error, BT_ERROR_INPUT, "%s is from %s to %s.", setting->name,
                       bt_show_number(min).text, bt_show_number(max).text);
    gtk_adjustment_set_value(setting->control, number);
    return true;
}

bool bt_setting_apply(const BtSetting *setting, const char *value, GError **error) {
    if (GTK_IS_ADJUSTMENT(setting->control))
        return set_number(setting, value, error);
    int choice =
        bt_setting_read_choice(value, setting->choices ? setting->choices : "false true", error);
    if (choice >= 0)
        g_object_set(setting->control, setting->choices ? "selected" : "active", choice, NULL);
    return choice >= 0;
}
