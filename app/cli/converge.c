/* bulktrace converge: a study over orders and nested refinements. */
#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/io/csv.h"
#include "core/io/json.h"

static bool read_orders(const char *text, BtStudyOptions *study, GError **error) {
    g_auto(GStrv) words = g_strsplit(text, ",", -1);
    bool wanted[BT_MAX_ORDER + 1] = {false}, ok = words[0] != NULL;
    for (char **word = words; ok && *word; word++) {
        guint64 order = 0;
        ok = g_ascii_string_to_unsigned(g_strstrip(*word), 10, 1, BT_MAX_ORDER, &order, NULL);
        wanted[order] = true;
    }
    for (int order = 1; order <= BT_MAX_ORDER; order++)
        if (wanted[order])
            study->orders[study->n_orders++] = order;
    return ok || bt_fail(error, BT_ERROR_INPUT,
                         "--orders %s: Write orders from 1 to %d with commas, as in 1,2,3.", text,
                         BT_MAX_ORDER);
}

static void on_run(int done, int total, G_GNUC_UNUSED void *data) {
    bt_terminal_show_progress("Solving", done, total);
}

static bool read_options(const BtInvocation *invocation, BtStudyOptions *study, GError **error) {
    const BtOptions *options = &invocation->options;
    *study = (BtStudyOptions){
        .refinements = options->refinements,
        .threads = options->threads,
        .cancellable = invocation->cancellable,
        .on_run = on_run,
    };
    return (!options->orders || read_orders(options->orders, study, error)) &&
           (!options->measure || bt_invocation_number(invocation, "--measure", options->measure,
                                                      &study->measure, error)) &&
           (!options->energy ||
            bt_invocation_number(invocation, "--energy", options->energy, &study->energy, error));
}

static void write_run(BtJson *json, const BtStudyRun *run) {
    bt_json_begin_object(json, NULL);
    bt_json_number(json, "order", run->order);
    bt_json_number(json, "size", run->size);
    bt_json_number(json, "dofs", run->dofs);
    bt_json_number(json, "measure", run->measure);
    bt_json_number(json, "energy", run->energy);
    bt_json_number(json, "residual_error", run->residual_error);
    bt_json_number(json, "measure_error", run->errors[BT_NORM_MEASURE]);
    bt_json_number(json, "energy_error", run->errors[BT_NORM_ENERGY]);
    bt_json_end(json);
}

static void print_json(const BtStudy *study) {
    BtJson *json = bt_json_new();
    bt_json_begin_object(json, "reference");
    bt_json_number(json, "measure", study->measure);
    bt_json_number(json, "energy", study->energy);
    bt_json_end(json);
    bt_json_begin_array(json, "runs");
    for (guint i = 0; i < study->runs->len; i++)
        write_run(json, &g_array_index(study->runs, BtStudyRun, i));
    bt_json_end(json);
    bt_json_begin_array(json, "rates");
    for (guint i = 0; i < study->rates->len; i++) {
        const BtStudyRate *rate = &g_array_index(study->rates, BtStudyRate, i);
        bt_json_begin_object(json, NULL);
        bt_json_number(json, "order", rate->order);
        bt_json_number(json, "measure", rate->slopes[BT_NORM_MEASURE]);
        bt_json_number(json, "energy", rate->slopes[BT_NORM_ENERGY]);
        bt_json_number(json, "residual_error", rate->slopes[BT_NORM_RESIDUAL]);
        bt_json_end(json);
    }
    bt_json_end(json);
    g_autofree char *text = bt_json_finish(json);
    fputs(text, stdout);
}

static void print_norms(const double values[BT_N_NORMS], bool are_slopes) {
    for (int norm = 0; norm < BT_N_NORMS; norm++)
        if (isfinite(values[norm]))
            printf(are_slopes ? " %14.2f" : " %14.2e", values[norm]);
        else
            printf(" %14s", "-");
    putchar('\n');
}

static void print_text(const BtStudy *study) {
    printf("Reference: measure %.12g, energy %.12g\n\n", study->measure, study->energy);
    printf("%5s %10s %9s %14s %14s %14s\n", "order", "size", "dofs", "measure error",
           "energy error", "residual error");
    for (guint r = 0; r < study->rates->len; r++) {
        const BtStudyRate *rate = &g_array_index(study->rates, BtStudyRate, r);
        for (guint i = 0; i < study->runs->len; i++) {
            const BtStudyRun *run = &g_array_index(study->runs, BtStudyRun, i);
            if (run->order != rate->order)
                continue;
            printf("%5d %10.4g %9d", run->order, run->size, run->dofs);
            print_norms(run->errors, false);
        }
        printf("%26s", "slope");
        print_norms(rate->slopes, true);
    }
}

bool bt_command_converge(const BtInvocation *invocation, GError **error) {
    const BtOptions *options = &invocation->options;
    BtStudyOptions wanted;
    if (!read_options(invocation, &wanted, error))
        return false;
    g_autoptr(BtStudy) study = bt_study_run(invocation->problem, &wanted, error);
    bt_terminal_hide_progress();
    if (!study)
        return false;
    if (!options->is_quiet)
        (options->json ? print_json : print_text)(study);
    fflush(stdout);
    return (!options->csv || bt_csv_write_study(study, options->csv, error)) &&
           (!bt_options_want_picture(options) ||
            invocation->hooks->draw_study(study, &invocation->picture, error));
}
