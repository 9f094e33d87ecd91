/* A model's state, gathered from its bodies. */
#include "core/equilibrium/model-private.h"

#include "core/base/parallel.h"
#include "core/results/contacts.h"
#include "core/results/summary.h"
#include "core/structure/members/stress-points.h"
#include "core/structure/solved-body.h"

/* The work of making a body, and of drawing conclusions from it, in residuals. */
#define SET_UP_RESIDUALS 12

BtModelOverview bt_model_overview(const BtModel *model, double least_energy) {
    BtModelOverview overview = {.is_sliced = true};
    double measure = 0, stiffness = 0, energy = 0;
    for (const BtMember *member = model->members; member < model->members + model->n_members;
         member++) {
        const BtBody *body = member->body;
        energy += member->weight * member->solved->energy;
        overview.iteration_error += member->weight * member->of_iteration.energy;
        overview.is_sliced &= member->space->choice.kind != BT_SPACE_WHOLE;
        overview.set_up_work += SET_UP_RESIDUALS * BT_WORK_PER_POINT * body->n_points;
        overview.loose_share += member->weight * bt_body_loose_measure(body);
        measure += member->weight * body->system->scales.measure;
        stiffness += member->weight * body->system->scales.stiffness;
    }
    overview.loose_share /= measure;
    overview.iteration_error /= fmax(fabs(energy), least_energy);
    overview.strain = sqrt(2 * fabs(energy) / stiffness);
    return overview;
}

static BtSolvedPart part_new(const BtSpace *space, int first_element) {
    return (BtSolvedPart){.mesh = bt_mesh_ref(space->bulk),
                          .first_element = first_element,
                          .is_sliced = bt_space_is_sliced(space),
                          .stations = space->stations,
                          .recovery = space->recovery ? bt_recovery_ref(space->recovery) : NULL,
                          .bodies =
                              g_ptr_array_new_with_free_func((GDestroyNotify)bt_solved_body_unref)};
}

static void add_parts(BtSolution *solution, const BtModel *model) {
    int first_element = 0, first_node = 0;
    for (guint s = 0; s < model->spaces->spaces->len; s++) {
        const BtSpace *space = model->spaces->spaces->pdata[s];
        const int *member_of = model->members_of_slices->pdata[s];
        if (space->choice.kind == BT_SPACE_FIBRES)
            continue;
        BtSolvedPart part = part_new(space, first_element);
        if (model->film) {
            bt_mesh_unref(part.mesh);
            part.mesh = bt_mesh_displaced(space->bulk, model->film->displacement + first_node);
        }
        for (int m = 0; m < space->n_meshes; m++) {
            const BtMember *member = &model->members[member_of[m]];
            g_ptr_array_add(part.bodies, bt_solved_body_ref(member->solved));
            bt_space_spread(space, m, member->body->unknowns->nodal->at,
                            solution->displacement + first_node);
        }
        g_array_append_val(solution->parts, part);
        first_element += space->bulk->n_elements;
        first_node += space->bulk->n_nodes;
    }
}

static void conclude_member(BtMember *member) {
    g_clear_pointer(&member->solved, bt_solved_body_unref);
    member->solved = bt_body_conclude(member->body, member->space->recovery);
    if (member->path.has_targets)
        member->solved->own_load = g_memdup2(&member->body->unknowns->load, sizeof(BtOwnLoad));
    const BtScales *scales = &member->system->scales;
    const BtOwnLoad *own = &member->body->unknowns->load;
    double load =
        fmax(fmax(fabs(own->load_factors[0]), own->limits[0]), member->path.greatest_load);
    member->solved->gross_load = scales->force > 0
                                     ? load * scales->force
                                     : scales->at_rest * scales->measure / scales->length;
    member->solved->of_iteration = member->of_iteration;
    member->solved->of_data = member->of_data;
    member->solved->data_shares = g_steal_pointer(&member->data_shares);
}

/* A prestressed structure with no load may be in equilibrium as it is drawn. Its displacement and
 * energy are then nothing, and only those that its prestress could cause give them a scale. */
static void add_energy(BtSolution *solution, const BtMember *member) {
    const BtSystem *system = member->system;
    const BtScales *scales = &system->scales;
    double tension = bt_system_tension(system, solution->load_factor);
    bool may_rest =
        scales->of_loads == 0 && !system->constraints->has_values && scales->stiffness > 0;
    double strain = may_rest ? tension * scales->measure / scales->stiffness : 0;
    solution->energy += member->weight * member->solved->energy;
    solution->least_energy += member->weight * fmax(bt_system_least_energy(system, tension),
                                                    strain * tension * scales->measure / 2);
    solution->least_displacement = fmin(solution->least_displacement, strain * scales->length / 10);
}

BtSolution *bt_model_conclude(BtModel *model) {
    int threads = bt_model_outer_threads(model);
    BT_PARALLEL_JOBS(m, model->n_members, threads, conclude_member(&model->members[m]));
    BtMesh *mesh = model->film ? model->film->found : model->spaces->mesh;
    BtSolution *solution =
        bt_solution_new(model->problem, mesh, g_new0(BtVector, mesh->n_nodes), model->progress);
    solution->geometry = bt_geometry_ref(model->geometry);
    solution->film = model->film ? bt_solution_ref(model->film) : NULL;
    solution->parts = bt_solved_parts_new();
    solution->least_displacement = INFINITY;
    for (int m = 0; m < model->n_members; m++)
        add_energy(solution, &model->members[m]);
    add_parts(solution, model);
    bt_solution_find_intrusions(solution);
    return solution;
}

static BtSummary summarize(const BtMember *member, bool wants_residual) {
    if (member->weight == 0)
        return (BtSummary){0};
    const BtBody *body = member->body;
    const BtSystemPlan *plan = &body->system->plan;
    bool is_projected = ((const BtMemberData *)body->terms->data)->projection != NULL;
    bool is_reduced = plan->tables->rule == BT_RULE_REDUCED || is_projected;
    bool is_discrete = body->system->traits.has_fibres;
    BtPiece piece = {.problem = plan->problem,
                     .geometry = plan->geometry,
                     .mesh = plan->mesh,
                     .tables = plan->tables,
                     .displacement = body->unknowns->nodal->at,
                     .pressure = member->solved->pressure,
                     .load_factor = body->unknowns->load.load_factors[0],
                     .data_level = plan->reads_inside ? plan->inner_level : NAN,
                     .made_of = (is_discrete ? 0 : BT_OF_MEMBRANES) |
                                (body->system->volume ? BT_OF_BULK : 0),
                     .recovery = is_reduced ? member->space->recovery : NULL,
                     .strain = &member->solved->strain,
                     .is_projected = is_projected,
                     .skips_residual = !wants_residual};
    BtSummary summary = bt_summary_of_piece(&piece, plan->threads);
    for (guint k = 0; k < member->solved->cables->len; k++)
        summary.energy += g_array_index(member->solved->cables, BtCablePoint, k).energy;
    if (is_projected)
        summary.energy = member->solved->energy;
    if (is_discrete) {
        piece.mesh = plan->fibres;
        piece.tables = plan->fibre_tables;
        piece.made_of = BT_OF_MEMBRANES;
        BtSummary fibres = bt_summary_of_piece(&piece, plan->threads);
        bt_summary_add(&summary, 1, &fibres);
    }
    return summary;
}

static void sum_forces(const BtModel *model, BtResult *result) {
    const BtProblem *problem = model->problem;
    g_autofree BtVector *sums = g_new0(BtVector, 1 + problem->n_conditions);
    for (const BtMember *member = model->members; member < model->members + model->n_members;
         member++)
        for (guint k = 0; k < member->solved->forces->len; k++) {
            const BtLevelForce *force = &g_array_index(member->solved->forces, BtLevelForce, k);
            bt_add_scaled(sums[1 + force->condition],
                          member->weight * bt_solution_total_factor(result->solution),
                          force->force);
        }
    bt_copy(sums[0], result->load);
    g_array_unref(result->reactions);
    result->reactions = bt_reactions_new(problem, sums + 1);
}

static void sum_contacts(const BtModel *model, BtResult *result) {
    g_array_set_size(result->contacts, model->problem->n_obstacles);
    for (const BtMember *member = model->members; member < model->members + model->n_members;
         member++)
        for (guint k = 0; k < member->solved->contacts->len; k++) {
            const BtLevelForce *force = &g_array_index(member->solved->contacts, BtLevelForce, k);
            bt_add_scaled(g_array_index(result->contacts, BtVector, force->condition),
                          member->weight * bt_solution_total_factor(result->solution),
                          force->force);
        }
}

void bt_model_describe(const BtModel *model, bool wants_residual, const BtBestSamples *known,
                       BtResult *result) {
    g_autofree BtSummary *parts = g_new0(BtSummary, model->n_members);
    int threads = bt_model_outer_threads(model);
    BT_PARALLEL_JOBS(m, model->n_members, threads,
                     parts[m] = summarize(&model->members[m], wants_residual));
    result->summary = (BtSummary){0};
    for (int m = 0; m < model->n_members; m++)
        bt_summary_add(&result->summary,
                       model->members[m].weight * bt_solution_total_factor(result->solution),
                       &parts[m]);
    BtExtremes extremes = bt_extremes_find(result->solution, known, model->threads);
    bt_summary_finish(&result->summary, result->solution, &extremes);
    sum_forces(model, result);
    sum_contacts(model, result);
}
