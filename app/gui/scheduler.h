/* Decides what is previewed and solved after each edit, and puts the outcome into the solve's
 * model. It needs no GTK.
 *
 *   typing     a preview at once; if live, a solve after a pause
 *   dragging   if live, rough solves back to back, each of the latest value and none cut short,
 *              so that the picture keeps moving; then an accurate one when the hand rests
 *   choosing   if live, a solve; else a preview
 *   a script   a preview
 *
 * A solve is of the full load, and shows each better result on its way. Earlier load steps follow.
 */
#pragma once

#include "app/gui/earlier-steps.h"

typedef struct BtScheduler BtScheduler;

/* `on_change` is called whenever the status, the result or being busy may have changed. */
BtScheduler *bt_scheduler_new(const BtModels *models, void (*on_change)(void *data), void *data);
void bt_scheduler_free(BtScheduler *self);

void bt_scheduler_set_live(BtScheduler *self, bool live);
void bt_scheduler_solve(BtScheduler *self);
void bt_scheduler_cancel(BtScheduler *self);

/* Whether the picture is yet to change without another edit. Earlier steps do not count. */
bool bt_scheduler_is_busy(const BtScheduler *self);

/* As bt_earlier_steps_await(). */
bool bt_scheduler_await_steps(BtScheduler *self, BtNeed need, GError **error);

/* "0/N" while it solves N load steps, and "N/N" once there is a result for the last. */
BtShown bt_scheduler_count_steps(const BtScheduler *self);
