#include "core/fem/factor.h"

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
    BtFactorStatus status;
} Case;

static double entry(const Case *test, int row, int column) {
    if (row == column)
        return test->is_definite || row % 3 ? test->diagonal : -test->diagonal;
    return sin((double)row * column) + (test->is_symmetric ? 0 : cos(row));
}

/* Fills the matrix, and returns its product with ones. */
static BtVector *fill(const Case *test, const BtSparsity *sparsity, double *entries) {
    g_autofree double *sums = g_new0(double, sparsity->size);
    for (int column = 0; column < sparsity->size; column++)
        for (int k = sparsity->first_entry[column]; k < sparsity->first_entry[column + 1]; k++) {
            int row = bt_sparsity_row(sparsity, column, k);
            entries[k] = entry(test, row, column);
            sums[row] += entries[k];
            if (test->is_symmetric && row / 2 != column / 2)
                sums[column] += entries[k];
        }
    BtVector *nodal = g_new0(BtVector, sparsity->n_nodes);
    for (int n = 0; n < sparsity->n_nodes; n++)
        memcpy(nodal[n], sums + 2 * sparsity->permutation[n], 2 * sizeof(double));
    return nodal;
}

static void test_solve(const void *data) {
    const Case *test = data;
    g_autoptr(BtMesh) mesh = chain_new();
    g_autoptr(BtAnalysis) analysis = bt_analysis_new(mesh, test->is_symmetric, NULL);
    g_autoptr(BtFactor) factor = bt_factor_new(analysis, 1, NULL);
    g_autofree BtVector *nodal = fill(test, analysis->sparsity, bt_factor_begin(factor));
    if (!test->is_definite)
        g_assert_cmpint(bt_factor_compute(factor, false), ==, BT_FACTOR_FAILED);
    g_assert_cmpint(bt_factor_compute(factor, true), ==, test->status);
    g_autofree BtVector *sides = g_new0(BtVector, N_SIDES * mesh->n_nodes);
    for (int k = 0; k < N_SIDES * mesh->n_nodes; k++)
        bt_add_scaled(sides[k], 1 + floor((double)k / mesh->n_nodes), nodal[k % mesh->n_nodes]);
    g_assert_true(bt_factor_solve(factor, nodal));
    for (int n = 0; n < mesh->n_nodes; n++)
        g_assert_cmpfloat(bt_distance(nodal[n], (BtVector){1, 1, 0}), <, 1e-13);
    g_assert_true(bt_factor_solve_many(factor, N_SIDES, sides));
    for (int k = 0; k < N_SIDES * mesh->n_nodes; k++) {
        bt_scale(sides[k], 1 / (1 + floor((double)k / mesh->n_nodes)));
        g_assert_cmpfloat(bt_distance(sides[k], (BtVector){1, 1, 0}), <, 1e-13);
    }

    bt_factor_begin(factor);
    g_assert_cmpint(bt_factor_compute(factor, true), ==, BT_FACTOR_FAILED);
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

static BtVector *solve_on(const BtAnalysis *analysis, int threads) {
    g_autoptr(BtFactor) factor = bt_factor_new(analysis, threads, NULL);
    BtVector *nodal =
        fill(&(Case){true, true, 400, 0}, analysis->sparsity, bt_factor_begin(factor));
    g_assert_cmpint(bt_factor_compute(factor, false), ==, BT_FACTOR_DEFINITE);
    g_assert_true(bt_factor_solve(factor, nodal));

    double *entries = bt_factor_begin(factor);
    g_free(fill(&(Case){true, true, 400, 0}, analysis->sparsity, entries));
    entries[analysis->diagonal[analysis->sparsity->size / 2]] = -400;
    g_assert_cmpint(bt_factor_compute(factor, false), ==, BT_FACTOR_FAILED);
    g_assert_cmpint(bt_factor_compute(factor, true), ==, BT_FACTOR_GENERAL);
    return nodal;
}

static void test_threads(const void *order) {
    g_autoptr(BtMesh) mesh = grid_new(*(const int *)order);
    g_autoptr(BtAnalysis) analysis = bt_analysis_new(mesh, true, NULL);
    g_assert_cmpint(analysis->sparsity->panels.n_tasks, >, 10);
    g_autofree BtVector *alone = solve_on(analysis, 1), *shared = solve_on(analysis, 3);
    for (int n = 0; n < mesh->n_nodes; n++)
        g_assert_cmpfloat(bt_distance(alone[n], (BtVector){1, 1, 0}), <, 1e-13);
    g_assert_true(memcmp((void *)alone, (void *)shared, mesh->n_nodes * sizeof(BtVector)) == 0);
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
    g_test_add_data_func("/factor/definite", &(Case){true, true, 20, BT_FACTOR_DEFINITE},
                         test_solve);
    g_test_add_data_func("/factor/indefinite", &(Case){true, false, 20, BT_FACTOR_GENERAL},
                         test_solve);
    g_test_add_data_func("/factor/umfpack", &(Case){false, true, 20, BT_FACTOR_GENERAL},
                         test_solve);
    g_test_add_data_func("/factor/threads/order-1", &(int){1}, test_threads);
    g_test_add_data_func("/factor/threads/order-6", &(int){6}, test_threads);
    g_test_add_func("/factor/groups", test_groups);
    return g_test_run();
}
