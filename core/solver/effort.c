#include "core/solver/effort.h"

/* The work that a solve may take to be rid of a warning. An aim that the user has named gets so
 * many times more, and one that nobody would miss so many times less. */
#define BUDGET 12.0
#define PATIENCE 6.0

/* Even where a solution is not smooth, a round of refinement may leave as little of the error, and
 * cost as little more than the last. */
#define ROUGH_GAIN 0.55
#define LEAST_GROWTH 1.3

/* Until a rate was seen. */
#define HOPED_GAIN 0.1

/* A number that is further off gains from any round, and a picture most of all. */
#define MISLEADING_ERROR 0.2

double bt_effort_gain(const BtEstimate *estimate, bool of_energy) {
    double ratio = estimate->has_rate ? fmin(estimate->gain, ROUGH_GAIN) : HOPED_GAIN;
    return of_energy ? ratio * ratio : ratio;
}

typedef struct {
    double spent, next, growth;
} Outlook;

static bool can_reach(Outlook outlook, double error, double goal, double gain, double budget) {
    double n_steps = fmin(fmax(ceil(log(goal / error) / log(gain)), 1), 100);
    return error > goal && outlook.spent + outlook.next * (pow(outlook.growth, n_steps) - 1) /
                                               (outlook.growth - 1) <=
                               budget;
}

bool bt_effort_is_worth(const BtSolveState *state, const BtEstimate *estimate, double next,
                        double growth) {
    const BtAims *aims = &state->aims;
    const BtErrors *errors = &estimate->errors;
    Outlook outlook = {state->work, next, fmax(growth, LEAST_GROWTH)};
    double error = bt_errors_of_fields(errors), gain = bt_effort_gain(estimate, false);
    double in_picture = fmax(errors->stress, fmax(errors->displacement, errors->peak));
    if (aims->names_accuracy
            ? can_reach(outlook, error, aims->accuracy, 0, BUDGET * PATIENCE)
            : can_reach(outlook, in_picture, MISLEADING_ERROR, 0, BUDGET) ||
                  can_reach(outlook, error, MISLEADING_ERROR, 0, BUDGET / 2) ||
                  can_reach(outlook, error, BT_WARNED_ERROR, gain, BUDGET) ||
                  can_reach(outlook, error, aims->accuracy, gain, BUDGET / PATIENCE / 2))
        return true;
    return errors->energy > 1.3 * estimate->lasting_energy &&
           can_reach(outlook, errors->energy, aims->tolerance, bt_effort_gain(estimate, true),
                     aims->names_tolerance ? BUDGET * PATIENCE : BUDGET / PATIENCE / 2);
}

double bt_effort_predict(const BtSolvedMesh *solved, int order) {
    bool is_3d = solved->solution->mesh->dimension == 3, is_sliced = solved->overview.is_sliced;
    double power = is_3d ? (is_sliced ? 3.5 : 5) : (is_sliced ? 2 : 4);
    return (solved->report.cost.work + solved->overview.set_up_work) *
           pow((double)order / solved->attempt.resolution.order, power);
}
