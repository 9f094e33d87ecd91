#include "core/meshing/free/gmsh.h"

#include "core/base/child-process.h"
#include "core/mesh/msh/msh.h"
#include "core/meshing/free/gmsh-input.h"

#include <glib/gstdio.h>

/* Gmsh can hang on a surface that it cannot fill. */
#define TIME_LIMIT_SECONDS 60

static bool write_text(const char *folder, const char *name, const GString *text, GError **error) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GError) cause = NULL;
    return g_file_set_contents_full(path, text->str, (gssize)text->len, G_FILE_SET_CONTENTS_NONE,
                                    0600, &cause) ||
           bt_fail(error, BT_ERROR_SYSTEM, "The input for gmsh could not be written: %s",
                   cause->message);
}

/* A gmsh that does not even tell its version lacks a library, or is for another machine. */
static bool explain_failure(GSubprocessLauncher *launcher, const char *program,
                            GCancellable *cancellable, GError **error) {
    bool starts;
    g_autofree char *said =
        bt_child_run(launcher, (const char *const[]){program, "--version", NULL},
                     TIME_LIMIT_SECONDS, &starts, cancellable, error);
    if (!said)
        return false;
    const char *last_line = strrchr(said, '\n') ? strrchr(said, '\n') + 1 : said;
    return starts ? bt_fail(error, BT_ERROR_ILL_POSED,
                            "gmsh failed to fill the domain with tetrahedra.")
                  : bt_fail(error, BT_ERROR_SYSTEM, "gmsh is installed, but cannot start%s%s",
                            *said ? ": " : ".", last_line);
}

static bool run(const char *folder, GCancellable *cancellable, GError **error) {
    g_autofree char *program = g_find_program_in_path("gmsh");
    if (!program)
        return bt_fail(error, BT_ERROR_SYSTEM,
                       "This domain needs a free mesh of tetrahedra, and that needs the gmsh "
                       "program. Install it; on Debian: sudo apt install gmsh");
    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(BT_CHILD_FLAGS);
    g_subprocess_launcher_set_cwd(launcher, folder);
    g_subprocess_launcher_setenv(launcher, "GMSH_HOME", folder, TRUE); /* not the user's options */
    g_subprocess_launcher_setenv(launcher, "OMP_NUM_THREADS", "1", TRUE);
    g_subprocess_launcher_setenv(launcher, "OPENBLAS_NUM_THREADS", "1", TRUE);
    g_subprocess_launcher_setenv(launcher, "LC_ALL", "C", TRUE);
    const char *const arguments[] = {program,   "fill.geo", "-3", "-save_all",  "-bin",
                                     "-format", "msh2",     "-o", "filled.msh", NULL};
    bool is_filled;
    g_autofree char *said =
        bt_child_run(launcher, arguments, TIME_LIMIT_SECONDS, &is_filled, cancellable, error);
    return said && (is_filled || explain_failure(launcher, program, cancellable, error));
}

static BtIndexKey key_of_point(const double point[3]) {
    BtIndexKey key = {{0}};
    for (int d = 0; d < 3; d++)
        key.index[d] = (int)lround(point[d] * 1e9);
    return key;
}

static BtComplex *adopt(const BtMesh *filled, const BtComplex *surface, const BtDomain *domain) {
    BtComplex *complex = bt_complex_new();
    g_array_append_vals(complex->vertices, surface->vertices->data, surface->vertices->len);
    g_array_append_vals(complex->borders, surface->cells->data, surface->cells->len);
    g_autoptr(GHashTable) numbers = bt_index_map_new();
    for (int v = 0; v < bt_complex_n_vertices(surface); v++) {
        BtVector unit;
        bt_gmsh_to_unit(domain, bt_complex_point(surface, v), unit);
        BtIndexKey key = key_of_point(unit);
        *bt_index_map_slot(numbers, &key) = v + 1;
    }
    for (int e = 0; e < filled->n_elements; e++) {
        BtSimplex cell = {.n = 4};
        for (int i = 0; i < 4; i++) {
            const double *unit = filled->points[bt_mesh_element_nodes(filled, e)[i]];
            BtIndexKey key = key_of_point(unit);
            guint64 *number = bt_index_map_slot(numbers, &key);
            BtVector point;
            bt_offset(domain->box.center, domain->diameter, unit, point);
            *number = *number ? *number : (guint64)bt_complex_add_vertex(complex, point, 0) + 1;
            cell.v[i] = (int)*number - 1;
        }
        g_array_append_val(complex->cells, cell);
    }
    return complex;
}

/* Whether each face has exactly two cells, or one cell and a wall; and those on interior surfaces
 * are all there. */
static bool is_watertight(const BtComplex *complex, BtMask interior) {
    g_autoptr(GHashTable) counts = bt_index_map_new();
    guint n_sides = 4 * complex->cells->len, n_counted = 0;
    for (guint s = 0; s < n_sides + complex->borders->len; s++) {
        BtSimplex face = s < n_sides
                             ? bt_simplex_side(bt_complex_cell(complex, (int)s / 4), (int)s % 4)
                             : g_array_index(complex->borders, BtSimplex, s - n_sides);
        BtIndexKey key = bt_index_key_of_vertices(face.v, 3);
        guint64 *count = bt_index_map_slot(counts, &key);
        bool is_inner = face.mask & interior;
        n_counted += !is_inner;
        if (is_inner ? *count != 2 : ++*count > 2)
            return false;
    }
    return 2 * g_hash_table_size(counts) == n_counted;
}

static BtComplex *read_result(const char *folder, const BtComplex *surface, const BtDomain *domain,
                              GError **error) {
    g_autofree char *path = g_build_filename(folder, "filled.msh", NULL);
    g_autoptr(BtMesh) filled = bt_msh_read(path, 3, NULL, NULL);
    g_autoptr(BtComplex) complex = filled ? adopt(filled, surface, domain) : NULL;
    if (complex && is_watertight(complex, domain->interior))
        return g_steal_pointer(&complex);
    g_set_error(error, BT_ERROR, BT_ERROR_ILL_POSED,
                "gmsh gave no tetrahedra that fit the boundary of the domain.");
    return NULL;
}

static void remove_folder(const char *folder) {
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_remove(path);
    }
    g_rmdir(folder);
}

BtComplex *bt_gmsh_fill(const BtComplex *surface, const BtDomain *domain, double size,
                        GCancellable *cancellable, GError **error) {
    g_autoptr(GError) cause = NULL;
    g_autofree char *folder = g_dir_make_tmp("bulktrace-XXXXXX", &cause);
    if (!folder) {
        g_set_error(error, BT_ERROR, BT_ERROR_SYSTEM, "gmsh needs a temporary folder: %s",
                    cause->message);
        return NULL;
    }
    BtGmshInput input = bt_gmsh_input(surface, domain, size);
    g_autoptr(GString) triangles = input.triangles, script = input.script;
    BtComplex *complex = NULL;
    if (write_text(folder, "surface.msh", triangles, error) &&
        write_text(folder, "fill.geo", script, error) && run(folder, cancellable, error))
        complex = read_result(folder, surface, domain, error);
    remove_folder(folder);
    return complex;
}
