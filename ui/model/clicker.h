/* A presenter's clicker. Its two buttons lead from no load, through its playing, to one chart after
 * another; or through the tour, while that is on. */
#pragma once

#include "ui/model/models.h"

void bt_clicker_press(const BtModels *models, bool forward);
