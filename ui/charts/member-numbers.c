#include "ui/charts/member-numbers.h"

#include "core/results/level-forces.h"

static void add(GArray *numbers, const char *name, const char *label, const char *unit,
                BtMemberNumber number) {
    g_strlcpy(number.name.text, name, sizeof number.name.text);
    g_autofree char *full = *unit ? g_strdup_printf("%s (%s)", label, unit) : g_strdup(label);
    g_utf8_strncpy(number.label.text, full, sizeof number.label.text / 2);
    g_array_append_val(numbers, number);
}

#define ADD(member, label, unit)                                                                   \
    add(numbers, #member, label, unit,                                                             \
        (BtMemberNumber){.is_stress = strstr(label, "stress") != NULL,                             \
                         .offset = offsetof(BtLevel, member),                                      \
                         .force = -1})

static void add_levels_own(GArray *numbers, const BtProblem *problem) {
    bool is_rope = problem->dimension == 2;
    ADD(max_von_mises, "Largest stress", bt_unit(problem, BT_QUANTITY_STRESS).text);
    ADD(max_force, "Largest force", bt_unit(problem, BT_QUANTITY_FORCE).text);
    ADD(min_principal_stress, "Least principal stress", bt_unit(problem, BT_QUANTITY_STRESS).text);
    ADD(max_displacement, "Largest displacement", bt_unit(problem, BT_QUANTITY_LENGTH).text);
    ADD(energy, "Stored energy", bt_unit(problem, BT_QUANTITY_ENERGY).text);
    ADD(measure, is_rope ? "Length" : "Area", bt_unit(problem, BT_QUANTITY_MEASURE).text);
    ADD(undeformed_measure, is_rope ? "Undeformed length" : "Undeformed area",
        bt_unit(problem, BT_QUANTITY_MEASURE).text);
    if (!is_rope)
        ADD(wrinkled_fraction, "Wrinkled share", "");
    if (bt_problem_has_cables(problem))
        ADD(max_cable_force, "Largest cable force", problem->force_unit);
    if (problem->target_displacement) {
        ADD(load_factor, "Load factor at the target", "");
        ADD(limit_load_factor, "Limit load factor", "");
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
        add(numbers, name, label, problem->force_unit,
            (BtMemberNumber){.force = force, .axis = axis});
    }
}

GArray *bt_member_numbers(const BtProblem *problem) {
    GArray *numbers = g_array_new(false, false, sizeof(BtMemberNumber));
    add_levels_own(numbers, problem);
    for (int force = 0; force <= problem->n_conditions && !bt_problem_has_bulk(problem); force++)
        if (force == 0 || bt_components_any(problem->conditions[force - 1].displacement))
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

double bt_member_number_value(const BtMemberNumber *number, const BtSolution *solution,
                              const BtLevel *level, double *size) {
    if (number->force < 0) {
        double value = G_STRUCT_MEMBER(double, level, number->offset);
        *size = number->is_stress ? level->max_von_mises : fabs(value);
        return value;
    }
    int count = 1 + solution->problem->n_conditions;
    g_autofree BtVector *forces = g_new(BtVector, count);
    bool has_forces = bt_level_forces(solution, level->c, forces);
    *size = solution->problem->dimension == 2 ? level->max_force : 0;
    for (int i = 0; i < count; i++)
        *size = fmax(*size, bt_norm(forces[i]));
    return has_forces ? forces[number->force][number->axis] : NAN;
}
