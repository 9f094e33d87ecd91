/* Local refinement of typed domains, and their free meshes' interior surfaces. test-mesh-file.c has
 * that of files. */
#include "core/geometry/features/hidden.h"
#include "core/mesh/subdivide.h"
#include "tests/meshing/random-marks.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"

#define SQUARE "domain.sides=abs(x-1.5)-0.5;levelset.min=1;levelset.max=2;"
#define CUBE SQUARE "domain.ends=abs(z-1.5)-0.5;mesh.size=0.6;"
#define FREE "mesh.layout=free;"

typedef struct {
    const char *name, *source, *settings;
} Domain;

static BtMesher *mesher_for(const Domain *domain) {
    g_autoptr(BtGeometry) geometry = bt_test_survey(domain->source, domain->settings);
    g_autoptr(GError) error = NULL;
    BtMesher *mesher = bt_mesher_new(geometry, geometry->interval,
                                     bt_mesher_settings(&geometry->problem->mesh, 1), NULL, &error);
    g_assert_no_error(error);
    return mesher;
}

static BtMesh *build(BtMesher *mesher, int order, int refinements) {
    g_autoptr(GError) error = NULL;
    BtMesh *mesh = bt_mesher_build(mesher, order, refinements, NULL, &error);
    g_assert_no_error(error);
    return mesh;
}

static void refine(BtMesher **mesher, BtMark *owned) {
    g_autofree BtMark *marks = owned;
    g_autoptr(BtMesher) coarse = *mesher;
    g_autoptr(GError) error = NULL;
    *mesher = bt_mesher_refine(coarse, marks, NULL, &error);
    g_assert_no_error(error);
}

static BtMark *mark_all(const BtMesher *mesher, BtMark mark) {
    BtMark *marks = g_new(BtMark, bt_mesher_n_elements(mesher));
    for (int e = 0; e < bt_mesher_n_elements(mesher); e++)
        marks[e] = mark;
    return marks;
}

/* Marks the corners at a point. Gives the largest of the elements there. */
static BtMark *mark_point(BtMesher *mesher, const double point[3], int count, double *diameter) {
    g_autoptr(BtMesh) mesh = build(mesher, 1, 0);
    BtMark *marks = g_new0(BtMark, mesh->n_elements);
    *diameter = 0;
    for (int e = 0; e < mesh->n_elements; e++) {
        int corners[8];
        for (int c = bt_mesh_corners(mesh, e, corners) - 1; c >= 0; c--)
            if (bt_distance(mesh->points[corners[c]], point) < 1e-13) {
                marks[e] = (BtMark){count, count, 1 << c};
                *diameter = fmax(*diameter, bt_test_diameter(mesh, e));
            }
    }
    return marks;
}

static void test_random_marks(const void *data) {
    const Domain *domain = data;
    g_autoptr(BtGeometry) geometry = bt_test_survey(domain->source, domain->settings);
    BtTestMarking marking = {geometry->problem->dimension == 2 ? 6 : 2, 3, 7};
    g_autofree char *fault = bt_test_refine_randomly(geometry, marking);
    g_assert_cmpstr(fault, ==, NULL);
}

/* The least of volume / diameter^dimension. */
static double worst_shape(BtMesher *mesher) {
    g_autoptr(BtMesh) mesh = build(mesher, 1, 0);
    double worst = INFINITY;
    for (int e = 0; e < mesh->n_elements; e++) {
        BtMesh one = *mesh;
        one.elements += e;
        one.n_elements = 1;
        worst = fmin(worst, bt_test_integrate(&one).volume /
                                pow(bt_test_diameter(mesh, e), mesh->dimension));
    }
    return worst;
}

/* In one step and in many, down to where rounding stops it. */
static void test_grading(const void *data) {
    const Domain *domain = data;
    g_autoptr(BtMesher) mesher = mesher_for(domain);
    bool is_flat = domain->source[0] == '2';
    BtVector corner = {1, 1, !is_flat};
    double before, after, shape = worst_shape(mesher);
    int n_coarse = bt_mesher_n_elements(mesher);
    refine(&mesher, mark_point(mesher, corner, 10, &before));
    for (int round = 0; round < (is_flat ? 20 : 2); round++)
        refine(&mesher, mark_point(mesher, corner, 1, &after));
    g_free(mark_point(mesher, corner, 0, &after));
    bt_assert_close(ldexp(after, is_flat ? 30 : 12), before, 0.5);
    if (strstr(domain->settings, FREE)) {
        g_assert_cmpint(bt_mesher_n_elements(mesher), <, n_coarse + 1000);
        g_assert_cmpfloat(worst_shape(mesher), >, shape / 4);
    }
    if (is_flat)
        refine(&mesher, mark_point(mesher, corner, 255, &after));
    g_autoptr(BtMesh) mesh = build(mesher, is_flat ? BT_MAX_ORDER : 2, 0);
    bt_assert_close(bt_test_integrate(mesh).volume, 1, 1e-12);
    g_autoptr(BtGeometry) geometry = bt_test_survey(domain->source, domain->settings);
    g_assert_cmpstr(bt_test_find_fault(mesh, geometry, 1e-9), ==, NULL);
    bt_assert_close(bt_test_boundary_measure(mesh, BT_BOUNDARY_FIRST_WALL), 2, 1e-12);
    bt_assert_close(bt_test_boundary_measure(mesh, BT_BOUNDARY_MIN), 1, 1e-12);
}

static void test_directions(void) {
    g_autoptr(BtMesher) mesher = mesher_for(&(Domain){"", "2", SQUARE "mesh.size=0.01"});
    g_autoptr(BtMesh) coarse = build(mesher, 1, 0);
    int n_columns = coarse->n_elements / coarse->n_layers;
    BtMark *marks = mark_all(mesher, (BtMark){0});
    marks[1] = (BtMark){.along = 2};
    marks[n_columns + 1] = (BtMark){.along = 1, .across = 3};
    refine(&mesher, marks);
    g_autoptr(BtMesh) mesh = build(mesher, 2, 0);
    g_assert_cmpint(mesh->n_layers, ==, coarse->n_layers + 7);
    g_assert_cmpint(mesh->n_elements, ==, mesh->n_layers * (n_columns + 3));
}

static double wave(const double point[3]) {
    return sin(3 * point[0] + 2 * point[1] - point[2]);
}

/* Marks on all elements, and halving on top of local refinement, both keep the rate p + 1. */
static void test_rate(const void *data) {
    const Domain *domain = data;
    g_autoptr(BtMesher) mesher = mesher_for(domain);
    BtMark *marks = mark_all(mesher, (BtMark){0});
    marks[0] = (BtMark){2, 2, 0};
    refine(&mesher, marks);
    g_autoptr(BtMesh) halved = build(mesher, 5, 1);
    refine(&mesher, mark_all(mesher, (BtMark){2, 2, 0}));
    g_autoptr(BtMesh) quartered = build(mesher, 5, 0);
    g_assert_cmpint(quartered->n_elements, ==, 4 * halved->n_elements);
    g_assert_cmpfloat(log2(bt_test_interpolation_error(halved, wave) /
                           bt_test_interpolation_error(quartered, wave)),
                      >, 5.7);
}

static void test_interior_surfaces_of_tetrahedra(void) {
    g_autoptr(BtGeometry) geometry =
        bt_test_survey("3", CUBE FREE "interior.ridge=x-1.3;interior.ring=hypot(x-1.5,z-1.5)-0.35;"
                                      "load.fy=if(y+0.2*z<1.7,1,0)");
    g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 4, 0);
    g_autoptr(GArray) hidden = bt_features_hidden(geometry, mesh);
    g_assert_cmpuint(hidden->len, ==, 0);
    g_assert_cmpstr(bt_test_find_fault(mesh, geometry, 1e-9), ==, NULL);
    bt_assert_close(bt_test_integrate(mesh).volume, 1, 1e-10);
    bt_assert_close(bt_test_boundary_measure(mesh, geometry->n_boundaries - 2), 1, 1e-10);
    bt_assert_close(bt_test_boundary_measure(mesh, geometry->n_boundaries - 1), 0.7 * G_PI, 1e-5);
}

static void test_limits(void) {
    g_autoptr(BtMesher) mesher = mesher_for(&(Domain){"", "2", SQUARE "mesh.size=0.2"});
    g_autofree BtMark *marks = mark_all(mesher, (BtMark){10, 10, 0});
    g_autoptr(GError) error = NULL;
    g_assert_null(bt_mesher_refine(mesher, marks, NULL, &error));
    bt_test_assert_error(error, BT_ERROR_ILL_POSED, "limit");
    g_clear_error(&error);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_cancellable_cancel(cancellable);
    g_assert_null(bt_mesher_refine(mesher, marks, cancellable, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void add_tests(const char *kind, const Domain *domains, size_t count, GTestDataFunc test) {
    for (size_t d = 0; d < count; d++) {
        g_autofree char *path = g_strdup_printf("/refinement/%s/%s", kind, domains[d].name);
        g_test_add_data_func(path, &domains[d], test);
    }
}

int main(int argc, char **argv) {
    static const Domain curved[] = {
        {"quadrilaterals", "case1-whole", "mesh.element=quadrilateral"},
        {"triangles", "case2", "mesh.element=triangle"},
        {"free-triangles", "case5", FREE "mesh.element=triangle"},
        {"free-quadrilaterals", "case2", FREE "mesh.element=quadrilateral"},
        {"prisms", "case4", "mesh.element=prism"},
        {"hexahedra", "case3", "mesh.element=hexahedron"},
        {"tetrahedra", "case3", "mesh.element=tetrahedron"},
        {"free-tetrahedra", "case4", FREE "mesh.element=tetrahedron"},
        {"strip", "2", SQUARE "load.fy=if(abs(x-1.3-0.1*y^2)<1e-4,1,0)"},
        {"free-strip", "2", SQUARE FREE "load.fy=if(abs(x-1.3-0.1*y^2)<1e-4,1,0)"},
        {"inclusion", "3", CUBE "bulk.young=if((x-1.5)^2+(y-1.5)^2+(z-1.5)^2<0.1,10,1)"},
    };
    static const Domain boxes[] = {
        {"quadrilaterals", "2", SQUARE "mesh.element=quadrilateral"},
        {"triangles", "2", SQUARE "mesh.element=triangle"},
        {"free-triangles", "2", SQUARE FREE "mesh.element=triangle"},
        {"free-quadrilaterals", "2", SQUARE FREE "mesh.element=quadrilateral"},
        {"prisms", "3", CUBE "mesh.element=prism"},
        {"hexahedra", "3", CUBE "mesh.element=hexahedron"},
        {"free-tetrahedra", "3", CUBE FREE "mesh.element=tetrahedron"},
    };
    static const Domain rings[] = {
        {"layered", "2", "levelset.phi=hypot(x,y);levelset.min=0.5;levelset.max=1"},
        {"free", "2", FREE "levelset.phi=hypot(x,y);levelset.min=0.5;levelset.max=1"},
    };
    bt_test_init(&argc, &argv);
    add_tests("random-marks", curved, G_N_ELEMENTS(curved), test_random_marks);
    add_tests("grading", boxes, G_N_ELEMENTS(boxes), test_grading);
    add_tests("rate", rings, G_N_ELEMENTS(rings), test_rate);
    g_test_add_func("/refinement/directions", test_directions);
    g_test_add_func("/refinement/interior-surfaces-of-tetrahedra",
                    test_interior_surfaces_of_tetrahedra);
    g_test_add_func("/refinement/limits", test_limits);
    return g_test_run();
}
