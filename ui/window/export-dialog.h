/* Asks how a figure or a movie is to look, and shows it. Its buttons activate `app.` actions. */
#pragma once

#include "ui/export/job.h"
#include "ui/model/view-model.h"

#include <adwaita.h>

#define BT_TYPE_EXPORT_DIALOG (bt_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(BtExportDialog, bt_export_dialog, BT, EXPORT_DIALOG, AdwWindow)

/* Takes over `job`, which is what it previews. It edits the model's options of exports. */
void bt_export_dialog_open(GtkWindow *parent, BtExportJob *job, BtViewModel *view, bool of_movie);
