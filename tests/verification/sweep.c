/* The long sweep of random problems. Usage: sweep [FIRST COUNT [KIND]]
 * KIND is one of `kind_names`; without it they take turns. Each line has
 * the true errors over their estimates. A single problem is also printed, to standard error. */
#include "tests/verification/trial.h"

#include <math.h>
#include <stdio.h>

static const char *const kind_names[] = {"ropes", "membranes", "features", "rings",  "wrinkled",
                                         "posts", "following", "masts",    "cables", "targets"};
static const char *const check_names[] = {"energy", "load",  "stress",  "shift", "peak",
                                          "points", "walls", "anchors", "limit", "factor"};

/* Ratios are of errors that the reference can tell: this many times its uncertainty. */
#define TELLING 10

typedef struct {
    int count, solved, checked, warned, wrong, silently_wrong;
    double greatest[BT_N_CHECKS]; /* errors without a warning */
    GArray *ratios[BT_N_CHECKS];  /* error over estimate */
} Tally;

static int argument(int argc, char **argv, int index, int fallback) {
    return index < argc ? (int)g_ascii_strtoll(argv[index], NULL, 10) : fallback;
}

/* -1 if the word names none. The dimension stands for the smooth kinds. */
static int kind_named(const char *word) {
    for (int kind = 0; kind < BT_N_TRIAL_KINDS; kind++)
        if (g_str_equal(word, kind_names[kind]) ||
            (kind < 2 && g_str_equal(word, kind ? "3" : "2")))
            return kind;
    return -1;
}

/* Membranes take a hundred times as long as ropes. */
static BtTrialKind kind_in_turn(int seed) {
    static const BtTrialKind membranes[] = {BT_TRIAL_MEMBRANES, BT_TRIAL_RINGS, BT_TRIAL_WRINKLED,
                                            BT_TRIAL_MASTS, BT_TRIAL_CABLES};
    static const BtTrialKind ropes[] = {BT_TRIAL_POSTS, BT_TRIAL_FOLLOWING, BT_TRIAL_TARGETS};
    return seed % 5 == 0   ? membranes[abs(seed) / 5 % 5]
           : seed % 5 == 1 ? BT_TRIAL_ROPES
           : seed % 5 == 2 ? ropes[abs(seed) / 5 % 3]
                           : BT_TRIAL_FEATURES;
}

static void print_trial(int seed, BtTrialKind kind, const BtTrial *trial) {
    printf("%5d %-9s stiffness %5.0e", seed, kind_names[kind], trial->stiffness);
    if (trial->failure)
        printf("  NOT SOLVED: %s", trial->failure);
    else
        printf(" %7d unknowns %5.2f s", trial->unknowns, trial->seconds);
    for (int c = 0; c < BT_N_CHECKS && !trial->failure; c++) {
        const BtCheck *check = &trial->checks[c];
        if (!isnan(check->error))
            printf("  %s %.0e", check_names[c], check->error);
        if (!isnan(check->error) && c != BT_CHECK_LOAD && c != BT_CHECK_POINTS)
            printf("/%.0e", check->estimate);
        fputs(check->is_wrong ? " WRONG" : "", stdout);
    }
    printf("%s%s\n", trial->warning ? "  warns: " : "", trial->warning ? trial->warning : "");
    fflush(stdout);
}

static void count_trial(Tally *tally, const BtTrial *trial) {
    tally->count++;
    tally->solved += !trial->failure;
    tally->checked += trial->is_checked;
    tally->warned += trial->warning != NULL;
    tally->wrong += trial->is_wrong;
    tally->silently_wrong += trial->is_wrong && !trial->warning;
    for (int c = 0; c < BT_N_CHECKS && !trial->failure; c++) {
        const BtCheck *check = &trial->checks[c];
        if (!tally->ratios[c])
            tally->ratios[c] = g_array_new(FALSE, FALSE, sizeof(double));
        if (!trial->warning)
            tally->greatest[c] = fmax(tally->greatest[c], check->error);
        if (check->error > TELLING * check->uncertainty && check->estimate > 0)
            g_array_append_val(tally->ratios[c], (double){check->error / check->estimate});
    }
}

static int compare_ratios(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void print_tally(const char *name, Tally *tally) {
    printf("%s: %d of %d solved, %d checked, %d with a warning; %d wrong, %d of them silently\n",
           name, tally->solved, tally->count, tally->checked, tally->warned, tally->wrong,
           tally->silently_wrong);
    for (int c = 0; c < BT_N_CHECKS && tally->ratios[c]; c++) {
        g_autoptr(GArray) ratios = tally->ratios[c];
        g_array_sort(ratios, compare_ratios);
        const double *at = (const double *)(void *)ratios->data;
        if (tally->greatest[c] == 0)
            continue;
        printf("  %-7s  greatest error without a warning %.1e", check_names[c], tally->greatest[c]);
        if (ratios->len > 0)
            printf("; over its estimate, in %u: lowest tenth %.2g, median %.2g, greatest %.2g",
                   ratios->len, at[ratios->len / 10], at[ratios->len / 2], at[ratios->len - 1]);
        putchar('\n');
    }
}

int main(int argc, char **argv) {
    int first = argument(argc, argv, 1, 1), count = argument(argc, argv, 2, 300), faults = 0;
    if (argc > 3 && kind_named(argv[3]) < 0) {
        fputs("The kinds are ropes, membranes, features, rings, wrinkled, posts, following, masts, "
              "cables and targets.\n",
              stderr);
        return 2;
    }
    Tally tallies[BT_N_TRIAL_KINDS] = {0};
    for (int seed = first; seed < first + count; seed++) {
        BtTrialKind kind = argc > 3 ? (BtTrialKind)kind_named(argv[3]) : kind_in_turn(seed);
        g_auto(BtTrial) trial = bt_trial_run(kind, seed);
        if (count == 1)
            fputs(trial.text, stderr);
        print_trial(seed, kind, &trial);
        count_trial(&tallies[kind], &trial);
        faults += trial.is_wrong || trial.failure;
    }
    for (int kind = 0; kind < BT_N_TRIAL_KINDS; kind++)
        if (tallies[kind].count > 0)
            print_tally(kind_names[kind], &tallies[kind]);
    return faults > 0;
}
