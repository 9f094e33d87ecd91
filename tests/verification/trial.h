/* Random valid problems, solved at default settings and checked independently: ropes by shooting,
 * and membranes by Surface FEM on another mesh. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char *text;    /* the problem */
    char *failure; /* NULL if it was solved */
    bool is_checked;
    bool is_wrong; /* the error is over three times the estimate, or over a tolerance that was
                      claimed */
    bool meets_tolerance;
    double error, estimate, reference_estimate;
    double stiffness; /* Young's modulus over load times span */
    int iterations;
    double seconds;
} BtTrial;

/* The same seed always gives the same problem. */
BtTrial bt_trial_run(int dimension, guint32 seed);
void bt_trial_clear(BtTrial *trial);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtTrial, bt_trial_clear)
