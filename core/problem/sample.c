#include "core/problem/sample.h"

#include "core/problem/keys.h"

void bt_sample_vector(BtExpr *const components[3], const double point[3], double value[3]) {
    for (int i = 0; i < 3; i++)
        value[i] = components[i] ? bt_expr_value(components[i], point) : 0;
}

static double value_at(const BtExpr *expr, const double point[3], const double *probe) {
    return probe ? bt_expr_value_beside(expr, point, probe) : bt_expr_value(expr, point);
}

static BtLawInput law_input_at(const BtMaterial *material, const double point[3],
                               const double *probe, const BtVector axes[2]) {
    BtLawInput input = {.thickness = value_at(material->thickness, point, probe),
                        .axes = axes,
                        .slackens = material->slackens};
    for (int k = 0; k < BT_MAX_LAW_PARAMETERS; k++)
        if (material->parameters[k])
            input.parameters[k] = value_at(material->parameters[k], point, probe);
    return input;
}

BtMembrane bt_sample_membrane(const BtProblem *problem, const double point[3], const double *probe,
                              const BtVector axes[2]) {
    const BtMaterial *material = &problem->material;
    if (material->uniform.law)
        return material->uniform;
    BtLawInput input = law_input_at(material, point, probe, axes);
    BtMembrane membrane = bt_membrane_new(material->law, problem->dimension - 1, &input,
                                          value_at(material->prestress, point, probe));
    membrane.elongation = value_at(material->elongation, point, probe);
    return membrane;
}

BtLawFault bt_sample_law_fault(const BtProblem *problem, const double point[3],
                               const BtVector axes[2]) {
    BtLawInput input = law_input_at(&problem->material, point, NULL, axes);
    return problem->material.law->check(&input, problem->dimension - 1);
}

BtMembrane bt_sample_cable(const BtProblem *problem, const BtCondition *condition,
                           const double point[3], double width) {
    const BtLaw *law = problem->material.law;
    if (law != &bt_law_hooke && law != &bt_law_soap)
        law = &bt_law_saint_venant_kirchhoff;
    BtLawInput input = {.thickness = 1 / width};
    for (int k = 0; k < BT_MAX_LAW_PARAMETERS; k++)
        if (law->keys[k] == &bt_key_young && condition->cable_stiffness)
            input.parameters[k] = bt_expr_value(condition->cable_stiffness, point);
    return bt_membrane_new(
        law, 1, &input, condition->cable_force ? bt_expr_value(condition->cable_force, point) : 0);
}

BtModuli bt_sample_bulk(const BtProblem *problem, const double point[3], const double *probe) {
    return (BtModuli){bt_solid_law_get(problem->bulk.law_index),
                      value_at(problem->bulk.young, point, probe),
                      value_at(problem->bulk.poisson, point, probe),
                      problem->bulk.plane == BT_PLANE_STRESS, !problem->is_prescribed};
}

bool bt_sample_may_be_incompressible(const BtProblem *problem) {
    return bt_solid_law_get(problem->bulk.law_index)->mixed_modulus &&
           (!problem->is_prescribed || problem->bulk.plane == BT_PLANE_STRESS);
}

bool bt_sample_may_jump(const BtProblem *problem) {
    g_autoptr(GArray) functions = bt_problem_functions(problem);
    for (guint f = 0; f < functions->len; f++) {
        const BtExpr *expr = g_array_index(functions, BtKeyFunction, f).expr;
        if (expr != problem->levelset.phi && bt_expr_has_branches(expr))
            return true;
    }
    return false;
}

void bt_sample_move_to_level(const BtProblem *problem, double level, double point[3]) {
    for (int iteration = 0; !isnan(level) && iteration < 3; iteration++) {
        BtVector gradient;
        double miss = bt_expr_gradient(problem->levelset.phi, point, gradient) - level;
        double step = -miss / bt_dot(gradient, gradient);
        if (isfinite(step))
            bt_add_scaled(point, step, gradient);
    }
}

BtLoadSample bt_sample_load(const BtProblem *problem, const double point[3],
                            const BtLoadState *state) {
    const BtLoad *load = &problem->load;
    BtLoadSample sample = {0};
    for (int i = 0; i < 3; i++)
        if (load->force[i])
            sample.force[i] =
                bt_expr_value_in_state(load->force[i], point, state, sample.force_slopes[i]);
    if (load->pressure)
        sample.pressure =
            bt_expr_value_in_state(load->pressure, point, state, sample.pressure_slope);
    return sample;
}

static bool check_function(const BtProblem *problem, BtKeyFunction function, int count,
                           BtVector *points, GError **error) {
    const BtKey *key = function.key;
    BtRange range = bt_law_range(problem->material.law, key);
    if (problem->material.law == &bt_law_soap && key == bt_key_find("material", "prestress"))
        range = (BtRange)BT_POSITIVE;
    range.excludes_min |= key == &bt_key_young && !bt_problem_has_bulk(problem);
    range.excludes_max |=
        key == bt_key_find("bulk", "poisson") && !bt_sample_may_be_incompressible(problem);
    g_autofree double *values = g_new(double, count);
    bt_expr_values(function.expr, count, points[0], values);
    for (int n = 0; n < count; n++) {
        if (isfinite(values[n]) && bt_range_contains(range, values[n]))
            continue;
        g_autofree char *wanted = bt_range_describe(range);
        return bt_fail(error, BT_ERROR_INPUT, "%s.%s is %s at %s, but must be %s in the domain.",
                       function.condition ? bt_condition_section(function.condition).text
                                          : key->section,
                       key->name, isnan(values[n]) ? "undefined" : bt_show_number(values[n]).text,
                       bt_show_point(points[n], problem->dimension).text, wanted);
    }
    return true;
}

bool bt_sample_check(const BtProblem *problem, int count, BtVector *points, GError **error) {
    g_autoptr(GArray) functions = bt_problem_functions(problem);
    for (guint f = 0; f < functions->len; f++) {
        BtKeyFunction function = g_array_index(functions, BtKeyFunction, f);
        bool is_checked_elsewhere = function.condition || function.expr == problem->levelset.phi ||
                                    bt_expr_is_constant(function.expr) ||
                                    bt_expr_uses_state(function.expr);
        if (!is_checked_elsewhere && !check_function(problem, function, count, points, error))
            return false;
    }
    return true;
}

bool bt_sample_check_cable(const BtProblem *problem, const BtCondition *condition, int count,
                           BtVector *points, GError **error) {
    BtKeyFunction functions[] = {
        {bt_key_find("boundary", "cable_stiffness"), condition, condition->cable_stiffness},
        {bt_key_find("boundary", "cable_force"), condition, condition->cable_force}};
    for (size_t f = 0; f < G_N_ELEMENTS(functions); f++)
        if (functions[f].expr && !check_function(problem, functions[f], count, points, error))
            return false;
    return true;
}
