/* The rigid motions that supports and dead loads leave free. Each level set has its own, unless a
 * bulk material ties them together. A load must not push along them, and the solver holds the mean
 * displacement along each at zero. */
#pragma once

#include "core/structure/body.h"

typedef enum {
    BT_MOTION_SHIFT,
    BT_MOTION_TURN,    /* rigid only for the undeformed body */
    BT_MOTION_BLURRED, /* varies with phi, which only stacks show exactly */
} BtMotionKind;

typedef struct {
    BtMotionKind kind;
    BtNodal *motion;
    BtNodal *constraint; /* the integral of each basis function times the motion */
} BtRigidMode;

/* An array of BtRigidMode. Fails if supports hold only some of the level sets that are loaded. */
GArray *bt_rigid_modes_new(const BtSystem *system, GError **error);

/* Fails if the load on the body, as it is displaced, would move it along a free motion. */
bool bt_rigid_modes_check_balance(const GArray *modes, const BtBody *body, GError **error);
