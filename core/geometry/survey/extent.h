/* Finds where a domain is, from its expressions alone: Newton's method walks into it from many
 * starts, near and far, and the box is laid around the places where it arrives. */
#pragma once

#include "core/geometry/domain.h"

typedef enum { BT_EXTENT_FOUND, BT_EXTENT_EMPTY, BT_EXTENT_UNBOUNDED } BtExtent;

/* Searches between `lower` and `upper`, which may be infinite. The box can still be too small.
 * For an unbounded domain, its center is a far point of the domain. */
BtExtent bt_extent_find(const BtDomain *domain, const double lower[3], const double upper[3],
                        BtBox *box);

/* Moves out each side whose bit is set: 2 i for the lower side of axis i, 2 i + 1 for the upper. */
void bt_box_grow(BtBox *box, unsigned sides);

/* The point with these coordinates, -1 to 1 inside the box. */
void bt_box_point(const BtBox *box, const double coordinates[3], double point[3]);
