/* Decides what is previewed and solved after each edit, and puts the outcome into the solve's
 * model. It needs no GTK.
 *
 *   typing     a preview at once; if live, a solve after a pause
 *   dragging   if live, rough solves back to back, each of the latest value and none cut short,
 *              so that the picture keeps moving; then an accurate one when the hand rests
 *   choosing   if live, a solve; else a preview
 *   a script   a preview */
#pragma once

#include "ui/model/models.h"

typedef struct BtScheduler BtScheduler;

/* `on_change` is called whenever the status, the result or being busy may have changed. */
BtScheduler *bt_scheduler_new(const BtModels *models, void (*on_change)(void *data), void *data);
void bt_scheduler_free(BtScheduler *self);

void bt_scheduler_set_live(BtScheduler *self, bool live);
void bt_scheduler_solve(BtScheduler *self);
void bt_scheduler_cancel(BtScheduler *self);

/* Whether the picture is yet to change without another edit. */
bool bt_scheduler_is_busy(const BtScheduler *self);

/* "K/N": the load steps that have a result, and all, while it solves. */
BtShown bt_scheduler_count_steps(const BtScheduler *self);
