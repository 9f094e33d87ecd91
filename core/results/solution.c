#include "core/results/solution.h"

#include "core/problem/sample.h"

BtSolution *bt_solution_new(BtProblem *problem, BtMesh *mesh, BtVector *displacement,
                            double load_factor) {
    BtSolution *solution = g_atomic_rc_box_new0(BtSolution);
    solution->problem = bt_problem_ref(problem);
    solution->mesh = bt_mesh_ref(mesh);
    solution->may_jump = bt_sample_may_jump(problem);
    solution->displacement = displacement;
    solution->load_factor = load_factor;
    return solution;
}

BtSolution *bt_solution_ref(BtSolution *solution) {
    return g_atomic_rc_box_acquire(solution);
}

static void clear(void *data) {
    BtSolution *solution = data;
    g_clear_pointer(&solution->locator, bt_locator_free);
    g_clear_pointer(&solution->parts, g_array_unref);
    g_clear_pointer(&solution->geometry, bt_geometry_unref);
    bt_problem_unref(solution->problem);
    bt_mesh_unref(solution->mesh);
    g_clear_pointer(&solution->film, bt_solution_unref);
    g_clear_pointer(&solution->found, bt_mesh_unref);
    g_free(solution->displacement);
    g_free(solution->intrusions);
}

void bt_solution_unref(BtSolution *solution) {
    g_atomic_rc_box_release_full(solution, clear);
}

static const BtSolvedPart *part_at(const BtSolution *solution, guint index) {
    return &g_array_index(solution->parts, BtSolvedPart, index);
}

static bool have_same_bodies(const BtSolution *a, const BtSolution *b) {
    bool is_same = a->parts && a->parts->len == b->parts->len;
    for (guint p = 0; is_same && p < b->parts->len; p++)
        is_same = part_at(a, p)->recovery == part_at(b, p)->recovery &&
                  part_at(a, p)->mesh == part_at(b, p)->mesh;
    return is_same;
}

BtSolution *bt_solution_blend(const BtSolution *a, const BtSolution *b, double share) {
    BtVector *displacement = g_new0(BtVector, b->mesh->n_nodes);
    for (int n = 0; n < b->mesh->n_nodes; n++) {
        bt_add_scaled(displacement[n], share, b->displacement[n]);
        if (a)
            bt_add_scaled(displacement[n], 1 - share, a->displacement[n]);
    }
    BtSolution *blend =
        bt_solution_new(b->problem, b->mesh, displacement,
                        share * b->load_factor + (a ? (1 - share) * a->load_factor : 0));
    blend->geometry = b->geometry ? bt_geometry_ref(b->geometry) : NULL;
    blend->energy = share * b->energy + (a ? (1 - share) * a->energy : 0);
    if (b->intrusions)
        blend->intrusions = g_memdup2(b->intrusions, b->mesh->n_elements * sizeof(double));
    blend->film = b->film ? bt_solution_ref(b->film) : NULL;
    blend->reach = b->reach;
    if (!b->parts)
        return blend;
    blend->parts = bt_solved_parts_new();
    for (guint p = 0; p < b->parts->len; p++) {
        BtSolvedPart part = bt_solved_part_blend(a && have_same_bodies(a, b) ? part_at(a, p) : NULL,
                                                 part_at(b, p), share);
        g_array_append_val(blend->parts, part);
    }
    return blend;
}

const BtSolvedPart *bt_solution_part(const BtSolution *solution, int element) {
    for (int p = solution->parts ? (int)solution->parts->len - 1 : -1; p >= 0; p--)
        if (part_at(solution, p)->first_element <= element)
            return part_at(solution, p);
    return NULL;
}

bool bt_solution_strain(const BtSolution *solution, int element, const double xi[3],
                        BtPackedStrain *strain) {
    const BtSolvedPart *part = bt_solution_part(solution, element);
    if (!part || !part->recovery)
        return false;
    BtPackedStrain stations[BT_MAX_STATIONS];
    bt_solved_part_strain(part, element, xi, stations);
    *strain = part->is_sliced
                  ? bt_solved_part_interpolate(part, stations, xi[solution->mesh->dimension - 1])
                  : stations[0];
    return true;
}

double bt_solution_pressure(const BtSolution *solution, int element, const double xi[3]) {
    const BtSolvedPart *part = bt_solution_part(solution, element);
    return part ? bt_pressure_evaluate(((const BtSolvedBody *)part->bodies->pdata[0])->pressure,
                                       part->mesh, element - part->first_element, xi)
                : 0;
}

double bt_solution_locate(BtSolution *solution, const double point[3], int *element, double xi[3]) {
    if (!g_atomic_pointer_get(&solution->locator)) {
        BtLocator *locator = bt_locator_new(solution->mesh);
        if (!g_atomic_pointer_compare_and_exchange(&solution->locator, NULL, locator))
            bt_locator_free(locator);
    }
    return bt_locator_find(g_atomic_pointer_get(&solution->locator), point, element, xi);
}

bool bt_solution_has_limits(const BtSolution *solution) {
    for (guint p = 0; solution->parts && p < solution->parts->len; p++)
        for (guint b = 0; b < part_at(solution, (int)p)->bodies->len; b++) {
            const BtOwnLoad *own =
                ((const BtSolvedBody *)part_at(solution, (int)p)->bodies->pdata[b])->own_load;
            for (int k = 0; own && k < own->stations.count; k++)
                if (!isnan(own->limits[k]))
                    return true;
        }
    return false;
}
