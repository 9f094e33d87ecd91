/* In a mesh that is not sliced, the anchors of all members form lines, and the nodal reactions
 * along those are integrals over c. Solving with the lines' mass matrix gives each member's force
 * back. */
#pragma once

#include "core/structure/body.h"

/* Adds BtAnchorEdge. `forces` are the body's BtLevelForce. */
void bt_body_list_anchor_edges(const BtBody *body, const GArray *forces, GArray *edges);
