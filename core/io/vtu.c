#include "core/io/vtu.h"

#include "core/base/atomic-write.h"
#include "core/base/error.h"
#include "core/base/memory.h"
#include "core/element/node-order.h"
#include "core/io/file-name.h"
#include "core/io/member-mesh.h"
#include "core/mesh/mesh.h"
#include "core/mesh/subdivide.h"
#include "core/results/field.h"
#include "core/results/smooth-zones.h"

#include <string.h>

/* An unstructured grid with a BtState at each point. */
typedef struct {
    int n_points;
    BtState *states;
    GArray *connectivity;     /* gint64 */
    GArray *offsets;          /* gint64: where each cell ends */
    GArray *types;            /* guint8 */
    bool is_deformed;         /* points are written with their displacement added */
    const BtProblem *problem; /* borrowed */
} VtkGrid;

/* An empty grid. It owns the `states` that it is given. */
static VtkGrid grid_make(const BtProblem *problem, bool is_deformed) {
    return (VtkGrid){
        .connectivity = g_array_new(FALSE, FALSE, sizeof(gint64)),
        .offsets = g_array_new(FALSE, FALSE, sizeof(gint64)),
        .types = g_array_new(FALSE, FALSE, sizeof(guint8)),
        .is_deformed = is_deformed,
        .problem = problem,
    };
}

static void grid_clear(VtkGrid *grid) {
    g_free(grid->states);
    g_array_unref(grid->connectivity);
    g_array_unref(grid->offsets);
    g_array_unref(grid->types);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VtkGrid, grid_clear)

/* The cell's points are first + points[n]. */
static void grid_add_cell(VtkGrid *grid, guint8 type, const int *points, int count, int first) {
    for (int n = 0; n < count; n++)
        g_array_append_vals(grid->connectivity, &(gint64){first + points[n]}, 1);
    g_array_append_vals(grid->offsets, &(gint64){grid->connectivity->len}, 1);
    g_array_append_val(grid->types, type);
}

/* A data array is its length and its bytes, in one run of base64. */
static void write_array(FILE *stream, const char *type, const char *name, int n_components,
                        GArray *array) {
    guint64 length = (guint64)array->len * g_array_get_element_size(array);
    fprintf(stream, "<DataArray type=\"%s\" Name=\"%s\"", type, name);
    if (n_components > 1)
        fprintf(stream, " NumberOfComponents=\"%d\"", n_components);
    g_autofree char *text = g_malloc0(length / 3 * 4 + 24);
    int state = 0, saved = 0;
    size_t n = g_base64_encode_step((guchar *)&length, sizeof length, FALSE, text, &state, &saved);
    if (length > 0)
        n += g_base64_encode_step((guchar *)array->data, length, FALSE, text + n, &state, &saved);
    g_base64_encode_close(FALSE, text + n, &state, &saved);
    fprintf(stream, " format=\"binary\">\n%s\n</DataArray>\n", text);
}

static bool write_field(FILE *stream, const VtkGrid *grid, const BtField *field,
                        bool adds_displacement, GError **error) {
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    for (int n = 0; n < grid->n_points; n++)
        for (int i = 0; i < field->n_components; i++) {
            const BtState *state = &grid->states[n];
            double value = bt_field_values(field, state)[i];
            if (adds_displacement)
                value += state->displacement[i];
            if (!isfinite(value))
                return bt_fail(error, BT_ERROR_SYSTEM,
                               "Nothing was written, because %s is not finite at %s.", field->name,
                               bt_show_point(state->point, 3).text);
            g_array_append_val(values, value);
        }
    write_array(stream, "Float64", field->name, field->n_components, values);
    return true;
}

/* Fails rather than write a number that is not finite. */
static bool write_grid(FILE *stream, const void *data, GError **error) {
    static const BtField points = {
        .name = "Points", .n_components = 3, .offset = offsetof(BtState, point)};
    const VtkGrid *grid = data;
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%sEndian\" "
            "header_type=\"UInt64\">\n<UnstructuredGrid>\n"
            "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%u\">\n"
            "<PointData Scalars=\"von_mises\" Vectors=\"displacement\">\n",
            G_BYTE_ORDER == G_BIG_ENDIAN ? "Big" : "Little", grid->n_points, grid->types->len);
    for (int i = 0; bt_field_get(i); i++)
        if (bt_field_applies(bt_field_get(i), grid->problem) &&
            !write_field(stream, grid, bt_field_get(i), false, error))
            return false;
    fputs("</PointData>\n<Points>\n", stream);
    if (!write_field(stream, grid, &points, grid->is_deformed, error))
        return false;
    fputs("</Points>\n<Cells>\n", stream);
    write_array(stream, "Int64", "connectivity", 1, grid->connectivity);
    write_array(stream, "Int64", "offsets", 1, grid->offsets);
    write_array(stream, "UInt8", "types", 1, grid->types);
    fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
    return true;
}

#define DEFAULT_LEVELS 11

enum { VTK_LINE = 3, VTK_TRIANGLE = 5 };

static const guint8 lagrange_types[BT_N_CELLS] = {
    [BT_CELL_LINE] = 68,        [BT_CELL_TRIANGLE] = 69,   [BT_CELL_QUADRILATERAL] = 70,
    [BT_CELL_TETRAHEDRON] = 71, [BT_CELL_HEXAHEDRON] = 72,
};

/* VTK's search for a point often fails in a Lagrange wedge, so a prism goes out as three tetrahedra
 * on its own nodes. */
static void add_elements(VtkGrid *grid, const BtMesh *mesh) {
    int order[BT_MAX_CELL_NODES], cut[BT_MAX_CELL_NODES], points[BT_MAX_CELL_NODES], count = 0;
    for (int e = 0; e < mesh->n_elements; e++) {
        bool is_cut = mesh->elements[e].cell == BT_CELL_PRISM;
        BtCell cell = is_cut ? BT_CELL_TETRAHEDRON : mesh->elements[e].cell;
        if (e == 0 || mesh->elements[e].cell != mesh->elements[e - 1].cell)
            count = bt_node_order(BT_NODE_ORDER_VTK, cell, mesh->order, order);
        for (int piece = 0; piece < (is_cut ? 3 : 1); piece++) {
            if (is_cut)
                bt_mesh_stack_simplex(mesh, e, piece, cut);
            for (int n = 0; n < count; n++)
                points[n] = (is_cut ? cut : bt_mesh_element_nodes(mesh, e))[order[n]];
            grid_add_cell(grid, lagrange_types[cell], points, count, 0);
        }
    }
}

/* Each side of a jump gets its own points, and so keeps its own stress. */
static int *find_zones(const BtSolution *solution) {
    const BtMesh *mesh = solution->mesh;
    return solution->geometry ? bt_smooth_zones_find(solution->geometry, mesh, mesh->n_elements)
                              : NULL;
}

bool bt_vtu_write(const BtSolution *solution, const char *path, GError **error) {
    if (!bt_file_check_name(path, "vtu", error) ||
        !bt_memory_require(3.0 * sizeof(BtState) * solution->mesh->n_nodes, "the export", error))
        return false;
    g_auto(VtkGrid) grid = grid_make(solution->problem, false);
    g_autofree int *zones = find_zones(solution);
    g_autoptr(BtMesh) nodes =
        zones ? bt_mesh_separate_zones(solution->mesh, zones) : bt_mesh_ref(solution->mesh);
    grid.n_points = nodes->n_nodes;
    grid.states = bt_state_at_nodes(solution, nodes);
    add_elements(&grid, nodes);
    return bt_atomic_stream(path, write_grid, &grid, error);
}

static bool add_level(VtkGrid *grid, const BtSolution *solution, double level, const int *zones,
                      GError **error) {
    g_autoptr(BtMemberMesh) member = bt_member_mesh_new(solution, level, zones, error);
    int first = grid->n_points;
    if (!member || !bt_memory_require(2.0 * sizeof(BtState) * (first + member->states->len),
                                      "the export", error))
        return false;
    grid->n_points += (int)member->states->len;
    grid->states = g_renew(BtState, grid->states, grid->n_points);
    for (guint n = 0; n < member->states->len; n++)
        grid->states[first + n] = g_array_index(member->states, BtState, n);
    for (guint i = 0; i < member->indices->len; i += member->corners)
        grid_add_cell(grid, member->corners == 2 ? VTK_LINE : VTK_TRIANGLE,
                      &g_array_index(member->indices, int, i), member->corners, first);
    return true;
}

bool bt_vtu_write_levels(const BtSolution *solution, const double *levels, int count,
                         const char *path, GError **error) {
    if (!bt_file_check_name(path, "vtu", error))
        return false;
    if (!levels && bt_problem_has_one_member(solution->problem))
        return bt_vtu_write_levels(solution, &solution->problem->levelset.value, 1, path, error);
    if (!levels && solution->problem->levelset.discrete)
        count = solution->problem->levelset.discrete;
    if (!levels && count == 0)
        count = DEFAULT_LEVELS;
    double min = 0, max = 0;
    bt_solution_level_range(solution, &min, &max);

    g_auto(VtkGrid) grid = grid_make(solution->problem, true);
    g_autofree int *zones = find_zones(solution);
    for (int i = 0; i < count; i++) {
        double t = count == 1 ? 0.5 : i / (count - 1.0);
        if (!add_level(&grid, solution, levels ? levels[i] : (1 - t) * min + t * max, zones, error))
            return false;
    }
    return bt_atomic_stream(path, write_grid, &grid, error);
}

/* The list comes last, so it never names a file that is missing. */
bool bt_pvd_write(const GPtrArray *steps, const char *path, GError **error) {
    int stem_length = (int)strlen(path) - (g_str_has_suffix(path, ".pvd") ? 4 : 0);
    g_autoptr(GString) list = g_string_new(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n");
    for (guint i = 0; i < steps->len; i++) {
        const BtSolution *step = steps->pdata[i];
        g_autofree char *step_path = g_strdup_printf("%.*s-%04u.vtu", stem_length, path, i + 1);
        if (!bt_vtu_write(step, step_path, error))
            return false;
        g_autofree char *name = g_filename_display_basename(step_path);
        g_autofree char *entry =
            g_markup_printf_escaped("<DataSet timestep=\"%s\" file=\"%s\"/>\n",
                                    bt_number_exact(step->load_factor).text, name);
        g_string_append(list, entry);
    }
    g_string_append(list, "</Collection>\n</VTKFile>\n");
    return bt_atomic_write(path, list->str, (gssize)list->len, error);
}
