/* Assembly and factorisation on case 4 with tetrahedra of order 6, as shares of DGEMM's rate. */
#include "core/base/clock.h"
#include "core/equilibrium/linear-step.h"
#include "core/linear/blas.h"
#include "core/solver/mesh-cache.h"
#include "core/structure/pose.h"
#include "core/structure/weak-form.h"
#include "tests/support/solve.h"

#include <cblas.h>
#include <stdio.h>
#include <suitesparse/cholmod.h>

#define REPEATS 3

enum { DGEMM_SIZE = 1500 };

static void multiply(void *matrices) {
    const int n = DGEMM_SIZE;
    double *a = matrices;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a, n, a + n * n, n, 0,
                a + 2 * n * n, n);
}

static double dgemm_rate(int threads) {
    const int n = DGEMM_SIZE;
    g_autofree double *a = g_new(double, 3 * n * n);
    for (int k = 0; k < 3 * n * n; k++)
        a[k] = 1.0 / (1 + k % 7);
    double best = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double start = bt_now();
        bt_blas_run(threads, multiply, a);
        best = fmin(best, bt_now() - start);
    }
    return 2.0 * n * n * n / best;
}

/* The least times, of a taut body at rest. */
static BtCost time_tangent(const BtSystem *system, BtMatrix *matrix) {
    g_autoptr(BtBody) body = bt_body_new(system);
    g_autoptr(GArray) rigid = bt_rigid_modes_new(system, NULL);
    g_autoptr(BtLinearSolver) solver = bt_linear_solver_new(matrix, system->plan.threads, NULL);
    bt_body_run(body, BT_PHASE_LINEARIZE);
    BtCost best = {INFINITY, INFINITY, 0};
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        g_autoptr(BtLinearStep) step = bt_linear_step_new(body, rigid, matrix, solver);
        g_assert_true(bt_linear_step_factorize(
            step, (BtParts){.material = 1, .damping = bt_system_tension(system, 1)}, false));
        best.assemble = fmin(best.assemble, step->cost.assemble);
        best.factor = fmin(best.factor, step->cost.factor);
    }
    return best;
}

typedef struct {
    const BtMatrix *matrix;
    double seconds;
} CholmodRun;

/* CHOLMOD's supernodal factor of the same matrix, in the same order. */
static void time_cholmod(void *data) {
    CholmodRun *run = data;
    const BtSparsity *sparsity = run->matrix->sparsity;
    g_autofree int *rows = g_new(int, sparsity->n_entries);
    for (int column = 0; column < sparsity->size; column++)
        for (int k = sparsity->first_entry[column]; k < sparsity->first_entry[column + 1]; k++)
            rows[k] = bt_sparsity_row(sparsity, column, k);
    cholmod_sparse matrix = {.nrow = sparsity->size,
                             .ncol = sparsity->size,
                             .nzmax = sparsity->n_entries,
                             .p = sparsity->first_entry,
                             .i = rows,
                             .x = run->matrix->entries,
                             .stype = -1,
                             .itype = CHOLMOD_INT,
                             .xtype = CHOLMOD_REAL,
                             .sorted = true,
                             .packed = true};
    cholmod_common common;
    cholmod_start(&common);
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_NATURAL;
    cholmod_factor *factor = cholmod_analyze(&matrix, &common);
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double start = bt_now();
        cholmod_factorize(&matrix, factor, &common);
        run->seconds = fmin(run->seconds, bt_now() - start);
    }
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
}

int main(void) {
    g_autoptr(BtProblem) problem =
        bt_test_problem("case4", "mesh.element=tetrahedron mesh.size=0.25");
    BtMeshCache *cache = bt_mesh_cache_new();
    BtGeometry *geometry = bt_mesh_cache_survey(cache, problem, NULL, NULL);
    g_autoptr(BtDiscretization) spaces =
        bt_mesh_series_discretize(bt_mesh_cache_series(cache, false, 1, NULL, NULL), problem,
                                  (BtResolution){6, 0}, (BtScheme){0}, NULL, NULL);
    const BtSpace *space = spaces->spaces->pdata[0];
    printf("Kernels, case 4, %d unknowns on tetrahedra of order 6\n\n"
           "| Threads | DGEMM, GFlop/s | Assembly, s | Share of DGEMM | Speed-up | Cholesky, s | "
           "Share of DGEMM | CHOLMOD, s |\n|---|---|---|---|---|---|---|---|\n",
           space->sparsity->size);
    double alone = 0;
    for (int threads = 1; threads <= 2; threads++) {
        double peak = dgemm_rate(threads);
        BtSystemPlan plan = {.problem = problem,
                             .geometry = geometry,
                             .mesh = space->bulk,
                             .tables = space->tables,
                             .threads = threads};
        g_autoptr(BtSystem) system = bt_system_pose(&plan, NULL);
        g_autoptr(BtMatrix) matrix = bt_matrix_new(space->sparsity);
        BtCost cost = time_tangent(system, matrix);
        CholmodRun cholmod = {matrix, INFINITY};
        bt_blas_run(threads, time_cholmod, &cholmod);
        alone = threads == 1 ? cost.assemble : alone;
        printf("| %d | %.0f | %.2f | %.0f %% | %.2f | %.2f | %.0f %% | %.2f |\n", threads,
               peak / 1e9, cost.assemble,
               100 * bt_assemble_flops(system->level_sets, &(BtBilinearForm){.n_fields = 1}, true) /
                   cost.assemble / peak,
               alone / cost.assemble, cost.factor,
               100 * space->sparsity->flops / cost.factor / peak, cholmod.seconds);
    }
    bt_mesh_cache_free(cache);
    return 0;
}
