/* A chart as data: curves over two axes. chart-draw.h draws it. */
#pragma once

#include "core/base/error.h"

typedef struct {
    double x, y;
} BtChartPoint;

typedef enum {
    BT_SERIES_LINE = 1,
    BT_SERIES_DOTS = 2,
    BT_SERIES_GHOST = 4, /* grey and dashed: something to compare with */
} BtSeriesStyle;

typedef struct {
    char *label;    /* for the legend; may be NULL */
    unsigned style; /* BtSeriesStyle flags */
    GArray *points; /* BtChartPoint; one that is NAN breaks the line */
} BtSeries;

/* The least or the greatest point of a curve. */
typedef struct {
    BtChartPoint at;
    bool is_greatest;
    bool has_place;   /* false on a plateau */
    bool is_crossing; /* it is neither, but where the curve meets the limit */
} BtChartMark;

typedef struct {
    BtChartPoint at;
    double value; /* NAN in a gap */
} BtMapNode;

typedef struct {
    char *title; /* names the ordinate */
    char *x_label;
    bool log_x, log_y;
    bool counts;                /* the abscissa is a whole number */
    double noise;               /* relative differences of the ordinate up to this mean nothing */
    double cursor;              /* an abscissa to draw a vertical line at, or NAN */
    GPtrArray *series;          /* BtSeries */
    GArray *marks;              /* BtChartMark */
    double limit;               /* an ordinate to draw a line at, or on a map a contour; or NAN */
    double least_x, greatest_x; /* the abscissa spans at least these, unless they are NAN */

    /* In place of curves: BtMapNode, column by column. The title then names their value. */
    GArray *map;
    int map_rows;
    double cursor_y; /* with `cursor`, a place on the map; or NAN */
} BtChart;

/* An empty array that owns its charts. */
GPtrArray *bt_charts_new(void);

/* These return what they added, borrowed. */
BtChart *bt_charts_add(GPtrArray *charts, const char *title, const char *x_label);
BtSeries *bt_chart_add_series(BtChart *chart, const char *label, unsigned style);

/* A point that is not finite is left out. */
void bt_series_add(BtSeries *series, double x, double y);
void bt_series_break(BtSeries *series);

/* Marks the extremes of the first series, unless they differ by noise alone. */
void bt_chart_mark_extremes(BtChart *chart);

/* Two columns, x and y, for each series, and three for a map. */
bool bt_charts_write_csv(const GPtrArray *charts, const char *path, GError **error);
