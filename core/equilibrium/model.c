#include "core/equilibrium/model-private.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/problem/sample.h"
#include "core/structure/congruence.h"
#include "core/structure/members/stress-points.h"

#include <float.h>

/* Of a part's interval: above the error with which a jump in c is found. */
#define INNER_MARGIN 1e-8

/* A member with less than this share of the greatest tension counts as unloaded, as in the tail of
 * a narrow peak: its strain would be lost in rounding. */
#define IDLE_TENSION 1e-14

/* Threads pay only with this many quadrature points. */
#define THREADED_POINTS 2000

static double count_points(const BtSpace *space) {
    const BtMesh *mesh = space->meshes[0];
    return (double)mesh->n_elements * space->tables->at_points[mesh->elements[0].cell]->n_points;
}

int bt_model_outer_threads(const BtModel *model) {
    double total = 0;
    for (int m = 0; m < model->n_members; m++) {
        double points = count_points(model->members[m].space);
        if (model->members[m].space->n_meshes == model->members[m].n_copies &&
            points > THREADED_POINTS)
            return 1;
        total += points;
    }
    return total > THREADED_POINTS ? MIN(model->threads, model->n_members) : 1;
}

static int inner_threads(const BtModel *model, const BtMember *member, int outer) {
    return outer == 1 && count_points(member->space) > THREADED_POINTS ? model->threads : 1;
}

/* The member that a slice repeats, or -1: that of the one below, or in a symmetric domain that of
 * the opposite one. Films are told apart by their ranges of c, so they have only the first kind. */
static int find_original(const BtModel *model, const GArray *members, const BtSpace *space,
                         const int *member_of, int slice) {
    int opposite = space->n_meshes - 1 - slice;
    bool may_mirror = opposite < slice - 1 && !bt_problem_is_soap(model->problem) &&
                      (opposite > 0 || !bt_sample_may_jump(model->problem));
    int candidates[] = {slice - 1, may_mirror ? opposite : -1};
    for (int k = 0; k < 2 && candidates[k] >= 0; k++) {
        const BtMember *member = &g_array_index(members, BtMember, member_of[candidates[k]]);
        if (bt_slices_are_congruent(model->problem, space->meshes[member->index],
                                    space->meshes[slice]))
            return member_of[candidates[k]];
    }
    return -1;
}

static void list_members(BtModel *model) {
    GArray *members = g_array_new(false, true, sizeof(BtMember));
    bool only_fibres_count =
        model->problem->levelset.discrete && !bt_problem_has_bulk(model->problem);
    for (unsigned s = 0; s < model->spaces->spaces->len; s++) {
        const BtSpace *space = model->spaces->spaces->pdata[s];
        bool is_fibres = space->choice.kind == BT_SPACE_FIBRES;
        int *member_of = g_new0(int, space->n_meshes);
        g_ptr_array_add(model->members_of_slices, member_of);
        for (int m = 0; m < space->n_meshes; m++) {
            member_of[m] = find_original(model, members, space, member_of, m);
            if (member_of[m] < 0) {
                BtMember member = {.space = space, .space_index = (int)s, .index = m};
                member_of[m] = (int)members->len;
                g_array_append_val(members, member);
            }
            BtMember *member = &g_array_index(members, BtMember, member_of[m]);
            member->n_copies++;
            member->weight += only_fibres_count == is_fibres ? space->weights[m] : 0;
        }
    }
    model->n_members = (int)members->len;
    model->members = (BtMember *)g_array_free(members, false);
}

static bool require_memory(const BtModel *model, GError **error) {
    size_t point_bytes = sizeof(BtMemberPoint) + sizeof(BtMembrane) +
                         (bt_problem_has_bulk(model->problem) ? 2 : 1) *
                             (sizeof(BtFrame) + sizeof(BtVector) + 2 * sizeof(BtGradient));
    double bodies = 0, factor = 0;
    for (int m = 0; m < model->n_members; m++) {
        const BtSpace *space = model->members[m].space;
        bodies += count_points(space) * (double)point_bytes +
                  12.0 * sizeof(BtVector) * space->meshes[0]->n_nodes;
        factor = fmax(factor, space->sparsity ? space->sparsity->bytes : 0);
    }
    return bt_memory_require(bodies + bt_model_outer_threads(model) * factor, "solving", error);
}

bool bt_model_collect_errors(BtModel *model, GError **error) {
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

/* NAN unless the member is the first or last slice of its part. */
static double inner_level(const BtMember *member) {
    const BtSpace *space = member->space;
    if (space->choice.kind != BT_SPACE_SLICED ||
        (member->index > 0 && member->index + 1 < space->n_meshes))
        return NAN;
    double min = space->meshes[0]->phi[0], max = space->meshes[space->n_meshes - 1]->phi[0];
    double margin = INNER_MARGIN * (max - min) + 8 * DBL_EPSILON * fmax(fabs(min), fabs(max));
    return member->index == 0 ? min + margin : max - margin;
}

static BtMesh *found_slice_new(const BtModel *model, const BtMember *member) {
    const BtSpace *space = member->space;
    BtVector *field = model->film->displacement;
    for (int s = 0; s < member->space_index; s++)
        field += ((const BtSpace *)model->spaces->spaces->pdata[s])->bulk->n_nodes;
    g_autofree BtVector *displacement = g_new(BtVector, space->meshes[0]->n_nodes);
    bt_slice_sample(space->bulk, &space->stations, member->index, field, displacement);
    return bt_mesh_displaced(space->meshes[member->index], displacement);
}

static void make_body(const BtModel *model, BtMember *member, int threads) {
    const BtSpace *space = member->space;
    BtSystemPlan plan = {.problem = model->problem,
                         .geometry = model->geometry,
                         .whole = space->bulk,
                         .mesh = space->meshes[member->index],
                         .tables = space->tables,
                         .fibres = space->fibres,
                         .fibre_tables = space->fibre_tables,
                         .threads = threads,
                         .may_project = space->choice.may_project,
                         .inner_level = inner_level(member)};
    plan.reads_inside = !isnan(plan.inner_level) && bt_sample_may_jump(model->problem) &&
                        bt_geometry_may_break_at(model->geometry, plan.inner_level);
    if (model->film) {
        plan.drawn = plan.mesh;
        plan.mesh = member->found = found_slice_new(model, member);
    }
    bt_member_pose(member, &plan);
}

static void find_idle_members(BtModel *model) {
    double greatest = 0;
    for (int m = 0; m < model->n_members; m++)
        greatest = fmax(greatest, bt_system_tension(model->members[m].system, 1));
    for (BtMember *member = model->members; member < model->members + model->n_members; member++)
        member->is_idle = bt_system_tension(member->system, 1) <= IDLE_TENSION * greatest &&
                          !member->system->constraints->has_values;
}

BtModel *bt_model_new(BtProblem *problem, BtGeometry *geometry, BtDiscretization *spaces,
                      BtSolution *film, int threads, GError **error) {
    g_autoptr(BtModel) model = g_new(BtModel, 1);
    *model = (BtModel){.problem = bt_problem_ref(problem),
                       .geometry = bt_geometry_ref(geometry),
                       .spaces = bt_discretization_ref(spaces),
                       .film = film ? bt_solution_ref(film) : NULL,
                       .threads = threads,
                       .members_of_slices = g_ptr_array_new_with_free_func(g_free)};
    list_members(model);
    if (!require_memory(model, error))
        return NULL;
    int outer = bt_model_outer_threads(model);
    BT_PARALLEL_JOBS(
        m, model->n_members, outer,
        make_body(model, &model->members[m], inner_threads(model, &model->members[m], outer)));
    if (!bt_model_collect_errors(model, error))
        return NULL;
    find_idle_members(model);
    return g_steal_pointer(&model);
}

void bt_model_free(BtModel *model) {
    for (int m = 0; m < model->n_members; m++)
        bt_member_clear(&model->members[m]);
    g_free(model->members);
    g_ptr_array_unref(model->members_of_slices);
    g_clear_pointer(&model->film, bt_solution_unref);
    bt_discretization_unref(model->spaces);
    bt_geometry_unref(model->geometry);
    bt_problem_unref(model->problem);
    g_free(model);
}
