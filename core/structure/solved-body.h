/* What is kept of a body in equilibrium, once the body itself has moved on. */
#pragma once

#include "core/results/solved-part.h"
#include "core/structure/body.h"

/* `recovery` may be NULL. */
BtSolvedBody *bt_body_conclude(BtBody *body, const BtRecovery *recovery);

/* The measure of its ropes or membranes that is wrinkled or slack. */
double bt_body_loose_measure(const BtBody *body);

/* The reverse of concluding: takes a strain at the nodes for a guess of the stress. */
void bt_body_guess_strain(BtBody *body, const BtPackedStrain *nodal);
