/* bulktrace solve: one solve, its report and its files. */
#include "app/cli/command.h"
#include "app/cli/report.h"
#include "app/cli/terminal.h"
#include "core/io/csv.h"
#include "core/io/vtu.h"

#define SHOWN_STEPS 10
#define PROFILE_LEVELS 41

static void clear_report(BtCliReport *report) {
    g_clear_pointer(&report->result, bt_result_unref);
    g_clear_pointer(&report->profile, bt_profile_free);
    bt_design_clear(&report->design);
    g_array_unref(report->probes);
    g_array_unref(report->levels);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtCliReport, clear_report)

static bool read_point(const BtInvocation *invocation, const char *text, double point[3],
                       GError **error) {
    int dimension = invocation->problem->dimension;
    g_auto(GStrv) parts = g_strsplit(text, ",", -1);
    int count = (int)g_strv_length(parts);
    for (int i = 0; i < MIN(count, 3); i++)
        if (!bt_invocation_number(invocation, "--probe", parts[i], &point[i], error))
            return false;
    return count == dimension || (count == 3 && point[2] == 0) ||
           bt_fail(error, BT_ERROR_INPUT, "--probe %s: Write the point as %s.", text,
                   dimension == 2 ? "X,Y" : "X,Y,Z");
}

/* Before solving, so that a slip of the hand costs no wait. */
static bool read_questions(const BtInvocation *invocation, BtCliReport *report, GError **error) {
    for (char **text = invocation->options.probes; text && *text; text++) {
        BtState state = {0};
        if (!read_point(invocation, *text, state.point, error))
            return false;
        g_array_append_val(report->probes, state);
    }
    for (char **text = invocation->options.levels; text && *text; text++) {
        BtLevel level = {0};
        if (!bt_invocation_number(invocation, "--level", *text, &level.c, error))
            return false;
        g_array_append_val(report->levels, level);
    }
    return true;
}

static bool answer_questions(const BtOptions *options, BtCliReport *report, GError **error) {
    BtSolution *solution = report->result->solution;
    for (guint i = 0; i < report->probes->len; i++) {
        BtState *state = &g_array_index(report->probes, BtState, i), asked = *state;
        if (!bt_state_probe(solution, asked.point, state, error))
            return false;
        bt_copy(asked.point, state->point);
    }
    for (guint i = 0; i < report->levels->len; i++) {
        BtLevel *level = &g_array_index(report->levels, BtLevel, i);
        if (!bt_level_evaluate(solution, level->c, level, error))
            return false;
    }
    if (options->profile || options->csv)
        report->profile =
            bt_profile_new(solution, options->count ? options->count : PROFILE_LEVELS);
    return true;
}

static void on_progress(BtProgress progress, G_GNUC_UNUSED void *data) {
    g_autofree char *label = g_strdup_printf("Solving with %d unknowns", progress.dofs);
    bt_terminal_show_progress(label, progress.order, BT_MAX_ORDER);
}

/* A movie, a chart or a picture of one step has the steps that the window would have. */
static bool shows_steps(const BtInvocation *invocation) {
    const BtOptions *options = &invocation->options;
    return options->pvd || options->movie ||
           (bt_options_want_picture(options) &&
            (bt_source_get(invocation->source, "view", "step") ||
             bt_source_get(invocation->source, "view", "picture-of")));
}

static BtResult *solve(const BtInvocation *invocation, GError **error) {
    BtSolveOptions options = {
        .steps = shows_steps(invocation) ? SHOWN_STEPS : 0,
        .threads = invocation->options.threads,
        .cancellable = invocation->cancellable,
        .on_progress = on_progress,
    };
    g_autoptr(BtSolver) solver = bt_solver_new();
    bt_terminal_show_progress("Solving", 0, BT_MAX_ORDER);
    BtResult *result = bt_solver_solve(solver, invocation->problem, &options, error);
    bt_terminal_hide_progress();
    return result;
}

static void on_point(G_GNUC_UNUSED BtSweepPoint *point, int done, int planned,
                     G_GNUC_UNUSED void *data) {
    bt_terminal_show_progress("Sweeping", done, planned);
}

static bool answer_design(const BtInvocation *invocation, BtCliReport *report, GError **error) {
    BtSweepOptions options = {.count = invocation->options.values,
                              .n_members = invocation->options.count,
                              .threads = invocation->options.threads,
                              .cancellable = invocation->cancellable,
                              .on_point = on_point};
    options.keeps_results = bt_options_want_picture(&invocation->options) &&
                            bt_problem_has_one_member(invocation->problem);
    bool ok = bt_design_answer(&report->design, invocation->source, report->result->solution,
                               &options, error);
    bt_terminal_hide_progress();
    return ok;
}

static void print(const BtOptions *options, const BtCliReport *report) {
    if (!options->is_quiet)
        (options->json ? bt_cli_report_print_json : bt_cli_report_print_text)(report);
    fflush(stdout);
    const GArray *warnings = report->result->warnings;
    for (guint i = 0; i < warnings->len; i++)
        bt_terminal_print(stderr, "bulktrace: warning: %s\n",
                          g_array_index(warnings, BtWarning, i).message);
}

typedef enum { CSV, VTU, LEVELS_VTU, PVD, PICTURES, N_FILES } FileKind;

static bool write_file(const BtInvocation *invocation, const BtCliReport *report, FileKind kind,
                       GError **error) {
    const BtOptions *options = &invocation->options;
    BtResult *result = report->result;
    int n_levels = (int)report->levels->len;
    g_autofree double *levels = g_new(double, n_levels);
    for (int i = 0; i < n_levels; i++)
        levels[i] = g_array_index(report->levels, BtLevel, i).c;
    BtPictureRequest picture = invocation->picture;
    picture.levels = levels;
    picture.n_levels = n_levels;
    picture.sweep = report->design.sweep;
    picture.goal = report->design.goal;
    switch (kind) {
    case CSV:
        if (options->csv && report->design.sweep)
            return bt_csv_write_sweep(report->design.sweep, options->csv, error);
        return !options->csv ||
               bt_csv_write_profile(result->solution, report->profile, options->csv, error);
    case VTU:
        return !options->vtu || bt_vtu_write(result->solution, options->vtu, error);
    case LEVELS_VTU:
        return !options->levels_vtu ||
               bt_vtu_write_levels(result->solution, levels, levels ? n_levels : options->count,
                                   options->levels_vtu, error);
    case PVD:
        return !options->pvd || bt_pvd_write(result->steps, options->pvd, error);
    default:
        return !bt_options_want_picture(options) ||
               invocation->hooks->draw_result(result, &picture, error);
    }
}

/* One that fails, as into a closed pipe, does not cost the others. */
static bool write_files(const BtInvocation *invocation, const BtCliReport *report, GError **error) {
    bool ok = true;
    for (FileKind kind = 0; kind < N_FILES; kind++)
        ok &= write_file(invocation, report, kind, ok ? error : NULL);
    return ok;
}

bool bt_command_solve(const BtInvocation *invocation, GError **error) {
    g_auto(BtCliReport) report = {.probes = g_array_new(FALSE, FALSE, sizeof(BtState)),
                                  .levels = g_array_new(FALSE, FALSE, sizeof(BtLevel))};
    if (!read_questions(invocation, &report, error))
        return false;
    report.result = solve(invocation, error);
    if (!report.result || !answer_questions(&invocation->options, &report, error) ||
        !answer_design(invocation, &report, error))
        return false;
    print(&invocation->options, &report);
    if (!write_files(invocation, &report, error))
        return false;
    if (report.result->failure)
        g_propagate_error(error, g_error_copy(report.result->failure));
    return !report.result->failure;
}
