/* The plane of a boundary with `symmetry = true`. */
#pragma once

#include "core/structure/system.h"

/* Gives its unit normal, or zero if the mesh does not touch it. Fails unless the boundary is a
 * plane, or several parallel ones. */
bool bt_mirror_find_normal(const BtSystem *system, const BtCondition *condition, double normal[3],
                           GError **error);
