/* Draws a chart's map, in colours and with labelled contours. Private to ui/charts. */
#pragma once

#include "ui/charts/chart-layout.h"

void bt_chart_draw_map(const BtPen *pen, const BtChartLayout *layout);
