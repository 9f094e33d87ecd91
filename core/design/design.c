#include "core/design/design.h"

bool bt_design_check(const BtProblem *problem, GError **error) {
    if (problem->goal.kind == BT_GOAL_NONE ||
        bt_member_column(problem, problem->goal.quantity, error) >= 0)
        return true;
    g_prefix_error(error, "goal.quantity: ");
    return false;
}

bool bt_design_answer(BtDesign *design, const BtSource *source, const BtSolution *solution,
                      const BtSweepOptions *options, GError **error) {
    const BtProblem *problem = solution->problem;
    design->sweep = *problem->sweep ? bt_sweep_run(source, problem->sweep, options, error) : NULL;
    if (*problem->sweep && !design->sweep)
        return false;
    if (problem->goal.kind == BT_GOAL_NONE)
        return true;
    design->goal = design->sweep
                       ? bt_goal_seek_over_sweep(design->sweep, &problem->goal, options, error)
                       : bt_goal_seek_over_members(solution, &problem->goal, error);
    return design->goal != NULL;
}

void bt_design_clear(BtDesign *design) {
    g_clear_pointer(&design->sweep, bt_sweep_free);
    g_clear_pointer(&design->goal, bt_goal_result_free);
}
