/* Lets the mouse, touch and keys move a canvas's camera, and point at what it shows. */
#pragma once

#include "ui/explorer/canvas.h"

void bt_canvas_attach_input(BtCanvas *canvas);
