#include "core/problem/units.h"

#include <string.h>

BtQuantity bt_quantity_of_field(const char *name) {
    if (strstr(name, "stress") || strstr(name, "von_mises"))
        return BT_QUANTITY_STRESS;
    if (g_str_has_prefix(name, "displacement") ||
        g_strv_contains((const char *const[]){"ux", "uy", "uz", NULL}, name))
        return BT_QUANTITY_LENGTH;
    if (g_str_equal(name, "force") || g_str_equal(name, "energy_density"))
        return BT_QUANTITY_FORCE;
    return g_str_equal(name, "contact_pressure") ? BT_QUANTITY_PRESSURE : BT_QUANTITY_NONE;
}

/* Joins the parts, and cuts what does not fit between two characters. */
static BtShown join(const char *a, const char *b, const char *c, const char *d) {
    BtShown shown;
    const char *end;
    g_snprintf(shown.text, sizeof shown.text, "%s%s%s%s", a, b, c, d);
    g_utf8_validate(shown.text, -1, &end);
    shown.text[end - shown.text] = '\0';
    return shown;
}

BtShown bt_unit(const BtProblem *problem, BtQuantity quantity) {
    const char *length = problem->length_unit, *force = problem->force_unit;
    bool is_rope = problem->dimension == 2, has_both = *length && *force;
    if (quantity == BT_QUANTITY_LENGTH || quantity == BT_QUANTITY_MEASURE)
        return join(length, *length && quantity == BT_QUANTITY_MEASURE && !is_rope ? "²" : "", "",
                    "");
    if (quantity == BT_QUANTITY_FORCE && is_rope)
        return join(force, "", "", "");
    if (quantity == BT_QUANTITY_NONE || !has_both)
        return (BtShown){""};
    return join(force, quantity == BT_QUANTITY_ENERGY ? "·" : "/", length,
                quantity == BT_QUANTITY_STRESS || (quantity == BT_QUANTITY_PRESSURE && !is_rope)
                    ? "²"
                    : "");
}

BtShown bt_label_with_unit(const BtProblem *problem, const char *label, BtQuantity quantity) {
    BtShown unit = bt_unit(problem, quantity);
    return *unit.text ? join(label, " (", unit.text, ")") : join(label, "", "", "");
}

BtShown bt_number_with_unit(const BtProblem *problem, const char *number, BtQuantity quantity) {
    BtShown unit = bt_unit(problem, quantity);
    return join(number, *unit.text ? " " : "", unit.text, "");
}
