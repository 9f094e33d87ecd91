/* Checks of a curved mesh. */
#pragma once

#include "core/geometry/domain.h"

/* The scaled Jacobian of each element: min det J / max |det J| over a lattice that includes its
 * corners and is at least as fine as its nodes. It is 1 if the element is affine, and not positive
 * if it is inverted. If cancelled, the rest are 0. */
double *bt_mesh_qualities(const BtMesh *mesh, GCancellable *cancellable);

/* The first of the nodes from `first` to `end` that lies clearly outside the domain, or -1. Such a
 * node shows that the mesh has missed a feature. */
int bt_mesh_find_stray(const BtMesh *mesh, int first, int end, const BtDomain *domain);

/* The first of the elements from `first` to `end` that a jump, kink or named surface of the domain
 * passes through between the caps, or -1. */
int bt_mesh_find_straddler(const BtMesh *mesh, int first, int end, const BtDomain *domain);
