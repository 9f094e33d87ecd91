/* From the content of a Gmsh file to a bulk mesh. */
#include "core/mesh/msh/msh.h"

#include "core/base/memory.h"
#include "core/base/read-file.h"
#include "core/mesh/msh/msh-file.h"

#include <stdlib.h>
#include <string.h>

#define MAX_FILE_BYTES ((size_t)1 << 30)

/* Relative to its size: a mesh with less extent in z is plane, and an element with a smaller det
 * J is degenerate. Both only allow for rounding. */
#define PLANE_TOLERANCE 1e-9
#define DEGENERATE_JACOBIAN 1e-13

/* MSH 2 lists an element once for each of its physical groups. */
static void drop_repeated_elements(BtMshFile *file) {
    g_autoptr(GHashTable) seen = bt_index_map_new();
    BtMshElement *elements = (BtMshElement *)file->elements->data;
    guint kept = 0;
    for (guint e = 0; e < file->elements->len; e++) {
        BtIndexKey key =
            bt_index_key_of_vertices(&g_array_index(file->connectivity, int, elements[e].first),
                                     bt_cell_n_nodes(elements[e].cell, 1));
        if ((*bt_index_map_slot(seen, &key))++ == 0)
            elements[kept++] = elements[e];
    }
    g_array_set_size(file->elements, kept);
}

static bool is_flat(const BtMshFile *file) {
    BtVector lower = {INFINITY, INFINITY, INFINITY}, upper = {-INFINITY, -INFINITY, -INFINITY};
    guint count = file->connectivity->len ? file->connectivity->len : file->points->len;
    for (guint n = 0; n < count; n++) {
        guint point = file->connectivity->len ? g_array_index(file->connectivity, guint, n) : n;
        bt_widen(lower, upper, g_array_index(file->points, BtVector, point));
    }
    return upper[2] - lower[2] <= PLANE_TOLERANCE * bt_distance(lower, upper);
}

static bool check_dimension(const BtMshFile *file, GError **error) {
    if (file->top_dimension > file->dimension)
        return bt_fail(error, BT_ERROR_INPUT,
                       "The mesh has three dimensions, but the problem's dimension is 2.");
    if (file->top_dimension == 2 && !is_flat(file))
        return bt_fail(error, BT_ERROR_INPUT,
                       "The mesh is a surface in 3D and has no bulk elements. Mesh the volume that "
                       "the membranes fill and put it in a physical group; or, for ropes, an area "
                       "in the plane z = 0.");
    if (file->top_dimension == 2 && file->dimension == 3)
        return bt_fail(error, BT_ERROR_INPUT,
                       "The mesh is flat and has no bulk elements for the problem's dimension 3.");
    if (file->top_dimension < file->dimension)
        return bt_fail(error, BT_ERROR_INPUT,
                       "The mesh has no bulk elements. If there are physical groups, Gmsh saves "
                       "only those: add one for the %s.",
                       file->dimension == 2 ? "surface" : "volume");
    return true;
}

/* Takes the points that are used, in the file's order. `numbers` gets each point's node, or -1. */
static BtMesh *build(const BtMshFile *file, int order, const GArray *connectivity, int *numbers) {
    const int *points = (int *)connectivity->data;
    for (guint i = 0; i < connectivity->len; i++)
        numbers[points[i]] = 1;
    int n_nodes = 0;
    for (guint p = 0; p < file->points->len; p++)
        numbers[p] = numbers[p] ? n_nodes++ : -1;

    BtMesh *mesh = bt_mesh_new(file->dimension, order, n_nodes, (int)file->elements->len,
                               (int)connectivity->len, (int)file->sides->len);
    for (guint p = 0; p < file->points->len; p++)
        for (int i = 0; i < file->dimension && numbers[p] >= 0; i++)
            mesh->points[numbers[p]][i] = g_array_index(file->points, BtVector, p)[i];
    for (guint i = 0; i < connectivity->len; i++)
        mesh->connectivity[i] = numbers[points[i]];
    for (int e = 0, first = 0; e < mesh->n_elements; e++) {
        mesh->elements[e] = (BtElement){g_array_index(file->elements, BtMshElement, e).cell, first};
        first += bt_cell_n_nodes(mesh->elements[e].cell, order);
    }
    return mesh;
}

/* Every cell is symmetric in its first two coordinates. */
static void mirror(BtMesh *mesh, int element) {
    BtCell cell = mesh->elements[element].cell;
    int lattice[BT_MAX_CELL_NODES][3], *nodes = mesh->connectivity + mesh->elements[element].first;
    bt_cell_lattice(cell, mesh->order, lattice);
    for (int n = 0; n < bt_cell_n_nodes(cell, mesh->order); n++) {
        int image = bt_cell_node_index(cell, mesh->order,
                                       (int[]){lattice[n][1], lattice[n][0], lattice[n][2]});
        if (image > n) {
            int node = nodes[n];
            nodes[n] = nodes[image];
            nodes[image] = node;
        }
    }
}

/* Also finds the mean edge length. */
static bool orient(BtMesh *mesh, const BtMshFile *file, GError **error) {
    for (int e = 0; e < mesh->n_elements; e++) {
        BtVector center, point, normal, tangents[3];
        bt_cell_center(mesh->elements[e].cell, center);
        bt_mesh_map(mesh, e, center, point, tangents);
        double length = 0;
        for (int i = 0; i < mesh->dimension; i++)
            length += bt_norm(tangents[i]) / mesh->dimension;
        mesh->size += length / mesh->n_elements;
        bt_cross(tangents[0], tangents[1], normal);
        double jacobian = mesh->dimension == 2 ? normal[2] : bt_dot(normal, tangents[2]);
        if (!(fabs(jacobian) > DEGENERATE_JACOBIAN * pow(length, mesh->dimension)))
            return bt_fail(error, BT_ERROR_INPUT,
                           "Element %" G_GINT64_FORMAT " at %s is degenerate: it has no %s.",
                           g_array_index(file->elements, BtMshElement, e).tag,
                           bt_show_point(point, mesh->dimension).text,
                           mesh->dimension == 2 ? "area" : "volume");
        if (jacobian < 0)
            mirror(mesh, e);
    }
    return true;
}

/* Each side's key leads to its first entry among the file's sides, and `next` to the others. Both
 * count from 1. */
static GHashTable *index_sides(const BtMshFile *file, const int *numbers, guint *next) {
    GHashTable *index = bt_index_map_new();
    for (guint i = file->sides->len; i > 0; i--) {
        BtMshSide side = g_array_index(file->sides, BtMshSide, i - 1);
        int count = 0;
        for (; count < 4 && side.corners[count] >= 0; count++)
            side.corners[count] = numbers[side.corners[count]];
        BtIndexKey key = bt_index_key_of_vertices(side.corners, count);
        guint64 *first = bt_index_map_slot(index, &key);
        next[i] = *first;
        *first = i;
    }
    return index;
}

typedef struct {
    GPtrArray *names;
    GHashTable *by_name; /* groups of one name are one boundary */
} Boundaries;

static int find_boundary(Boundaries *boundaries, const BtMshFile *file, int group) {
    const char *given =
        g_hash_table_lookup(file->names[file->dimension - 1], GINT_TO_POINTER(group));
    g_autofree char *name = given ? g_strdup(given) : g_strdup_printf("%d", group);
    void *index = NULL;
    if (g_hash_table_lookup_extended(boundaries->by_name, name, NULL, &index))
        return GPOINTER_TO_INT(index);
    g_hash_table_insert(boundaries->by_name, name, GUINT_TO_POINTER(boundaries->names->len));
    g_ptr_array_add(boundaries->names, g_steal_pointer(&name));
    return (int)boundaries->names->len - 1;
}

/* A side inside the mesh goes to one of its two elements, so that its traction counts once. */
static GStrv add_groups(BtMesh *mesh, const BtMshFile *file, const int *numbers) {
    g_autofree guint *next = g_new0(guint, file->sides->len + 1);
    g_autoptr(GHashTable) index = index_sides(file, numbers, next), listed = bt_index_map_new();
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
    Boundaries boundaries = {g_ptr_array_new(), by_name};
    mesh->n_facets = 0;
    for (int e = 0; e < mesh->n_elements && g_hash_table_size(index) > 0; e++)
        for (int side = 0; side < bt_cell_n_sides(mesh->elements[e].cell); side++) {
            BtIndexKey key = bt_mesh_side_key(mesh, e, side);
            for (guint i = bt_index_map_get(index, &key); i > 0; i = next[i]) {
                int group = g_array_index(file->sides, BtMshSide, i - 1).group;
                key.index[4] = BT_BOUNDARY_FIRST_WALL + find_boundary(&boundaries, file, group);
                if ((*bt_index_map_slot(listed, &key))++ == 0)
                    mesh->facets[mesh->n_facets++] = (BtFacet){e, side, key.index[4]};
            }
        }
    bt_msh_add_ridges(mesh, file, numbers, boundaries.names);
    g_ptr_array_add(boundaries.names, NULL);
    return (GStrv)g_ptr_array_free(boundaries.names, FALSE);
}

BtMesh *bt_msh_parse(const char *data, size_t length, int dimension, GStrv *names, GError **error) {
    g_auto(BtMshFile) file = {0};
    if (!bt_memory_require(6.0 * (double)length, "the mesh", error) ||
        !bt_msh_file_parse(&file, data, length, dimension, error) || !check_dimension(&file, error))
        return NULL;
    drop_repeated_elements(&file);
    int order = 0;
    g_autoptr(GArray) connectivity = bt_msh_file_complete(&file, &order, error);
    if (!connectivity)
        return NULL;
    g_autofree int *numbers = g_new0(int, file.points->len);
    g_autoptr(BtMesh) mesh = build(&file, order, connectivity, numbers);
    if (!orient(mesh, &file, error))
        return NULL;
    g_auto(GStrv) found = add_groups(mesh, &file, numbers);
    if (names)
        *names = g_steal_pointer(&found);
    return g_steal_pointer(&mesh);
}

BtMesh *bt_msh_read(const char *path, int dimension, GStrv *names, GError **error) {
    g_autoptr(GString) content = bt_read_file(path, MAX_FILE_BYTES, error);
    if (!content)
        return NULL;
    BtMesh *mesh = bt_msh_parse(content->str, content->len, dimension, names, error);
    g_autofree char *name = g_filename_display_name(path);
    if (!mesh)
        g_prefix_error(error, "%s: ", name);
    return mesh;
}
