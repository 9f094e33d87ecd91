/* Charts of ui/charts/chart.h in the light or dark style, with the values under the pointer.
 * Signal "picked" (double x, y): a chart was clicked or dragged over at these values.
 * Signal "limited" (double y): the limit line was dropped here. It moves only if that is connected.
 */
#pragma once

#include "ui/charts/chart.h"

#include <gtk/gtk.h>

#define BT_TYPE_CHART_VIEW (bt_chart_view_get_type())
G_DECLARE_FINAL_TYPE(BtChartView, bt_chart_view, BT, CHART_VIEW, GtkWidget)

/* Takes a reference to an array of BtChart, or NULL for none. */
void bt_chart_view_set_charts(BtChartView *self, GPtrArray *charts);

/* Draws a vertical line at x in the first chart; none if it is NAN. On a map it has a dot at y. */
void bt_chart_view_set_cursor(BtChartView *self, double x, double y);

/* Magnifies the type. */
void bt_chart_view_set_emphasis(BtChartView *self, double factor);
