/* Chooses the parts of the interval and their meshes. Layers that follow every interior surface
 * come first, then a free mesh that does, and last a mesh that follows only what it must. */
#include "core/meshing/mesher.h"

#include "core/geometry/cuts.h"
#include "core/geometry/survey/validity.h"

/* Past so many parts a free mesh costs less. */
#define MAX_PARTS_2D 256
#define MAX_PARTS_3D 16

/* Each sweep that fails or stops short costs time. After so many, none is tried that might. */
#define MAX_SETBACKS_2D 64
#define MAX_SETBACKS_3D 24
#define FAILURE_SETBACKS 6

/* A free mesh is no gain if layers ignore a break on less than this share: in 3D it is slow, and in
 * 2D far less accurate beside narrow strips. */
#define NEGLIGIBLE_SHARE_2D 1e-4
#define NEGLIGIBLE_SHARE_3D 0.05

/* Which interior surfaces to follow, by falling ambition. */
typedef enum { ALL, BREAKS, REQUIRED, N_AMBITIONS } Ambition;

typedef struct {
    BtGeometry *geometry;
    BtMesherSettings settings;
    GCancellable *cancellable;
    bool is_flat;
    BtMask followed[N_AMBITIONS];
    GPtrArray *meshers;
    GError *failure; /* the last */
    int setbacks_left;
    double ignored; /* the length of the interval on which layers ignore jumps and kinks */
} Partition;

static BtMesher *add_mesher(Partition *partition, BtInterval part, BtLayout layout,
                            Ambition ambition, double between_events) {
    if (partition->failure && g_cancellable_is_cancelled(partition->cancellable))
        return NULL;
    BtMesherSettings settings = partition->settings;
    BtMask followed = settings.followed = partition->followed[ambition];
    settings.layout = layout;
    settings.between_events = followed ? between_events : 0;
    g_clear_error(&partition->failure);
    BtMesher *mesher = bt_mesher_new(partition->geometry, part, settings, partition->cancellable,
                                     &partition->failure);
    if (mesher)
        g_ptr_array_add(partition->meshers, mesher);
    return mesher;
}

/* The next that follows less, or N_AMBITIONS. */
static Ambition lower(const Partition *partition, Ambition ambition) {
    Ambition next = ambition + 1;
    while (next < N_AMBITIONS && partition->followed[next] == partition->followed[ambition])
        next++;
    return next;
}

/* Interior surfaces that travel far, or come to touch, distort a swept mesh. It stops there, and
 * what is left gets a base of its own. */
static bool add_swept(Partition *partition, BtInterval part, Ambition ambition, double whole) {
    if (!(part.min < part.max))
        return true;
    bool may_stop = partition->setbacks_left > 0;
    BtMesher *mesher =
        add_mesher(partition, part, BT_LAYOUT_LAYERED, ambition, may_stop ? whole : 0);
    if (!mesher) {
        partition->setbacks_left -= FAILURE_SETBACKS;
        return lower(partition, ambition) < N_AMBITIONS &&
               add_swept(partition, part, may_stop ? lower(partition, ambition) : REQUIRED, whole);
    }
    BtInterval covered = bt_mesher_part(mesher);
    partition->setbacks_left -= covered.min > part.min || covered.max < part.max;
    if (partition->followed[BREAKS] & ~partition->followed[ambition])
        partition->ignored += covered.max - covered.min;
    return add_swept(partition, (BtInterval){part.min, covered.min}, ambition, whole) &&
           add_swept(partition, (BtInterval){covered.max, part.max}, ambition, whole);
}

/* NULL if they are too many. A bulk material joins the level sets, so it allows no cut. */
static GArray *cut(const Partition *partition, BtInterval whole, Ambition ambition) {
    g_autoptr(GArray) cuts = bt_cuts_list(partition->geometry, partition->followed[ambition]);
    if (bt_problem_has_bulk(partition->geometry->problem))
        g_array_set_size(cuts, 0);
    g_autoptr(GArray) parts = bt_cuts_apply(partition->geometry, cuts, whole);
    return parts->len <= (partition->is_flat ? MAX_PARTS_2D : MAX_PARTS_3D)
               ? g_steal_pointer(&parts)
               : NULL;
}

static bool add_layers(Partition *partition, BtInterval whole, Ambition ambition) {
    g_autoptr(GArray) parts = cut(partition, whole, ambition);
    if (!parts && lower(partition, ambition) < N_AMBITIONS)
        return add_layers(partition, whole, lower(partition, ambition));
    if (!parts) /* for the message */
        return add_mesher(partition, whole, BT_LAYOUT_LAYERED, ambition, 0);
    guint n_before = partition->meshers->len;
    for (guint p = 0; p < parts->len; p++) {
        BtInterval part = g_array_index(parts, BtInterval, p);
        if (!bt_validity_is_gap(partition->geometry, part) &&
            !add_swept(partition, part, ambition, part.max - part.min)) {
            g_ptr_array_set_size(partition->meshers, (int)n_before);
            return false;
        }
    }
    return true;
}

/* Tetrahedra follow no guides, which come in thin layers. */
static bool add_free(Partition *partition, BtInterval whole, Ambition least) {
    for (Ambition ambition = partition->is_flat ? ALL : BREAKS; ambition <= least;
         ambition = lower(partition, ambition))
        if (add_mesher(partition, whole, BT_LAYOUT_FREE, ambition, 0))
            return true;
    return false;
}

static bool add_part(Partition *partition, BtInterval whole) {
    BtLayout layout = partition->settings.layout;
    if (partition->geometry->file_mesh)
        return add_mesher(partition, whole, layout, ALL, 0);
    if (layout == BT_LAYOUT_FREE)
        return bt_validity_is_gap(partition->geometry, whole) ||
               add_free(partition, whole, REQUIRED);
    guint first = partition->meshers->len;
    partition->ignored = 0;
    bool has_layers = add_layers(partition, whole, ALL);
    double negligible =
        (partition->is_flat ? NEGLIGIBLE_SHARE_2D : NEGLIGIBLE_SHARE_3D) * (whole.max - whole.min);
    if ((has_layers && partition->ignored <= negligible) ||
        bt_mesher_needs_layers(partition->geometry, partition->settings))
        return has_layers;
    guint n_layered = partition->meshers->len - first;
    if (!add_free(partition, whole, has_layers ? BREAKS : REQUIRED))
        return has_layers;
    g_ptr_array_remove_range(partition->meshers, first, n_layered);
    return true;
}

static int compare_meshers(const void *a, const void *b) {
    double first = bt_mesher_part(*(BtMesher *const *)a).min;
    double second = bt_mesher_part(*(BtMesher *const *)b).min;
    return (first > second) - (first < second);
}

GPtrArray *bt_meshers_new(BtGeometry *geometry, BtMesherSettings settings,
                          GCancellable *cancellable, GError **error) {
    g_autoptr(GArray) parts = bt_geometry_parts(geometry, error);
    if (!parts)
        return NULL;
    g_autoptr(GPtrArray) meshers = g_ptr_array_new_with_free_func((GDestroyNotify)bt_mesher_free);
    bool is_flat = geometry->problem->dimension == 2;
    Partition partition = {
        geometry, settings,           cancellable,
        is_flat,  .meshers = meshers, .setbacks_left = is_flat ? MAX_SETBACKS_2D : MAX_SETBACKS_3D};
    if (geometry->interior) {
        partition.followed[ALL] = geometry->interior->surfaces;
        partition.followed[BREAKS] = geometry->interior->surfaces & ~geometry->interior->guides;
        partition.followed[REQUIRED] = geometry->interior->required;
    }
    for (guint p = 0; p < parts->len; p++)
        if (!add_part(&partition, g_array_index(parts, BtInterval, p))) {
            g_propagate_error(error, partition.failure);
            return NULL;
        }
    g_clear_error(&partition.failure);
    g_ptr_array_sort(meshers, compare_meshers);
    return g_cancellable_set_error_if_cancelled(cancellable, error) ? NULL
                                                                    : g_steal_pointer(&meshers);
}
