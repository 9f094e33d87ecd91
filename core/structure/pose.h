/* From a problem and a mesh to their equations. */
#pragma once

#include "core/structure/system.h"

/* Fails where an expression is not finite or out of range. */
BtSystem *bt_system_pose(const BtSystemPlan *plan, GError **error);
