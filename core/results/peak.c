/* A compass search: a step to any better neighbour, and a shorter step if there is none. */
#include "core/results/peak.h"

#define MOST_ROUNDS 40

/* In xi. Near a smooth maximum the value is then off by about its square. */
#define SHORTEST_STEP 1e-3

/* Along the axes, and along the slanted sides of a simplex. */
static const BtVector directions[] = {{1, 0, 0},  {0, 1, 0},  {0, 0, 1},
                                      {1, -1, 0}, {1, 0, -1}, {0, 1, -1}};

static double value_at(const BtSolution *solution, size_t offset, const BtMeshPoint *at) {
    if (offset == offsetof(BtState, displacement_norm)) {
        BtJet jet;
        bt_jet_evaluate(solution->mesh, solution->displacement, at->element, at->xi, &jet);
        return bt_norm(jet.value.displacement);
    }
    BtState state;
    bt_state_evaluate(solution, at->element, at->xi, &state);
    return G_STRUCT_MEMBER(double, &state, offset);
}

static bool may_move(BtCell cell, int n_free, size_t direction) {
    int n_axes = direction < 3 ? n_free : MIN(n_free, bt_cell_simplex_dimension(cell));
    for (int axis = n_axes; axis < 3; axis++)
        if (directions[direction][axis] != 0)
            return false;
    return true;
}

double bt_peak_find(const BtSolution *solution, size_t offset, double sign, int n_free,
                    BtMeshPoint *at) {
    BtCell cell = solution->mesh->elements[at->element].cell;
    double peak = sign * value_at(solution, offset, at), step = 0.25 / solution->mesh->order;
    for (int round = 0; round < MOST_ROUNDS && step > SHORTEST_STEP; round++) {
        double before = peak;
        for (size_t move = 0; move < 2 * G_N_ELEMENTS(directions); move++) {
            BtMeshPoint trial = *at;
            bt_add_scaled(trial.xi, move % 2 ? -step : step, directions[move / 2]);
            if (!may_move(cell, n_free, move / 2) || bt_cell_excess(cell, trial.xi) > 1e-12)
                continue;
            double value = sign * value_at(solution, offset, &trial);
            if (value > peak + 1e-10 * fabs(peak)) {
                peak = value;
                *at = trial;
            }
        }
        if (peak == before)
            step /= 3;
    }
    return sign * peak;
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
                BtMeshPoint at = {e, {nodes[n][0], nodes[n][1], nodes[n][2]}};
                largest =
                    fmax(largest, bt_peak_find(solution, offsetof(BtState, displacement_norm), 1,
                                               bt_cell_dimension(mesh->elements[e].cell), &at));
            }
    return largest;
}
