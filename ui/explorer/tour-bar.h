/* The buttons that lead through the tour of the method. It shows only while the tour is on. */
#pragma once

#include "ui/model/models.h"

#include <gtk/gtk.h>

#define BT_TYPE_TOUR_BAR (bt_tour_bar_get_type())
G_DECLARE_FINAL_TYPE(BtTourBar, bt_tour_bar, BT, TOUR_BAR, GtkBox)

void bt_tour_bar_bind(BtTourBar *self, const BtModels *models);
