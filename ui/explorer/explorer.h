/* The explorer: the view with its display options, level slider, timeline, charts and results.
 *
 * It shows what the models hold. It makes scenes on a thread of its own, and keeps the old picture
 * until the new one is ready. It follows the light or dark style.
 *
 * Actions, for shortcuts: explorer.fit, explorer.play, explorer.next-step, explorer.previous-step.
 */
#pragma once

#include "ui/model/models.h"
#include "ui/render/scene-request.h"

#include <gtk/gtk.h>

#define BT_TYPE_EXPLORER (bt_explorer_get_type())
G_DECLARE_FINAL_TYPE(BtExplorer, bt_explorer, BT, EXPLORER, GtkWidget)

/* Call it once. */
void bt_explorer_bind(BtExplorer *self, const BtModels *models);

/* What is on view, for an export. It borrows all that it holds. */
BtSceneRequest bt_explorer_get_request(BtExplorer *self);

/* The view's size in points. */
void bt_explorer_get_size(BtExplorer *self, double *width, double *height);
