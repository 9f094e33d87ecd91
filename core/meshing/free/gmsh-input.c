#include "core/meshing/free/gmsh-input.h"

#include "core/base/number-text.h"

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
        bt_gmsh_to_unit(domain, bt_complex_point(surface, v), unit);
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

BtGmshInput bt_gmsh_input(const BtComplex *surface, const BtDomain *domain, double size) {
    g_autofree int *tags = g_new0(int, surface->cells->len);
    g_autoptr(GArray) shells = g_array_new(FALSE, FALSE, sizeof(Shell));
    Tagging tagging = {surface, tags, shells};
    find_shells(&tagging, domain->interior);
    if (shells->len > 0)
        find_bodies(&tagging);
    return (BtGmshInput){triangles_text(&tagging, domain),
                         script_text(&tagging, size / domain->diameter)};
}
