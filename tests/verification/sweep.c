/* The long sweep of random problems. Usage: sweep [FIRST COUNT [DIMENSION]]
 * Every third problem is 3D unless a dimension is given. A single problem is also printed. */
#include "tests/verification/trial.h"

#include <stdio.h>

static int argument(int argc, char **argv, int index, int fallback) {
    return index < argc ? (int)g_ascii_strtoll(argv[index], NULL, 10) : fallback;
}

static void print_trial(int seed, int dimension, const BtTrial *trial) {
    printf("%4d %dD  stiffness %7.1e  ", seed, dimension, trial->stiffness);
    if (trial->failure)
        printf("NOT SOLVED: %s\n", trial->failure);
    else
        printf("%3d iterations %6.2f s  estimate %7.1e  error %7.1e +- %7.1e  %s\n",
               trial->iterations, trial->seconds, trial->estimate, trial->error,
               trial->reference_estimate,
               trial->is_wrong          ? "WRONG"
               : !trial->is_checked     ? "unchecked"
               : trial->meets_tolerance ? ""
                                        : "warns");
    fflush(stdout);
}

int main(int argc, char **argv) {
    int first = argument(argc, argv, 1, 1), count = argument(argc, argv, 2, 300);
    int solved = 0, checked = 0, accurate = 0, wrong = 0;
    for (int seed = first; seed < first + count; seed++) {
        int dimension = argument(argc, argv, 3, seed % 3 == 0 ? 3 : 2);
        g_auto(BtTrial) trial = bt_trial_run(dimension, seed);
        if (count == 1)
            fputs(trial.text, stderr);
        print_trial(seed, dimension, &trial);
        solved += !trial.failure;
        checked += trial.is_checked;
        accurate += trial.meets_tolerance;
        wrong += trial.is_wrong;
    }
    printf("%d of %d solved, %d of them to the tolerance; %d checked, %d wrong\n", solved, count,
           accurate, checked, wrong);
    return wrong > 0 || solved < 0.99 * count;
}
