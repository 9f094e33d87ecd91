/* Follows a body's path from no load, with a step control of its own.
 *
 * Each step is predicted along the path's tangent. It is corrected at a fixed load, or where the
 * path softens, in the plane normal to the tangent, as in Riks' arc-length method. A step is cut
 * if it may have jumped over a limit point, and every change of stability is located.
 *
 * The progress along a path is its load factor. With a target displacement it is the share of that
 * which each member has reached. */
#pragma once

#include "core/equilibrium/equilibrate.h"

typedef enum {
    BT_PATH_REACHED,
    BT_PATH_LIMIT,  /* the load has a maximum below the goal: the body's first `limits` */
    BT_PATH_LOST,   /* no further equilibrium was found */
    BT_PATH_BEYOND, /* the least load moves a member past its target */
} BtPathEnding;

/* Where a body is on its path. */
typedef struct {
    BtNodal *tangent;              /* du/ds, or NULL if it is not known */
    double rates[BT_MAX_STATIONS]; /* of the load factors */
    double reach[BT_MAX_STATIONS]; /* each member's share of its target */
    double strain;                 /* the root mean square of the elastic one */
} BtPathPoint;

typedef struct {
    BtPathPoint here;
    double progress;
    bool has_targets;
    double targets[BT_MAX_STATIONS];
    double greatest_load, greatest_rate; /* so far */
    double buckling_load;                /* that it has passed, or NAN */
    bool is_unstable;
} BtPath;

/* Also gives the body its load factors. Fails if a target is not positive. */
bool bt_path_init(BtPath *path, BtBody *body, GError **error);
void bt_path_clear(BtPath *path);

typedef struct {
    double goal;
    bool is_guess; /* the body's state is a guess for the goal */
    bool persists; /* if the first attempt fails, the whole path is followed */
} BtAdvance;

/* The body ends in equilibrium at the path's progress. */
BtPathEnding bt_path_advance(BtPath *path, BtNewton *newton, BtAdvance advance);
