/* A solver keeps its geometry, meshes and last solution across edits. Whatever came before, it must
 * give the result, or the error, of a solver that has seen nothing. */
#include "core/solver/mesh-cache.h"
#include "tests/support/solve.h"

/* A walk has this many edits in force at most, so that most of its problems can be solved. */
#define N_IN_FORCE 3

static const char ropes[] = "[problem]\ndimension = 2\n"
                            "[parameters]\nsag = 0.2\n"
                            "[domain]\nleft = -1 - x\nright = x - 1\n"
                            "[levelset]\nphi = y - sag*x^2\nmin = 0\nmax = 0.5\n"
                            "[material]\nyoung = 1000\n"
                            "[load]\nfy = -10\n"
                            "[boundary left]\nclamped = true\n"
                            "[boundary right]\nclamped = true\n";

static const char *const rope_edits[] = {
    "problem.title=Other",
    "parameters.sag=0.3",
    "parameters.sag=-0.2", /* arches, which fall through */
    "domain.right=x-1.05",
    "domain.hole=0.01-x^2-(y-0.25)^2", /* invalid level sets */
    "domain.right=x+2",                /* empty */
    "bounds.xmin=-3",
    "levelset.max=0.4",
    "levelset.phi=1", /* constant */
    "levelset.split=true",
    "levelset.discrete=3",
    "material.young=3000",
    "material.thickness=1+y",
    "material.prestress=20",
    "material.law=neo-hooke",
    "load.fy=15",
    "load.fx=3",
    "load.pressure=-5",
    "bulk.young=500 mesh.tolerance=1e-2",
    "boundary:right.ux=0.1",
    "boundary:right.clamped=false boundary:right.uy=0 boundary:right.tx=50",
    "prescribed.ux=0.1*x",
    "mesh.tolerance=1e-3",
    "mesh.tolerance=1e-8", /* scales the first mesh */
    "mesh.order=3",
    "mesh.size=0.3",
    "mesh.order=2 mesh.size=0.5",
    "mesh.order=8 mesh.size=0.002", /* too many nodes */
    "mesh.layout=free mesh.order=2 mesh.size=0.4",
    "mesh.element=triangle",
    "solver.steps=3",
    "solver.method=surface",
    NULL,
};

static const char membranes[] = "[problem]\ndimension = 3\n"
                                "[domain]\nrim = x^2 + y^2 - 1\n"
                                "[levelset]\nphi = z\nmin = 0\nmax = 0.4\n"
                                "[material]\nyoung = 1000\nprestress = 10\n"
                                "[load]\nfz = -10\n"
                                "[boundary rim]\nclamped = true\n"
                                "[mesh]\norder = 2\nsize = 0.7\n";

static const char *const membrane_edits[] = {
    "domain.rim=x^2+y^2-1.1",
    "levelset.discrete=2",
    "material.poisson=0.3",
    "material.wrinkling=false",
    "load.pressure=-3",
    "bulk.young=100",
    "mesh.order=1",
    "mesh.element=hexahedron",
    "mesh.layout=free mesh.element=prism", /* a contradiction */
    NULL,
};

typedef struct {
    const char *text;
    const char *const *edits;
    guint32 seed;
} Walk;

/* Newton's method stops at a tolerance, so another start moves the last digits. */
static void assert_same_result(const BtResult *result, const BtResult *fresh) {
    g_assert_cmpstr(result->failure ? result->failure->message : NULL, ==,
                    fresh->failure ? fresh->failure->message : NULL);
    g_assert_cmpint(result->dofs, ==, fresh->dofs);
    g_assert_cmpuint(result->steps->len, ==, fresh->steps->len);
    g_assert_cmpuint(result->warnings->len, ==, fresh->warnings->len);
    for (guint w = 0; w < fresh->warnings->len; w++)
        g_assert_nonnull(
            bt_test_warning(result, g_array_index(fresh->warnings, BtWarning, w).code));
    double tolerance = fmax(bt_problem_tolerance(fresh->solution->problem), fresh->errors.energy);
    g_assert_cmpfloat(result->summary.undeformed_measure, ==, fresh->summary.undeformed_measure);
    bt_assert_close(result->summary.energy, fresh->summary.energy, tolerance);
    bt_assert_close(result->summary.max_displacement, fresh->summary.max_displacement,
                    sqrt(tolerance));
}

/* Returns whether the problem was solved. */
static bool solve_and_compare(BtSolver *solver, BtProblem *problem) {
    BtSolveOptions options = {.threads = 1};
    g_autoptr(GError) error = NULL;
    g_autoptr(GError) fresh_error = NULL;
    g_autoptr(BtSolver) fresh_solver = bt_solver_new();
    g_autoptr(BtResult) result = bt_solver_solve(solver, problem, &options, &error);
    g_autoptr(BtResult) fresh = bt_solver_solve(fresh_solver, problem, &options, &fresh_error);
    g_assert_cmpstr(error ? error->message : NULL, ==, fresh_error ? fresh_error->message : NULL);
    if (fresh)
        assert_same_result(result, fresh);
    return fresh != NULL;
}

/* NULL if the edits contradict each other so plainly that no solver sees them. */
static BtProblem *pose(const char *text, const char *const in_force[N_IN_FORCE]) {
    g_autoptr(GString) joined = g_string_new("");
    for (int i = 0; i < N_IN_FORCE; i++)
        if (in_force[i])
            g_string_append_printf(joined, "%s%s", joined->len > 0 ? " " : "", in_force[i]);
    g_test_message("%s", joined->str);
    g_auto(GStrv) settings = g_strsplit(joined->str, " ", -1);
    for (char **setting = settings; *setting; setting++)
        g_strdelimit(*setting, ":", ' ');
    return bt_problem_new_from_text(text, (const char *const *)settings, NULL);
}

/* Each step makes an edit or takes one back, until all have been made, in random order. */
static void test_walk(const void *data) {
    const Walk *walk = data;
    g_autoptr(GRand) random = g_rand_new_with_seed(walk->seed);
    g_autoptr(GPtrArray) left = g_ptr_array_new();
    for (const char *const *edit = walk->edits; *edit; edit++) {
        bt_problem_unref(bt_test_problem(walk->text, *edit)); /* asserts no typo */
        g_ptr_array_add(left, (char *)*edit);
    }
    g_autoptr(BtSolver) solver = bt_solver_new();
    const char *in_force[N_IN_FORCE] = {0};
    int n_solved = 0, n_refused = 0;
    while (left->len > 0) {
        const char **slot = &in_force[g_rand_int_range(random, 0, N_IN_FORCE)];
        int next = g_rand_int_range(random, 0, (int)left->len);
        *slot = *slot ? NULL : g_ptr_array_steal_index_fast(left, next);
        g_autoptr(BtProblem) problem = pose(walk->text, in_force);
        if (problem)
            ++*(solve_and_compare(solver, problem) ? &n_solved : &n_refused);
    }
    g_assert_cmpint(n_solved, >, 0);
    g_assert_cmpint(n_refused, >, 0);
}

/* This asks the cache itself, since a solve on so fine a mesh is slow. */
static void test_lower_order_after_refusal(void) {
    g_autoptr(BtProblem) high = bt_test_problem("case1", "mesh.order=8 mesh.size=0.0012");
    g_autoptr(BtProblem) low = bt_test_problem("case1", "mesh.order=1 mesh.size=0.0012");
    BtMeshCache *cache = bt_mesh_cache_new();
    g_autoptr(GError) error = NULL;
    g_assert_nonnull(bt_mesh_cache_survey(cache, high, NULL, NULL));
    g_assert_null(bt_mesh_cache_series(cache, false, 1, NULL, NULL));
    bt_mesh_cache_trim(cache);
    g_assert_nonnull(bt_mesh_cache_survey(cache, low, NULL, NULL));
    bt_mesh_cache_series(cache, false, 1, NULL, &error);
    g_assert_no_error(error);
    bt_mesh_cache_free(cache);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/edits/lower-order-after-refusal", test_lower_order_after_refusal);
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 20 : 2); seed++)
        for (int dimension = 2; dimension <= 3; dimension++) {
            Walk walk = dimension == 2 ? (Walk){ropes, rope_edits, seed}
                                       : (Walk){membranes, membrane_edits, seed};
            g_autofree char *path = g_strdup_printf("/edits/walk/%dd/%u", dimension, seed);
            g_test_add_data_func_full(path, g_memdup2(&walk, sizeof walk), test_walk, g_free);
        }
    return g_test_run();
}
