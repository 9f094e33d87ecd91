/* The options of the view that concern exports and not the picture itself. They are set by name, as
 * those of ui/render/view.h are, and saved with them. All zeros are the defaults. */
#pragma once

#include "core/problem/source.h"
#include "ui/render/view.h"

typedef enum { BT_PAGE_OF_VIEW, BT_PAGE_SLIDE, BT_PAGE_COLUMN, BT_PAGE_TWO_COLUMNS } BtPageSize;
typedef enum { BT_PAPER_POSTER, BT_PAPER_A4, BT_PAPER_LETTER } BtPaper;

/* White is neither. A transparent dark picture has light text, for a dark slide. */
typedef enum { BT_BACKGROUND_TRANSPARENT = 1, BT_BACKGROUND_DARK = 2 } BtBackground;

/* One chart is BT_CONTENT_CHART plus its BtPlot. */
typedef enum { BT_CONTENT_VIEW, BT_CONTENT_CHARTS, BT_CONTENT_CHART } BtContent;

typedef struct {
    int content;          /* BtContent */
    int size;             /* BtPageSize */
    int background;       /* BtBackground flags */
    int paper;            /* BtPaper, of the chain sheet */
    double width, height; /* in pixels */
    double text;          /* its size in points */
    double seconds;       /* of a movie */
    char animate[BT_MAX_NAME_BYTES + 1];
} BtExportOptions;

/* All options but `animate`. */
extern const BtViewOption bt_export_options[];

bool bt_export_options_has(const char *name);
bool bt_export_options_equal(const BtExportOptions *a, const BtExportOptions *b);

/* Leaves the options as they were if the value is wrong. "auto" is a number's default. */
bool bt_export_options_set(BtExportOptions *options, const char *name, const char *value,
                           GError **error);

/* Applies the source's [view] to both. If a key is wrong, the others still count. The window's own
 * options, `charts` and `chart`, are passed over. */
bool bt_export_options_load(const BtSource *source, BtView *view, BtExportOptions *options,
                            GError **error);

/* Makes [view] say what differs from the defaults. It names no field or profile that `problem`,
 * which may be NULL, lacks. */
void bt_export_options_store(BtSource *source, const BtProblem *problem, BtView view,
                             const BtExportOptions *options);
