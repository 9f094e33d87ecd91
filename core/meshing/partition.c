/* Chooses the parts of the interval and their meshes, by going down one list of attempts. */
#include "core/meshing/mesher.h"

#include "core/geometry/cuts.h"
#include "core/geometry/features/hidden.h"
#include "core/geometry/survey/validity.h"

/* Past so many parts a free mesh costs less. */
#define MAX_PARTS_2D 256
#define MAX_PARTS_3D 16

/* A sweep that stops short counts once, and one that fails as several. After so many, none is
 * tried that might. */
#define MAX_WASTED_SWEEPS_2D 64
#define MAX_WASTED_SWEEPS_3D 24
#define FAILED_SWEEP 6

/* A free mesh is no gain if layers ignore a jump or kink on less than this share: in 3D it is slow,
 * and in 2D far less accurate beside narrow strips. */
#define NEGLIGIBLE_SHARE_2D 1e-4
#define NEGLIGIBLE_SHARE_3D 0.05

/* The interior surfaces that a mesh follows: all, all but the guides, or only the named ones and
 * the fibres. */
typedef enum { ALL, BREAKS, REQUIRED, N_FOLLOWINGS } Following;

/* The first that succeeds stands. Layers follow all that they can on each part, and at least this
 * on all but a negligible share of the interval. */
static const struct {
    BtLayout layout;
    Following following;
} attempts[] = {
    {BT_LAYOUT_LAYERED, BREAKS},   {BT_LAYOUT_FREE, ALL},      {BT_LAYOUT_FREE, BREAKS},
    {BT_LAYOUT_LAYERED, REQUIRED}, {BT_LAYOUT_FREE, REQUIRED},
};

/* The search for the meshes of one valid interval. */
typedef struct {
    BtGeometry *geometry;
    BtMesherSettings settings;
    GCancellable *cancellable;
    bool is_flat;
    BtMask followed[N_FOLLOWINGS];
    BtInterval whole;

    GPtrArray *layers; /* of meshers; NULL until they are tried, and empty if they failed */
    int wasted_sweeps;
    double ignored;      /* the length of the interval on which they ignore jumps and kinks */
    GError *failures[2]; /* the last of layers, and of a free mesh, which says more */
} Partition;

static GPtrArray *meshers_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)bt_mesher_free);
}

static BtMesher *try_mesher(Partition *partition, BtInterval part, BtLayout layout,
                            Following following, double between_events) {
    BtMesherSettings settings = partition->settings;
    settings.layout = layout;
    settings.followed = partition->followed[following];
    settings.between_events = settings.followed ? between_events : 0;
    GError **failure = &partition->failures[layout == BT_LAYOUT_FREE];
    g_clear_error(failure);
    if (g_cancellable_set_error_if_cancelled(partition->cancellable, failure))
        return NULL;
    return bt_mesher_new(partition->geometry, part, settings, partition->cancellable, failure);
}

/* The next that follows fewer surfaces, or N_FOLLOWINGS. */
static Following fewer(const Partition *partition, Following following) {
    Following next = following + 1;
    while (next < N_FOLLOWINGS && partition->followed[next] == partition->followed[following])
        next++;
    return next;
}

/* Interior surfaces that travel far, or come to touch, distort a swept mesh. It stops there, and
 * what is left gets a base of its own. */
static bool sweep_part(Partition *partition, BtInterval part, Following following, double whole) {
    if (!(part.min < part.max))
        return true;
    bool may_stop = partition->wasted_sweeps <
                    (partition->is_flat ? MAX_WASTED_SWEEPS_2D : MAX_WASTED_SWEEPS_3D);
    BtMesher *mesher =
        try_mesher(partition, part, BT_LAYOUT_LAYERED, following, may_stop ? whole : 0);
    if (!mesher) {
        partition->wasted_sweeps += FAILED_SWEEP;
        return fewer(partition, following) < N_FOLLOWINGS &&
               sweep_part(partition, part, may_stop ? fewer(partition, following) : REQUIRED,
                          whole);
    }
    g_ptr_array_add(partition->layers, mesher);
    BtInterval covered = bt_mesher_part(mesher);
    partition->wasted_sweeps += covered.min > part.min || covered.max < part.max;
    if (partition->followed[BREAKS] & ~partition->followed[following])
        partition->ignored += covered.max - covered.min;
    return sweep_part(partition, (BtInterval){part.min, covered.min}, following, whole) &&
           sweep_part(partition, (BtInterval){covered.max, part.max}, following, whole);
}

/* A bulk material joins the level sets, so it allows no cut. */
static bool sweep_parts(Partition *partition, Following following) {
    g_autoptr(GArray) cuts = bt_cuts_list(partition->geometry, partition->followed[following]);
    if (bt_problem_has_bulk(partition->geometry->problem))
        g_array_set_size(cuts, 0);
    g_autoptr(GArray) parts = bt_cuts_apply(partition->geometry, cuts, partition->whole);
    if (parts->len > (partition->is_flat ? MAX_PARTS_2D : MAX_PARTS_3D))
        return fewer(partition, following) < N_FOLLOWINGS
                   ? sweep_parts(partition, fewer(partition, following))
                   : sweep_part(partition, partition->whole, following, 0);
    for (guint p = 0; p < parts->len; p++) {
        BtInterval part = g_array_index(parts, BtInterval, p);
        if (!bt_validity_is_gap(partition->geometry, part) &&
            !sweep_part(partition, part, following, part.max - part.min))
            return false;
    }
    return true;
}

static bool add_layers(Partition *partition, Following least, GPtrArray *meshers) {
    if (!partition->layers) {
        partition->layers = meshers_new();
        if (!sweep_parts(partition, ALL))
            g_ptr_array_set_size(partition->layers, 0);
    }
    double negligible = (partition->is_flat ? NEGLIGIBLE_SHARE_2D : NEGLIGIBLE_SHARE_3D) *
                        (partition->whole.max - partition->whole.min);
    if (partition->layers->len == 0 || (least != REQUIRED && partition->ignored > negligible))
        return false;
    g_ptr_array_extend_and_steal(meshers, g_steal_pointer(&partition->layers));
    return true;
}

static bool add_free(Partition *partition, Following following, GPtrArray *meshers) {
    BtMesher *mesher = try_mesher(partition, partition->whole, BT_LAYOUT_FREE, following, 0);
    if (mesher)
        g_ptr_array_add(meshers, mesher);
    return mesher != NULL;
}

static bool needs_layers(const BtGeometry *geometry, BtMesherSettings settings) {
    const BtProblem *problem = geometry->problem;
    return !geometry->file_mesh &&
           ((problem->levelset.discrete > 0 && !bt_problem_has_bulk(problem)) ||
            geometry->survey->has_slit || settings.layout == BT_LAYOUT_LAYERED ||
            settings.cell == BT_CELL_PRISM || settings.cell == BT_CELL_HEXAHEDRON);
}

static bool applies(const Partition *partition, BtLayout layout, Following following) {
    const BtGeometry *geometry = partition->geometry;
    if (geometry->file_mesh) /* which is its own mesh */
        return layout == BT_LAYOUT_FREE && following == REQUIRED;
    /* A part of a split problem can end in a cusp that only layers fill. */
    bool is_split = geometry->n_critical_points > 0 && !bt_problem_has_bulk(geometry->problem);
    if (layout == BT_LAYOUT_LAYERED)
        return partition->settings.layout != BT_LAYOUT_FREE || (is_split && following == REQUIRED);
    /* Tetrahedra follow no guides, which come in thin layers. And none is tried twice. */
    Following most = partition->is_flat ? ALL : BREAKS;
    return !needs_layers(geometry, partition->settings) &&
           (following == most ||
            (following > most && fewer(partition, following - 1) == following));
}

static bool add_interval(Partition partition, GPtrArray *meshers, GError **error) {
    bool is_meshed = false;
    for (size_t a = 0; a < G_N_ELEMENTS(attempts) && !is_meshed; a++)
        is_meshed = applies(&partition, attempts[a].layout, attempts[a].following) &&
                    (attempts[a].layout == BT_LAYOUT_FREE ? add_free : add_layers)(
                        &partition, attempts[a].following, meshers);
    if (!is_meshed)
        g_propagate_error(error,
                          g_steal_pointer(&partition.failures[partition.failures[1] != NULL]));
    g_clear_pointer(&partition.layers, g_ptr_array_unref);
    g_clear_error(&partition.failures[0]);
    g_clear_error(&partition.failures[1]);
    return is_meshed;
}

static int compare_meshers(const void *a, const void *b) {
    double first = bt_mesher_part(*(BtMesher *const *)a).min;
    double second = bt_mesher_part(*(BtMesher *const *)b).min;
    return (first > second) - (first < second);
}

static bool misses_speck(const BtGeometry *geometry, BtMesher *mesher, GCancellable *cancellable) {
    g_autoptr(BtMesh) mesh = bt_mesher_build(mesher, 2, 0, cancellable, NULL);
    g_autoptr(GArray) hidden = mesh ? bt_features_hidden(geometry, mesh) : NULL;
    for (guint h = 0; hidden && h < hidden->len; h++)
        if (g_array_index(hidden, BtHiddenFeature, h).kind != BT_FEATURE_GUIDE &&
            g_array_index(hidden, BtHiddenFeature, h).key == geometry->features->speck.key)
            return true;
    return false;
}

static bool check_speck(const BtGeometry *geometry, GPtrArray *meshers, GCancellable *cancellable,
                        GError **error) {
    const BtSpeck *speck = &geometry->features->speck;
    bool is_missed = speck->is_hopeless;
    for (guint m = 0; speck->is_found && !is_missed && m < meshers->len; m++)
        is_missed = misses_speck(geometry, meshers->pdata[m], cancellable);
    return !is_missed ||
           bt_fail(error, BT_ERROR_ILL_POSED,
                   "%s.%s has a patch near %s that is too small for a mesh. Widen it; or for a "
                   "point or line load, name the place under [interior] and give it a traction.",
                   speck->key->section, speck->key->name,
                   bt_show_point(speck->place, geometry->problem->dimension).text);
}

GPtrArray *bt_meshers_new(BtGeometry *geometry, BtMesherSettings settings,
                          GCancellable *cancellable, GError **error) {
    g_autoptr(GArray) parts = bt_geometry_parts(geometry, error);
    if (!parts)
        return NULL;
    if (settings.layout == BT_LAYOUT_FREE && needs_layers(geometry, settings)) {
        g_set_error(
            error, BT_ERROR, BT_ERROR_INPUT,
            "Prisms, hexahedra, a phi that jumps, and discrete fibres with no bulk material "
            "need a layered mesh, but [mesh] has layout = free.");
        return NULL;
    }
    Partition partition = {geometry, settings, cancellable,
                           .is_flat = geometry->problem->dimension == 2};
    if (geometry->interior) {
        partition.followed[ALL] = geometry->interior->surfaces;
        partition.followed[BREAKS] = geometry->interior->surfaces & ~geometry->interior->guides;
        partition.followed[REQUIRED] = geometry->interior->required;
    }
    g_autoptr(GPtrArray) meshers = meshers_new();
    for (guint p = 0; p < parts->len; p++) {
        partition.whole = g_array_index(parts, BtInterval, p);
        bool is_gap = !geometry->file_mesh && bt_validity_is_gap(geometry, partition.whole);
        if (!is_gap && !add_interval(partition, meshers, error))
            return NULL;
    }
    if (!check_speck(geometry, meshers, cancellable, error))
        return NULL;
    g_ptr_array_sort(meshers, compare_meshers);
    return g_cancellable_set_error_if_cancelled(cancellable, error) ? NULL
                                                                    : g_steal_pointer(&meshers);
}
