/* The way through the tour of the method: five stops, and at the co-area formula more and more
 * level sets. */
#pragma once

#include "ui/model/view-model.h"

/* With the stop's own number of level sets. BT_TOUR_NONE leaves the tour. */
void bt_tour_go_to(BtViewModel *view, BtTourStop stop);

/* Does nothing before the first stop. After the last, the tour ends. */
void bt_tour_advance(BtViewModel *view, bool forward);
