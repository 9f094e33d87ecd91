#include "tests/meshing/random-marks.h"

#include "core/geometry/features/hidden.h"
#include "core/mesh/locator.h"
#include "core/mesh/subdivide.h"
#include "core/meshing/common/quality.h"

#define MARKS_PER_ROUND 3

double bt_test_diameter(const BtMesh *mesh, int element) {
    int corners[8], count = bt_mesh_corners(mesh, element, corners);
    double diameter = 0;
    for (int i = 1; i < count; i++)
        for (int j = 0; j < i; j++)
            diameter =
                fmax(diameter, bt_distance(mesh->points[corners[i]], mesh->points[corners[j]]));
    return diameter;
}

/* Elements at the boundary are curved, so they get most marks. */
static BtMark *draw_marks(const BtMesh *mesh, GRand *random) {
    BtMark *marks = g_new0(BtMark, mesh->n_elements);
    for (int m = 0; m < MARKS_PER_ROUND; m++) {
        int e = m > 0 ? mesh->facets[g_rand_int_range(random, 0, mesh->n_facets)].element
                      : g_rand_int_range(random, 0, mesh->n_elements);
        int corner = g_rand_int_range(random, 0, bt_cell_n_nodes(mesh->elements[e].cell, 1));
        marks[e] = m == 2 ? (BtMark){g_rand_int_range(random, 0, 4), g_rand_int_range(random, 0, 2),
                                     1 << corner}
                          : (BtMark){1, m == 0, 0};
    }
    return marks;
}

/* Curving moves the children a little, and in a sliver that can be far for its thickness. */
static bool is_sliver(const BtMesh *mesh, int element) {
    BtVector xi, point, tangents[3], normal;
    bt_cell_center(mesh->elements[element].cell, xi);
    bt_mesh_map(mesh, element, xi, point, tangents);
    tangents[2][2] += mesh->dimension == 2;
    bt_cross(tangents[0], tangents[1], normal);
    return bt_dot(normal, tangents[2]) <
           1e-3 * pow(bt_test_diameter(mesh, element), mesh->dimension);
}

static const char *check_marked(const BtMesh *old, const BtMesh *mesh, const BtMark *marks) {
    g_autofree int *n_children = g_new0(int, old->n_elements);
    BtLocator *locator = bt_locator_new(old);
    for (int e = 0, parent; e < mesh->n_elements; e++) {
        BtVector center, xi;
        bt_mesh_element_center(mesh, e, center);
        if (isfinite(bt_locator_find(locator, center, &parent, xi)))
            n_children[parent]++;
    }
    bt_locator_free(locator);
    for (int e = 0; e < old->n_elements; e++)
        if (marks[e].along && marks[e].across && !marks[e].corners && n_children[e] < 2 &&
            !is_sliver(old, e))
            return "a marked element is whole";
    return NULL;
}

static const char *check_shape(const BtMesh *old, const BtMesh *mesh, const BtGeometry *geometry) {
    double tolerance = geometry->file_mesh ? 1e-6 : 2e-3;
    if (fabs(bt_test_integrate(mesh).volume / bt_test_integrate(old).volume - 1) > tolerance)
        return "the volume has changed";
    for (int b = 0; b < geometry->n_boundaries; b++) {
        double before = bt_test_boundary_measure(old, b);
        if (fabs(bt_test_boundary_measure(mesh, b) - before) > 10 * tolerance * before)
            return "a boundary has changed its size";
    }
    /* Closing layers leave their walls. */
    return bt_test_find_fault(mesh, geometry, bt_test_find_fault(old, geometry, 1e-9) ? 1 : 1e-8);
}

static guint count_crossed(const BtGeometry *geometry, const BtMesh *mesh) {
    g_autoptr(GArray) hidden = bt_features_hidden(geometry, mesh);
    guint count = 0;
    for (guint h = 0; h < hidden->len; h++)
        count += g_array_index(hidden, BtHiddenFeature, h).kind != BT_FEATURE_GUIDE;
    return count;
}

static const char *check_round(const BtGeometry *geometry, const BtMesh *old,
                               const BtMesher *mesher, const BtMesh *mesh, const BtMark *marks) {
    if (mesh->n_elements != bt_mesher_n_elements(mesher))
        return "the elements are miscounted";
    if (count_crossed(geometry, mesh) > 0 && count_crossed(geometry, old) == 0)
        return "the borders have left a jump or kink";
    const char *fault = check_shape(old, mesh, geometry);
    return fault ? fault : check_marked(old, mesh, marks);
}

static char *refine_part(const BtGeometry *geometry, BtMesher *first, BtTestMarking marking,
                         GRand *random) {
    g_autoptr(GError) error = NULL;
    g_autoptr(BtMesher) mesher = NULL;
    g_autoptr(BtMesh) mesh = bt_mesher_build(first, marking.order, 0, NULL, &error);
    if (!mesh)
        return g_strdup_printf("unrefined: %s", error->message);
    for (int round = 1; round <= marking.n_rounds; round++) {
        g_autoptr(BtMesher) coarse = mesher;
        g_autoptr(BtMesh) old = mesh;
        g_autofree BtMark *marks = draw_marks(old, random);
        mesher = bt_mesher_refine(coarse ? coarse : first, marks, NULL, &error);
        mesh = mesher ? bt_mesher_build(mesher, marking.order, 0, NULL, &error) : NULL;
        const char *fault = mesh ? check_round(geometry, old, mesher, mesh, marks) : error->message;
        if (fault || !mesh)
            return g_strdup_printf("round %d: %s", round, fault);
    }
    return NULL;
}

char *bt_test_refine_randomly(const BtGeometry *geometry, BtTestMarking marking) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GRand) random = g_rand_new_with_seed(marking.seed);
    g_autoptr(GPtrArray) meshers = bt_test_meshers(geometry, &error);
    char *fault = meshers ? NULL : g_strdup_printf("unrefined: %s", error->message);
    for (guint p = 0; meshers && !fault && p < meshers->len; p++)
        fault = refine_part(geometry, meshers->pdata[p], marking, random);
    return fault;
}
