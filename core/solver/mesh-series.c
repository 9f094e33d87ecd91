#include "core/solver/mesh-series.h"

#include "core/geometry/cuts.h"

/* Larger meshes are dropped after a solve, so that an idle solver holds little memory. */
#define MOST_KEPT_NODES 200000

typedef struct {
    BtResolution resolution;
    GPtrArray *meshes; /* of each part */
    BtDiscretization *spaces;
    BtSolution *film;
} CacheEntry;

struct BtMeshSeries {
    BtGeometry *geometry;
    GPtrArray *meshers;
    int threads;
    GArray *entries;
};

static void clear_entry(void *data) {
    CacheEntry *entry = data;
    g_ptr_array_unref(entry->meshes);
    g_clear_pointer(&entry->film, bt_solution_unref);
    g_clear_pointer(&entry->spaces, bt_discretization_unref);
}

/* Takes over the meshers. */
static BtMeshSeries *series_new(BtGeometry *geometry, GPtrArray *meshers, int threads) {
    BtMeshSeries *series = g_rc_box_new(BtMeshSeries);
    *series = (BtMeshSeries){bt_geometry_ref(geometry), meshers, threads,
                             g_array_new(false, false, sizeof(CacheEntry))};
    g_array_set_clear_func(series->entries, clear_entry);
    return series;
}

BtMeshSeries *bt_mesh_series_new(BtGeometry *geometry, BtMesherSettings settings,
                                 GCancellable *cancellable, GError **error) {
    GPtrArray *meshers = bt_meshers_new(geometry, settings, cancellable, error);
    return meshers ? series_new(geometry, meshers, settings.threads) : NULL;
}

BtMeshSeries *bt_mesh_series_ref(BtMeshSeries *series) {
    return g_rc_box_acquire(series);
}

static void clear(void *data) {
    BtMeshSeries *series = data;
    g_array_unref(series->entries);
    g_ptr_array_unref(series->meshers);
    bt_geometry_unref(series->geometry);
}

void bt_mesh_series_unref(BtMeshSeries *series) {
    g_rc_box_release_full(series, clear);
}

BtMeshSeries *bt_mesh_series_refine(const BtMeshSeries *series, const BtMark *marks,
                                    GCancellable *cancellable, GError **error) {
    g_autoptr(GPtrArray) meshers = g_ptr_array_new_with_free_func((GDestroyNotify)bt_mesher_free);
    for (unsigned p = 0; p < series->meshers->len; p++) {
        BtMesher *mesher = bt_mesher_refine(series->meshers->pdata[p], marks, cancellable, error);
        if (!mesher)
            return NULL;
        g_ptr_array_add(meshers, mesher);
        marks += bt_mesher_n_elements(series->meshers->pdata[p]);
    }
    return series_new(series->geometry, g_steal_pointer(&meshers), series->threads);
}

static CacheEntry *find_entry(BtMeshSeries *series, BtResolution resolution,
                              GCancellable *cancellable, GError **error) {
    for (unsigned s = 0; s < series->entries->len; s++) {
        CacheEntry *entry = &g_array_index(series->entries, CacheEntry, s);
        if (entry->resolution.order == resolution.order &&
            entry->resolution.refinements == resolution.refinements)
            return entry;
    }
    g_autoptr(GPtrArray) meshes = g_ptr_array_new_with_free_func((GDestroyNotify)bt_mesh_unref);
    for (unsigned p = 0; p < series->meshers->len; p++) {
        BtMesh *mesh = bt_mesher_build(series->meshers->pdata[p], resolution.order,
                                       resolution.refinements, cancellable, error);
        if (!mesh)
            return NULL;
        g_ptr_array_add(meshes, mesh);
    }
    g_array_append_val(series->entries,
                       ((CacheEntry){resolution, g_steal_pointer(&meshes), NULL, NULL}));
    return &g_array_index(series->entries, CacheEntry, series->entries->len - 1);
}

BtDiscretization *bt_mesh_series_discretize(BtMeshSeries *series, const BtProblem *problem,
                                            BtResolution resolution, BtScheme scheme,
                                            GCancellable *cancellable, GError **error) {
    CacheEntry *entry = find_entry(series, resolution, cancellable, error);
    if (!entry)
        return NULL;
    BtDiscretization *spaces = bt_discretization_new(problem, series->geometry, entry->meshes,
                                                     scheme, entry->spaces, series->threads, error);
    g_clear_pointer(&entry->spaces, bt_discretization_unref);
    entry->spaces = spaces;
    return spaces ? bt_discretization_ref(spaces) : NULL;
}

BtSolution **bt_mesh_series_film(BtMeshSeries *series, BtResolution resolution) {
    return &find_entry(series, resolution, NULL, NULL)->film;
}

const BtGeometry *bt_mesh_series_geometry(const BtMeshSeries *series) {
    return series->geometry;
}

int bt_mesh_series_n_elements(const BtMeshSeries *series) {
    int count = 0;
    for (unsigned p = 0; p < series->meshers->len; p++)
        count += bt_mesher_n_elements(series->meshers->pdata[p]);
    return count;
}

int bt_mesh_series_n_layers(BtMeshSeries *series) {
    const CacheEntry *entry = series->entries->len > 0
                                  ? (CacheEntry *)series->entries->data
                                  : find_entry(series, (BtResolution){4, 0}, NULL, NULL);
    int count = 0;
    for (unsigned p = 0; entry && p < entry->meshes->len; p++)
        count += ((const BtMesh *)entry->meshes->pdata[p])->n_layers;
    return count;
}

/* The BtInterval list of where the meshes take no notice of jumps and kinks. */
static GArray *list_slivers(const BtMeshSeries *series) {
    GArray *slivers = series->meshers->len > 1 ? bt_cuts_merged(series->geometry)
                                               : g_array_new(false, false, sizeof(BtInterval));
    for (unsigned p = 0; p < series->meshers->len; p++) {
        BtInterval part = bt_mesher_part(series->meshers->pdata[p]);
        if (bt_mesher_may_hide_feature(series->meshers->pdata[p]))
            g_array_append_val(slivers, part);
    }
    return slivers;
}

double bt_mesh_series_defect(const BtMeshSeries *series) {
    g_autoptr(GArray) slivers = list_slivers(series);
    BtInterval whole = series->geometry->interval;
    double defect = 0;
    for (unsigned s = 0; s < slivers->len; s++) {
        BtInterval sliver = g_array_index(slivers, BtInterval, s);
        defect = fmax(defect, (sliver.max - sliver.min) / (whole.max - whole.min));
    }
    for (unsigned p = 0; p < series->meshers->len; p++)
        defect = fmax(defect, bt_mesher_defect(series->meshers->pdata[p]));
    return defect;
}

const BtKey *bt_mesh_series_lost_patch(const BtMeshSeries *series, double place[3]) {
    g_autoptr(GArray) slivers = list_slivers(series);
    for (unsigned s = 0; s < slivers->len; s++) {
        const BtFeature *feature =
            bt_cuts_patch_at(series->geometry, g_array_index(slivers, BtInterval, s), place);
        if (feature)
            return feature->key;
    }
    return NULL;
}

void bt_mesh_series_trim(BtMeshSeries *series) {
    for (int s = (int)series->entries->len - 1; s >= 0; s--) {
        const BtDiscretization *spaces = g_array_index(series->entries, CacheEntry, s).spaces;
        if (!spaces || spaces->mesh->n_nodes > MOST_KEPT_NODES)
            g_array_remove_index(series->entries, s);
    }
}
