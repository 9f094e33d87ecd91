/* What a scene's options leave to the solution. */
#pragma once

#include "core/scene/scene.h"

/* The factor at which the displacement is plain to see: 1, or a round number. */
double bt_staging_magnification(const BtSolution *solution);

/* Whether a factor still shows it well, so that it can stay while a slider is dragged. */
bool bt_staging_magnification_serves(const BtSolution *solution, double factor);

/* Fills in all that is automatic, except the unit of reactions. Settled options stay as they are.
 */
BtSceneOptions bt_staging_settle(const BtSolution *solution, BtSceneOptions options);
