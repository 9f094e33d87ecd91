#include "core/design/member-table.h"

#include "core/base/nearest.h"
#include "core/results/anchors.h"
#include "core/results/level-forces.h"
#include "core/results/result.h"

#define COLUMN(member)                                                                             \
    { #member, offsetof(BtLevel, member) }

static const struct {
    const char *name;
    size_t offset;
} plain_columns[] = {
    COLUMN(c),           COLUMN(undeformed_measure),   COLUMN(measure),
    COLUMN(energy),      COLUMN(max_displacement),     COLUMN(max_von_mises),
    COLUMN(max_force),   COLUMN(min_principal_stress), COLUMN(wrinkled_fraction),
    COLUMN(load_factor), COLUMN(limit_load_factor),
};

/* The load, and then the reaction of each condition that holds something. */
static void name_forces(GStrvBuilder *columns, const BtProblem *problem) {
    g_autofree BtVector *none = g_new0(BtVector, 1 + problem->n_conditions);
    g_autoptr(GArray) reactions = bt_reactions_new(problem, none);
    for (int i = -1; i < (int)reactions->len; i++)
        for (int axis = 0; axis < problem->dimension; axis++) {
            g_autofree char *name =
                i < 0 ? g_strdup_printf("load_%c", "xyz"[axis])
                      : g_strdup_printf("reaction_%s_%c",
                                        g_array_index(reactions, BtReaction, i).boundary,
                                        "xyz"[axis]);
            g_strv_builder_add(columns, name);
        }
}

static void append_forces(GArray *values, const BtSolution *solution, double c) {
    const BtProblem *problem = solution->problem;
    g_autofree BtVector *forces = g_new(BtVector, 1 + problem->n_conditions);
    guint first = values->len;
    bool has_forces = bt_level_forces(solution, c, forces);
    g_autoptr(GArray) reactions = bt_reactions_new(problem, forces + 1);
    g_array_append_vals(values, forces[0], problem->dimension);
    for (guint i = 0; i < reactions->len; i++)
        g_array_append_vals(values, g_array_index(reactions, BtReaction, i).force,
                            problem->dimension);
    for (guint i = first; !has_forces && i < values->len; i++)
        g_array_index(values, double, i) = NAN;
}

static bool has_anchors(const BtProblem *problem) {
    for (int i = 0; i < problem->n_conditions && !bt_problem_has_bulk(problem); i++)
        if (bt_condition_holds(&problem->conditions[i]) &&
            (problem->dimension == 2 || problem->conditions[i].is_point))
            return true;
    return false;
}

/* The greatest force at an anchor, and the greatest horizontal part of one. In a reaction, the
 * thrusts at the two ends of a rope cancel if one wall holds both. */
static void append_anchors(GArray *values, const BtSolution *solution, double c) {
    g_autoptr(GArray) anchors = bt_level_anchors(solution, c);
    double greatest[2] = {NAN, NAN};
    for (guint i = 0; i < anchors->len; i++) {
        const double *force = g_array_index(anchors, BtAnchor, i).force;
        greatest[0] = fmax(greatest[0], bt_norm(force));
        greatest[1] =
            fmax(greatest[1], hypot(force[0], solution->problem->dimension == 3 ? force[1] : 0));
    }
    g_array_append_vals(values, greatest, 2);
}

GStrv bt_member_columns(const BtProblem *problem) {
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (size_t i = 0; i < G_N_ELEMENTS(plain_columns); i++)
        g_strv_builder_add(names, plain_columns[i].name);
    name_forces(names, problem);
    if (bt_problem_has_cables(problem))
        g_strv_builder_add(names, "max_cable_force");
    if (has_anchors(problem))
        g_strv_builder_add_many(names, "max_anchor_force", "max_thrust", NULL);
    return g_strv_builder_end(names);
}

BtMemberTable *bt_member_table_new(const BtSolution *solution, const BtLevel *levels, int count) {
    GArray *values = g_array_new(false, false, sizeof(double));
    for (const BtLevel *level = levels; level < levels + count; level++) {
        for (size_t i = 0; i < G_N_ELEMENTS(plain_columns); i++)
            g_array_append_vals(values, (const char *)level + plain_columns[i].offset, 1);
        append_forces(values, solution, level->c);
        if (bt_problem_has_cables(solution->problem))
            g_array_append_vals(values, &level->max_cable_force, 1);
        if (has_anchors(solution->problem))
            append_anchors(values, solution, level->c);
    }
    BtMemberTable *table = g_new(BtMemberTable, 1);
    GStrv columns = bt_member_columns(solution->problem);
    *table = (BtMemberTable){columns, (int)g_strv_length(columns), count,
                             (double *)g_array_free(values, false)};
    return table;
}

void bt_member_table_free(BtMemberTable *table) {
    g_strfreev(table->columns);
    g_free(table->values);
    g_free(table);
}

int bt_member_column(const BtProblem *problem, const char *name, GError **error) {
    g_auto(GStrv) columns = bt_member_columns(problem);
    BtNearest nearest = {.word = name};
    for (int i = 0; columns[i]; i++) {
        if (g_ascii_strcasecmp(columns[i], name) == 0)
            return i;
        bt_nearest_offer(&nearest, columns[i]);
    }
    g_autofree char *known = g_strjoinv(", ", columns + 1);
    g_set_error(error, BT_ERROR, BT_ERROR_INPUT, "'%s' is none of %s.%s", name, known,
                bt_nearest_hint(&nearest).text);
    return -1;
}

double bt_member_table_worst(const BtMemberTable *table, int column, BtGoalKind goal) {
    double least = NAN, greatest = NAN;
    for (int row = 0; row < table->n_rows; row++) {
        least = fmin(least, bt_member_table_at(table, row, column));
        greatest = fmax(greatest, bt_member_table_at(table, row, column));
    }
    if (goal == BT_GOAL_LEAST || goal == BT_GOAL_GREATEST)
        return goal == BT_GOAL_LEAST ? greatest : least;
    const char *name = table->columns[column];
    bool less_is_worse = g_str_has_suffix(name, "load_factor") || g_str_has_prefix(name, "min_");
    return less_is_worse || -least > greatest ? least : greatest;
}
