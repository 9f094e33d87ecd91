/* Tells of what went wrong in the form's words, with a button for each obvious remedy. */
#pragma once

#include "ui/model/models.h"
#include "ui/widgets/notice.h"

/* The notice of the solve's model, about the editor's problem. */
void bt_remedies_show(BtNotice *notice, const BtModels *models);
