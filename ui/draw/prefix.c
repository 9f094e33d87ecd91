#include "ui/draw/prefix.h"

#include <math.h>

/* The power of a thousand that a unit is of `base`. False if it is another unit. */
static bool read_prefix(const char *unit, const char *base, int *thousands) {
    static const char *const prefixes[] = {"n", "µ", "m", "", "k", "M", "G"};
    for (int i = 0; i < (int)G_N_ELEMENTS(prefixes); i++)
        if (g_str_has_prefix(unit, prefixes[i]) && g_str_equal(unit + strlen(prefixes[i]), base)) {
            *thousands = i - 3;
            return true;
        }
    return false;
}

BtPrefixedUnit bt_prefixed_unit(const BtProblem *problem, BtQuantity quantity, double size) {
    static const char *const prefixes[] = {"", "k", "M", "G"};
    BtPrefixedUnit unit = {bt_unit(problem, quantity), 1};
    bool is_stress = quantity == BT_QUANTITY_STRESS;
    int force, length = 0;
    if ((!is_stress && quantity != BT_QUANTITY_FORCE) || !(size > 0) || !*unit.name.text ||
        !read_prefix(problem->force_unit, "N", &force) ||
        (is_stress && !read_prefix(problem->length_unit, "m", &length)))
        return unit;
    /* Up to four digits, since engineers say 1500 MPa. */
    int own = force - 2 * length, chosen = (int)fmin(fmax(own + floor(log10(size / 3) / 3), 0), 3);
    bool is_per_length = !is_stress && problem->dimension == 3;
    unit.factor = pow(1000, own - chosen);
    g_snprintf(unit.name.text, sizeof unit.name.text, "%s%s%s%s", prefixes[chosen],
               is_stress ? "Pa" : "N", is_per_length ? "/" : "",
               is_per_length ? problem->length_unit : "");
    return unit;
}
