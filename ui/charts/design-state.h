/* How far a problem's [sweep] and [goal] are answered. Immutable once it is shared. */
#pragma once

#include "core/design/goal.h"

typedef struct {
    const char *parameter; /* interned; NULL if none is swept */
    double min, max;       /* of its slider */
    GPtrArray *points;     /* BtSweepPoint, by rising value: those that have come */

    GArray *at;   /* double: where the goal is met; NULL until that is known */
    double value; /* of its quantity there; or where nothing meets it, the nearest that there is */

    bool is_running;
    char *failure; /* why it is not, though something is missing; else NULL */
} BtDesignState;

/* A copy of `like` that may be changed until it is shared. With NULL, nothing is answered. */
BtDesignState *bt_design_state_new(const BtDesignState *like);
BtDesignState *bt_design_state_ref(BtDesignState *state);
void bt_design_state_unref(BtDesignState *state);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtDesignState, bt_design_state_unref)

/* Forgets the points, and takes this slider's range. */
void bt_design_state_begin_sweep(BtDesignState *state, const BtSource *source,
                                 const char *parameter);
void bt_design_state_add_point(BtDesignState *state, BtSweepPoint *point);

/* NULL forgets the answer. */
void bt_design_state_set_goal(BtDesignState *state, const BtGoalResult *goal);
