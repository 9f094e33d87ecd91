/* Assembly and factorisation on case 4 with tetrahedra of order 6, as shares of DGEMM's rate. */
#include "core/base/clock.h"
#include "core/equilibrium/linear-step.h"
#include "core/fem/blas.h"
#include "core/solver/mesh-cache.h"
#include "core/structure/weak-form.h"
#include "tests/support/solve.h"

#include <cblas.h>
#include <stdio.h>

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
static BtCost time_tangent(BtBody *body, const BtAnalysis *analysis) {
    for (int q = 0; q < body->n_points; q++) {
        bt_stress_point_linearize(&body->points[q], bt_body_strain(body, q));
        body->points[q].stress = bt_plane_isotropic(2, body->tension);
    }
    g_autoptr(BtRigidModes) rigid = bt_rigid_modes_new(body, NULL);
    g_autoptr(BtFactor) factor = bt_factor_new(analysis, body->plan.threads, NULL);
    BtCost best = {INFINITY, INFINITY, 0};
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        g_autoptr(BtLinearStep) step = bt_linear_step_new(body, rigid, analysis, factor);
        g_assert_true(bt_linear_step_factorize(step, false));
        best.assemble = fmin(best.assemble, step->cost.assemble);
        best.factor = fmin(best.factor, step->cost.factor);
    }
    return best;
}

int main(void) {
    g_autoptr(BtProblem) problem =
        bt_test_problem("case4", "mesh.element=tetrahedron mesh.size=0.25");
    BtMeshCache *cache = bt_mesh_cache_new();
    BtGeometry *geometry = bt_mesh_cache_survey(cache, problem, NULL, NULL);
    g_autoptr(BtDiscretization) spaces =
        bt_mesh_family_discretize(bt_mesh_cache_family(cache, false, 1, NULL, NULL), problem,
                                  (BtResolution){6, 0}, (BtScheme){0}, NULL, NULL);
    const BtSpace *space = spaces->spaces->pdata[0];
    printf("Kernels, case 4, %d unknowns on tetrahedra of order 6\n\n"
           "| Threads | DGEMM, GFlop/s | Assembly, s | Share of DGEMM | Speed-up | Cholesky, s | "
           "Share of DGEMM |\n|---|---|---|---|---|---|---|\n",
           space->analysis->sparsity->size);
    double alone = 0;
    for (int threads = 1; threads <= 2; threads++) {
        double peak = dgemm_rate(threads);
        BtBodyPlan plan = {.problem = problem,
                           .geometry = geometry,
                           .mesh = space->bulk,
                           .tables = space->tables,
                           .threads = threads};
        g_autoptr(BtBody) body = bt_body_new(&plan, NULL);
        BtCost cost = time_tangent(body, space->analysis);
        alone = threads == 1 ? cost.assemble : alone;
        printf(
            "| %d | %.0f | %.2f | %.0f %% | %.2f | %.2f | %.0f %% |\n", threads, peak / 1e9,
            cost.assemble,
            100 * bt_assemble_flops(body->level_sets->region, false, true) / cost.assemble / peak,
            alone / cost.assemble, cost.factor, 100 * space->analysis->flops / cost.factor / peak);
    }
    bt_mesh_cache_free(cache);
    return 0;
}
