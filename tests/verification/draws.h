/* Random problems, each with its answer from a method that shares no code with the solver. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>

typedef struct {
    double point[3], weight; /* undeformed place, and length or area */
    double von_mises, displacement[3];
} BtKnownPoint;

/* The force of one support on one member. */
typedef struct {
    const char *name;
    bool is_anchor; /* it acts at one point, whose undeformed place this is */
    double place[3], force[3];
} BtKnownReaction;

#define BT_MOST_KNOWN_REACTIONS 10

typedef struct {
    double c;
    double load_factor, limit; /* with a target; the limit is NAN if the path passes none */
    int n_reactions;
    BtKnownReaction reactions[BT_MOST_KNOWN_REACTIONS];
} BtKnownMember;

/* What is not known is NAN, or has no members. */
typedef struct {
    char *text;
    double stiffness; /* Young's modulus over load times span */

    double energy, uncertainty; /* the latter is relative */
    double load[3];
    double peak;              /* the greatest stress found: at most the true one */
    bool has_every_peak;      /* it was searched for all over the interval */
    GPtrArray *members;       /* some ropes or membranes, each a GArray of BtKnownPoint */
    GArray *supported;        /* BtKnownMember */
    double field_uncertainty; /* of the values of both, relative */
} BtDraw;

/* These fill in a draw whose stiffness is set. */
void bt_draw_smooth_ropes(GRand *random, BtDraw *draw);
void bt_draw_smooth_membranes(GRand *random, BtDraw *draw);
void bt_draw_ropes_with_features(GRand *random, BtDraw *draw);
void bt_draw_round_membranes(GRand *random, bool has_features, BtDraw *draw);
void bt_draw_held_ropes(GRand *random, bool follows_shape, BtDraw *draw);
void bt_draw_masts(GRand *random, BtDraw *draw);
void bt_draw_cables(GRand *random, BtDraw *draw);
void bt_draw_targets(GRand *random, BtDraw *draw);

/* Turns each point about the axis by an angle of its own, so that they sample the whole mesh. */
void bt_spread_out(GArray *points, GRand *random);

static inline double bt_uniform(GRand *random, double from, double to) {
    return g_rand_double_range(random, from, to);
}

/* Zero in a share of the draws, since straight and flat starts are the hardest. */
static inline double bt_maybe(GRand *random, double share, double largest) {
    double value = bt_uniform(random, -largest, largest);
    return g_rand_double(random) < share ? 0 : value;
}

/* Of the members that are checked, in [-1, 1]: next to both ends, and then anywhere. */
static inline double bt_member_place(GRand *random, int number) {
    return number < 2 ? (2 * number - 1) * (1 - 1e-6) : bt_uniform(random, -1, 1);
}

/* The shapes of features, as functions of u: the distance from their middle, in widths. */
typedef enum {
    BT_PULSE_PATCH,
    BT_PULSE_HAT,
    BT_PULSE_GAUSSIAN,
    BT_PULSE_LORENTZIAN,
    BT_PULSE_SECH,
    BT_PULSE_TANH, /* from here on they do not die away */
    BT_PULSE_STEP,
    BT_PULSE_RAMP,
} BtPulse;

double bt_pulse_value(BtPulse pulse, double u);
double bt_pulse_slope(BtPulse pulse, double u);

/* Appends the shape as an expression of `u`, in one of the ways that people type it. */
void bt_pulse_write(BtPulse pulse, const char *u, GRand *random, GString *text);

/* Appends the places between which the shape is smooth at the scale of their distance, as far as
 * `reach` from the middle. A smaller `spacing`, a power of 2, gives more. */
void bt_pulse_breaks(BtPulse pulse, double middle, double width, double spacing, double reach,
                     GArray *breaks);

/* Keeps those strictly inside, adds the ends and `n_even` - 1 even ones, and sorts them. */
void bt_breaks_finish(GArray *breaks, double from, double to, int n_even);
