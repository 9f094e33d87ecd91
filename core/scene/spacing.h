/* Evenly spaced places on the shapes of a scene, for arrows and strokes. Spacings are those before
 * deformation, in units of the scene. Both functions give an array of BtSceneVertex. */
#pragma once

#include "core/scene/scene.h"

/* Where the lines of a cubic lattice pierce a shape: at each place, those that are steepest to it.
 * The lattice has these orthonormal axes, or if they are NULL those of space. */
GArray *bt_primitives_spread(const BtPrimitives *shape, BtVector axes[3], double spacing);

/* Along a line, at least `spacing` apart: first its ends, then the middles between. `indices` gets
 * theirs as guint, unless it is NULL. */
GArray *bt_primitives_space_out(const BtPrimitives *line, double spacing, GArray *indices);
