#include "app/cli/report.h"
#include "app/cli/terminal.h"
#include "core/problem/units.h"
#include "core/results/anchors.h"
#include "core/results/contacts.h"
#include "core/results/level-forces.h"

#define ROW "  %-26s "

const char *bt_cli_report_element(const BtMesh *mesh) {
    for (int e = 1; e < mesh->n_elements; e++)
        if (mesh->elements[e].cell != mesh->elements[0].cell)
            return "mixed";
    return bt_cell_name(mesh->elements[0].cell);
}

static void print_solve(const BtResult *result) {
    const BtSolution *solution = result->solution;
    if (*solution->problem->title)
        bt_terminal_print(stdout, "%s\n", solution->problem->title);
    if (result->failure)
        printf("The last state in equilibrium, at load factor %g:\n", solution->load_factor);
    printf(ROW "%d %s elements of order %d, %d unknowns\n", "Mesh", solution->mesh->n_elements,
           bt_cli_report_element(solution->mesh), solution->mesh->order, result->dofs);
    printf(ROW "%u in %.3f s\n", "Newton iterations", result->iterations->len,
           result->seconds.total);
}

static void print_amount(const BtProblem *problem, const char *label, double value,
                         BtQuantity quantity) {
    bt_terminal_print(stdout, ROW "%s\n", label,
                      bt_number_with_unit(problem, bt_show_number(value).text, quantity).text);
}

static void print_errors(const BtResult *result) {
    const BtErrors *errors = &result->errors;
    if (isfinite(errors->stress))
        printf(ROW "stress %.1e, displacement %.1e\n", "Estimated relative errors", errors->stress,
               errors->displacement);
    if (isfinite(errors->peak))
        printf(ROW "%.1e\n", "  of the greatest stress", errors->peak);
    if (isfinite(errors->reactions))
        printf(ROW "%.1e\n", "  of the reactions", errors->reactions);
    if (isfinite(errors->limit))
        printf(ROW "%.1e\n", "  of the limit loads", errors->limit);
    for (guint i = 0; i < result->singular_points->len; i++) {
        const BtSingularPoint *point = &g_array_index(result->singular_points, BtSingularPoint, i);
        printf(ROW "%s, a %s\n", "Stress is unbounded at",
               bt_show_point(point->place, result->solution->mesh->dimension).text,
               bt_singular_kind_name(point->kind));
    }
}

static void print_summary(const BtResult *result) {
    const BtSummary *summary = &result->summary;
    printf(ROW "%.10g", "Stored energy", summary->energy);
    if (isfinite(result->errors.energy))
        printf(" (estimated relative error %.1e)", result->errors.energy);
    printf("\n" ROW "%.10g (undeformed %.10g)\n", "Measure", summary->measure,
           summary->undeformed_measure);
    printf(ROW "%.3g\n", "Residual error", summary->residual_error);
    const BtProblem *problem = result->solution->problem;
    print_amount(problem, "Greatest displacement", summary->max_displacement, BT_QUANTITY_LENGTH);
    print_amount(problem, "Greatest von Mises stress", summary->max_von_mises, BT_QUANTITY_STRESS);
    printf(ROW "%s\n", "  at", bt_show_point(summary->peak_place, problem->dimension).text);
    if (bt_problem_has_bulk(problem))
        print_amount(problem, "  in the bulk material", summary->max_bulk_von_mises,
                     BT_QUANTITY_STRESS);
    print_amount(problem, "Least principal stress", summary->min_principal_stress,
                 BT_QUANTITY_STRESS);
    if (summary->wrinkled_fraction > 0 || summary->slack_fraction > 0)
        printf(ROW "%.1f %%, %.1f %%\n", "Wrinkled, slack", 100 * summary->wrinkled_fraction,
               100 * summary->slack_fraction);
}

static void print_forces(const double load[3], const GArray *reactions, int dimension) {
    printf(ROW "%s\n", "Load", bt_show_point(load, dimension).text);
    for (guint i = 0; i < reactions->len; i++) {
        const BtReaction *reaction = &g_array_index(reactions, BtReaction, i);
        g_autofree char *label = g_strconcat("Reaction at ", reaction->boundary, NULL);
        bt_terminal_print(stdout, ROW "%s\n", label,
                          bt_show_point(reaction->force, dimension).text);
    }
}

static void print_contact(const BtProblem *problem, int index, const double force[3]) {
    g_autofree char *label = g_strconcat("Contact with ", problem->obstacles[index].name, NULL);
    bt_terminal_print(stdout, ROW "%s\n", label, bt_show_point(force, problem->dimension).text);
}

static void print_probe(const BtState *state, int dimension) {
    printf("\nAt %s\n", bt_show_point(state->point, dimension).text);
    printf(ROW "%g\n", "phi", state->phi);
    printf(ROW "%s\n", "Displacement", bt_show_point(state->displacement, dimension).text);
    printf(ROW "%g\n", "Von Mises stress", state->von_mises);
    printf(ROW "%.10g\n", "Stretch", state->stretch);
}

static void print_member(const BtSolution *solution, const BtLevel *level) {
    const BtProblem *problem = solution->problem;
    printf("\nAt c = %g\n", level->c);
    print_amount(problem, "Greatest force", level->max_force, BT_QUANTITY_FORCE);
    if (bt_problem_has_cables(problem))
        printf(ROW "%.6g%s%s\n", "Greatest cable force", level->max_cable_force,
               *problem->force_unit ? " " : "", problem->force_unit);
    print_amount(problem, "Least principal stress", level->min_principal_stress,
                 BT_QUANTITY_STRESS);
    printf(ROW "%.1f %%\n", "Wrinkled", 100 * level->wrinkled_fraction);
    printf(ROW "%g\n", "Load factor", level->load_factor);
    if (!isnan(level->limit_load_factor))
        printf(ROW "%g\n", "Limit load factor", level->limit_load_factor);
    g_autofree BtVector *forces = g_new(BtVector, 1 + problem->n_conditions);
    if (!bt_level_forces(solution, level->c, forces))
        return;
    g_autoptr(GArray) reactions = bt_reactions_new(problem, forces + 1);
    print_forces(forces[0], reactions, problem->dimension);
    g_autofree BtContact *contacts = bt_level_contacts(solution, level->c);
    for (int k = 0; k < problem->n_obstacles; k++) {
        print_contact(problem, k, contacts[k].force);
        print_amount(problem, "  touching", contacts[k].measure, BT_QUANTITY_MEASURE);
    }
    g_autoptr(GArray) anchors = bt_level_anchors(solution, level->c);
    for (guint k = 0; k < anchors->len; k++) {
        const BtAnchor *anchor = &g_array_index(anchors, BtAnchor, k);
        g_autofree char *label =
            g_strconcat("Anchor of ", problem->conditions[anchor->condition].name, NULL);
        bt_terminal_print(stdout, ROW "%s at %s\n", label,
                          bt_show_point(anchor->force, problem->dimension).text,
                          bt_show_point(anchor->place, problem->dimension).text);
    }
}

static void print_level(const char *label, const BtLevel *level) {
    printf("%-22s %11.5g %12.7g %12.7g %12.7g %12.6g %12.6g\n", label, level->c,
           level->undeformed_measure, level->measure, level->energy, level->max_displacement,
           level->max_von_mises);
}

static void print_levels(const GArray *levels, const BtProfile *profile) {
    if (levels->len == 0 && !profile)
        return;
    printf("\n%-22s %11s %12s %12s %12s %12s %12s\n", "Level set", "c", "undeformed", "measure",
           "energy", "displacement", "von Mises");
    for (guint i = 0; i < levels->len; i++)
        print_level("", &g_array_index(levels, BtLevel, i));
    if (!profile || profile->n_levels == 0)
        return;
    print_level("Least stress", &profile->levels[profile->least_stress]);
    print_level("Greatest stress", &profile->levels[profile->greatest_stress]);
    print_level("Least displacement", &profile->levels[profile->least_displacement]);
    print_level("Greatest displacement", &profile->levels[profile->greatest_displacement]);
}

void bt_cli_report_print_text(const BtCliReport *report) {
    int dimension = report->result->solution->problem->dimension;
    print_solve(report->result);
    print_summary(report->result);
    print_errors(report->result);
    print_forces(report->result->load, report->result->reactions, dimension);
    for (guint k = 0; k < report->result->contacts->len; k++)
        print_contact(report->result->solution->problem, (int)k,
                      g_array_index(report->result->contacts, BtVector, k));
    const BtProblem *problem = report->result->solution->problem;
    if (!bt_problem_has_one_member(problem) && !bt_problem_has_bulk(problem))
        printf("  The energy, the measure and these forces are integrated over c. --level gives a "
               "member's own.\n");
    for (guint i = 0; i < report->probes->len; i++)
        print_probe(&g_array_index(report->probes, BtState, i), dimension);
    print_levels(report->levels, report->profile);
    for (guint i = 0; i < report->levels->len; i++)
        print_member(report->result->solution, &g_array_index(report->levels, BtLevel, i));
    bt_cli_design_print_text(&report->design, problem);
}
