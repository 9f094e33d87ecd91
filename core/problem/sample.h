/* A problem's materials and loads at one undeformed point. */
#pragma once

#include "core/mechanics/solid.h"
#include "core/problem/problem.h"

/* Components that were left out are 0. */
void bt_sample_vector(BtExpr *const components[3], const double point[3], double value[3]);

/* On a jump these take the side of `probe`, unless it is NULL. The membrane's tensors are in the
 * frame of `axes`. */
BtMembrane bt_sample_membrane(const BtProblem *problem, const double point[3], const double *probe,
                              const BtVector axes[2]);
BtModuli bt_sample_bulk(const BtProblem *problem, const double point[3], const double *probe);

/* Whether the bulk material may have poisson = 0.5. */
bool bt_sample_may_be_incompressible(const BtProblem *problem);

/* Only for a law that has a check. */
BtLawFault bt_sample_law_fault(const BtProblem *problem, const double point[3],
                               const BtVector axes[2]);

/* The load on a rope or membrane, with the derivatives of each number by the displacement. */
typedef struct {
    BtVector force, force_slopes[3];
    double pressure;
    BtVector pressure_slope;
} BtLoadSample;

BtLoadSample bt_sample_load(const BtProblem *problem, const double point[3],
                            const BtLoadState *state);

/* A cable as a strip of this width, so that its force is the width times the stress. */
BtMembrane bt_sample_cable(const BtProblem *problem, const BtCondition *condition,
                           const double point[3], double width);

/* Whether any material, load or boundary value has an `if`, a comparison or the like. */
bool bt_sample_may_jump(const BtProblem *problem);

/* Moves a point that is nearly there onto phi = level, unless that is NAN. */
void bt_sample_move_to_level(const BtProblem *problem, double level, double point[3]);

/* The data of a found form are read on the member phi = c as it was drawn. Moves a point there. */
static inline void bt_sample_move_to_drawn(const BtProblem *problem, double c, double point[3]) {
    for (int round = 0; problem->film && round < 2; round++)
        bt_sample_move_to_level(problem, c, point);
}

/* Fails with BT_ERROR_INPUT, naming key and place, where a value that varies in space is not
 * finite or leaves its physical range. */
bool bt_sample_check(const BtProblem *problem, int count, BtVector *points, GError **error);
bool bt_sample_check_cable(const BtProblem *problem, const BtCondition *condition, int count,
                           BtVector *points, GError **error);
