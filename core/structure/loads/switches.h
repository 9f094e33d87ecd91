/* Loads that jump with the normal or the displacement. No mesh can follow such a jump, and at the
 * points of a fixed rule the load would come and go in lumps. So an element that one runs through
 * is integrated with a rule that is cut along it. */
#pragma once

#include "core/fem/region.h"
#include "core/problem/problem.h"

bool bt_load_has_switches(const BtProblem *problem);

/* Adds what the cut rules find more than the region's own: of the force, of the pressure, or both.
 */
void bt_load_add_switched(const BtProblem *problem, const BtRegion *region, BtVector *displacement,
                          bool has_force, bool has_pressure, BtVector *forces);
