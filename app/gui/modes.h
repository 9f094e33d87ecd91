/* The `app.` actions that have a state: live, gallery, present and style, which can be changed, and
 * status and busy, which can only be read. */
#pragma once

#include "app/gui/application.h"

void bt_modes_install(BtApp *app);
