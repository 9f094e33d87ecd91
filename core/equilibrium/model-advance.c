/* Brings all bodies of a model to the same progress. */
#include "core/equilibrium/model-private.h"

#include "core/base/parallel.h"

#include <stdatomic.h>

#define MOST_ROUNDS 12

/* The last state that is shown lies this share below a limit load. On it, Newton's method stalls.
 */
#define BELOW_LIMIT 1e-4

static void advance_members(BtModel *model, const BtModelGoal *goal, atomic_int *next) {
    g_auto(BtWorkspace) workspace = {0};
    for (int m = (*next)++; m < model->n_members; m = (*next)++) {
        BtMember *member = &model->members[m];
        member->cost = (BtCost){0};
        g_array_set_size(member->log, 0);
        if (model->is_guess || member->path.progress != goal->progress)
            bt_member_advance(member, goal, model->is_guess, &workspace);
    }
}

/* Bodies side by side are the blocks of one system: its iteration is the slowest one's. */
static bool run_round(BtModel *model, const BtModelGoal *goal, GArray *log, BtCost *cost,
                      GError **error) {
    int threads = bt_model_outer_threads(model);
    atomic_int next = 0;
    BT_PARALLEL_FOR(thread, threads, threads, advance_members(model, goal, &next));
    model->is_guess = false;
    const GArray *longest = model->members[0].log;
    for (const BtMember *member = model->members; member < model->members + model->n_members;
         member++) {
        longest = member->log->len > longest->len ? member->log : longest;
        cost->assemble += member->cost.assemble / threads;
        cost->factor += member->cost.factor / threads;
        cost->work += member->cost.work;
    }
    g_array_append_vals(log, longest->data, longest->len);
    return bt_model_collect_errors(model, error) &&
           !g_cancellable_set_error_if_cancelled(goal->cancellable, error);
}

/* Lowers the goal to what the weakest body can reach. Returns whether it did. */
static bool lower_goal(const BtModel *model, double *goal, BtModelReport *report) {
    double before = *goal;
    for (const BtMember *member = model->members; member < model->members + model->n_members;
         member++) {
        const BtOwnLoad *load = &member->body->unknowns->load;
        bool has_limit = member->ending == BT_PATH_LIMIT;
        double reach = has_limit ? (1 - BELOW_LIMIT) * load->limits[0] : member->path.progress;
        if (reach >= *goal &&
            !(member->ending == BT_PATH_BEYOND && report->ending == BT_PATH_REACHED))
            continue;
        *goal = reach;
        report->ending = member->ending;
        report->weak_level = member->space->n_meshes > 1 ? member->system->plan.mesh->phi[0] : NAN;
        report->weak_load = has_limit ? load->limits[0] : load->load_factors[0];
    }
    return *goal < before;
}

bool bt_model_advance(BtModel *model, const BtModelGoal *goal, GArray *log, BtModelReport *report,
                      GError **error) {
    BtModelGoal common = *goal;
    bool gives_up = model->is_guess && !goal->persists;
    *report = (BtModelReport){.weak_level = NAN, .buckling_load = NAN};
    for (int round = 0;; round++) {
        if (!run_round(model, &common, log, &report->cost, error))
            return false;
        if (round == 0 && goal->persists && model->members->system->traits.is_film)
            report->missing_films = bt_model_find_missing_films(model, goal);
        if (!lower_goal(model, &common.progress, report) || gives_up)
            break;
        if (round >= MOST_ROUNDS) /* every body can return to no load, so this ends */
            common.progress = 0;
    }
    report->progress = model->progress = common.progress;
    for (const BtMember *member = model->members; member < model->members + model->n_members;
         member++) {
        report->is_unstable |= member->path.is_unstable;
        report->buckling_load = fmin(report->buckling_load, member->path.buckling_load);
    }
    return true;
}
