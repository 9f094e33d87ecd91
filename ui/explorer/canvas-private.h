/* What the files of the canvas share. */
#pragma once

#include "ui/explorer/canvas.h"
#include "ui/render/renderer.h"

#include <adwaita.h>

struct _BtCanvas {
    GtkWidget parent;
    GtkGLArea *area;
    GtkWidget *overlay, *readout_box;
    GtkLabel *readout;
    AdwStatusPage *no_gl;

    BtRenderer *renderer; /* NULL without OpenGL */
    BtScene *scene, *reference;
    BtLook look;
    double emphasis;
    double detail; /* as last announced */

    BtCamera camera, origin, goal; /* it glides from the origin to the goal */
    AdwAnimation *glide;
    BtViewpoint viewpoint;
    bool is_held;  /* it follows no scene */
    guint resting; /* while this timeout runs, the camera counts as moving */

    int pointer[2];
    bool has_marker;
    float marker[3];
};

/* canvas.c */

/* With the camera where it is now. */
BtFigure bt_canvas_figure_now(BtCanvas *self);

/* Distances and places are in the widget's coordinates. In 2D, orbiting pans. */
void bt_canvas_pan(BtCanvas *self, double dx, double dy);
void bt_canvas_orbit(BtCanvas *self, double dx, double dy);
void bt_canvas_zoom(BtCanvas *self, double factor, double x, double y);

/* canvas-pointer.c */

/* Shows the values at this place; nothing if x is NAN. */
void bt_canvas_point_at(BtCanvas *self, double x, double y);
void bt_canvas_click(BtCanvas *self, guint button, double x, double y);
