#include "core/meshing/free/gmsh.h"

#include "core/base/child-process.h"
#include "core/base/error.h"
#include "core/geometry/complex.h"
#include "core/mesh/msh/msh.h"

#include <glib/gstdio.h>

/* Gmsh can hang on a surface that it cannot fill. */
#define TIME_LIMIT_SECONDS 60

/* Gmsh's tolerances are absolute, so it sees the domain around the origin, of size 1. */
static void to_unit(const BtDomain *domain, const double point[3], double unit[3]) {
    bt_subtract(point, domain->box.center, unit);
    bt_scale(unit, 1 / domain->diameter);
}

/* A connected part of the boundary. With n of them, shell i is Gmsh's surface i + 1. If it bounds a
 * body, that is the volume i + 1, and the triangles inside it are the surface n + i + 1. */
typedef struct {
    double volume; /* that it encloses, negative for a cavity */
    int body;      /* the shell itself, or for a cavity the smallest body around it */
    bool has_inner_triangles;
} Shell;

typedef struct {
    const BtComplex *surface;
    int *tags; /* of each triangle's surface */
    GArray *shells;
} Tagging;

static Shell *shell_at(const Tagging *tagging, int shell) {
    return &g_array_index(tagging->shells, Shell, shell);
}

/* The volume that a shell encloses, and how often it winds around a point. */
static double measure_shell(const Tagging *tagging, int shell, const double point[3],
                            double *winding) {
    const BtComplex *surface = tagging->surface;
    double volume = *winding = 0;
    for (int c = 0; c < bt_complex_n_cells(surface); c++) {
        if (tagging->tags[c] != shell + 1)
            continue;
        BtVector rays[3], normal;
        double lengths = 1, cosines = 1;
        for (int i = 0; i < 3; i++) {
            bt_subtract(bt_complex_point(surface, bt_complex_cell(surface, c)->v[i]), point,
                        rays[i]);
            lengths *= bt_normalize(rays[i]);
        }
        for (int i = 0; i < 3; i++)
            cosines += bt_dot(rays[i], rays[(i + 1) % 3]);
        bt_cross(rays[0], rays[1], normal);
        volume += lengths * bt_dot(normal, rays[2]) / 6;
        *winding += atan2(bt_dot(normal, rays[2]), cosines) / (2 * G_PI);
    }
    return volume;
}

/* The smallest body around a triangle, or else the first shell. */
static int body_around(const Tagging *tagging, int triangle) {
    BtVector center;
    bt_simplex_center(tagging->surface, bt_complex_cell(tagging->surface, triangle), center);
    double winding, smallest = INFINITY;
    int body = 0;
    for (int s = 0; tagging->shells->len > 1 && s < (int)tagging->shells->len; s++) {
        double volume = shell_at(tagging, s)->volume;
        if (!(volume > 0 && volume < smallest))
            continue;
        measure_shell(tagging, s, center, &winding);
        smallest = winding > 0.5 ? volume : smallest;
        body = winding > 0.5 ? s : body;
    }
    return body;
}

static void find_shells(Tagging *tagging, BtMask interior) {
    const BtComplex *surface = tagging->surface;
    g_autoptr(BtComplex) walls = bt_complex_copy(surface);
    for (int c = bt_complex_n_cells(walls) - 1; c >= 0; c--)
        if (bt_complex_cell(walls, c)->mask & interior)
            g_array_remove_index_fast(walls->cells, c);
    g_autofree int *roots = bt_complex_components(walls);
    g_autofree int *tags = g_new0(int, surface->vertices->len);
    for (int c = 0; c < bt_complex_n_cells(surface); c++) {
        int *tag = &tags[roots[bt_complex_cell(surface, c)->v[0]]];
        if (bt_complex_cell(surface, c)->mask & interior)
            continue;
        if (*tag == 0)
            *tag = (int)g_array_append_vals(tagging->shells, &(Shell){.body = -1}, 1)->len;
        tagging->tags[c] = *tag;
    }
    for (int s = 0; s < (int)tagging->shells->len; s++)
        shell_at(tagging, s)->volume =
            measure_shell(tagging, s, bt_complex_point(surface, 0), &(double){0});
}

static void find_bodies(Tagging *tagging) {
    for (int c = 0; c < bt_complex_n_cells(tagging->surface); c++) {
        int own = tagging->tags[c] - 1;
        if (own < 0) {
            int body = body_around(tagging, c);
            tagging->tags[c] = (int)tagging->shells->len + body + 1;
            shell_at(tagging, body)->has_inner_triangles = true;
        } else if (shell_at(tagging, own)->body < 0) {
            shell_at(tagging, own)->body =
                shell_at(tagging, own)->volume < 0 ? body_around(tagging, c) : own;
        }
    }
}

static GString *triangles_text(const Tagging *tagging, const BtDomain *domain) {
    const BtComplex *surface = tagging->surface;
    GString *text = g_string_new("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n");
    g_string_append_printf(text, "$Nodes\n%d", bt_complex_n_vertices(surface));
    for (int v = 0; v < bt_complex_n_vertices(surface); v++) {
        BtVector unit;
        to_unit(domain, bt_complex_point(surface, v), unit);
        g_string_append_printf(text, "\n%d", v + 1);
        for (int d = 0; d < 3; d++)
            g_string_append_printf(text, " %s", bt_number_exact(unit[d]).text);
    }
    g_string_append_printf(text, "\n$EndNodes\n$Elements\n%d\n", bt_complex_n_cells(surface));
    for (int c = 0; c < bt_complex_n_cells(surface); c++) {
        const int *v = bt_complex_cell(surface, c)->v;
        g_string_append_printf(text, "%d 2 2 0 %d %d %d %d\n", c + 1, tagging->tags[c], v[0] + 1,
                               v[1] + 1, v[2] + 1);
    }
    return g_string_append(text, "$EndElements\n");
}

static GString *script_text(const Tagging *tagging, double size) {
    GString *text = g_string_new("Merge \"surface.msh\";\n");
    g_string_append_printf(text, "Mesh.MeshSizeMax = %s;\n", bt_number_exact(size).text);
    int count = (int)tagging->shells->len;
    for (int s = 0; s < count; s++)
        g_string_append_printf(text, "Surface Loop(%d) = {%d};\n", s + 1, s + 1);
    for (int body = 0; body < count; body++) {
        if (shell_at(tagging, body)->body != body)
            continue;
        g_string_append_printf(text, "Volume(%d) = {%d", body + 1, body + 1);
        for (int cavity = 0; cavity < count; cavity++)
            if (shell_at(tagging, cavity)->body == body && cavity != body)
                g_string_append_printf(text, ", %d", cavity + 1);
        g_string_append(text, "};\n");
        if (shell_at(tagging, body)->has_inner_triangles)
            g_string_append_printf(text, "Surface{%d} In Volume{%d};\n", count + body + 1,
                                   body + 1);
    }
    return text;
}

static bool write_text(const char *folder, const char *name, const GString *text, GError **error) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GError) cause = NULL;
    return g_file_set_contents_full(path, text->str, (gssize)text->len, G_FILE_SET_CONTENTS_NONE,
                                    0600, &cause) ||
           bt_fail(error, BT_ERROR_SYSTEM, "The input for gmsh could not be written: %s",
                   cause->message);
}

/* Triangles, and a script that fills their closed shells. Those on interior surfaces are embedded
 * in the volume around them. */
static bool write_input(const char *folder, const BtComplex *surface, const BtDomain *domain,
                        double size, GError **error) {
    g_autofree int *tags = g_new0(int, surface->cells->len);
    g_autoptr(GArray) shells = g_array_new(FALSE, FALSE, sizeof(Shell));
    Tagging tagging = {surface, tags, shells};
    find_shells(&tagging, domain->interior);
    if (shells->len > 0)
        find_bodies(&tagging);
    g_autoptr(GString) triangles = triangles_text(&tagging, domain);
    g_autoptr(GString) script = script_text(&tagging, size / domain->diameter);
    return write_text(folder, "surface.msh", triangles, error) &&
           write_text(folder, "fill.geo", script, error);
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
        to_unit(domain, bt_complex_point(surface, v), unit);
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
    BtComplex *complex = NULL;
    if (write_input(folder, surface, domain, size, error) && run(folder, cancellable, error))
        complex = read_result(folder, surface, domain, error);
    remove_folder(folder);
    return complex;
}
