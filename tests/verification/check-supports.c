#include "tests/verification/check-supports.h"

#include "core/results/anchors.h"
#include "core/results/level-forces.h"

static void raise_error(double *worst, double error) {
    *worst = fmax(*worst, isnan(error) ? 1 : error);
}

static bool is_of(const BtProblem *problem, int condition, const BtKnownReaction *known) {
    return g_str_equal(bt_condition_label(&problem->conditions[condition]), known->name);
}

/* Returns the greatest reaction, of an anchor or a whole wall. */
static double sum_by_condition(const BtProblem *problem, const BtKnownMember *member,
                               BtVector *sums) {
    double greatest = 0;
    for (int c = 0; c < problem->n_conditions; c++) {
        for (int r = 0; r < member->n_reactions; r++) {
            if (is_of(problem, c, &member->reactions[r]))
                bt_add_scaled(sums[c], 1, member->reactions[r].force);
            greatest = fmax(greatest, bt_norm(member->reactions[r].force));
        }
        greatest = fmax(greatest, bt_norm(sums[c]));
    }
    return greatest;
}

/* By how much the nearest anchor of that name is off; NAN if there is none. */
static double miss_anchor(const BtProblem *problem, const GArray *anchors,
                          const BtKnownReaction *known) {
    double nearest = INFINITY, miss = NAN;
    for (guint a = 0; a < anchors->len; a++) {
        const BtAnchor *anchor = &g_array_index(anchors, BtAnchor, a);
        double distance = bt_distance(anchor->place, known->place);
        if (is_of(problem, anchor->condition, known) && distance < nearest) {
            nearest = distance;
            miss = bt_distance(anchor->force, known->force);
        }
    }
    return miss;
}

static void measure_reactions(const BtSolution *solution, const BtKnownMember *member,
                              double errors[BT_N_CHECKS]) {
    const BtProblem *problem = solution->problem;
    g_autofree BtVector *sums = g_new0(BtVector, problem->n_conditions);
    g_autofree BtVector *forces = g_new0(BtVector, 1 + problem->n_conditions);
    double greatest = sum_by_condition(problem, member, sums);
    bt_level_forces(solution, member->c, forces);
    for (int c = 0; c < problem->n_conditions; c++)
        raise_error(&errors[BT_CHECK_WALLS], bt_distance(forces[1 + c], sums[c]) / greatest);
    g_autoptr(GArray) anchors = bt_level_anchors(solution, member->c);
    guint count = 0;
    for (int r = 0; r < member->n_reactions; r++) {
        count += member->reactions[r].is_anchor;
        if (member->reactions[r].is_anchor)
            raise_error(&errors[BT_CHECK_ANCHORS],
                        miss_anchor(problem, anchors, &member->reactions[r]) / greatest);
    }
    if (count != anchors->len)
        raise_error(&errors[BT_CHECK_ANCHORS], 1);
}

void bt_measure_supports(const BtSolution *solution, const BtKnownMember *member,
                         double errors[BT_N_CHECKS]) {
    if (member->n_reactions > 0)
        measure_reactions(solution, member, errors);
    if (!solution->problem->target_displacement)
        return;
    double limit = bt_level_limit_load_factor(solution, member->c);
    if (!isnan(limit) || !isnan(member->limit))
        raise_error(&errors[BT_CHECK_LIMIT], fabs(limit / member->limit - 1));
    /* Past its limit, a load may fall through 0. */
    raise_error(&errors[BT_CHECK_FACTOR],
                fabs(bt_level_load_factor(solution, member->c) - member->load_factor) /
                    fmax(fabs(member->load_factor), member->limit));
}
