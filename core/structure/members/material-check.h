/* Whether the material of the ropes or membranes makes sense at each of their points. */
#pragma once

#include "core/fem/region.h"
#include "core/problem/problem.h"

/* Fails with the place and the cause. It includes bt_sample_check(). */
bool bt_material_check(const BtProblem *problem, const BtRegion *region, GError **error);
