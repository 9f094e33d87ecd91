#include "ui/charts/plots.h"

#include "core/problem/units.h"
#include "core/results/level.h"
#include "core/results/peak.h"
#include "core/scene/scene.h"
#include "ui/charts/member-numbers.h"
#include "ui/charts/section.h"
#include "ui/charts/sweep-plot.h"
#include "ui/draw/ticks.h"

enum { ROPES_IN_PROFILE = 41, MEMBRANES_IN_PROFILE = 21 };

#define LEAST_NOISE 1e-3

/* Two values that are each off by the estimate may differ by twice as much. */
static double noise_of(const BtResult *result) {
    double error = bt_errors_of_fields(&result->errors);
    return isnan(error) ? LEAST_NOISE : CLAMP(2 * error, LEAST_NOISE, 0.05);
}

const char *bt_word_progress(const BtProblem *problem) {
    return problem->target_displacement ? "path" : "load";
}

static BtSolution *step_of(const BtPlotSubject *subject) {
    return subject->step ? subject->step : subject->result->solution;
}

bool bt_plot_check_profile(const BtProblem *problem, const char *profile, GError **error) {
    BtMemberNumber number;
    return !*profile || bt_member_number_find(problem, profile, &number, error);
}

/* A soap film's stress is given, and the mesh decides the largest value of an unbounded one. */
const char *bt_plot_choose_number(const BtResult *result, const char *profile) {
    const BtProblem *problem = result->solution->problem;
    const char *wanted[] = {problem->goal.kind != BT_GOAL_NONE ? problem->goal.quantity : "",
                            profile};
    for (int i = 0; i < 2; i++)
        if (*wanted[i] && bt_plot_check_profile(problem, wanted[i], NULL))
            return wanted[i];
    if (bt_problem_is_soap(problem))
        return "measure";
    return result->singular_points->len > 0 && !bt_problem_has_bulk(problem) ? "energy"
                                                                             : "max_von_mises";
}

/* A component may be nothing but the error of the others. */
static void drop_noise(GArray *points, double noise) {
    for (guint i = 0; i < points->len; i++)
        if (fabs(g_array_index(points, BtChartPoint, i).y) > noise)
            return;
    for (guint i = 0; i < points->len; i++)
        g_array_index(points, BtChartPoint, i).y *= 0;
}

/* The greatest of a member's force and its reactions. */
static double size_of_forces(const BtMemberTable *table, int row) {
    double size = 0;
    for (int column = 0; column < table->n_columns; column++)
        if (g_str_has_prefix(table->columns[column], "reaction_") ||
            g_str_equal(table->columns[column], "max_force"))
            size = fmax(size, fabs(bt_member_table_at(table, row, column)));
    return size;
}

static void add_profile(GPtrArray *charts, const BtResult *result, const BtMemberTable *table,
                        const char *name) {
    const BtProblem *problem = result->solution->problem;
    BtMemberNumber number;
    bt_member_number_find(problem, name, &number, NULL);
    BtChart *chart = bt_charts_add(charts, number.label.text,
                                   *problem->levelset.name ? problem->levelset.name : "Level c");
    BtSeries *series = bt_chart_add_series(
        chart, NULL, BT_SERIES_LINE | (table->n_rows < 20 ? BT_SERIES_DOTS : 0));
    int column = bt_member_column(problem, name, NULL);
    for (int row = 0; row < table->n_rows; row++) {
        if (isnan(bt_member_table_at(table, row, column)))
            bt_series_break(series);
        bt_series_add(series, bt_member_table_at(table, row, 0),
                      bt_member_table_at(table, row, column));
    }
    chart->noise = noise_of(result);
    if (g_regex_match_simple("_[xyz]$", name, G_REGEX_CASELESS, 0))
        drop_noise(series->points,
                   LEAST_NOISE * LEAST_NOISE * size_of_forces(table, table->n_rows / 2));
    if (!number.is_stress || result->singular_points->len == 0)
        bt_chart_mark_extremes(chart);
}

/* Where members follow their own paths, their displacement is given and their load is found. */
static const char *choose_for_displacement(const BtProblem *problem, const BtProfile *profile) {
    for (int i = 0; problem->target_displacement && i < profile->n_levels; i++)
        if (!isnan(profile->levels[i].limit_load_factor))
            return "limit_load_factor";
    return problem->target_displacement ? "load_factor" : "max_displacement";
}

/* The picked member, or the middle one; of a discrete model the nearest fibre. */
static double choose_member(const BtSolution *step, double c, double *span) {
    double min, max;
    bt_solution_level_range(step, &min, &max);
    *span = max - min;
    if (bt_problem_has_one_member(step->problem)) {
        *span = fmax(fabs(step->problem->levelset.value), 1);
        return step->problem->levelset.value;
    }
    double share = isnan(c) ? 0.5 : CLAMP((c - min) / *span, 0, 1);
    int gaps = step->problem->levelset.discrete - 1;
    return min + *span * (gaps > 0 ? round(share * gaps) / gaps : share);
}

static BtChartPoint place_on_path(const BtSolution *step, double c) {
    BtLevel level;
    double span;
    if (step->problem->target_displacement &&
        bt_level_evaluate(step, choose_member(step, c, &span), &level, NULL))
        return (BtChartPoint){level.max_displacement, level.load_factor};
    return (BtChartPoint){bt_solution_max_displacement(step), step->load_factor};
}

static const BtResult *path_of(const BtPlotSubject *subject) {
    return subject->path ? subject->path : subject->result;
}

/* No line joins rest to a single step, since the way there is not known. */
static void add_load_path(GPtrArray *charts, const BtPlotSubject *subject) {
    const BtResult *result = path_of(subject);
    const BtProblem *problem = result->solution->problem;
    double span, c = choose_member(result->solution, subject->c, &span);
    g_autofree char *title =
        problem->target_displacement
            ? g_strdup_printf("Load factor at %s = %s", bt_problem_name_of_c(problem),
                              bt_typeset_within(c, span, 4).text)
            : g_strdup("Load factor");
    BtShown abscissa = bt_label_with_unit(problem, "Largest displacement", BT_QUANTITY_LENGTH);
    BtChart *chart = bt_charts_add(charts, title, abscissa.text);
    unsigned style = BT_SERIES_DOTS | (result->steps->len > 1 ? BT_SERIES_LINE : 0);
    BtSeries *series = bt_chart_add_series(chart, NULL, style);
    bt_series_add(series, 0, 0);
    for (guint i = 0; i < result->steps->len; i++) {
        BtChartPoint point = place_on_path(result->steps->pdata[i], c);
        bt_series_add(series, point.x, point.y);
    }
}

/* How many iterations from `first` on have its mesh and its load. */
static guint count_step(const GArray *iterations, guint first) {
    const BtIteration *all = (const void *)iterations->data;
    guint end = first;
    while (end < iterations->len && all[end].mesh == all[first].mesh &&
           all[end].load_factor == all[first].load_factor)
        end++;
    return end - first;
}

/* The start of the step nearest to this load. Of several there, the longest shows the most. */
static guint find_step(const GArray *iterations, double load_factor) {
    guint best = 0;
    for (guint i = 0; i < iterations->len; i += MAX(count_step(iterations, i), 1)) {
        double distance = fabs(g_array_index(iterations, BtIteration, i).load_factor - load_factor);
        double least = fabs(g_array_index(iterations, BtIteration, best).load_factor - load_factor);
        if (distance < least ||
            (distance == least && count_step(iterations, i) > count_step(iterations, best)))
            best = i;
    }
    return best;
}

static void add_newton(GPtrArray *charts, const BtPlotSubject *subject) {
    BtChart *chart = bt_charts_add(charts, "Newton’s correction", "Iteration");
    chart->log_y = chart->counts = true;
    const GArray *iterations = subject->result->iterations;
    if (iterations->len == 0)
        return;
    guint start = find_step(iterations, step_of(subject)->load_factor);
    const BtIteration *first = &g_array_index(iterations, BtIteration, start);
    g_autofree char *label = g_strdup_printf(
        "step to %s %% %s on mesh %d", bt_typeset_number(100 * first->load_factor, 3).text,
        bt_word_progress(subject->result->solution->problem), first->mesh + 1);
    BtSeries *series = bt_chart_add_series(chart, label, BT_SERIES_LINE | BT_SERIES_DOTS);
    for (guint i = 0; i < count_step(iterations, start); i++)
        bt_series_add(series, i + 1, first[i].correction);
}

static BtShown name_distance(const BtProblem *problem, const BtMemberSection *section) {
    g_autofree char *name =
        section->axis < 0
            ? g_strdup("Distance along the rope")
            : g_strdup_printf("Along the section %c = %s", "xyz"[section->axis],
                              bt_typeset_within(section->place, section->extent, 2).text);
    return bt_label_with_unit(problem, name, BT_QUANTITY_LENGTH);
}

/* The curve has a gap around each singular point. */
static void sample_section(BtSeries *series, const BtSolution *step, const BtField *field,
                           const GArray *points, const BtResult *result) {
    bool is_motion = bt_scene_field_is_motion(field), was_covered = false;
    double moved = 0;
    for (guint i = 0; i < points->len; i++) {
        const BtSectionPoint *point = &g_array_index(points, BtSectionPoint, i);
        /* Within an element, a segment starts with the value that the last one ended with. */
        if (i % 2 == 0 && !point->starts_piece && point->source.element == point[-1].source.element)
            continue;
        bool is_covered =
            !is_motion && bt_singular_points_cover(result->singular_points, point->place);
        if (i > 0 && !was_covered && (point->starts_piece || is_covered))
            bt_series_break(series);
        was_covered = is_covered;
        BtState state;
        bt_state_evaluate(step, point->source.element, point->source.xi, &state);
        moved = fmax(moved, state.displacement_norm);
        if (!is_covered)
            bt_series_add(series, point->distance, *bt_field_values(field, &state));
    }
    if (is_motion)
        drop_noise(series->points, noise_of(result) * moved);
}

static void add_along(GPtrArray *charts, const BtPlotSubject *subject) {
    const BtSolution *step = step_of(subject);
    const BtField *field = subject->field;
    if (!field || g_str_equal(field->name, "tension_state") || g_str_equal(field->name, "phi"))
        field = bt_field_get(0);
    field = bt_scene_shown_field(step->problem, field);
    double span, c = choose_member(step, subject->c, &span);
    g_auto(BtMemberSection) section = bt_member_section(step->mesh, c);
    g_autofree char *title = g_strdup_printf(
        "%s at %s = %s",
        bt_label_with_unit(step->problem, field->label, bt_quantity_of_field(field->name)).text,
        bt_problem_name_of_c(step->problem), bt_typeset_within(c, span, 4).text);
    BtChart *chart = bt_charts_add(charts, title, name_distance(step->problem, &section).text);
    sample_section(bt_chart_add_series(chart, NULL, BT_SERIES_LINE), step, field, section.points,
                   subject->result);
    /* Values at single points are less accurate than their mean. */
    chart->noise = 2 * noise_of(subject->result);
    bt_chart_mark_extremes(chart);
}

static bool is_swept(const BtPlotSubject *subject) {
    return subject->design && subject->design->parameter;
}

/* The first two charts. If the first is of the displacement, the second is of the force. */
static void add_numbers(GPtrArray *charts, const BtPlotSubject *subject, unsigned plots) {
    const BtResult *result = subject->result;
    const BtProblem *problem = result->solution->problem;
    /* A state between two steps is no equilibrium. */
    BtSolution *step =
        g_ptr_array_find(result->steps, subject->step, NULL) ? subject->step : result->solution;
    int count = is_swept(subject)         ? 3
                : problem->dimension == 2 ? ROPES_IN_PROFILE
                                          : MEMBRANES_IN_PROFILE;
    g_autoptr(BtProfile) profile = bt_profile_new(step, count);
    g_autoptr(BtMemberTable) table = bt_member_table_new(step, profile->levels, profile->n_levels);
    const char *names[] = {bt_plot_choose_number(result, subject->profile.text),
                           choose_for_displacement(problem, profile)};
    if (g_ascii_strcasecmp(names[0], names[1]) == 0)
        names[1] = "max_force";
    for (BtPlot plot = BT_PLOT_STRESS; plot <= BT_PLOT_DISPLACEMENT; plot++) {
        if (!(plots & 1 << plot))
            continue;
        if (is_swept(subject))
            bt_plot_sweep(charts, subject->design, problem, names[plot]);
        else
            add_profile(charts, result, table, names[plot]);
        BtChart *chart = charts->pdata[charts->len - 1];
        chart->noise = noise_of(result);
        chart->cursor_y = subject->c;
        bool is_goal = problem->goal.kind != BT_GOAL_NONE &&
                       g_ascii_strcasecmp(problem->goal.quantity, names[plot]) == 0;
        if (is_goal && step->load_factor == path_of(subject)->solution->load_factor)
            bt_plot_goal(chart, subject->design, &problem->goal);
    }
}

static GPtrArray *plot_alone(const BtPlotSubject *subject, unsigned plots) {
    GPtrArray *charts = bt_charts_new();
    if (plots & (1 << BT_PLOT_STRESS | 1 << BT_PLOT_DISPLACEMENT))
        add_numbers(charts, subject, plots);
    if (plots & 1 << BT_PLOT_LOAD)
        add_load_path(charts, subject);
    if (plots & 1 << BT_PLOT_NEWTON)
        add_newton(charts, subject);
    if (plots & 1 << BT_PLOT_ALONG)
        add_along(charts, subject);
    return charts;
}

/* Not where the pinned result lacks the number, and so has another. */
static void add_ghost(BtChart *chart, const BtChart *pinned) {
    bool is_alike =
        g_str_equal(chart->x_label, pinned->x_label) || g_str_has_prefix(chart->x_label, "Along");
    is_alike &= strncmp(chart->title, pinned->title, strcspn(chart->title, "(=")) == 0;
    if (pinned->series->len == 0 || !is_alike)
        return;
    const GArray *points = ((BtSeries *)pinned->series->pdata[0])->points;
    BtSeries *ghost = bt_chart_add_series(chart, "pinned", BT_SERIES_LINE | BT_SERIES_GHOST);
    g_array_append_vals(ghost->points, points->data, points->len);
}

GPtrArray *bt_plot_result(const BtPlotSubject *subject, unsigned plots) {
    GPtrArray *charts = plot_alone(subject, plots);
    double span, c = choose_member(step_of(subject), subject->c, &span);
    BtPlotSubject pinned = {.result = subject->pinned, .field = subject->field, .c = c};
    g_strlcpy(pinned.profile.text, bt_plot_choose_number(subject->result, subject->profile.text),
              sizeof pinned.profile.text);
    g_autoptr(GPtrArray) ghosts =
        subject->pinned && subject->pinned->solution != subject->result->solution
            ? plot_alone(&pinned, plots)
            : NULL;
    guint index = 0;
    for (int plot = 0; plot < BT_N_PLOTS; plot++) {
        if (!(plots & 1 << plot))
            continue;
        BtChart *chart = charts->pdata[index];
        chart->cursor = bt_plot_cursor(subject, plot);
        if (ghosts)
            add_ghost(chart, ghosts->pdata[index]);
        index++;
    }
    return charts;
}

double bt_plot_cursor(const BtPlotSubject *subject, BtPlot plot) {
    if (plot == BT_PLOT_LOAD && subject->step && subject->step != path_of(subject)->solution)
        return place_on_path(subject->step, subject->c).x;
    if (plot != BT_PLOT_STRESS && plot != BT_PLOT_DISPLACEMENT)
        return NAN;
    return is_swept(subject) ? subject->swept : subject->c;
}

static void add_order(BtChart *chart, const BtStudy *study, const BtStudyRate *rate, BtNorm norm) {
    double slope = rate->slopes[norm];
    g_autofree char *label = isnan(slope) ? g_strdup_printf("p = %d", rate->order)
                                          : g_strdup_printf("p = %d, slope %s", rate->order,
                                                            bt_typeset_within(slope, 1, 2).text);
    BtSeries *series = bt_chart_add_series(chart, label, BT_SERIES_LINE | BT_SERIES_DOTS);
    for (guint i = 0; i < study->runs->len; i++) {
        const BtStudyRun *run = &g_array_index(study->runs, BtStudyRun, i);
        if (run->order == rate->order)
            bt_series_add(series, run->size, run->errors[norm]);
    }
}

GPtrArray *bt_plot_study(const BtStudy *study) {
    static const char *const titles[BT_N_NORMS] = {"Relative error in measure",
                                                   "Relative error in energy", "Residual error"};
    GPtrArray *charts = bt_charts_new();
    for (BtNorm norm = 0; norm < BT_N_NORMS; norm++) {
        BtChart *chart = bt_charts_add(charts, titles[norm], "Element size h");
        chart->log_x = chart->log_y = true;
        for (guint i = 0; i < study->rates->len; i++)
            add_order(chart, study, &g_array_index(study->rates, BtStudyRate, i), norm);
    }
    return charts;
}
