#include "core/results/solution.h"

#include "core/fem/jet.h"

BtSolution *bt_solution_new(BtProblem *problem, BtMesh *mesh, BtVector *displacement,
                            double load_factor) {
    BtSolution *solution = g_atomic_rc_box_new0(BtSolution);
    solution->problem = bt_problem_ref(problem);
    solution->mesh = bt_mesh_ref(mesh);
    solution->displacement = displacement;
    solution->load_factor = load_factor;
    bt_stations_init(&solution->stations, mesh->order, true);
    return solution;
}

BtSolution *bt_solution_ref(BtSolution *solution) {
    return g_atomic_rc_box_acquire(solution);
}

static void clear(void *data) {
    BtSolution *solution = data;
    g_clear_pointer(&solution->locator, bt_locator_free);
    bt_problem_unref(solution->problem);
    bt_mesh_unref(solution->mesh);
    g_free(solution->displacement);
}

void bt_solution_unref(BtSolution *solution) {
    g_atomic_rc_box_release_full(solution, clear);
}

double bt_solution_locate(BtSolution *solution, const double point[3], int *element, double xi[3]) {
    if (!g_atomic_pointer_get(&solution->locator)) {
        BtLocator *locator = bt_locator_new(solution->mesh);
        if (!g_atomic_pointer_compare_and_exchange(&solution->locator, NULL, locator))
            bt_locator_free(locator);
    }
    return bt_locator_find(g_atomic_pointer_get(&solution->locator), point, element, xi);
}

static double displacement_at(const BtSolution *solution, int element, const double xi[3]) {
    if (bt_cell_excess(solution->mesh->elements[element].cell, xi) > 1e-12)
        return 0;
    BtJet jet;
    bt_jet_evaluate(solution->mesh, solution->displacement, element, xi, &jet);
    return bt_norm(jet.value.displacement);
}

/* A compass search: a step to any better neighbour, and a shorter step if there is none. */
double bt_solution_peak_displacement(const BtSolution *solution, int element, const double xi[3],
                                     int n_free) {
    BtVector best;
    bt_copy(xi, best);
    double peak = displacement_at(solution, element, best), step = 0.25 / solution->mesh->order;
    for (int round = 0; round < 40 && step > 1e-3; round++) {
        double before = peak;
        for (int move = 0; move < 2 * n_free; move++) {
            BtVector trial;
            bt_copy(best, trial);
            trial[move / 2] += move % 2 ? -step : step;
            double value = displacement_at(solution, element, trial);
            if (value > peak * (1 + 1e-12)) {
                peak = value;
                bt_copy(trial, best);
            }
        }
        if (peak == before)
            step /= 3;
    }
    return peak;
}

double bt_solution_max_displacement(const BtSolution *solution) {
    const BtMesh *mesh = solution->mesh;
    int best = 0;
    double largest = 0;
    for (int n = 0; n < mesh->n_nodes; n++)
        if (bt_norm(solution->displacement[n]) > largest) {
            largest = bt_norm(solution->displacement[n]);
            best = n;
        }
    for (int e = 0; e < mesh->n_elements; e++)
        for (int n = bt_cell_n_nodes(mesh->elements[e].cell, mesh->order) - 1; n >= 0; n--)
            if (bt_mesh_element_nodes(mesh, e)[n] == best) {
                BtVector nodes[BT_MAX_CELL_NODES];
                bt_cell_nodes(mesh->elements[e].cell, mesh->order, nodes);
                largest = fmax(
                    largest, bt_solution_peak_displacement(solution, e, nodes[n], mesh->dimension));
            }
    return largest;
}
