/* What a result says about itself: why it fell short, and how far it can be trusted. */
#pragma once

#include "core/solver/solve-state.h"

/* Warns of a mesh file in pieces, of what acts on nothing, and of fields that are undefined. */
void bt_diagnose_input(BtResult *result);

/* Adds to an error what may have caused it. `geometry` may be NULL. */
void bt_diagnose_refusal(const BtGeometry *geometry, GError *error);

/* Sets the failure, and warns of compression and instability. */
void bt_diagnose_equilibrium(BtResult *result, const BtSolvedMesh *answer);

/* Warns if the fields or the energy are not as accurate as was asked, and of
 * features that the mesh does not resolve. */
void bt_diagnose_accuracy(BtResult *result, const BtSolveState *state);

/* Fails if the numbers overflowed. */
bool bt_diagnose_finite(const BtResult *result, GError **error);

/* Fails if a post carries a force that the law cannot take at a point. */
bool bt_diagnose_posts(const BtResult *result, GError **error);
