/* All that the user has chosen about the picture and its exports. Widgets are bound to it, and it
 * needs no GTK.
 *
 * Each row of bt_view_options and bt_export_options is a property of its name, and so are "charts",
 * "chart" and "presenting". One that may be left to the program reads as what the program has
 * settled on, and has a second property, NAME-set, which says whether the user chose it. Writing
 * what a property already reads changes nothing, so a widget that follows the model has no echo.
 *
 * "field", "range", "viewpoint", "animate" and "interval" only notify; read them with the functions
 * below. "range-set" says whether the range is fixed.
 *
 * Signal "changed": bt_view_model_get() gives a view with another scene, or look.
 * Signal "chosen::NAME": this one option was changed on its own, as by its control. */
#pragma once

#include "ui/export/options.h"

#define BT_TYPE_VIEW_MODEL (bt_view_model_get_type())
G_DECLARE_FINAL_TYPE(BtViewModel, bt_view_model, BT, VIEW_MODEL, GObject)

/* The level sets that there are to pick. */
typedef struct {
    double min, max; /* both 0 until there is a problem */
    int discrete;    /* the number of fibres, or 0 */
} BtLevelChoice;

typedef struct {
    BtView view;
    BtExportOptions exports;
    bool charts, presenting;
    int chart; /* the BtPlot of a presentation */
    BtLevelChoice levels;
} BtViewChoices;

/* Borrowed until the next change. */
const BtViewChoices *bt_view_model_get(BtViewModel *self);

/* The same, with what the program has settled on in place of what was left to it. */
BtViewChoices bt_view_model_get_shown(BtViewModel *self);

void bt_view_model_set_view(BtViewModel *self, const BtView *view);
void bt_view_model_set_exports(BtViewModel *self, const BtExportOptions *options);

/* By the names and values of docs/figures.md and docs/export.md. On failure nothing changes. */
bool bt_view_model_set_option(BtViewModel *self, const char *name, const char *value,
                              GError **error);

/* The same from "NAME=VALUE". */
bool bt_view_model_apply(BtViewModel *self, const char *option, GError **error);

/* NAN picks none. */
void bt_view_model_pick_level(BtViewModel *self, double c);

/* For another problem. The colour map, the axes, the charts and the options of exports stay. */
void bt_view_model_reset(BtViewModel *self);

/* What the program settles on for a problem, for the scene of its last step, and for an export. */
void bt_view_model_settle_problem(BtViewModel *self, BtProblem *problem, BtInterval levels);
void bt_view_model_settle_scene(BtViewModel *self, const BtScene *reference);
void bt_view_model_settle_exports(BtViewModel *self, const BtExportOptions *options);

bool bt_viewpoint_equal(const BtViewpoint *a, const BtViewpoint *b);
