/* What cairo draws over a figure's scene: the colour bar, axes, names, arrows and caption. */
#pragma once

#include "ui/render/figure.h"

#include <cairo.h>

/* The user space of `cr` is in points. */
void bt_overlay_draw(cairo_t *cr, const BtFigure *figure);
