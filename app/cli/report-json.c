#include "app/cli/report.h"
#include "core/io/json.h"
#include "core/results/anchors.h"
#include "core/results/cables.h"
#include "core/results/contacts.h"
#include "core/results/extremes.h"
#include "core/results/level-forces.h"
#include "core/results/peak.h"

#include <stdio.h>

static void write_solve(BtJson *json, const BtResult *result) {
    const BtMesh *mesh = result->solution->mesh;
    bt_json_string(json, "title", result->solution->problem->title);
    bt_json_boolean(json, "converged", !result->failure);
    bt_json_string(json, "failure", result->failure ? result->failure->message : NULL);
    bt_json_number(json, "load_factor", result->solution->load_factor);
    bt_json_number(json, "newton_iterations", result->iterations->len);
    bt_json_number(json, "elements", mesh->n_elements);
    bt_json_string(json, "element", bt_cli_report_element(mesh));
    bt_json_number(json, "order", mesh->order);
    bt_json_number(json, "size", mesh->size);
    bt_json_number(json, "dofs", result->dofs);
}

static void write_summary(BtJson *json, const BtResult *result) {
    const BtSummary *summary = &result->summary;
    bt_json_number(json, "measure", summary->measure);
    bt_json_number(json, "undeformed_measure", summary->undeformed_measure);
    bt_json_number(json, "energy", summary->energy);
    bt_json_number(json, "residual_error", summary->residual_error);
    bt_json_number(json, "error_estimate", result->errors.energy);
    bt_json_number(json, "stress_error", result->errors.stress);
    bt_json_number(json, "displacement_error", result->errors.displacement);
    bt_json_number(json, "peak_error", result->errors.peak);
    bt_json_number(json, "reaction_error", result->errors.reactions);
    bt_json_number(json, "limit_error", result->errors.limit);
    bt_json_number(json, "max_displacement", summary->max_displacement);
    bt_json_number(json, "max_von_mises", summary->max_von_mises);
    bt_json_numbers(json, "max_von_mises_at", summary->peak_place,
                    result->solution->mesh->dimension);
    if (bt_problem_has_bulk(result->solution->problem))
        bt_json_number(json, "max_bulk_von_mises", summary->max_bulk_von_mises);
    bt_json_number(json, "min_principal_stress", summary->min_principal_stress);
    bt_json_number(json, "wrinkled_fraction", summary->wrinkled_fraction);
    bt_json_number(json, "slack_fraction", summary->slack_fraction);
}

static void write_singular_points(BtJson *json, const GArray *points, int dimension) {
    bt_json_begin_array(json, "singular_points");
    for (guint i = 0; i < points->len; i++) {
        const BtSingularPoint *point = &g_array_index(points, BtSingularPoint, i);
        bt_json_begin_object(json, NULL);
        bt_json_numbers(json, "place", point->place, dimension);
        bt_json_string(json, "kind", bt_singular_kind_name(point->kind));
        bt_json_end(json);
    }
    bt_json_end(json);
}

static void write_steps(BtJson *json, const BtResult *result) {
    bt_json_begin_array(json, "steps");
    for (guint i = 0; i < result->steps->len; i++) {
        const BtSolution *step = result->steps->pdata[i];
        const BtErrors *errors = &g_array_index(result->step_errors, BtErrors, i);
        bool is_last = step == result->solution;
        bt_json_begin_object(json, NULL);
        bt_json_number(json, "load_factor", step->load_factor);
        bt_json_number(json, "energy",
                       is_last ? result->summary.energy
                               : bt_solution_total_factor(step) * step->energy);
        bt_json_number(json, "max_displacement",
                       is_last ? result->summary.max_displacement
                               : bt_solution_max_displacement(step));
        bt_json_number(json, "max_von_mises",
                       is_last ? result->summary.max_von_mises
                               : bt_extremes_find(step, NULL, 1).von_mises.value);
        bt_json_number(json, "stress_error", errors->stress);
        bt_json_number(json, "displacement_error", errors->displacement);
        bt_json_end(json);
    }
    bt_json_end(json);
}

static void write_forces(BtJson *json, const double load[3], const GArray *reactions,
                         int dimension) {
    bt_json_numbers(json, "load", load, dimension);
    bt_json_begin_array(json, "reactions");
    for (guint i = 0; i < reactions->len; i++) {
        const BtReaction *reaction = &g_array_index(reactions, BtReaction, i);
        bt_json_begin_object(json, NULL);
        bt_json_string(json, "boundary", reaction->boundary);
        bt_json_numbers(json, "force", reaction->force, dimension);
        bt_json_end(json);
    }
    bt_json_end(json);
}

/* Vectors and tensors have the problem's dimension. */
static void write_field(BtJson *json, const BtField *field, const BtState *state, int dimension) {
    const double *values = bt_field_values(field, state);
    if (field->n_components == 1) {
        bt_json_number(json, field->name, *values);
    } else if (field->n_components == 3) {
        bt_json_numbers(json, field->name, values, dimension);
    } else {
        bt_json_begin_array(json, field->name);
        for (int row = 0; row < dimension; row++)
            bt_json_numbers(json, NULL, values + 3 * row, dimension);
        bt_json_end(json);
    }
}

static void write_probes(BtJson *json, const GArray *probes, const BtProblem *problem) {
    bt_json_begin_array(json, "probes");
    for (guint i = 0; i < probes->len; i++) {
        const BtState *state = &g_array_index(probes, BtState, i);
        bt_json_begin_object(json, NULL);
        bt_json_numbers(json, "point", state->point, problem->dimension);
        for (int f = 0; bt_field_get(f); f++)
            if (bt_field_applies(bt_field_get(f), problem))
                write_field(json, bt_field_get(f), state, problem->dimension);
        bt_json_end(json);
    }
    bt_json_end(json);
}

static void write_cables(BtJson *json, const BtSolution *solution, double c) {
    const BtProblem *problem = solution->problem;
    g_autoptr(GArray) points = bt_level_cables(solution, c);
    bt_json_begin_array(json, "cables");
    for (int k = 0; k < problem->n_conditions; k++) {
        if (!bt_condition_has_cable(&problem->conditions[k]))
            continue;
        bt_json_begin_object(json, NULL);
        bt_json_string(json, "boundary", problem->conditions[k].name);
        bt_json_number(json, "max_force", bt_cables_max_force(points, k));
        bt_json_end(json);
    }
    bt_json_end(json);
}

static void write_anchors(BtJson *json, const BtSolution *solution, double c) {
    g_autoptr(GArray) anchors = bt_level_anchors(solution, c);
    bt_json_begin_array(json, "anchors");
    for (guint k = 0; k < anchors->len; k++) {
        const BtAnchor *anchor = &g_array_index(anchors, BtAnchor, k);
        bt_json_begin_object(json, NULL);
        bt_json_string(json, "name", solution->problem->conditions[anchor->condition].name);
        bt_json_numbers(json, "place", anchor->place, solution->problem->dimension);
        bt_json_numbers(json, "force", anchor->force, solution->problem->dimension);
        bt_json_end(json);
    }
    bt_json_end(json);
}

/* With no `contacts`, the forces on all members. */
static void write_contacts(BtJson *json, const BtProblem *problem, const BtContact *contacts,
                           BtVector *totals) {
    bt_json_begin_array(json, "contacts");
    for (int k = 0; k < problem->n_obstacles; k++) {
        bt_json_begin_object(json, NULL);
        bt_json_string(json, "name", problem->obstacles[k].name);
        bt_json_numbers(json, "force", contacts ? contacts[k].force : totals[k],
                        problem->dimension);
        if (contacts)
            bt_json_number(json, "measure", contacts[k].measure);
        bt_json_end(json);
    }
    bt_json_end(json);
}

static void write_level(BtJson *json, const char *key, const BtResult *result,
                        const BtLevel *level) {
    const BtSolution *solution = result->solution;
    bt_json_begin_object(json, key);
    bt_json_number(json, "c", level->c);
    bt_json_number(json, "undeformed_measure", level->undeformed_measure);
    bt_json_number(json, "measure", level->measure);
    bt_json_number(json, "energy", level->energy);
    bt_json_number(json, "max_displacement", level->max_displacement);
    bt_json_number(json, "max_von_mises", level->max_von_mises);
    bt_json_number(json, "stress_error", bt_level_stress_error(result, level->c));
    bt_json_number(json, "max_force", level->max_force);
    bt_json_number(json, "min_principal_stress", level->min_principal_stress);
    bt_json_number(json, "wrinkled_fraction", level->wrinkled_fraction);
    bt_json_number(json, "load_factor", level->load_factor);
    bt_json_number(json, "limit_load_factor", level->limit_load_factor);
    if (bt_problem_has_cables(solution->problem))
        write_cables(json, solution, level->c);
    g_autofree BtContact *contacts = bt_level_contacts(solution, level->c);
    if (contacts)
        write_contacts(json, solution->problem, contacts, NULL);
    g_autofree BtVector *forces = g_new(BtVector, 1 + solution->problem->n_conditions);
    if (bt_level_forces(solution, level->c, forces)) {
        g_autoptr(GArray) reactions = bt_reactions_new(solution->problem, forces + 1);
        write_forces(json, forces[0], reactions, solution->problem->dimension);
        write_anchors(json, solution, level->c);
    }
    bt_json_end(json);
}

static void write_levels(BtJson *json, const BtResult *result, const GArray *levels,
                         const BtProfile *profile) {
    bt_json_begin_array(json, "levels");
    for (guint i = 0; i < levels->len; i++)
        write_level(json, NULL, result, &g_array_index(levels, BtLevel, i));
    bt_json_end(json);
    if (!profile || profile->n_levels == 0)
        return;
    bt_json_begin_object(json, "profile");
    write_level(json, "least_stress", result, &profile->levels[profile->least_stress]);
    write_level(json, "greatest_stress", result, &profile->levels[profile->greatest_stress]);
    write_level(json, "least_displacement", result, &profile->levels[profile->least_displacement]);
    write_level(json, "greatest_displacement", result,
                &profile->levels[profile->greatest_displacement]);
    bt_json_end(json);
}

static void write_warnings(BtJson *json, const GArray *warnings, int dimension) {
    bt_json_begin_array(json, "warnings");
    for (guint i = 0; i < warnings->len; i++) {
        const BtWarning *warning = &g_array_index(warnings, BtWarning, i);
        bt_json_begin_object(json, NULL);
        bt_json_string(json, "code", warning->code);
        bt_json_string(json, "message", warning->message);
        if (warning->has_place)
            bt_json_numbers(json, "place", warning->place, dimension);
        bt_json_end(json);
    }
    bt_json_end(json);
}

static void write_seconds(BtJson *json, const BtSeconds *seconds) {
    bt_json_begin_object(json, "seconds");
    bt_json_number(json, "mesh", seconds->mesh);
    bt_json_number(json, "assemble", seconds->assemble);
    bt_json_number(json, "factor", seconds->factor);
    bt_json_number(json, "total", seconds->total);
    bt_json_end(json);
}

void bt_cli_report_print_json(const BtCliReport *report) {
    const BtResult *result = report->result;
    const BtProblem *problem = result->solution->problem;
    BtJson *json = bt_json_new();
    write_solve(json, result);
    write_summary(json, result);
    write_singular_points(json, result->singular_points, problem->dimension);
    write_forces(json, result->load, result->reactions, problem->dimension);
    if (result->contacts->len > 0)
        write_contacts(json, problem, NULL, (BtVector *)result->contacts->data);
    write_steps(json, result);
    write_probes(json, report->probes, problem);
    write_levels(json, result, report->levels, report->profile);
    bt_cli_design_write_json(json, &report->design);
    write_warnings(json, result->warnings, problem->dimension);
    write_seconds(json, &result->seconds);
    g_autofree char *text = bt_json_finish(json);
    fputs(text, stdout);
}
