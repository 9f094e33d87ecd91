#include "core/solver/mesh-family.h"

#include "core/geometry/cuts.h"

/* Larger meshes are dropped after a solve, so that an idle solver holds little memory. */
#define MOST_KEPT_NODES 200000

typedef struct {
    BtResolution resolution;
    GPtrArray *meshes; /* of each part */
    BtDiscretization *spaces;
} CacheEntry;

struct BtMeshFamily {
    BtGeometry *geometry;
    GPtrArray *meshers;
    int threads;
    GArray *entries;
};

static void clear_entry(void *data) {
    CacheEntry *entry = data;
    g_ptr_array_unref(entry->meshes);
    g_clear_pointer(&entry->spaces, bt_discretization_unref);
}

/* Takes over the meshers. */
static BtMeshFamily *family_new(BtGeometry *geometry, GPtrArray *meshers, int threads) {
    BtMeshFamily *family = g_rc_box_new(BtMeshFamily);
    *family = (BtMeshFamily){bt_geometry_ref(geometry), meshers, threads,
                             g_array_new(false, false, sizeof(CacheEntry))};
    g_array_set_clear_func(family->entries, clear_entry);
    return family;
}

BtMeshFamily *bt_mesh_family_new(BtGeometry *geometry, BtMesherSettings settings,
                                 GCancellable *cancellable, GError **error) {
    GPtrArray *meshers = bt_meshers_new(geometry, settings, cancellable, error);
    return meshers ? family_new(geometry, meshers, settings.threads) : NULL;
}

BtMeshFamily *bt_mesh_family_ref(BtMeshFamily *family) {
    return g_rc_box_acquire(family);
}

static void clear(void *data) {
    BtMeshFamily *family = data;
    g_array_unref(family->entries);
    g_ptr_array_unref(family->meshers);
    bt_geometry_unref(family->geometry);
}

void bt_mesh_family_unref(BtMeshFamily *family) {
    g_rc_box_release_full(family, clear);
}

BtMeshFamily *bt_mesh_family_refine(const BtMeshFamily *family, const BtMark *marks,
                                    GCancellable *cancellable, GError **error) {
    g_autoptr(GPtrArray) meshers = g_ptr_array_new_with_free_func((GDestroyNotify)bt_mesher_free);
    for (unsigned p = 0; p < family->meshers->len; p++) {
        BtMesher *mesher = bt_mesher_refine(family->meshers->pdata[p], marks, cancellable, error);
        if (!mesher)
            return NULL;
        g_ptr_array_add(meshers, mesher);
        marks += bt_mesher_n_elements(family->meshers->pdata[p]);
    }
    return family_new(family->geometry, g_steal_pointer(&meshers), family->threads);
}

static CacheEntry *find_entry(BtMeshFamily *family, BtResolution resolution,
                              GCancellable *cancellable, GError **error) {
    for (unsigned s = 0; s < family->entries->len; s++) {
        CacheEntry *entry = &g_array_index(family->entries, CacheEntry, s);
        if (entry->resolution.order == resolution.order &&
            entry->resolution.refinements == resolution.refinements)
            return entry;
    }
    g_autoptr(GPtrArray) meshes = g_ptr_array_new_with_free_func((GDestroyNotify)bt_mesh_unref);
    for (unsigned p = 0; p < family->meshers->len; p++) {
        BtMesh *mesh = bt_mesher_build(family->meshers->pdata[p], resolution.order,
                                       resolution.refinements, cancellable, error);
        if (!mesh)
            return NULL;
        g_ptr_array_add(meshes, mesh);
    }
    g_array_append_val(family->entries, ((CacheEntry){resolution, g_steal_pointer(&meshes), NULL}));
    return &g_array_index(family->entries, CacheEntry, family->entries->len - 1);
}

BtDiscretization *bt_mesh_family_discretize(BtMeshFamily *family, const BtProblem *problem,
                                            BtResolution resolution, BtScheme scheme,
                                            GCancellable *cancellable, GError **error) {
    CacheEntry *entry = find_entry(family, resolution, cancellable, error);
    if (!entry)
        return NULL;
    BtDiscretization *spaces = bt_discretization_new(problem, family->geometry, entry->meshes,
                                                     scheme, entry->spaces, family->threads, error);
    g_clear_pointer(&entry->spaces, bt_discretization_unref);
    entry->spaces = spaces;
    return spaces ? bt_discretization_ref(spaces) : NULL;
}

const BtGeometry *bt_mesh_family_geometry(const BtMeshFamily *family) {
    return family->geometry;
}

int bt_mesh_family_n_elements(const BtMeshFamily *family) {
    int count = 0;
    for (unsigned p = 0; p < family->meshers->len; p++)
        count += bt_mesher_n_elements(family->meshers->pdata[p]);
    return count;
}

/* The BtInterval list of where the meshes take no notice of jumps and kinks. */
static GArray *list_slivers(const BtMeshFamily *family) {
    GArray *slivers = family->meshers->len > 1 ? bt_cuts_merged(family->geometry)
                                               : g_array_new(false, false, sizeof(BtInterval));
    for (unsigned p = 0; p < family->meshers->len; p++) {
        BtInterval part = bt_mesher_part(family->meshers->pdata[p]);
        if (bt_mesher_may_hide_feature(family->meshers->pdata[p]))
            g_array_append_val(slivers, part);
    }
    return slivers;
}

double bt_mesh_family_defect(const BtMeshFamily *family) {
    g_autoptr(GArray) slivers = list_slivers(family);
    BtInterval whole = family->geometry->interval;
    double defect = 0;
    for (unsigned s = 0; s < slivers->len; s++) {
        BtInterval sliver = g_array_index(slivers, BtInterval, s);
        defect = fmax(defect, (sliver.max - sliver.min) / (whole.max - whole.min));
    }
    for (unsigned p = 0; p < family->meshers->len; p++)
        defect = fmax(defect, bt_mesher_defect(family->meshers->pdata[p]));
    return defect;
}

const BtKey *bt_mesh_family_lost_patch(const BtMeshFamily *family, double place[3]) {
    g_autoptr(GArray) slivers = list_slivers(family);
    for (unsigned s = 0; s < slivers->len; s++) {
        const BtFeature *feature =
            bt_cuts_patch_at(family->geometry, g_array_index(slivers, BtInterval, s), place);
        if (feature)
            return feature->key;
    }
    return NULL;
}

void bt_mesh_family_trim(BtMeshFamily *family) {
    for (int s = (int)family->entries->len - 1; s >= 0; s--) {
        const BtDiscretization *spaces = g_array_index(family->entries, CacheEntry, s).spaces;
        if (!spaces || spaces->mesh->n_nodes > MOST_KEPT_NODES)
            g_array_remove_index(family->entries, s);
    }
}
