/* The models of one window. They hold all of its state, and its widgets follow them. */
#pragma once

#include "ui/form/editor.h"
#include "ui/model/player.h"

typedef struct {
    BtEditor *editor;
    BtViewModel *view;
    BtSolveModel *solve;
    BtPlayer *player;
} BtModels;

/* With an empty problem. */
BtModels bt_models_new(void);

/* A copy holds its own references. */
BtModels bt_models_copy(const BtModels *models);
void bt_models_clear(BtModels *models);

/* Keeps the result on view to compare with, or with false lets it go. Fails if there is none. */
bool bt_models_pin(const BtModels *models, bool pinned, GError **error);

/* Calls `handler` with `object` at each of these signals, which are separated by spaces, for as
 * long as `object` lives; and once now. */
void bt_model_follow(void *model, const char *signals, GCallback handler, void *object);
