/* Which load step is on view, and the playing of all. At rest that is the view's option `step`.
 *
 * Properties to read: "playing", and "label", which names the load. These only notify: "place" (or
 * the number of steps), "shown" and "state". It needs no GTK. */
#pragma once

#include "ui/model/solve-model.h"
#include "ui/model/view-model.h"

#define BT_TYPE_PLAYER (bt_player_get_type())
G_DECLARE_FINAL_TYPE(BtPlayer, bt_player, BT, PLAYER, GObject)

BtPlayer *bt_player_new(BtSolveModel *solve, BtViewModel *view);

/* As in core/scene/playback.h. It lies between two steps only while they play. */
double bt_player_get_place(BtPlayer *self);

/* What to draw, or NULL. Borrowed. */
BtSolution *bt_player_get_shown(BtPlayer *self);

/* The result whose numbers go with it: that of the step on view. While the steps play, at no load,
 * and until that step has come, it is the last. */
BtStepResult bt_player_get_state(BtPlayer *self);

/* Stops at this step, or at the nearest that there is. Step 0 is the unloaded state. */
void bt_player_go_to(BtPlayer *self, int step);
void bt_player_advance(BtPlayer *self, int count);

bool bt_player_is_playing(BtPlayer *self);
void bt_player_toggle(BtPlayer *self);

/* Playing waits while the shown step is not yet drawn. */
void bt_player_hold(BtPlayer *self, bool held);
