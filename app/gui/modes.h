/* The `app.` actions that have a state. Live, gallery, present and style can be changed; status and
 * busy can only be read. */
#pragma once

#include "app/gui/session.h"

void bt_modes_install(BtSession *session);
