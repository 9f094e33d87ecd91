/* Surveys a domain that comes as a Gmsh file. */
#pragma once

#include "core/geometry/survey/survey.h"

/* Reads the mesh, gives it phi and its caps, and fills in the geometry. */
bool bt_file_survey(BtGeometry *geometry, BtInterval wanted, GCancellable *cancellable,
                    GError **error);

/* Gives a refinement of the file's mesh the true phi. But where the file's sides only approximate a
 * curved cap, the true level sets would leave through them with loose ends: then phi stays the
 * function that the file's own elements make of it. */
void bt_file_choose_phi(const BtGeometry *geometry, BtMesh *mesh);

/* The candidates of a mesh, and its boundary as simplices between its nodes. `sides` lists the
 * sides that only one element has, as BtFacet. */
BtSurvey *bt_file_find_candidates(const BtGeometry *geometry, const GArray *sides,
                                  GCancellable *cancellable);
