/* The charts beside the view: the profiles over c, one member, the load path, and folded away
 * Newton's convergence. They are made on another thread. A click picks a member or a load step. */
#pragma once

#include "ui/model/models.h"

#include <gtk/gtk.h>

#define BT_TYPE_CHART_COLUMN (bt_chart_column_get_type())
G_DECLARE_FINAL_TYPE(BtChartColumn, bt_chart_column, BT, CHART_COLUMN, GtkBox)

void bt_chart_column_bind(BtChartColumn *self, const BtModels *models);
