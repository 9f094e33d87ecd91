#include "core/solver/mesh-cache.h"

struct BtMeshCache {
    BtProblem *problem; /* that was surveyed last */
    BtGeometry *geometry;
    BtMeshSeries *series[2]; /* by `of_hexahedra`; NULL until they are needed */
};

BtMeshCache *bt_mesh_cache_new(void) {
    return g_new0(BtMeshCache, 1);
}

static void drop_meshes(BtMeshCache *cache) {
    for (size_t k = 0; k < G_N_ELEMENTS(cache->series); k++)
        g_clear_pointer(&cache->series[k], bt_mesh_series_unref);
}

static void empty(BtMeshCache *cache) {
    drop_meshes(cache);
    g_clear_pointer(&cache->geometry, bt_geometry_unref);
}

void bt_mesh_cache_free(BtMeshCache *cache) {
    empty(cache);
    bt_problem_unref(cache->problem);
    g_free(cache);
}

/* The size of the first mesh, relative to the natural one. It aims to need no refinement: order 8
 * then meets a tight tolerance, and order 6 a usual one on free tetrahedra, where order 8 is dear.
 */
static double first_scale(const BtProblem *problem) {
    if (problem->mesh.size > 0 || problem->mesh.file)
        return 1;
    double tolerance = bt_problem_tolerance(problem);
    if (problem->dimension == 3 && problem->mesh.layout == BT_LAYOUT_FREE)
        return tolerance < 1e-5 ? 0.7 : 1;
    double scale = fmax(0.55, pow(tolerance / 1e-8, 0.1));
    return tolerance >= 1e-8 ? 1 : problem->dimension == 2 ? 0.65 * scale : 0.8 * scale;
}

static BtMesherSettings first_settings(const BtProblem *problem, int threads) {
    BtMesherSettings settings = bt_mesher_settings(&problem->mesh, first_scale(problem));
    settings.threads = threads;
    return settings;
}

static bool same_meshes(const BtProblem *a, const BtProblem *b) {
    return bt_problem_same_meshes(a, b) && first_scale(a) == first_scale(b);
}

BtGeometry *bt_mesh_cache_survey(BtMeshCache *cache, BtProblem *problem, GCancellable *cancellable,
                                 GError **error) {
    if (!cache->geometry || !bt_geometry_serves(cache->geometry, problem)) {
        empty(cache);
        cache->geometry = bt_geometry_new(problem, cancellable, error);
    } else if (!same_meshes(cache->problem, problem)) {
        drop_meshes(cache);
    }
    bt_problem_ref(problem);
    bt_problem_unref(cache->problem);
    cache->problem = problem;
    return cache->geometry;
}

BtMeshSeries *bt_mesh_cache_series(BtMeshCache *cache, bool of_hexahedra, int threads,
                                   GCancellable *cancellable, GError **error) {
    BtMesherSettings settings = first_settings(cache->problem, threads);
    settings.cell = of_hexahedra ? BT_CELL_HEXAHEDRON : settings.cell;
    if (!cache->series[of_hexahedra])
        cache->series[of_hexahedra] =
            bt_mesh_series_new(cache->geometry, settings, cancellable, error);
    return cache->series[of_hexahedra];
}

BtMeshSeries *bt_mesh_cache_series_for_order(const BtMeshCache *cache, int order, int threads,
                                             GCancellable *cancellable) {
    BtMesherSettings settings = first_settings(cache->problem, threads);
    settings.order = order;
    return bt_mesh_series_new(cache->geometry, settings, cancellable, NULL);
}

void bt_mesh_cache_trim(BtMeshCache *cache) {
    for (size_t k = 0; k < G_N_ELEMENTS(cache->series); k++)
        if (cache->series[k])
            bt_mesh_series_trim(cache->series[k]);
}
