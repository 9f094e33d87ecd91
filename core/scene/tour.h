/* The guided tour of the Bulk Trace FEM, on the user's own problem.
 *
 *     bulk       phi over the bulk, and one level set lifted out
 *     normals    its normal N; and where it ends, the wall's normal M and the conormal Q
 *     mesh       a mesh that ignores the level sets, beside a classical mesh of that one
 *     co-area    so many level sets, whose measures add up to an integral over the bulk
 *     solution   the displacement of the bulk, and that member read out of it
 */
#pragma once

#include "core/scene/builder.h"

/* How many level sets a stop shows unless the user says, where there would be `usual`. */
int bt_tour_levels(BtTourStop stop, int usual);

/* "rope" or "membrane"; in a bulk material, "fibre" or "sheet". */
const char *bt_tour_member_name(const BtProblem *problem);

/* A scene makes no meshes. These give new ones, or NULL, as those of meshing/tour-meshes.h do. */
typedef struct {
    BtMesh *(*of_bulk)(BtGeometry *geometry);
    BtMesh *(*of_member)(BtGeometry *geometry, double c);
} BtTourMeshing;

/* The scene of the options' stop, or with BT_TOUR_NONE the builder's own. The level set is the
 * picked one, or else the middle one. Only the last stop's scene has the solution. */
BtScene *bt_tour_build(BtSceneBuilder *builder, BtSolution *solution, const BtSceneOptions *options,
                       const BtTourMeshing *meshing);
