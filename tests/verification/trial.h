/* Random valid problems, solved at default settings and checked against answers that share no code
 * with the solver. Only smooth membranes have none, and are checked by Surface FEM on another mesh.
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
    BT_TRIAL_ROPES,
    BT_TRIAL_MEMBRANES,
    BT_TRIAL_FEATURES,  /* ropes with patches, peaks, steps and kinks, in polygons */
    BT_TRIAL_RINGS,     /* membranes of revolution with such features */
    BT_TRIAL_WRINKLED,  /* bowls and domes of revolution */
    BT_TRIAL_POSTS,     /* ropes over posts */
    BT_TRIAL_FOLLOWING, /* ropes under loads that follow the shape */
    BT_TRIAL_MASTS,     /* round membranes on rings, under such loads */
    BT_TRIAL_CABLES,    /* soap films between cables and clamped sides */
    BT_TRIAL_TARGETS,   /* bars, arcs and balloons on their paths to a target */
    BT_N_TRIAL_KINDS,
} BtTrialKind;

typedef enum {
    BT_CHECK_ENERGY,
    BT_CHECK_LOAD,         /* the total, which must be as good as the energy, or right to 1e-6 */
    BT_CHECK_STRESS,       /* in the mean square, on the worst member */
    BT_CHECK_DISPLACEMENT, /* the same */
    BT_CHECK_PEAK,
    BT_CHECK_POINTS,  /* a rope's worst stress over its greatest: within 5 %, or there is a warning
                       */
    BT_CHECK_WALLS,   /* a member's reactions by condition, beside its greatest */
    BT_CHECK_ANCHORS, /* the same by held point */
    BT_CHECK_LIMIT,
    BT_CHECK_FACTOR, /* the load at the target, which must be as good as the fields */
    BT_N_CHECKS,
} BtCheckKind;

/* Relative errors. What was not checked is NAN. */
typedef struct {
    double error, estimate, uncertainty;
    bool is_wrong; /* over three times the estimate, beyond the reference's uncertainty */
} BtCheck;

typedef struct {
    char *text;    /* the problem */
    char *failure; /* NULL if it was solved */
    char *warning; /* the first, or NULL */
    BtCheck checks[BT_N_CHECKS];
    bool is_checked;  /* the reference found an answer */
    bool is_wrong;    /* in any check */
    double stiffness; /* Young's modulus over load times span */
    int unknowns;
    double seconds;
} BtTrial;

/* The same seed always gives the same problem. */
BtTrial bt_trial_run(BtTrialKind kind, guint32 seed);
void bt_trial_clear(BtTrial *trial);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtTrial, bt_trial_clear)
