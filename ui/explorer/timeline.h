/* The slider and the button that scrub and play the load steps. */
#pragma once

#include "ui/model/models.h"

#include <gtk/gtk.h>

#define BT_TYPE_TIMELINE (bt_timeline_get_type())
G_DECLARE_FINAL_TYPE(BtTimeline, bt_timeline, BT, TIMELINE, GtkBox)

/* Call it once. The models must outlive it, here and in the other parts of the explorer. */
void bt_timeline_bind(BtTimeline *self, const BtModels *models);
