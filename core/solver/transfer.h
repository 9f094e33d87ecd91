/* A solution's displacement on the nodes of another mesh, as a start for Newton's method. */
#pragma once

#include "core/results/solution.h"

/* With `same_elements`, the meshes differ only in their order. Free the result with g_free(). */
BtVector *bt_transfer(BtSolution *from, const BtMesh *to, bool same_elements, int threads);
