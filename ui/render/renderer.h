/* Draws the scene of a figure with OpenGL. overlay.h adds all that is text.
 * Every call needs the context in which the renderer was made. */
#pragma once

#include "ui/render/figure.h"

typedef struct BtRenderer BtRenderer;

/* A part of the page in pixels, from the top left. */
typedef struct {
    int x, y, width, height;
} BtTile;

BtRenderer *bt_renderer_new(GError **error);
void bt_renderer_free(BtRenderer *renderer);

/* Fills the bound framebuffer, which has the tile's size, with premultiplied colours. A `draft` is
 * for a moving view: it has no multisampling, and fewer pixels if there are very many. A figure
 * without a scene is blank. */
void bt_renderer_draw(BtRenderer *renderer, const BtFigure *figure, BtTile tile, bool draft);

/* Fails if the driver refused a shader, so that a drawing so far lacked something. */
bool bt_renderer_check(const BtRenderer *renderer, GError **error);
