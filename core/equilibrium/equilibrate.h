/* One equilibrium of a body, and what can be said of it. */
#pragma once

#include "core/equilibrium/newton.h"

/* At the body's load factors, or in the planes of the driver's control. */
bool bt_equilibrate(BtNewton *newton, bool is_at_rest);

typedef enum {
    BT_STABLE,
    BT_BUCKLED,   /* a stiff body has negative curvature */
    BT_PAST_LIMIT /* more pressure would give less volume */
} BtStability;

/* These two go on from an equilibrium that was just found. */
BtStability bt_equilibrium_stability(BtNewton *newton);

/* The error that the defects of the data cause, by the tangent's response to them. If the body is
 * on a path that is not controlled by its load, the part along `tangent` does not count. Gives each
 * element's share, which the caller frees. */
BtHiddenError bt_equilibrium_data_error(BtNewton *newton, const BtBasisTables *finer,
                                        const BtNodal *tangent, double **shares);
