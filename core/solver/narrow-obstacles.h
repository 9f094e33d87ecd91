/* An obstacle is kept out at the points of a rule, so a narrow one could slip between them. */
#pragma once

#include "core/mesh/mesh.h"
#include "core/problem/problem.h"

/* One that may meet this element, and is narrower than this share of it; or NULL. */
const BtObstacle *bt_narrow_obstacle(const BtProblem *problem, const BtMesh *mesh, int element,
                                     double share, double span);
