/* All that the user chooses about a picture, as a plain value with no widget behind it. The window,
 * the command line and a problem's [view] set it by the names that docs/figures.md lists. */
#pragma once

#include "ui/render/framing.h"
#include "ui/render/option.h"

/* For a whole number or a choice that is left to the program. Other numbers are then NAN. */
#define BT_AUTOMATIC (-1)

typedef struct {
    const BtField *field; /* a problem that lacks it shows its first */
    int n_levels;         /* or BT_AUTOMATIC */
    double level;         /* the picked c, or NAN */
    int step;             /* 0 is unloaded; BT_AUTOMATIC is the last */
    int show;             /* BtShow */
    double scale;         /* of the displacement, or NAN */
    int bulk;             /* BtBulkStyle, or BT_AUTOMATIC */
    int arrangement;      /* BtArrangement, or BT_AUTOMATIC */
    int map;              /* for bt_colour_map_get() */
    double min, max;      /* of the colour range, or both NAN */
    int cut;              /* BtCutAxis */
    int tour;             /* BtTourStop */
    double cut_at;
    bool cut_flipped, alone, mesh, axes, domain, forces, directions;
    bool grid, contours, wrinkles, shadows;
    BtViewpoint viewpoint;
    BtShown profile; /* the number that the first chart has over c; empty if that is automatic */
} BtView;

/* All options but field, range, view, camera and profile, which are no single number. */
extern const BtViewOption bt_view_options[];

BtView bt_view_default(void);

/* Leaves the view as it was if the name or the value is wrong. */
bool bt_view_set(BtView *view, const char *name, const char *value, GError **error);

/* "NAME=VALUE" for each option that is not at its default. */
GStrv bt_view_to_options(const BtView *view);

/* Fails if the problem lacks the view's field. */
bool bt_view_check(const BtView *view, const BtProblem *problem, GError **error);

BtSceneOptions bt_view_scene_options(const BtView *view, const BtProblem *problem);

/* Its range is NAN if that is automatic. */
BtLook bt_view_look(const BtView *view);

/* The figure of `reference`, the last load step, on a page of the default size. Another step takes
 * its place in `scene`, and so has the same camera and colours. */
BtFigure bt_view_figure(const BtView *view, BtScene *reference);
