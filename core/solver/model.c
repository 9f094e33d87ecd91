#include "core/solver/model.h"

#include "core/base/memory.h"
#include "core/problem/sample.h"
#include "core/solver/weak-form.h"

#include <omp.h>

/* Threads within one body pay only with this many quadrature points. */
#define THREADED_POINTS 2000

/* BLAS maps this much for each thread that calls it, and never returns if it cannot. */
#define BLAS_BYTES (192.0 * 1024 * 1024)

typedef struct {
    const BtSpace *space;
    int index;      /* of its mesh in the space */
    int first_node; /* of its part in the whole mesh */
    double weight;
    BtBody *body;
    BtRigid *rigid;

    /* Of the last advance. */
    BtOutcome outcome;
    BtCost cost;
    GArray *log;
    GError *error;
} Member;

struct BtModel {
    BtProblem *problem;
    const BtSpaces *spaces;
    int threads;
    int n_members;
    Member *members;
    bool is_guess;
};

static BtSpaceKind choose_kind(const BtProblem *problem, const BtMesh *mesh, bool general_path) {
    if (problem->method == BT_METHOD_SURFACE)
        return BT_SPACE_SURFACES;
    if (bt_problem_has_bulk(problem) || problem->is_prescribed || !bt_slices_are_possible(mesh))
        return BT_SPACE_WHOLE;
    return general_path ? BT_SPACE_COLLOCATED : BT_SPACE_SLICED;
}

static bool add_space(BtSpaces *spaces, const BtGeometry *geometry, BtMesh *mesh,
                      BtSpaceChoice choice, const BtSpaces *known, GError **error) {
    unsigned index = spaces->spaces->len;
    BtSpace *old = known && index < known->spaces->len ? known->spaces->pdata[index] : NULL;
    bool fits = old && old->bulk == mesh && old->choice.kind == choice.kind &&
                old->choice.is_solved == choice.is_solved &&
                old->choice.is_symmetric == choice.is_symmetric &&
                old->choice.embeds_fibres == choice.embeds_fibres;
    BtSpace *space = fits ? bt_space_ref(old) : bt_space_new(geometry, mesh, choice, error);
    if (space)
        g_ptr_array_add(spaces->spaces, space);
    return space != NULL;
}

/* Discrete fibres with no bulk between them are level sets of the continuous family. That is
 * solved for the picture, and the fibres once more for the integrals. */
BtSpaces *bt_spaces_new(const BtProblem *problem, const BtGeometry *geometry, GPtrArray *meshes,
                        bool general_path, const BtSpaces *known, GError **error) {
    BtSpaces *spaces = g_new(BtSpaces, 1);
    *spaces = (BtSpaces){bt_mesh_join((BtMesh **)meshes->pdata, (int)meshes->len),
                         g_ptr_array_new_with_free_func((GDestroyNotify)bt_space_unref)};
    bool is_discrete = problem->levelset.discrete > 0, is_made = true;
    for (unsigned m = 0; is_made && m < meshes->len; m++) {
        BtSpaceChoice choice = {choose_kind(problem, meshes->pdata[m], general_path),
                                !problem->is_prescribed, bt_problem_is_conservative(problem),
                                is_discrete && bt_problem_has_bulk(problem)};
        is_made = add_space(spaces, geometry, meshes->pdata[m], choice, known, error);
    }
    if (is_made && is_discrete && !bt_problem_has_bulk(problem)) {
        BtSpaceChoice choice = {BT_SPACE_FIBRES, !problem->is_prescribed,
                                bt_problem_is_conservative(problem), false};
        is_made = add_space(spaces, geometry, spaces->mesh, choice, known, error);
    }
    if (!is_made)
        g_clear_pointer(&spaces, bt_spaces_free);
    return spaces;
}

void bt_spaces_free(BtSpaces *spaces) {
    bt_mesh_unref(spaces->mesh);
    g_ptr_array_unref(spaces->spaces);
    g_free(spaces);
}

static double count_points(const BtSpace *space) {
    const BtMesh *mesh = space->meshes[0];
    return (double)mesh->n_elements * space->tables->at_points[mesh->elements[0].cell]->n_points;
}

/* Many bodies take a thread each; a few large ones take all threads in turn. */
static int outer_threads(const BtModel *model) {
    for (int m = 0; m < model->n_members; m++)
        if (model->members[m].space->n_meshes == 1 &&
            count_points(model->members[m].space) > THREADED_POINTS)
            return 1;
    return MIN(model->threads, model->n_members);
}

static int inner_threads(const BtModel *model, const Member *member) {
    return outer_threads(model) == 1 && count_points(member->space) > THREADED_POINTS
               ? model->threads
               : 1;
}

static void list_members(BtModel *model) {
    GArray *members = g_array_new(false, true, sizeof(Member));
    bool only_fibres_count =
        model->problem->levelset.discrete && !bt_problem_has_bulk(model->problem);
    for (unsigned s = 0, first_node = 0; s < model->spaces->spaces->len; s++) {
        const BtSpace *space = model->spaces->spaces->pdata[s];
        bool is_fibres = space->choice.kind == BT_SPACE_FIBRES;
        for (int m = 0; m < space->n_meshes; m++) {
            Member member = {.space = space,
                             .index = m,
                             .first_node = is_fibres ? 0 : (int)first_node,
                             .weight = only_fibres_count == is_fibres ? space->weights[m] : 0,
                             .log = g_array_new(false, false, sizeof(BtIteration))};
            g_array_append_val(members, member);
        }
        first_node += space->bulk->n_nodes;
    }
    model->n_members = (int)members->len;
    model->members = (Member *)g_array_free(members, false);
}

static bool require_memory(const BtModel *model, GError **error) {
    double point_bytes =
        sizeof(BtStressPoint) + (bt_problem_has_bulk(model->problem) ? 2 : 1) *
                                    (sizeof(BtFrame) + sizeof(BtVector) + 2 * sizeof(BtGradient));
    double bodies = 0, factor = 0;
    for (int m = 0; m < model->n_members; m++) {
        const BtSpace *space = model->members[m].space;
        bodies +=
            count_points(space) * point_bytes + 12.0 * sizeof(BtVector) * space->meshes[0]->n_nodes;
        factor = fmax(factor, space->analysis ? space->analysis->bytes : 0);
    }
    return bt_memory_require(bodies + outer_threads(model) * factor, "solving", error) &&
           bt_memory_require_addresses(bodies + outer_threads(model) * factor +
                                           model->threads * BLAS_BYTES,
                                       "solving", error);
}

static bool take_first_error(BtModel *model, GError **error) {
    bool is_fine = true;
    for (int m = 0; m < model->n_members; m++) {
        if (model->members[m].error && is_fine) {
            g_propagate_error(error, g_steal_pointer(&model->members[m].error));
            is_fine = false;
        }
        g_clear_error(&model->members[m].error);
    }
    return is_fine;
}

static void make_body(const BtModel *model, const BtGeometry *geometry, Member *member,
                      int threads) {
    const BtSpace *space = member->space;
    BtBodyPlan plan = {model->problem, geometry,      space->meshes[member->index],
                       space->tables,  space->fibres, space->fibre_tables,
                       threads};
    member->body = bt_body_new(&plan, &member->error);
    if (member->body && space->analysis)
        member->rigid = bt_rigid_new(member->body, &member->error);
    if (member->rigid)
        bt_rigid_check_balance(member->rigid, member->body, &member->error);
}

BtModel *bt_model_new(BtProblem *problem, const BtGeometry *geometry, const BtSpaces *spaces,
                      int threads, GError **error) {
    g_autoptr(BtModel) model = g_new(BtModel, 1);
    *model = (BtModel){.problem = bt_problem_ref(problem), .spaces = spaces, .threads = threads};
    list_members(model);
    if (!require_memory(model, error))
        return NULL;
    int outer = outer_threads(model);
#pragma omp parallel for schedule(dynamic) num_threads(outer) if (outer > 1)
    for (int m = 0; m < model->n_members; m++)
        make_body(model, geometry, &model->members[m],
                  outer > 1 ? 1 : inner_threads(model, &model->members[m]));
    return take_first_error(model, error) ? g_steal_pointer(&model) : NULL;
}

void bt_model_free(BtModel *model) {
    for (int m = 0; m < model->n_members; m++) {
        g_clear_pointer(&model->members[m].body, bt_body_free);
        g_clear_pointer(&model->members[m].rigid, bt_rigid_free);
        g_array_unref(model->members[m].log);
    }
    g_free(model->members);
    bt_problem_unref(model->problem);
    g_free(model);
}

void bt_model_guess(BtModel *model, BtVector *displacement) {
#pragma omp parallel for num_threads(outer_threads(model))
    for (int m = 0; m < model->n_members; m++) {
        Member *member = &model->members[m];
        bt_space_sample(member->space, member->index, displacement + member->first_node,
                        member->body->displacement);
        bt_body_update_gradients(member->body);
        member->body->has_stress = false;
    }
    model->is_guess = true;
}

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

static void advance_member(Member *member, const BtModelGoal *goal, bool is_guess,
                           BtFactor *factor) {
    g_autoptr(BtStep) step =
        bt_step_new(member->body, member->rigid, member->space->analysis, factor);
    BtNewton newton = {step, goal->tolerance, goal->cancellable, member->log};
    member->outcome = bt_equilibrium_advance(&newton, goal->advance, is_guess);
    member->cost = step->cost;
    if (step->status == BT_FACTOR_OUT_OF_MEMORY)
        g_set_error(&member->error, BT_ERROR, BT_ERROR_SYSTEM,
                    "Not enough memory to factorise the tangent. Use a larger mesh size, a lower "
                    "order or a looser tolerance.");
    else if (member->outcome != BT_NEWTON_FAILED)
        bt_rigid_check_balance(member->rigid, member->body, &member->error);
}

/* A thread keeps one matrix and its factors for all its bodies of a space. */
static void advance_members(BtModel *model, const BtModelGoal *goal) {
    g_autoptr(BtFactor) factor = NULL;
    const BtSpace *space = NULL;
#pragma omp for schedule(dynamic)
    for (int m = 0; m < model->n_members; m++) {
        Member *member = &model->members[m];
        member->cost = (BtCost){0};
        g_array_set_size(member->log, 0);
        if (!member->space->analysis) {
            prescribe_field(member->body, goal->advance.load_factor, &member->error);
        } else if (model->is_guess || member->body->load_factor != goal->advance.load_factor) {
            if (member->space != space) {
                g_clear_pointer(&factor, bt_factor_free);
                space = member->space;
                factor = bt_factor_new(space->analysis, member->body->plan.threads);
            }
            advance_member(member, goal, model->is_guess, factor);
        }
    }
}

/* Bodies side by side are the blocks of one system: its iteration is the slowest one's. */
static void report_effort(const BtModel *model, int threads, BtModelReport *report) {
    const GArray *longest = model->members[0].log;
    for (const Member *member = model->members; member < model->members + model->n_members;
         member++) {
        longest = member->log->len > longest->len ? member->log : longest;
        report->cost.assemble += member->cost.assemble / threads;
        report->cost.factor += member->cost.factor / threads;
        report->cost.work += member->cost.work;
    }
    g_array_append_vals(report->log, longest->data, longest->len);
}

static void report_state(const BtModel *model, double target, BtModelReport *report) {
    report->load_factor = target;
    report->is_unstable = false;
    for (const Member *member = model->members; member < model->members + model->n_members;
         member++) {
        report->is_unstable |= member->outcome == BT_NEWTON_UNSTABLE;
        if (member->body->load_factor >= report->load_factor)
            continue;
        const BtMesh *mesh = member->body->plan.mesh;
        report->load_factor = member->body->load_factor;
        report->weak_level = member->space->n_meshes > 1 ? mesh->phi[0] : NAN;
    }
}

bool bt_model_advance(BtModel *model, const BtModelGoal *goal, BtModelReport *report,
                      GError **error) {
    BtModelGoal common = *goal;
    /* If some fall short, the others come back to the load that those reached. */
    for (int round = 0; round < 4; round++) {
        int threads = outer_threads(model);
#pragma omp parallel num_threads(threads) if (threads > 1)
        advance_members(model, &common);
        model->is_guess = false;
        report_effort(model, threads, report);
        if (!take_first_error(model, error) ||
            g_cancellable_set_error_if_cancelled(goal->cancellable, error))
            return false;
        report_state(model, common.advance.load_factor, report);
        bool are_level = true;
        for (int m = 0; m < model->n_members; m++)
            are_level = are_level && model->members[m].body->load_factor == report->load_factor;
        if (are_level)
            break;
        common.advance.load_factor = round < 2 ? report->load_factor : 0;
    }
    return true;
}

BtModelOverview bt_model_overview(const BtModel *model) {
    g_autofree double *energies = g_new(double, model->n_members);
#pragma omp parallel for num_threads(outer_threads(model))
    for (int m = 0; m < model->n_members; m++)
        energies[m] = bt_weak_form_membrane_energy(model->members[m].body) +
                      bt_weak_form_bulk_energy(model->members[m].body);
    BtModelOverview overview = {.is_sliced = true};
    for (int m = 0; m < model->n_members; m++) {
        const Member *member = &model->members[m];
        overview.energy += member->weight * energies[m];
        overview.energy_scale += member->weight * member->body->least_energy;
        overview.is_sliced &= member->space->choice.kind != BT_SPACE_WHOLE;
        overview.is_wrinkled |= member->body->is_wrinkled;
    }
    return overview;
}

BtSolution *bt_model_solution(const BtModel *model) {
    BtVector *displacement = g_new0(BtVector, model->spaces->mesh->n_nodes);
    for (const Member *member = model->members; member < model->members + model->n_members;
         member++)
        bt_space_spread(member->space, member->index, member->body->displacement,
                        displacement + member->first_node);
    return bt_solution_new(model->problem, model->spaces->mesh, displacement,
                           model->members[0].body->load_factor);
}

static BtSummary summarize(const BtBody *body) {
    const BtBodyPlan *plan = &body->plan;
    unsigned made_of = (plan->fibres ? 0 : BT_OF_MEMBRANES) | (body->bulk ? BT_OF_BULK : 0);
    BtPiece piece = {plan->problem,      plan->mesh,        plan->tables,
                     body->displacement, body->load_factor, made_of};
    BtSummary summary = bt_summary_of_piece(&piece, plan->threads);
    if (plan->fibres) {
        piece.mesh = plan->fibres;
        piece.tables = plan->fibre_tables;
        piece.made_of = BT_OF_MEMBRANES;
        BtSummary fibres = bt_summary_of_piece(&piece, plan->threads);
        bt_summary_add(&summary, 1, &fibres);
    }
    return summary;
}

/* `forces` has the load, then the reaction of each condition. */
static void sum_forces(const BtBody *body, BtVector *forces) {
    int n_nodes = body->plan.mesh->n_nodes;
    g_autofree BtVector *nodal = g_new(BtVector, n_nodes);
    bt_weak_form_pressure(body, nodal);
    for (int n = 0; n < n_nodes; n++) {
        bt_add_scaled(forces[0], body->load_factor, nodal[n]);
        bt_add_scaled(forces[0], body->load_factor, body->dead_load[n]);
    }
    if (body->plan.problem->is_prescribed)
        return;
    bt_weak_form_residual(body, body->load_factor, nodal);
    for (int n = 0; n < n_nodes; n++)
        for (int i = 0; i < 3; i++)
            if (body->holder[n][i] != BT_FREE)
                forces[1 + body->holder[n][i]][i] += nodal[n][i];
}

static void list_reactions(const BtProblem *problem, BtVector *forces, BtResult *result) {
    g_array_set_size(result->reactions, 0);
    for (int c = 0; c < problem->n_conditions && !problem->is_prescribed; c++) {
        BtExpr *const *held = problem->conditions[c].displacement;
        if (!held[0] && !held[1] && !held[2])
            continue;
        BtReaction reaction = {.boundary = g_strdup(problem->conditions[c].name)};
        bt_copy(forces[c], reaction.force);
        g_array_append_val(result->reactions, reaction);
    }
}

void bt_model_describe(const BtModel *model, BtResult *result) {
    int n_forces = 1 + model->problem->n_conditions;
    g_autofree BtSummary *parts = g_new(BtSummary, model->n_members);
    g_autofree BtVector *forces = g_new0(BtVector, (model->n_members + 1) * n_forces);
#pragma omp parallel for schedule(dynamic) num_threads(outer_threads(model))
    for (int m = 0; m < model->n_members; m++) {
        bool counts = model->members[m].weight != 0 || !model->problem->levelset.discrete;
        parts[m] = counts ? summarize(model->members[m].body) : bt_summary_empty();
        sum_forces(model->members[m].body, forces + (m + 1) * n_forces);
    }
    result->summary = bt_summary_empty();
    for (int m = 0; m < model->n_members; m++) {
        bt_summary_add(&result->summary, model->members[m].weight, &parts[m]);
        for (int k = 0; k < n_forces; k++)
            bt_add_scaled(forces[k], model->members[m].weight, forces[(m + 1) * n_forces + k]);
    }
    bt_summary_finish(&result->summary);
    bt_copy(forces[0], result->load);
    list_reactions(model->problem, forces + 1, result);
}
