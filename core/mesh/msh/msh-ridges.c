/* The physical groups of less than the sides' dimension. */
#include "core/mesh/msh/msh-file.h"

#include "core/base/index-map.h"

static bool is_edge(BtCell cell, int a, int b) {
    int lattice[8][3], simplex = bt_cell_simplex_dimension(cell), n_factors = 0;
    bt_cell_lattice(cell, 1, lattice);
    for (int d = simplex; d < 3; d++)
        n_factors += lattice[a][d] != lattice[b][d];
    return n_factors + (memcmp(lattice[a], lattice[b], simplex * sizeof(int)) != 0) <= 1;
}

/* Each corner and edge between wanted nodes, to 1 + 64 element + 8 end + other end. */
static GHashTable *index_places(const BtMesh *mesh, const bool *is_wanted) {
    GHashTable *places = bt_index_map_new();
    for (int e = 0; e < mesh->n_elements; e++) {
        int corners[8], count = bt_mesh_corners(mesh, e, corners);
        for (int b = 0; b < count; b++)
            for (int a = 0; a <= b && is_wanted[corners[b]]; a++) {
                BtIndexKey key = bt_index_key_of_edge(corners[a], corners[b]);
                if (is_wanted[corners[a]] && is_edge(mesh->elements[e].cell, a, b))
                    *bt_index_map_slot(places, &key) = 1 + 64 * (guint64)e + 8 * a + b;
            }
    }
    return places;
}

typedef struct {
    GPtrArray *names;
    GHashTable *by_name; /* in lower case, to the boundary; 0 if it is not to be had */
} RidgeNames;

static int boundary_for(RidgeNames *known, const BtMshFile *file, int dimension, int group) {
    const char *given = g_hash_table_lookup(file->names[dimension], GINT_TO_POINTER(group));
    g_autofree char *name = given ? g_strdup(given) : g_strdup_printf("%d", group);
    g_autofree char *folded = g_ascii_strdown(name, -1);
    void *boundary = GUINT_TO_POINTER(BT_BOUNDARY_FIRST_WALL + known->names->len);
    void *found = NULL;
    if (g_hash_table_lookup_extended(known->by_name, folded, NULL, &found))
        return GPOINTER_TO_INT(found);
    g_hash_table_insert(known->by_name, g_steal_pointer(&folded), boundary);
    g_ptr_array_add(known->names, g_steal_pointer(&name));
    return GPOINTER_TO_INT(boundary);
}

static GHashTable *taken_names(const GPtrArray *names) {
    GHashTable *taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint n = 0; n < names->len; n++)
        g_hash_table_insert(taken, g_ascii_strdown(names->pdata[n], -1), NULL);
    g_hash_table_insert(taken, g_strdup(BT_WHOLE_BOUNDARY), NULL);
    return taken;
}

/* False if an end belongs to no element. */
static bool find_ends(const BtMshSide *side, const int *numbers, int ends[2]) {
    ends[0] = numbers[side->corners[0]];
    ends[1] = numbers[side->corners[side->corners[1] >= 0]];
    return ends[0] >= 0 && ends[1] >= 0;
}

void bt_msh_add_ridges(BtMesh *mesh, const BtMshFile *file, const int *numbers, GPtrArray *names) {
    if (file->ridges->len == 0)
        return;
    const BtMshSide *sides = (const BtMshSide *)file->ridges->data;
    g_autofree bool *is_wanted = g_new0(bool, mesh->n_nodes);
    int ends[2];
    for (guint r = 0; r < file->ridges->len; r++)
        if (find_ends(&sides[r], numbers, ends))
            is_wanted[ends[0]] = is_wanted[ends[1]] = true;
    g_autoptr(GHashTable) places = index_places(mesh, is_wanted), listed = bt_index_map_new();
    g_autoptr(GHashTable) by_name = taken_names(names);
    RidgeNames known = {names, by_name};
    GArray *ridges = g_array_new(FALSE, FALSE, sizeof(BtRidge));
    for (guint r = 0; r < file->ridges->len; r++) {
        find_ends(&sides[r], numbers, ends);
        BtIndexKey key = bt_index_key_of_edge(ends[0], ends[1]);
        gint64 place = (gint64)bt_index_map_get(places, &key) - 1;
        int dimension = sides[r].corners[1] >= 0;
        key.index[2] = place < 0 ? 0 : boundary_for(&known, file, dimension, sides[r].group);
        BtRidge ridge = {(int)(place / 64), {(int)(place / 8 % 8), (int)(place % 8)}, key.index[2]};
        if (ridge.boundary > 0 && (*bt_index_map_slot(listed, &key))++ == 0)
            g_array_append_val(ridges, ridge);
    }
    bt_mesh_set_ridges(mesh, ridges);
}
