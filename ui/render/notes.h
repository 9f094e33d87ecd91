/* Draws the notes of a figure's scene: arrows, names and alerts. */
#pragma once

#include "ui/render/figure.h"
#include "ui/render/pen.h"

void bt_notes_draw(const BtPen *pen, const BtFigure *figure);
