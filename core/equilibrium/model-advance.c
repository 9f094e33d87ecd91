/* Brings all bodies of a model to one load factor. */
#include "core/equilibrium/model-private.h"

#include "core/base/parallel.h"
#include "core/problem/sample.h"

#include <stdatomic.h>

#define MOST_ROUNDS 12

static void prescribe_field(BtBody *body, double load_factor, GError **error) {
    const BtMesh *mesh = body->plan.mesh;
    if (!bt_sample_check(body->plan.problem, mesh->n_nodes, mesh->points, error))
        return;
    for (int n = 0; n < mesh->n_nodes; n++) {
        bt_sample_vector(body->plan.problem->prescribed, mesh->points[n], body->displacement[n]);
        bt_scale(body->displacement[n], load_factor);
    }
    bt_body_update_gradients(body);
    body->load_factor = load_factor;
}

static void advance_member(BtMember *member, const BtModelGoal *goal, bool is_guess,
                           BtFactor *factor) {
    g_autoptr(BtLinearStep) step =
        bt_linear_step_new(member->body, member->rigid, member->space->analysis, factor);
    BtNewton newton = {step, &member->strategy, goal->tolerances, goal->cancellable, member->log};
    BtAdvance advance = goal->advance;
    advance.is_one_step = !member->may_bisect;
    member->outcome = member->path ? bt_path_advance(member->path, &newton, advance, is_guess)
                                   : bt_load_stepping_advance(&newton, advance, is_guess);
    member->cost = step->cost;
    if (step->status == BT_FACTOR_OUT_OF_MEMORY)
        g_set_error(&member->error, BT_ERROR, BT_ERROR_SYSTEM,
                    "Not enough memory to factorise the tangent. Use a larger mesh size, a lower "
                    "order or a looser tolerance.");
    else if (member->outcome != BT_NEWTON_FAILED)
        bt_rigid_modes_check_balance(member->rigid, member->body, &member->error);
}

/* A thread keeps one matrix and its factors for all its bodies of a space. */
static void advance_members(BtModel *model, const BtModelGoal *goal, atomic_int *next) {
    g_autoptr(BtFactor) factor = NULL;
    const BtSpace *space = NULL;
    for (int m = (*next)++; m < model->n_members; m = (*next)++) {
        BtMember *member = &model->members[m];
        member->cost = (BtCost){0};
        g_array_set_size(member->log, 0);
        if (!member->space->analysis) {
            prescribe_field(member->body, goal->advance.load_factor, &member->error);
        } else if (model->is_guess || bt_member_progress(member) != goal->advance.load_factor) {
            if (member->space != space) {
                g_clear_pointer(&factor, bt_factor_free);
                space = member->space;
                factor =
                    bt_factor_new(space->analysis, member->body->plan.threads, goal->cancellable);
            }
            advance_member(member, goal, model->is_guess, factor);
        }
    }
}

/* Bodies side by side are the blocks of one system: its iteration is the slowest one's. */
static void report_effort(const BtModel *model, int threads, BtModelReport *report) {
    const GArray *longest = model->members[0].log;
    for (const BtMember *member = model->members; member < model->members + model->n_members;
         member++) {
        longest = member->log->len > longest->len ? member->log : longest;
        report->cost.assemble += member->cost.assemble / threads;
        report->cost.factor += member->cost.factor / threads;
        report->cost.work += member->cost.work;
    }
    g_array_append_vals(report->log, longest->data, longest->len);
}

static bool run_round(BtModel *model, const BtModelGoal *goal, BtModelReport *report,
                      GError **error) {
    int threads = bt_model_outer_threads(model);
    atomic_int next = 0;
    BT_PARALLEL_FOR(thread, threads, threads, advance_members(model, goal, &next));
    model->is_guess = false;
    report_effort(model, threads, report);
    return bt_model_collect_errors(model, error) &&
           !g_cancellable_set_error_if_cancelled(goal->cancellable, error);
}

/* Lowers the target to what the bodies reached that did all they could. Returns whether it did. */
static bool lower_target(const BtModel *model, bool all_did, double *target,
                         BtModelReport *report) {
    double before = *target;
    for (const BtMember *member = model->members; member < model->members + model->n_members;
         member++)
        if ((all_did || member->may_bisect) && bt_member_progress(member) < *target) {
            *target = bt_member_progress(member);
            report->weak_level =
                member->space->n_meshes > 1 ? member->body->plan.mesh->phi[0] : NAN;
        }
    return *target < before;
}

/* Bisects the load step on the first and last unconverged level sets first, unless `all` may: they
 * usually limit the load, and the search for a limit point is long. Returns whether any body is not
 * at the target. */
static bool choose_bisecting(BtModel *model, double target, bool all) {
    BtMember *first = NULL, *last = NULL;
    bool is_uneven = false;
    for (BtMember *member = model->members; member < model->members + model->n_members; member++) {
        is_uneven = is_uneven || bt_member_progress(member) != target;
        member->may_bisect = all || bt_member_progress(member) > target;
        if (bt_member_progress(member) < target) {
            first = first ? first : member;
            last = member;
        }
    }
    if (first)
        first->may_bisect = last->may_bisect = true;
    return is_uneven;
}

bool bt_model_advance(BtModel *model, const BtModelGoal *goal, BtModelReport *report,
                      GError **error) {
    BtModelGoal common = *goal;
    double *target = &common.advance.load_factor;
    choose_bisecting(model, *target,
                     bt_problem_is_convex(model->problem) || model->problem->target_displacement);
    for (int round = 0;; round++) {
        bool gives_up = model->is_guess && !goal->advance.persists;
        if (!run_round(model, &common, report, error))
            return false;
        if (round == 0 && bt_problem_is_soap(model->problem))
            bt_model_find_missing_films(model, goal, &report->missing_films);
        bool is_lowered = lower_target(model, gives_up, target, report);
        /* Every body can return to no load, so this ends. */
        if (round >= MOST_ROUNDS)
            *target = 0;
        if (!choose_bisecting(model, *target, !is_lowered) || (gives_up && is_lowered))
            break;
    }
    report->load_factor = *target;
    report->is_unstable = false;
    report->iteration_error = report->stress_error = 0;
    for (int m = 0; m < model->n_members; m++) {
        report->is_unstable |= model->members[m].outcome == BT_NEWTON_UNSTABLE;
        report->iteration_error =
            fmax(report->iteration_error, model->members[m].body->iteration_error);
        report->stress_error = fmax(report->stress_error, model->members[m].body->stress_error);
    }
    return true;
}
