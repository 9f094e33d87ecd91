/* Draws figures into images through EGL, with no display and no window. It is used on the thread
 * that made it, which must have no other OpenGL context current. */
#pragma once

#include "ui/draw/image.h"
#include "ui/render/figure.h"

typedef struct BtOffscreen BtOffscreen;

/* Takes OpenGL 3.2 if there is one and `gles` is false, and else OpenGL ES 3.0. */
BtOffscreen *bt_offscreen_new(bool gles, GError **error);
void bt_offscreen_free(BtOffscreen *offscreen);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtOffscreen, bt_offscreen_free)

/* The scene alone, for an overlay that stays vectors. */
cairo_surface_t *bt_offscreen_draw_scene(BtOffscreen *offscreen, const BtFigure *figure,
                                         GError **error);

/* The scene and its overlay. See renderer.h for `draft`. */
cairo_surface_t *bt_offscreen_draw(BtOffscreen *offscreen, const BtFigure *figure, bool draft,
                                   GError **error);
