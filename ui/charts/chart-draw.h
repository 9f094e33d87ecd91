/* Draws charts with cairo. */
#pragma once

#include "ui/charts/chart.h"
#include "ui/draw/pen.h"

/* In a grid that fills the box, from the origin of the pen's user space. */
void bt_charts_draw(const BtPen *pen, const GPtrArray *charts, double width, double height);

/* What the same drawing has under a pointer. */
typedef struct {
    int chart;
    double abscissa, ordinate;
    bool takes_limit;     /* it is on the limit line, or on the axis that one is drawn out of */
    BtChartPoint nearest; /* of the curves' points */
    BtShown words;        /* its values; empty if there is none */
} BtChartReading;

/* There must be a chart. */
BtChartReading bt_charts_read(const BtPen *pen, const GPtrArray *charts, double width,
                              double height, double x, double y);
void bt_charts_draw_reading(const BtPen *pen, const GPtrArray *charts, double width, double height,
                            const BtChartReading *reading);
