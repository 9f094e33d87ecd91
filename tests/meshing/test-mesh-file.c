/* Gmsh files as the bulk mesh. The gmsh program makes them here, from our own scripts. */
#include "core/geometry/features/hidden.h"
#include "core/meshing/common/quality.h"
#include "tests/meshing/random-marks.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"

#define OCC "SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = 0.4;\n"

/* Returns the settings that use the script's mesh. */
static char *make_file(const char *script, const char *settings) {
    g_autofree char *input = bt_test_write("domain.geo", script, -1);
    g_autofree char *output = bt_test_path("domain.msh");
    g_autoptr(GError) error = NULL;
    g_autoptr(GSubprocess) gmsh = g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE, &error,
                                                   "gmsh", input, "-3", "-o", output, NULL);
    g_assert_no_error(error);
    g_assert_true(g_subprocess_wait_check(gmsh, NULL, NULL));
    return g_strdup_printf("mesh.file=%s;%s", output, settings);
}

static BtGeometry *survey_with(const char *source, const char *file, const char *settings) {
    g_autofree char *all = g_strjoin(";", file, settings, NULL);
    return bt_test_survey(source, all);
}

static void assert_refusal(const char *file, const char *settings, int code, const char *words) {
    g_autofree char *all = g_strjoin(";", file, settings, NULL);
    g_autoptr(GError) error = bt_test_mesh_refusal("2", all);
    bt_test_assert_error(error, code, words);
}

/* Up and down in order, and refined, the shape stays the same. */
static void assert_keeps_shape(const BtGeometry *geometry, double volume, double wall) {
    static const int resolutions[][2] = {{1, 0}, {5, 0}, {3, 1}, {1, 2}};
    for (size_t r = 0; r < G_N_ELEMENTS(resolutions); r++) {
        g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, resolutions[r][0], resolutions[r][1]);
        g_assert_cmpint(mesh->n_elements, ==,
                        geometry->file_mesh->n_elements << mesh->dimension * resolutions[r][1]);
        bt_assert_close(bt_test_integrate(mesh).volume, volume, 1e-10);
        bt_assert_close(bt_test_boundary_measure(mesh, geometry->n_boundaries - 1), wall, 1e-10);
        g_assert_cmpstr(bt_test_find_fault(mesh, geometry, 1e-9), ==, NULL);
    }
    g_autofree char *fault = bt_test_refine_randomly(geometry, (BtTestMarking){3, 2, 1});
    g_assert_cmpstr(fault, ==, NULL);
}

static void test_mixed_plane(void) {
    g_autofree char *file =
        make_file(OCC "Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence;\n"
                      "Recombine Surface{1}; Mesh.ElementOrder = 2;\n"
                      "Physical Surface(\"plate\") = {1, 2}; Physical Curve(\"Left\") = {4};\n",
                  "boundary left.clamped=true");
    g_autoptr(BtGeometry) geometry = bt_test_survey("2", file);
    g_assert_cmpstrv(geometry->boundary_names,
                     ((const char *[]){"min", "max", "left", "boundary", NULL}));
    g_assert_cmpint(geometry->n_critical_points, ==, 0);
    assert_keeps_shape(geometry, 2, 2);
    g_autoptr(BtGeometry) coupled = survey_with("2", file, "bulk.young=1;levelset.max=1");
    assert_keeps_shape(coupled, 2, 6);

    assert_refusal(file, "levelset.max=0.5", BT_ERROR_ILL_POSED, "cuts through the mesh file");
    assert_refusal(file, "levelset.min=5", BT_ERROR_ILL_POSED, "empty");
    assert_refusal(file, "boundary lefft.ux=0", BT_ERROR_INPUT, "Did you mean 'left'?");
    assert_refusal(file, "levelset.phi=sqrt(x-1)", BT_ERROR_ILL_POSED, "phi is not finite");
    assert_refusal(file, "levelset.phi=1+(x-0.51)^2+(y-0.43)^2", BT_ERROR_ILL_POSED,
                   "1 (a local minimum at (0.51, 0.43))");
}

static void test_mixed_space(void) {
    g_autofree char *file =
        make_file(OCC "Mesh.MeshSizeMax = 0.7; Mesh.MeshSizeMin = 0.5;\n"
                      "Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence;\n"
                      "Recombine Surface{1};\n"
                      "Extrude {0, 0, 1} {Surface{1, 2}; Layers{1}; Recombine;}\n"
                      "Box(9) = {3, 0, 0, 1, 1, 1};\n",
                  "levelset.phi=z");
    g_autoptr(BtGeometry) geometry = bt_test_survey("3", file);
    unsigned cells = 0;
    for (int e = 0; e < geometry->file_mesh->n_elements; e++)
        cells |= 1U << geometry->file_mesh->elements[e].cell;
    g_assert_cmpuint(cells, ==, 7U << BT_CELL_TETRAHEDRON);
    g_assert_cmpint(geometry->n_critical_points, ==, 0);
    assert_keeps_shape(geometry, 3, 10);
}

static void test_validity(void) {
    static const char *const scripts[] = {
        OCC "Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.4}; Mesh.ElementOrder = 3;\n"
            "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n",
        OCC "Sphere(1) = {0, 0, 0, 1}; Sphere(2) = {0, 0, 0, 0.4}; Mesh.ElementOrder = 2;\n"
            "Mesh.HighOrderOptimize = 1; Mesh.MeshSizeMax = 0.25;\n"
            "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n"};
    for (int i = 0; i < 2; i++) {
        g_autofree char *file = make_file(scripts[i], "levelset.phi=y");
        g_autoptr(BtGeometry) flat = bt_test_survey(i ? "3" : "2", file);
        g_assert_cmpint(flat->n_critical_points, ==, 2);
        bt_assert_close(flat->critical_points[0].value, -0.4, 0.03);
        bt_assert_close(flat->critical_points[1].value, 0.4, 0.03);

        /* The file's sides only approximate these caps. Still, no level set may cross them. */
        g_autoptr(BtGeometry) round = survey_with(
            i ? "3" : "2", file, i ? "levelset.phi=sqrt(x^2+y^2+z^2)" : "levelset.phi=hypot(x,y)");
        g_assert_cmpint(round->n_critical_points, ==, 0);
        g_autoptr(BtMesh) mesh = bt_test_good_mesh(round, 4 - i, 0);
        BtInterval range;
        bt_mesh_phi_range(mesh, &range.min, &range.max);
        bt_assert_close(range.min, 0.4, 1e-9);
        bt_assert_close(range.max, 1, 1e-9);
        bt_assert_close(bt_test_boundary_measure(mesh, BT_BOUNDARY_MAX), (2 << i) * G_PI, 1e-3);
        g_autofree char *fault =
            i ? NULL : bt_test_refine_randomly(round, (BtTestMarking){4, 4, 1});
        g_assert_cmpstr(fault, ==, NULL);
    }
}

/* The volume of the elements whose centers are loaded. */
static double loaded_volume(const BtMesh *mesh, const char *condition) {
    g_autofree char *wall = g_strdup_printf("domain.wall=if(%s, 1, 0)", condition);
    g_autoptr(BtProblem) problem = bt_test_pose(mesh->dimension == 2 ? "2" : "3", wall);
    double sum = 0;
    for (int e = 0; e < mesh->n_elements; e++) {
        BtMesh one = *mesh;
        one.elements += e;
        one.n_elements = 1;
        BtVector center;
        bt_mesh_element_center(mesh, e, center);
        sum += bt_expr_value(problem->walls[0].function, center) * bt_test_integrate(&one).volume;
    }
    return sum;
}

static void assert_follows(const char *source, const char *file, const char *condition,
                           double volume) {
    g_autofree char *load = g_strdup_printf("load.fy=if(%s, 1, 0)", condition);
    g_autoptr(BtGeometry) geometry = survey_with(source, file, load);
    g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, source[0] == '2' ? 6 : 2, 0);
    g_autoptr(GArray) hidden = bt_features_hidden(geometry, mesh);
    g_assert_cmpuint(hidden->len, ==, 0);
    bt_assert_close(loaded_volume(mesh, condition), volume, 1e-8);
    bt_assert_close(bt_test_integrate(mesh).volume, 2, 1e-10);
    bt_assert_close(bt_test_boundary_measure(mesh, geometry->n_boundaries - 1),
                    source[0] == '2' ? 2 : 6, 1e-10);
    g_assert_cmpstr(bt_test_find_fault(mesh, geometry, 1e-9), ==, NULL);
}

static void test_jumps(void) {
    g_autofree char *plane =
        make_file(OCC "Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence;\n"
                      "Recombine Surface{1};\n",
                  "levelset.phi=y");
    assert_follows("2", plane, "abs(x - 0.53 - 0.6*y) < 1e-4", 2e-4);
    assert_follows("2", plane, "hypot(x - 0.9, y - 0.45) < 0.3", G_PI * 0.09);
    assert_follows("2", plane, "(x - 1.3)^2 + (y - 0.6)^2 < 1e-6", G_PI * 1e-6);
    assert_follows("2", plane, "max(hypot(x - 1.3, y) - 0.5, x - 1.3) < 0", G_PI / 16);
    g_autofree char *space = make_file(OCC "Box(1) = {0, 0, 0, 2, 1, 1};\n", "levelset.phi=z");
    assert_follows("3", space, "max(abs(x - 0.7 - 0.2*z), abs(y - 0.4)) < 0.03", 0.0036);
}

/* The length of a group's edges plus the number of its points, all of which must have x = 1. */
static double ridge_measure(const BtMesh *mesh, int boundary) {
    double sum = 0;
    for (int r = 0; r < mesh->n_ridges; r++) {
        int nodes[BT_MAX_ORDER + 1], count = bt_mesh_ridge_nodes(mesh, &mesh->ridges[r], nodes);
        for (int n = 0; n < count && mesh->ridges[r].boundary == boundary; n++) {
            bt_assert_close(mesh->points[nodes[n]][0], 1, 1e-12);
            sum += n > 0 ? bt_distance(mesh->points[nodes[n]], mesh->points[nodes[n - 1]])
                         : count == 1;
        }
    }
    return sum;
}

static void test_points_and_curves(void) {
    g_autofree char *file =
        make_file(OCC "Box(1) = {0, 0, 0, 1, 1, 1}; Physical Volume(1) = {1};\n"
                      "Physical Surface(\"left\") = {1}; Physical Point(\"Left\") = {1};\n"
                      "Physical Curve(\"mast\") = {5, 7}; Physical Point(\"tip\") = {5};\n",
                  "levelset.phi=z;load.fz=if(z + y < 0.63, 1, 2)");
    g_autoptr(BtGeometry) geometry = bt_test_survey("3", file);
    g_assert_cmpstrv(geometry->boundary_names,
                     ((const char *[]){"min", "max", "left", "tip", "mast", "boundary", NULL}));
    g_autoptr(GPtrArray) meshers = bt_test_meshers(geometry, NULL);
    g_autofree BtMark *marks = g_new0(BtMark, bt_mesher_n_elements(meshers->pdata[0]));
    for (int e = 0; e < bt_mesher_n_elements(meshers->pdata[0]); e += 9)
        marks[e].along = 1;
    g_autoptr(BtMesher) fine = bt_mesher_refine(meshers->pdata[0], marks, NULL, NULL);
    g_autoptr(BtMesh) mesh = bt_mesher_build(fine, 2, 1, NULL, NULL);
    bt_assert_close(ridge_measure(mesh, 3), 1, 1e-12);
    bt_assert_close(ridge_measure(mesh, 4), 2, 1e-12);
}

/* A plate is moved by two pins at its corners. */
static void test_pins(void) {
    g_autofree char *file =
        make_file(OCC "Rectangle(1) = {0, 0, 0, 1, 1}; Physical Surface(1) = {1};\n"
                      "Physical Point(\"pins\") = {1, 2};\n",
                  "");
    g_strchomp(g_strdelimit(file, ";", ' '));
    g_autofree char *text = g_strdup_printf(
        "[problem]\ndimension = 2\n[levelset]\nphi = y\n[material]\nyoung = 1\n[boundary pins]\n"
        "ux = 0.25\nuy = 0\n[mesh]\norder = 2\nsize = 1\n%s\n",
        file + strlen("mesh."));
    g_autoptr(BtResult) result = bt_test_solve(text, "bulk.young=1");
    bt_assert_close(result->summary.max_displacement, 0.25, 1e-6);
    g_autoptr(GError) ropes = bt_test_refusal(text, "load.fy=-1");
    bt_test_assert_error(ropes, BT_ERROR_INPUT, "is a point");
}

static void test_inverted_element(void) {
    g_autofree char *path = bt_test_write(
        "dart.msh",
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0.3 0.3 0\n4 0 1 0\n"
        "$EndNodes\n$Elements\n1\n1 3 0 1 2 3 4\n$EndElements\n",
        -1);
    g_autofree char *file = g_strconcat("mesh.file=", path, NULL);
    assert_refusal(file, "bulk.young=1", BT_ERROR_ILL_POSED, "is inverted");
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/mesh-file/mixed-plane", test_mixed_plane);
    g_test_add_func("/mesh-file/mixed-space", test_mixed_space);
    g_test_add_func("/mesh-file/validity", test_validity);
    g_test_add_func("/mesh-file/jumps", test_jumps);
    g_test_add_func("/mesh-file/points-and-curves", test_points_and_curves);
    g_test_add_func("/mesh-file/pins", test_pins);
    g_test_add_func("/mesh-file/inverted-element", test_inverted_element);
    return g_test_run();
}
