/* Solves the load steps before the last, once that is final, one job of the worker at a time: the
 * step on view first, then a sketch of each so that they can be played, and then each in full. */
#pragma once

#include "app/gui/worker.h"
#include "ui/model/models.h"

typedef struct BtEarlierSteps BtEarlierSteps;

/* What an export needs of them. */
typedef enum { BT_NEED_NONE, BT_NEED_SHOWN, BT_NEED_SKETCHES, BT_NEED_ALL } BtNeed;

/* Both are borrowed. */
BtEarlierSteps *bt_earlier_steps_new(const BtModels *models, BtWorker *worker);
void bt_earlier_steps_free(BtEarlierSteps *self);

/* Begin when the model's result is the worker's last, and end before the worker gets another job.
 */
void bt_earlier_steps_begin(BtEarlierSteps *self);
void bt_earlier_steps_end(BtEarlierSteps *self);

/* Until another step comes on view, or one is needed. */
void bt_earlier_steps_pause(BtEarlierSteps *self);

/* What the worker's job for a step gave. */
void bt_earlier_steps_take(BtEarlierSteps *self, BtResult *result, const GError *error);

/* Whether what is needed is still to come. If it never will, that is false with an error. */
bool bt_earlier_steps_await(BtEarlierSteps *self, BtNeed need, GError **error);
