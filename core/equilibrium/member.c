/* One body of a model, from its equations to its equilibrium. */
#include "core/equilibrium/model-private.h"

#include "core/problem/sample.h"
#include "core/results/peak.h"
#include "core/structure/contact.h"
#include "core/structure/pose.h"

void bt_member_pose(BtMember *member, const BtSystemPlan *plan) {
    member->log = g_array_new(false, false, sizeof(BtIteration));
    member->system = bt_system_pose(plan, &member->error);
    if (!member->system)
        return;
    member->body = bt_body_new(member->system);
    if (member->space->sparsity)
        member->rigid = bt_rigid_modes_new(member->system, &member->error);
    if (member->rigid && bt_rigid_modes_check_balance(member->rigid, member->body, &member->error))
        bt_path_init(&member->path, member->body, &member->error);
}

void bt_member_clear(BtMember *member) {
    g_clear_pointer(&member->body, bt_body_free);
    g_clear_pointer(&member->system, bt_system_free);
    g_clear_pointer(&member->found, bt_mesh_unref);
    g_clear_pointer(&member->rigid, g_array_unref);
    g_clear_pointer(&member->solved, bt_solved_body_unref);
    g_clear_pointer(&member->log, g_array_unref);
    g_clear_error(&member->error);
    g_free(member->data_shares);
    bt_path_clear(&member->path);
}

void bt_workspace_clear(BtWorkspace *workspace) {
    g_clear_pointer(&workspace->solver, bt_linear_solver_free);
    g_clear_pointer(&workspace->matrix, bt_matrix_free);
}

/* The displacement that the problem prescribes, or none. */
static void place(BtMember *member, double load_factor) {
    const BtSystemPlan *plan = &member->system->plan;
    BtUnknowns *unknowns = member->body->unknowns;
    if (plan->problem->is_prescribed &&
        !bt_sample_check(plan->problem, plan->mesh->n_nodes, plan->mesh->points, &member->error))
        return;
    for (int n = 0; n < plan->mesh->n_nodes; n++)
        bt_sample_vector(plan->problem->prescribed, plan->mesh->points[n], unknowns->nodal->at[n]);
    bt_nodal_set(unknowns->nodal, load_factor, unknowns->nodal);
    bt_body_move_to(member->body, unknowns->nodal);
    unknowns->is_wrinkled = false;
    member->path.progress = unknowns->load.load_factors[0] = load_factor;
}

static void add_adhesion(BtMember *member) {
    int count = member->system->plan.mesh->n_elements;
    double *shares = g_new0(double, count), before = member->of_data.stress;
    double angle = bt_body_adhesion(member->body, shares), total = 0;
    for (int e = 0; e < count; e++)
        total += shares[e] += member->data_shares ? before * member->data_shares[e] : 0;
    for (int e = 0; total > 0 && e < count; e++)
        shares[e] /= total;
    member->of_data.stress += angle;
    g_free(member->data_shares);
    member->data_shares = shares;
}

static void measure_errors(BtMember *member, BtNewton *newton) {
    const BtNodal *nodal = member->body->unknowns->nodal;
    member->of_iteration = newton->error;
    if (member->path.has_targets) { /* which are met only as well as a peak is found */
        member->of_iteration.stress += BT_PEAK_RESOLUTION;
        member->of_iteration.displacement += BT_PEAK_RESOLUTION;
    }
    member->of_iteration.displacement *= sqrt(bt_nodal_dot(nodal, nodal) / nodal->layout.n_nodes);
    g_clear_pointer(&member->data_shares, g_free);
    member->of_data = (BtHiddenError){0};
    if (member->space->finer_tables && !member->system->traits.is_film)
        member->of_data = bt_equilibrium_data_error(
            newton, member->space->finer_tables,
            member->path.has_targets ? member->path.here.tangent : NULL, &member->data_shares);
    if (member->system->traits.has_obstacles)
        add_adhesion(member);
}

void bt_member_advance(BtMember *member, const BtModelGoal *goal, bool is_guess,
                       BtWorkspace *workspace) {
    const BtSparsity *sparsity = member->space->sparsity;
    member->ending = BT_PATH_REACHED;
    if (!sparsity || (member->is_idle && !member->path.has_targets)) {
        place(member, goal->progress);
        return;
    }
    if (!workspace->matrix || workspace->matrix->sparsity != sparsity) {
        bt_workspace_clear(workspace);
        workspace->matrix = bt_matrix_new(sparsity);
        workspace->solver = bt_linear_solver_new(workspace->matrix, member->system->plan.threads,
                                                 goal->cancellable);
    }
    g_autoptr(BtLinearStep) step =
        bt_linear_step_new(member->body, member->rigid, workspace->matrix, workspace->solver);
    BtNewton newton = {step, goal->tolerances, goal->cancellable, .log = member->log};
    member->ending = member->is_idle
                         ? BT_PATH_LOST
                         : bt_path_advance(&member->path, &newton,
                                           (BtAdvance){goal->progress, is_guess, goal->persists});
    if (step->status == BT_LINEAR_OUT_OF_MEMORY)
        g_set_error(&member->error, BT_ERROR, BT_ERROR_SYSTEM,
                    "Not enough memory to factorise the tangent. Use a larger mesh size, a lower "
                    "order or a looser tolerance.");
    else if (member->ending == BT_PATH_REACHED && goal->progress > 0 &&
             bt_rigid_modes_check_balance(member->rigid, member->body, &member->error))
        measure_errors(member, &newton);
    member->cost = step->cost;
}
