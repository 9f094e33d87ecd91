/* Which support takes which force. */
#pragma once

#include "core/structure/body.h"

/* Appends a BtLevelForce for each support. Where walls meet, each gets the traction along its own
 * side, and they share what is left. A point takes all that is left. */
void bt_body_list_reactions(const BtBody *body, GArray *forces);
