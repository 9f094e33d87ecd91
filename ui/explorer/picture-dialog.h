/* Asks for the size and background of exported pictures, and remembers them.
 * Signals "save" and "copy": that button was pressed, and the dialog has hidden itself. */
#pragma once

#include "ui/explorer/setting.h"
#include "ui/render/figure.h"

#include <adwaita.h>

#define BT_TYPE_PICTURE_DIALOG (bt_picture_dialog_get_type())
G_DECLARE_FINAL_TYPE(BtPictureDialog, bt_picture_dialog, BT, PICTURE_DIALOG, AdwWindow)

/* Until the user chooses a height, it follows from the width and the shape of `view`. */
void bt_picture_dialog_adapt(BtPictureDialog *self, const BtFigure *view);

/* Gives a figure of the view the chosen size and background. */
void bt_picture_dialog_apply(BtPictureDialog *self, BtFigure *figure);

/* See bt_explorer_set_option(). The names are those after "picture-". */
bool bt_picture_dialog_set(BtPictureDialog *self, const char *name, const char *value,
                           GError **error);
