#include "ui/charts/member-numbers.h"

#include "core/problem/units.h"

static void add(GArray *numbers, const char *name, const char *label, const char *unit) {
    BtMemberNumber number = {.is_stress = strstr(label, " stress") != NULL};
    g_strlcpy(number.name.text, name, sizeof number.name.text);
    g_autofree char *full = *unit ? g_strdup_printf("%s (%s)", label, unit) : g_strdup(label);
    g_autofree char *cut = g_strndup(full, sizeof number.label.text - 4),
                    *valid = g_utf8_make_valid(cut, -1);
    g_strlcpy(number.label.text, valid, sizeof number.label.text);
    g_array_append_val(numbers, number);
}

static void add_levels_own(GArray *numbers, const BtProblem *problem) {
    bool is_rope = problem->dimension == 2;
    add(numbers, "max_von_mises", "Largest stress", bt_unit(problem, BT_QUANTITY_STRESS).text);
    add(numbers, "max_force", "Largest force", bt_unit(problem, BT_QUANTITY_FORCE).text);
    add(numbers, "min_principal_stress", "Least principal stress",
        bt_unit(problem, BT_QUANTITY_STRESS).text);
    add(numbers, "max_displacement", "Largest displacement",
        bt_unit(problem, BT_QUANTITY_LENGTH).text);
    add(numbers, "energy", "Stored energy", bt_unit(problem, BT_QUANTITY_ENERGY).text);
    add(numbers, "measure", is_rope ? "Length" : "Area",
        bt_unit(problem, BT_QUANTITY_MEASURE).text);
    add(numbers, "undeformed_measure", is_rope ? "Undeformed length" : "Undeformed area",
        bt_unit(problem, BT_QUANTITY_MEASURE).text);
    if (!is_rope)
        add(numbers, "wrinkled_fraction", "Wrinkled share", "");
    if (bt_problem_has_cables(problem))
        add(numbers, "max_cable_force", "Largest cable force", problem->force_unit);
    if (bt_member_column(problem, "max_thrust", NULL) >= 0) {
        add(numbers, "max_anchor_force", "Largest force at an anchor", problem->force_unit);
        add(numbers, "max_thrust", "Horizontal thrust", problem->force_unit);
    }
    if (problem->target_displacement) {
        add(numbers, "load_factor", "Load factor at the target", "");
        add(numbers, "limit_load_factor", "Limit load factor", "");
    }
}

/* The load for 0, and else the reaction of a condition. */
static void add_force(GArray *numbers, const BtProblem *problem, int force) {
    const char *place = force > 0 ? bt_condition_label(&problem->conditions[force - 1]) : NULL;
    for (int axis = 0; axis < problem->dimension; axis++) {
        g_autofree char *name = place ? g_strdup_printf("reaction_%s_%c", place, "xyz"[axis])
                                      : g_strdup_printf("load_%c", "xyz"[axis]);
        g_autofree char *label = place ? g_strdup_printf("Reaction in %c at %s", "xyz"[axis], place)
                                       : g_strdup_printf("Load in %c", "xyz"[axis]);
        add(numbers, name, label, problem->force_unit);
    }
}

GArray *bt_member_numbers(const BtProblem *problem) {
    GArray *numbers = g_array_new(false, false, sizeof(BtMemberNumber));
    add_levels_own(numbers, problem);
    for (int force = 0; force <= problem->n_conditions && !bt_problem_has_bulk(problem); force++)
        if (force == 0 || bt_condition_holds(&problem->conditions[force - 1]))
            add_force(numbers, problem, force);
    return numbers;
}

bool bt_member_number_find(const BtProblem *problem, const char *name, BtMemberNumber *number,
                           GError **error) {
    g_autoptr(GArray) numbers = bt_member_numbers(problem);
    g_autoptr(GString) known = g_string_new("auto");
    for (guint i = 0; i < numbers->len; i++) {
        *number = g_array_index(numbers, BtMemberNumber, i);
        if (g_ascii_strcasecmp(number->name.text, name) == 0)
            return true;
        g_string_append_printf(known, ", %s", number->name.text);
    }
    return bt_fail(error, BT_ERROR_INPUT, "profile: \"%s\" is not one of: %s.", name, known->str);
}
