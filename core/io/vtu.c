#include "core/io/vtu.h"

#include "core/base/atomic-write.h"
#include "core/base/memory.h"
#include "core/base/number-text.h"
#include "core/element/node-order.h"
#include "core/io/file-name.h"
#include "core/io/member-mesh.h"
#include "core/io/vtk-grid.h"
#include "core/mesh/subdivide.h"
#include "core/mesh/zones.h"
#include "core/results/smooth-zones.h"

#include <string.h>

#define DEFAULT_LEVELS 11

enum { VTK_LINE = 3, VTK_TRIANGLE = 5 };

static const guint8 lagrange_types[BT_N_CELLS] = {
    [BT_CELL_LINE] = 68,        [BT_CELL_TRIANGLE] = 69,   [BT_CELL_QUADRILATERAL] = 70,
    [BT_CELL_TETRAHEDRON] = 71, [BT_CELL_HEXAHEDRON] = 72,
};

/* VTK's search for a point often fails in a Lagrange wedge, so a prism goes out as three tetrahedra
 * on its own nodes. */
static void add_elements(BtVtkGrid *grid, const BtMesh *mesh) {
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
            bt_vtk_grid_add_cell(grid, lagrange_types[cell], points, count, 0);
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
    g_auto(BtVtkGrid) grid = bt_vtk_grid_make(solution->problem, false);
    g_autofree int *zones = find_zones(solution);
    g_autoptr(BtMesh) nodes =
        zones ? bt_mesh_separate_zones(solution->mesh, zones) : bt_mesh_ref(solution->mesh);
    grid.n_points = nodes->n_nodes;
    grid.states = bt_state_at_nodes(solution, nodes);
    add_elements(&grid, nodes);
    return bt_vtk_grid_write(&grid, path, error);
}

static bool add_level(BtVtkGrid *grid, const BtSolution *solution, double level, const int *zones,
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
        bt_vtk_grid_add_cell(grid, member->corners == 2 ? VTK_LINE : VTK_TRIANGLE,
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
    bt_mesh_phi_range(solution->mesh, &min, &max);

    g_auto(BtVtkGrid) grid = bt_vtk_grid_make(solution->problem, true);
    g_autofree int *zones = find_zones(solution);
    for (int i = 0; i < count; i++) {
        double t = count == 1 ? 0.5 : i / (count - 1.0);
        if (!add_level(&grid, solution, levels ? levels[i] : (1 - t) * min + t * max, zones, error))
            return false;
    }
    return bt_vtk_grid_write(&grid, path, error);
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
