#include "core/results/result.h"

static void clear_reaction(void *reaction) {
    g_free(((BtReaction *)reaction)->boundary);
}

static void clear_warning(void *warning) {
    g_free(((BtWarning *)warning)->message);
}

GArray *bt_reactions_new(const BtProblem *problem, BtVector *forces) {
    GArray *reactions = g_array_new(false, true, sizeof(BtReaction));
    g_array_set_clear_func(reactions, clear_reaction);
    for (int c = 0; c < problem->n_conditions && !problem->is_prescribed; c++) {
        if (!bt_condition_holds(&problem->conditions[c]))
            continue;
        BtReaction reaction = {.boundary = g_strdup(bt_condition_label(&problem->conditions[c]))};
        bt_copy(forces[c], reaction.force);
        g_array_append_val(reactions, reaction);
    }
    return reactions;
}

BtResult *bt_result_new(void) {
    BtResult *result = g_atomic_rc_box_new0(BtResult);
    result->steps = g_ptr_array_new_with_free_func((GDestroyNotify)bt_solution_unref);
    result->errors = BT_NO_ERRORS;
    result->step_errors = g_array_new(false, false, sizeof(BtErrors));
    result->member_errors = g_array_new(false, false, sizeof(BtMemberError));
    result->singular_points = bt_singular_points_new();
    result->reactions = g_array_new(false, true, sizeof(BtReaction));
    result->contacts = g_array_new(false, true, sizeof(BtVector));
    result->iterations = g_array_new(false, false, sizeof(BtIteration));
    result->warnings = g_array_new(false, false, sizeof(BtWarning));
    g_array_set_clear_func(result->warnings, clear_warning);
    return result;
}

BtResult *bt_result_ref(BtResult *result) {
    return g_atomic_rc_box_acquire(result);
}

static void clear(void *data) {
    BtResult *result = data;
    g_clear_error(&result->failure);
    g_ptr_array_unref(result->steps);
    g_array_unref(result->step_errors);
    g_array_unref(result->member_errors);
    g_array_unref(result->singular_points);
    g_array_unref(result->reactions);
    g_array_unref(result->contacts);
    g_array_unref(result->iterations);
    g_array_unref(result->warnings);
}

void bt_result_unref(BtResult *result) {
    g_atomic_rc_box_release_full(result, clear);
}

void bt_result_warn(BtResult *result, const char *code, const double *place, const char *format,
                    ...) {
    va_list arguments;
    va_start(arguments, format);
    BtWarning warning = {code, g_strdup_vprintf(format, arguments), place != NULL, {0}};
    va_end(arguments);
    if (place)
        bt_copy(place, warning.place);
    g_array_append_val(result->warnings, warning);
}

static bool doubts_accuracy(const BtResult *result) {
    for (guint k = 0; k < result->warnings->len; k++)
        if (g_str_equal(g_array_index(result->warnings, BtWarning, k).code, "accuracy"))
            return true;
    return result->failure != NULL;
}

/* Steps are worst at the least load, where a material is stiffest beside it. */
static void warn_of_steps(BtResult *result, BtResult *const *earlier) {
    double worst = 0, load_factor = 0, last = bt_errors_of_fields(&result->errors);
    for (int k = 0; k + 1 < result->n_steps; k++) {
        double error = earlier[k]->failure ? INFINITY : bt_errors_of_fields(&earlier[k]->errors);
        if (doubts_accuracy(earlier[k]) && error > (doubts_accuracy(result) ? 2 * last : last)) {
            worst = fmax(worst, error);
            load_factor = earlier[k]->solution->load_factor;
        }
    }
    if (worst > 0)
        bt_result_warn(
            result, "accuracy", NULL,
            "The load steps up to %s %% are less accurate than the last, and may be off by %s.",
            bt_show_number(round(100 * load_factor)).text, bt_show_accuracy(worst).text);
}

BtResult *bt_result_join_steps(const BtResult *last, BtResult *const *earlier) {
    BtResult *result = g_atomic_rc_box_new(BtResult);
    *result = *last;
    result->failure = last->failure ? g_error_copy(last->failure) : NULL;
    result->steps = g_ptr_array_new_with_free_func((GDestroyNotify)bt_solution_unref);
    result->step_errors = g_array_new(false, false, sizeof(BtErrors));
    g_array_ref(result->member_errors);
    g_array_ref(result->singular_points);
    g_array_ref(result->contacts);
    g_array_ref(result->reactions);
    g_array_ref(result->iterations);
    result->warnings = g_array_copy(last->warnings);
    g_array_set_clear_func(result->warnings, clear_warning);
    for (guint k = 0; k < result->warnings->len; k++) {
        BtWarning *warning = &g_array_index(result->warnings, BtWarning, k);
        warning->message = g_strdup(warning->message);
    }
    for (int k = 0; k < last->n_steps; k++) {
        const BtResult *step = k + 1 < last->n_steps ? earlier[k] : last;
        g_ptr_array_add(result->steps, bt_solution_ref(step->solution));
        g_array_append_val(result->step_errors, step->errors);
        result->seconds.total += step == last ? 0 : step->seconds.total;
    }
    warn_of_steps(result, earlier);
    return result;
}

double bt_level_stress_error(const BtResult *result, double c) {
    const BtMemberError *errors = (BtMemberError *)result->member_errors->data;
    int count = (int)result->member_errors->len, above = 0;
    while (above + 1 < count && errors[above].c < c)
        above++;
    return count > 0 ? fmax(errors[above].stress, errors[MAX(above - 1, 0)].stress)
                     : result->errors.stress;
}
