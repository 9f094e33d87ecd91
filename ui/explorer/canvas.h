/* The view itself: a figure drawn by OpenGL under its overlay, with the camera that looks at it.
 * Signal "detail-changed": the camera has come to rest where another subdivision suits it.
 * Signal "moved" (const BtViewpoint *): the user, or a new scene, may have changed the viewpoint.
 * Signal "redrawn": the picture or its camera has changed.
 * Signal "pointed" (double x, y; NAN for nowhere): the pointer's values were just shown.
 * Signal "clicked" (const BtHit *, double x, y), and "click-withdrawn" if that becomes a double
 * click. Signal "menu-asked": the same for the right button. */
#pragma once

#include "ui/render/framing.h"
#include "ui/render/pick.h"

#include <gtk/gtk.h>

#define BT_TYPE_CANVAS (bt_canvas_get_type())
G_DECLARE_FINAL_TYPE(BtCanvas, bt_canvas, BT, CANVAS, GtkWidget)

/* No scene, and the first direction of view. */
void bt_canvas_reset(BtCanvas *self);

/* `reference` is framed too. Unless `refit`, the camera moves only if it has to. */
void bt_canvas_show(BtCanvas *self, BtScene *scene, BtScene *reference, bool refit);

/* The look's `dark` is ignored. */
void bt_canvas_set_look(BtCanvas *self, const BtLook *look);

/* Magnifies type and lines. */
void bt_canvas_set_emphasis(BtCanvas *self, double factor);

/* With the camera where it will come to rest. Its scene is NULL if there is none. */
BtFigure bt_canvas_get_figure(BtCanvas *self);

/* The BtSceneOptions.detail at which curves look smooth at the present magnification. */
double bt_canvas_get_detail(BtCanvas *self);

/* False if it already has that one. */
bool bt_canvas_set_viewpoint(BtCanvas *self, const BtViewpoint *viewpoint);

void bt_canvas_fit(BtCanvas *self);

/* While it is held, the camera does not follow the scene. */
void bt_canvas_hold_still(BtCanvas *self, bool held);

/* Takes over a widget that covers the view, or a popover. */
void bt_canvas_add_layer(BtCanvas *self, GtkWidget *layer);

/* Where a point of the problem is in the widget. False if it is out of view. */
bool bt_canvas_project(BtCanvas *self, const double point[3], double at[2]);

/* Pixels for each length of the problem. */
double bt_canvas_get_zoom(BtCanvas *self);

/* Beside this place, in place of the pointer's values. NULL hides them. */
void bt_canvas_show_text(BtCanvas *self, const char *text, double x, double y);
