/* Fills a closed surface with tetrahedra by running the gmsh program. It gets a time limit, and
 * only files that hold nothing but numbers and our own commands. */
#pragma once

#include "core/mesh/complex.h"

/* The surface's vertices keep their numbers, and its triangles become the borders. Fails with
 * BT_ERROR_SYSTEM if gmsh cannot be run or takes too long, and with BT_ERROR_ILL_POSED if it cannot
 * fill this surface. */
BtComplex *bt_gmsh_fill(const BtComplex *surface, const BtDomain *domain, double size,
                        GCancellable *cancellable, GError **error);
