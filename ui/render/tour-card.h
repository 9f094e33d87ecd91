/* The words and formulas of a stop of the tour. */
#pragma once

#include "ui/draw/pen.h"
#include "ui/render/figure.h"

/* Within bt_figure_card(), and smaller if that is too small. */
void bt_tour_card_draw(const BtPen *pen, const BtFigure *figure);
