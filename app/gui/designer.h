/* Answers [sweep] and [goal] on other threads once the problem is solved, and gives the solve's
 * model each value as it comes. A sweep outlasts a move of its own slider, and another goal. It
 * needs no GTK. */
#pragma once

#include "ui/model/models.h"

typedef struct BtDesigner BtDesigner;

/* The models are borrowed. `on_change` is called when it may have stopped running. */
BtDesigner *bt_designer_new(const BtModels *models, void (*on_change)(void *data), void *data);
void bt_designer_free(BtDesigner *self);

bool bt_designer_is_running(const BtDesigner *self);

/* What has come stays. The next solve starts it again. */
void bt_designer_stop(BtDesigner *self);
