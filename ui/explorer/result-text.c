#include "ui/explorer/result-text.h"

#include "core/problem/units.h"
#include "core/results/contacts.h"
#include "core/results/level-forces.h"
#include "core/scene/conditions.h"
#include "ui/charts/plots.h"
#include "ui/draw/ticks.h"

#define NUMBER(value, digits) bt_typeset_number(value, digits).text
#define AMOUNT(problem, value, digits, quantity)                                                   \
    bt_number_with_unit(problem, NUMBER(value, digits), quantity).text

char *bt_describe_wall(const BtScene *scene, const char *name) {
    static const char *const states[] = {"free", "loaded", "held", "guided or moved"};
    const BtCondition *condition = bt_scene_find_condition(scene->problem, name);
    return g_strdup_printf("%s: %s\nClick to hold, free or load it", name,
                           states[bt_condition_state(condition, scene->dimension)]);
}

char *bt_describe_vertex(const BtScene *scene, const BtSceneVertex *vertex) {
    BtState state = {.phi = vertex->value};
    if (scene->solution)
        bt_state_evaluate(scene->solution, vertex->source.element, vertex->source.xi, &state);
    else
        bt_scene_to_world(scene, vertex->position, state.point);
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%s = %s, from (", bt_problem_name_of_c(scene->problem),
                    bt_typeset_within(state.phi, scene->c_span, 4).text);
    for (int axis = 0; axis < scene->dimension; axis++)
        g_string_append_printf(text, "%s%s",
                               bt_typeset_within(state.point[axis], scene->unit, 3).text,
                               axis + 1 < scene->dimension ? ", " : ")");
    if (!scene->solution)
        return g_string_free(text, false);

    static const char *const classes[] = {"Taut", "Wrinkled", "Slack"};
    const BtField *field = scene->options.field;
    const BtProblem *problem = scene->solution->problem;
    if (bt_scene_field_is_tension(field))
        g_string_append_printf(text, "\n%s", classes[CLAMP((int)state.tension_state, 0, 2)]);
    else if (field->offset != offsetof(BtState, displacement_norm))
        g_string_append_printf(
            text, "\n%s %s", bt_scene_field_label(problem, field),
            AMOUNT(problem, *bt_field_values(field, &state), 5, bt_quantity_of_field(field->name)));
    g_string_append_printf(text, "\nDisplacement %s",
                           AMOUNT(problem, state.displacement_norm, 5, BT_QUANTITY_LENGTH));
    return g_string_free(text, false);
}

/* To four digits of the largest component, so that rounding shows as 0. */
static void append_force(GString *text, const BtProblem *problem, const double force[3],
                         double size) {
    for (int axis = 0; axis < problem->dimension; axis++)
        g_string_append_printf(text, "%s%s", axis ? ", " : "(",
                               bt_typeset_within(force[axis], size, 4).text);
    g_string_append_printf(text, ")%s%s", *problem->force_unit ? " " : "", problem->force_unit);
}

static void append_level_forces(GString *text, const BtSolution *solution, const BtLevel *level) {
    const BtProblem *problem = solution->problem;
    if (bt_problem_has_cables(problem))
        g_string_append_printf(text, "\nLargest cable force %s%s%s",
                               NUMBER(level->max_cable_force, 4), *problem->force_unit ? " " : "",
                               problem->force_unit);
    g_autofree BtVector *forces = g_new(BtVector, 1 + problem->n_conditions);
    if (!bt_level_forces(solution, level->c, forces))
        return;
    double size = problem->dimension == 2 ? level->max_force : 0;
    for (int i = 0; i <= problem->n_conditions; i++)
        size = fmax(size, bt_norm(forces[i]));
    append_force(g_string_append(text, "\nLoad "), problem, forces[0], size);
    g_autoptr(GArray) reactions = bt_reactions_new(problem, forces + 1);
    for (guint i = 0; i < reactions->len; i++) {
        const BtReaction *reaction = &g_array_index(reactions, BtReaction, i);
        g_string_append_printf(text, "\nReaction at %s ", reaction->boundary);
        append_force(text, problem, reaction->force, size);
    }
    g_autofree BtContact *contacts = bt_level_contacts(solution, level->c);
    for (int k = 0; k < problem->n_obstacles; k++) {
        g_string_append_printf(text, "\nContact with %s ", problem->obstacles[k].name);
        append_force(text, problem, contacts[k].force, size);
        g_string_append_printf(text, " over %s",
                               AMOUNT(problem, contacts[k].measure, 2, BT_QUANTITY_MEASURE));
    }
}

char *bt_describe_level(const BtSolution *solution, const BtLevel *level) {
    const BtProblem *problem = solution->problem;
    GString *text = g_string_new(NULL);
    g_string_printf(
        text, "%s %s → %s\nLargest stress %s\nLargest displacement %s\nLargest force %s",
        problem->dimension == 2 ? "Length" : "Area", NUMBER(level->undeformed_measure, 5),
        AMOUNT(problem, level->measure, 5, BT_QUANTITY_MEASURE),
        AMOUNT(problem, level->max_von_mises, 4, BT_QUANTITY_STRESS),
        AMOUNT(problem, level->max_displacement, 4, BT_QUANTITY_LENGTH),
        AMOUNT(problem, level->max_force, 4, BT_QUANTITY_FORCE));
    if (level->wrinkled_fraction > 0)
        g_string_append_printf(text, "\nWrinkled %s %%", NUMBER(100 * level->wrinkled_fraction, 3));
    append_level_forces(text, solution, level);
    g_string_append_printf(
        text, "\nLeast principal stress %s\nEnergy %s\nLoad factor %s",
        bt_number_with_unit(
            problem, bt_typeset_within(level->min_principal_stress, level->max_von_mises, 4).text,
            BT_QUANTITY_STRESS)
            .text,
        AMOUNT(problem, level->energy, 4, BT_QUANTITY_ENERGY),
        bt_show_number(level->load_factor).text);
    return g_string_free(text, false);
}

char *bt_describe_caveat(BtStepResult state) {
    static const double ROUGH = 0.2;
    if (!state.result)
        return NULL;
    double error = bt_errors_of_fields(&state.result->errors);
    if (state.quality != BT_QUALITY_FINAL && !isfinite(error))
        return g_strdup("Only a sketch, on a coarse mesh");
    if (error > ROUGH)
        return g_strdup_printf("Only a sketch: stress may be off by %s",
                               bt_show_accuracy(error).text);
    if (state.quality != BT_QUALITY_FINAL)
        return g_strdup_printf("Not final, stress within %s", bt_show_accuracy(error).text);
    return NULL;
}

char *bt_describe_accuracy(BtStepResult state) {
    char *caveat = bt_describe_caveat(state);
    double error = bt_errors_of_fields(&state.result->errors);
    if (caveat || isnan(error))
        return caveat ? caveat : g_strdup("Solved");
    return g_strdup_printf("Solved, stress within %s", bt_show_accuracy(error).text);
}

static const char *plural_name(BtCell cell) {
    static const char *const names[BT_N_CELLS] = {
        "points", "lines", "triangles", "quadrilaterals", "tetrahedra", "prisms", "hexahedra"};
    return names[cell];
}

static bool has_no_peak(const BtResult *result) {
    return result->singular_points->len > 0 && isnan(result->errors.peak);
}

char *bt_describe_result(BtStepResult state, bool is_earlier) {
    const BtResult *result = state.result;
    const BtMesh *mesh = result->solution->mesh;
    const BtProblem *problem = result->solution->problem;
    double estimate = result->errors.energy;
    int digits = estimate > 0 ? (int)CLAMP(1.5 - log10(estimate), 3, 11) : 7;
    GString *text = g_string_new(NULL);
    g_autofree char *accuracy = bt_describe_accuracy(state);
    if (is_earlier)
        g_string_printf(text, "At %s %% of the %s: %c%s  ·  ",
                        NUMBER(100 * result->solution->load_factor, 3), bt_word_progress(problem),
                        g_ascii_tolower(*accuracy), accuracy + 1);
    g_string_append_printf(
        text, "Largest stress %s  ·  Largest displacement %s  ·  Energy %s",
        has_no_peak(result) ? "unbounded"
                            : AMOUNT(problem, result->summary.max_von_mises, 4, BT_QUANTITY_STRESS),
        AMOUNT(problem, result->summary.max_displacement, 4, BT_QUANTITY_LENGTH),
        NUMBER(result->summary.energy, digits));
    g_string_append_printf(text, "  ·  %d %s of order %d  ·  %d unknowns  ·  %s s",
                           mesh->n_elements, plural_name(mesh->elements[0].cell), mesh->order,
                           result->dofs, NUMBER(result->seconds.total, 2));
    return g_string_free(text, false);
}

static void append_singular_points(GString *text, const BtResult *result) {
    /* A list that fits on the screen. */
    for (guint i = 0; i < MIN(result->singular_points->len, 8); i++) {
        const BtSingularPoint *point = &g_array_index(result->singular_points, BtSingularPoint, i);
        g_string_append_printf(text, "\nStress is unbounded at the %s %s",
                               bt_singular_kind_name(point->kind),
                               bt_show_point(point->place, result->solution->mesh->dimension).text);
    }
}

char *bt_describe_result_fully(BtStepResult state) {
    const BtResult *result = state.result;
    const BtSummary *summary = &result->summary;
    const BtProblem *problem = result->solution->problem;
    int dimension = result->solution->mesh->dimension;
    g_autofree char *accuracy = bt_describe_accuracy(state);
    GString *text = g_string_new(accuracy);
    g_string_append_printf(text,
                           "\nIntegrated %s: %s, undeformed %s\n"
                           "Largest displacement: %s\nLargest von Mises stress: %s\n"
                           "Least principal stress: %s\nWrinkled: %s %%, slack: %s %%\n"
                           "Newton iterations: %u\nResultant of the loads: %s",
                           dimension == 2 ? "length" : "area", NUMBER(summary->measure, 8),
                           NUMBER(summary->undeformed_measure, 8),
                           AMOUNT(problem, summary->max_displacement, 6, BT_QUANTITY_LENGTH),
                           AMOUNT(problem, summary->max_von_mises, 6, BT_QUANTITY_STRESS),
                           AMOUNT(problem, summary->min_principal_stress, 6, BT_QUANTITY_STRESS),
                           NUMBER(100 * summary->wrinkled_fraction, 3),
                           NUMBER(100 * summary->slack_fraction, 3), result->iterations->len,
                           bt_show_point(result->load, dimension).text);
    for (guint i = 0; i < result->reactions->len; i++) {
        const BtReaction *reaction = &g_array_index(result->reactions, BtReaction, i);
        g_string_append_printf(text, "\nReaction at %s: %s", reaction->boundary,
                               bt_show_point(reaction->force, dimension).text);
    }
    if (summary->residual_error > 0)
        g_string_append_printf(text, "\nResidual error: %s", NUMBER(summary->residual_error, 3));
    append_singular_points(text, result);
    return g_string_free(text, false);
}
