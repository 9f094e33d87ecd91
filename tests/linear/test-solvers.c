#include "core/linear/constraints.h"
#include "core/linear/linear-solver.h"

#define N_ELEMENTS 40
#define N_SIDES 11

static BtMesh *chain_new(void) {
    BtMesh *mesh = bt_mesh_new(2, 2, 2 * N_ELEMENTS + 1, N_ELEMENTS, 3 * N_ELEMENTS, 0);
    for (int e = 0; e < N_ELEMENTS; e++) {
        mesh->elements[e] = (BtElement){BT_CELL_LINE, 3 * e};
        for (int n = 0; n < 3; n++)
            mesh->connectivity[3 * e + n] = 2 * e + n;
    }
    return mesh;
}

typedef struct {
    bool is_symmetric, is_definite;
    double diagonal;
    BtLinearStatus status;
    int n_fields;
} Case;

static double entry(const Case *test, int row, int column) {
    if (row == column)
        return test->is_definite || row % 3 ? test->diagonal : -test->diagonal;
    return sin((double)row * column) + (test->is_symmetric ? 0 : cos(row));
}

static BtNodal *ones_new(BtFieldLayout layout) {
    BtNodal *ones = bt_nodal_new(layout);
    for (int n = 0; n < ones->count; n++)
        bt_copy((BtVector){1, 1, 0}, ones->at[n]);
    return ones;
}

static void assert_ones(const BtNodal *nodal, double factor) {
    for (int n = 0; n < nodal->count; n++)
        g_assert_cmpfloat(bt_distance(nodal->at[n], (BtVector){factor, factor, 0}), <,
                          1e-13 * factor);
}

/* Fills the matrix, and returns its product with ones. */
static BtNodal *fill(const Case *test, BtMatrix *matrix) {
    const BtSparsity *sparsity = matrix->sparsity;
    for (int column = 0; column < sparsity->size; column++)
        for (int k = sparsity->first_entry[column]; k < sparsity->first_entry[column + 1]; k++)
            matrix->entries[k] = entry(test, bt_sparsity_row(sparsity, column, k), column);
    BtNodal *nodal = ones_new(sparsity->layout);
    bt_matrix_apply(matrix, nodal, nodal);
    return nodal;
}

static void test_solve(const void *data) {
    const Case *test = data;
    g_autoptr(BtMesh) mesh = chain_new();
    g_autoptr(BtSparsity) sparsity =
        bt_sparsity_new(mesh, test->n_fields, test->is_symmetric, NULL);
    g_autoptr(BtMatrix) matrix = bt_matrix_new(sparsity);
    g_autoptr(BtLinearSolver) solver = bt_linear_solver_new(matrix, 1, NULL);
    g_autofree BtNodal *nodal = fill(test, matrix);
    if (!test->is_definite && test->is_symmetric)
        g_assert_cmpint(solver->prepare(solver, false), ==, BT_LINEAR_FAILED);
    g_assert_cmpint(solver->prepare(solver, true), ==, test->status);
    g_autoptr(GPtrArray) sides = g_ptr_array_new_with_free_func(g_free);
    for (int k = 0; k < N_SIDES; k++) {
        g_ptr_array_add(sides, bt_nodal_copy(nodal));
        bt_nodal_set(sides->pdata[k], 1 + k, nodal);
    }
    g_assert_true(solver->solve(solver, 1, &nodal));
    assert_ones(nodal, 1);
    g_assert_true(solver->solve(solver, N_SIDES, (BtNodal *const *)sides->pdata));
    for (int k = 0; k < N_SIDES; k++)
        assert_ones(sides->pdata[k], 1 + k);

    bt_matrix_zero(matrix, 1);
    g_assert_cmpint(solver->prepare(solver, true), ==, BT_LINEAR_FAILED);
}

/* Slanted constraints that the ones meet. They take any force along their directions. */
static void test_constraints(const void *data) {
    const Case *test = data;
    g_autoptr(BtMesh) mesh = chain_new();
    g_autoptr(BtSparsity) sparsity =
        bt_sparsity_new(mesh, test->n_fields, test->is_symmetric, NULL);
    g_autoptr(BtMatrix) matrix = bt_matrix_new(sparsity);
    g_autoptr(BtConstraints) constraints = bt_constraints_new(sparsity->layout);
    g_autofree BtNodal *side = fill(test, matrix), *gap = bt_nodal_new(sparsity->layout);
    for (int k = 0; k < 30; k++) {
        int field = k % test->n_fields, node = k * k % mesh->n_nodes;
        BtVector direction = {cos(k), sin(k)};
        bt_constraints_add(constraints, field, node, direction, cos(k) + sin(k));
        bt_constraints_add(constraints, field, node, direction, 7); /* passed over */
        bt_add_scaled(bt_nodal_field(side, field)[node], k, direction);
        const BtConstraint *constraint =
            &g_array_index(constraints->list, BtConstraint, constraints->of_node[node]);
        bt_copy(constraint->value[field], bt_nodal_field(gap, field)[node]);
    }
    g_autoptr(GArray) blocks = bt_constraints_eliminate(constraints, matrix);
    bt_constraints_move_to_side(constraints, blocks, gap, side);
    g_autoptr(BtLinearSolver) solver = bt_linear_solver_new(matrix, 1, NULL);
    g_assert_cmpint(solver->prepare(solver, false), ==, BT_LINEAR_POSITIVE);
    g_assert_true(solver->solve(solver, 1, &side));
    bt_nodal_add(side, 1, gap);
    assert_ones(side, 1);
}

/* Quadrilaterals that are wide enough to have panels that are cut, and one node in no element. */
static BtMesh *grid_new(int order) {
    int count = 96 / order, side = 97, n_local = (order + 1) * (order + 1);
    BtMesh *mesh =
        bt_mesh_new(2, order, side * side + 1, count * count, count * count * n_local, 0);
    for (int e = 0; e < count * count; e++) {
        mesh->elements[e] = (BtElement){BT_CELL_QUADRILATERAL, e * n_local};
        for (int n = 0; n < n_local; n++)
            mesh->connectivity[e * n_local + n] =
                (e / count * order + n / (order + 1)) * side + e % count * order + n % (order + 1);
    }
    return mesh;
}

static BtNodal *solve_on(const BtSparsity *sparsity, int threads) {
    g_autoptr(BtMatrix) matrix = bt_matrix_new(sparsity);
    g_autoptr(BtLinearSolver) solver = bt_linear_solver_new(matrix, threads, NULL);
    BtNodal *nodal = fill(&(Case){true, true, 400, 0, 1}, matrix);
    g_assert_cmpint(solver->prepare(solver, false), ==, BT_LINEAR_POSITIVE);
    g_assert_true(solver->solve(solver, 1, &nodal));

    *bt_matrix_own_block(matrix, sparsity->n_nodes / 2).entries = -400;
    g_assert_cmpint(solver->prepare(solver, false), ==, BT_LINEAR_FAILED);
    g_assert_cmpint(solver->prepare(solver, true), ==, BT_LINEAR_NEGATIVE);
    return nodal;
}

static void test_threads(const void *order) {
    g_autoptr(BtMesh) mesh = grid_new(*(const int *)order);
    g_autoptr(BtSparsity) sparsity = bt_sparsity_new(mesh, 1, true, NULL);
    g_assert_cmpint(sparsity->panels.n_tasks, >, 10);
    g_autofree BtNodal *alone = solve_on(sparsity, 1), *shared = solve_on(sparsity, 3);
    assert_ones(alone, 1);
    g_assert_true(memcmp((void *)alone->at, (void *)shared->at, mesh->n_nodes * sizeof(BtVector)) ==
                  0);
}

static void test_groups(void) {
    g_autoptr(BtMesh) mesh = grid_new(4);
    g_auto(BtNodeGroups) groups = bt_node_groups_find(mesh);
    /* On the rim, an edge has the same elements as the inside of its cell, and so has a corner. */
    int cells = 24 * 24, edges = 2 * 24 * 23, vertices = 23 * 23;
    g_assert_cmpint(groups.nodes.count, ==, cells + edges + vertices + 1);
    g_assert_cmpint(bt_lists_length(&groups.nodes, groups.of_node[0]), ==, 16);
    g_assert_cmpint(bt_lists_length(&groups.elements, groups.of_node[4 * 97 + 4]), ==, 4);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    static const Case definite = {true, true, 20, BT_LINEAR_POSITIVE, 1},
                      general = {false, true, 20, BT_LINEAR_POSITIVE, 1},
                      two_fields = {true, true, 40, BT_LINEAR_POSITIVE, 2};
    g_test_add_data_func("/factor/definite", &definite, test_solve);
    g_test_add_data_func("/factor/indefinite", &(Case){true, false, 20, BT_LINEAR_NEGATIVE, 1},
                         test_solve);
    g_test_add_data_func("/factor/umfpack", &general, test_solve);
    g_test_add_data_func("/factor/two-fields", &two_fields, test_solve);
    g_test_add_data_func("/constraints/symmetric", &definite, test_constraints);
    g_test_add_data_func("/constraints/general", &general, test_constraints);
    g_test_add_data_func("/constraints/two-fields", &two_fields, test_constraints);
    g_test_add_data_func("/factor/threads/order-1", &(int){1}, test_threads);
    g_test_add_data_func("/factor/threads/order-6", &(int){6}, test_threads);
    g_test_add_func("/factor/groups", test_groups);
    return g_test_run();
}
