#include "core/mesh/subdivide.h"
#include "tests/meshing/inspect.h"
#include "tests/support/scratch.h"
#include "tests/support/solve.h"

#include <glib/gstdio.h>

static void assert_levels(const BtMesh *mesh, const BtGeometry *geometry) {
    int per_level = mesh->n_nodes / (mesh->n_layers * mesh->order + 1);
    g_assert_cmpint(per_level * (mesh->n_layers * mesh->order + 1), ==, mesh->n_nodes);
    g_assert_cmpfloat(mesh->phi[0], ==, geometry->interval.min);
    g_assert_cmpfloat(mesh->phi[mesh->n_nodes - 1], ==, geometry->interval.max);
    for (int n = 0; n < mesh->n_nodes; n++) {
        g_assert_cmpfloat(mesh->phi[n], ==, mesh->phi[n - n % per_level]);
        g_assert_true(n < per_level || mesh->phi[n] > mesh->phi[n - per_level]);
        g_assert_cmpfloat_with_epsilon(
            bt_expr_value(geometry->problem->levelset.phi, mesh->points[n]), mesh->phi[n], 1e-13);
    }
    int per_layer = bt_mesh_n_connections(mesh) / mesh->n_layers;
    for (int i = per_layer; i < bt_mesh_n_connections(mesh); i++)
        g_assert_cmpint(mesh->connectivity[i], ==,
                        mesh->connectivity[i - per_layer] + mesh->order * per_level);
}

static void test_layers(void) {
    static const char *const cases[][2] = {
        {"case2", ""}, {"case1", "mesh.element=triangle"},    {"rings", ""},
        {"case4", ""}, {"case4", "mesh.element=tetrahedron"}, {"case4", "mesh.element=hexahedron"},
    };
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_autoptr(BtGeometry) geometry = bt_test_survey(cases[c][0], cases[c][1]);
        g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 3, 1);
        assert_levels(mesh, geometry);
        g_assert_cmpstr(bt_test_find_fault(mesh, geometry, 1e-12), ==, NULL);
    }
}

static BtMesh *build_on_threads(BtGeometry *geometry, int threads) {
    BtMesherSettings settings = bt_mesher_settings(&geometry->problem->mesh, 1);
    settings.threads = threads;
    g_autoptr(BtMesher) mesher = bt_mesher_new(geometry, geometry->interval, settings, NULL, NULL);
    return bt_mesher_build(mesher, 6, 1, NULL, NULL);
}

static void test_threads(void) {
    static const char *const cases[] = {"case2", "case4"};
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_autoptr(BtGeometry) geometry = bt_test_survey(cases[c], "");
        g_autoptr(BtMesh) alone = build_on_threads(geometry, 1),
                          shared = build_on_threads(geometry, 3);
        g_assert_cmpint(alone->n_nodes, ==, shared->n_nodes);
        for (int n = 0; n < alone->n_nodes; n++)
            g_assert_cmpfloat(bt_distance(alone->points[n], shared->points[n]), ==, 0);
    }
}

static void test_orders_and_refinements(void) {
    static const char *const cases[][2] = {
        {"case2", ""}, {"case2", "mesh.layout=free"}, {"case4", ""}, {"case4", "mesh.layout=free"}};
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_autoptr(BtGeometry) geometry = bt_test_survey(cases[c][0], cases[c][1]);
        g_autoptr(BtMesher) mesher =
            bt_mesher_new(geometry, geometry->interval,
                          bt_mesher_settings(&geometry->problem->mesh, 1), NULL, NULL);
        g_autoptr(BtMesh) linear = bt_mesher_build(mesher, 1, 0, NULL, NULL);
        g_autoptr(BtMesh) curved = bt_mesher_build(mesher, BT_MAX_ORDER, 0, NULL, NULL);
        g_autoptr(BtMesh) fine = bt_mesher_build(mesher, 1, 1, NULL, NULL);
        g_assert_cmpint(linear->n_elements, <, 150);
        g_assert_cmpint(curved->n_elements, ==, linear->n_elements);
        g_assert_cmpint(fine->n_elements, ==, linear->n_elements << linear->dimension);
        g_assert_cmpfloat(fine->size, ==, linear->size / 2);
        g_assert_cmpfloat(bt_mesher_defect(mesher), ==, 0);
        for (int e = 0; e < linear->n_elements; e++) {
            int low[8], high[8];
            bt_mesh_corners(curved, e, high);
            for (int i = bt_mesh_corners(linear, e, low) - 1; i >= 0; i--)
                g_assert_cmpfloat(bt_distance(linear->points[low[i]], curved->points[high[i]]), <,
                                  1e-12);
        }
    }
}

static void test_size_is_honoured(void) {
    static const char *const cases[][2] = {
        {"case1", "mesh.size=0.05"},
        {"case1", "mesh.size=0.004"},
        {"case1", "mesh.size=0.02;mesh.layout=free"},
        {"case1", "mesh.size=0.02;mesh.layout=free;mesh.element=quadrilateral"},
        {"case3", "mesh.size=0.15"},
        {"case3", "mesh.size=0.15;mesh.layout=free"},
    };
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_autoptr(BtGeometry) geometry = bt_test_survey(cases[c][0], cases[c][1]);
        g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 1, 0);
        double sum = 0;
        for (int e = 0; e < mesh->n_elements; e++) {
            const int *nodes = bt_mesh_element_nodes(mesh, e);
            int last = mesh->elements[e].cell == BT_CELL_QUADRILATERAL ? 2 : mesh->dimension;
            sum += bt_distance(mesh->points[nodes[0]], mesh->points[nodes[1]]) +
                   bt_distance(mesh->points[nodes[0]], mesh->points[nodes[last]]);
        }
        bt_assert_close(sum / (2 * mesh->n_elements), geometry->problem->mesh.size, 0.3);
    }
}

static void test_no_tiny_edges_remain(void) {
    for (int tilt = 0; tilt < 90; tilt += 5) {
        g_autofree char *settings = g_strdup_printf("mesh.layout=free;parameters.tilt=%d", tilt);
        g_autoptr(BtGeometry) geometry = bt_test_survey("case1", settings);
        g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 1, 0);
        for (int i = 0; i < 3 * mesh->n_elements; i++) {
            const int *nodes = bt_mesh_element_nodes(mesh, i / 3);
            g_assert_cmpfloat(
                bt_distance(mesh->points[nodes[i % 3]], mesh->points[nodes[(i + 1) % 3]]), >,
                mesh->size / 5);
        }
    }
}

static void test_tall_domain_has_few_layers(void) {
    g_autoptr(BtGeometry) geometry =
        bt_test_survey("2", "domain.sides=abs(x)-1;levelset.min=0;levelset.max=1e5");
    g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 2, 0);
    g_assert_cmpint(mesh->n_layers, <=, 24);
    bt_assert_close(bt_test_integrate(mesh).volume, 2e5, 1e-12);
}

static void test_discrete_fibres(void) {
    g_autoptr(BtGeometry) geometry = bt_test_survey("case2", "levelset.discrete=7");
    g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 3, 1);
    int per_layer = 3 * mesh->n_nodes / (3 * mesh->n_layers + 1), n_found = 0;
    for (int layer = 0; layer <= mesh->n_layers; layer++)
        n_found += fabs(remainder(mesh->phi[layer * per_layer], 0.5)) < 1e-14;
    g_assert_cmpint(n_found, ==, 7);
}

static void test_units_and_position(void) {
    static const char *const places[] = {
        "parameters.u=x;parameters.v=y", "parameters.u=x/1000;parameters.v=y/1000",
        "parameters.u=x*1000;parameters.v=y*1000", "parameters.u=x-1e5;parameters.v=y+3e4"};
    static const double areas[] = {1, 1e6, 1e-6, 1};
    for (int is_free = 0; is_free < 2; is_free++) {
        double volume = 0, count = 0;
        for (size_t p = 0; p < G_N_ELEMENTS(places); p++) {
            g_autofree char *settings = g_strdup_printf(
                "%s;domain.a=u^2+2*v^2-1;levelset.phi=v+u^2/4;levelset.min=-0.3;levelset.max=0.2%s",
                places[p], is_free ? ";mesh.layout=free" : "");
            g_autoptr(BtGeometry) geometry = bt_test_survey("2", settings);
            g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 6, 0);
            volume = p == 0 ? bt_test_integrate(mesh).volume : volume;
            count = p == 0 ? mesh->n_elements : count;
            bt_assert_close(bt_test_integrate(mesh).volume, areas[p] * volume, 1e-7);
            bt_assert_close(mesh->n_elements, count, is_free ? 0.25 : 0);
        }
    }
}

static void test_refusals(void) {
    static const struct {
        const char *source, *settings;
        int code;
        const char *words;
    } cases[] = {
        {"case1", "mesh.size=1e-7", BT_ERROR_ILL_POSED, "the limit is 5000000"},
        {"case4", "mesh.size=1e-300;mesh.layout=free", BT_ERROR_ILL_POSED, "the limit is"},
        {"case3", "mesh.size=0.02;mesh.order=8", BT_ERROR_ILL_POSED, "the limit is"},
        {"holed-plate", "bulk.young=1;mesh.layout=layered", BT_ERROR_ILL_POSED, "phi = -0.3"},
        {"case1-whole", "bulk.young=1;mesh.layout=layered", BT_ERROR_ILL_POSED,
         "shrink to nothing"},
    };
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_autoptr(GError) error = bt_test_mesh_refusal(cases[c].source, cases[c].settings);
        bt_test_assert_error(error, cases[c].code, cases[c].words);
    }
}

/* Leaves nothing on the path but this script as gmsh, if it is not NULL. */
static void replace_gmsh(const char *script) {
    g_autofree char *folder = bt_test_path("");
    g_setenv("PATH", folder, TRUE);
    if (script) {
        g_autofree char *program = bt_test_write("gmsh", script, -1);
        g_assert_cmpint(g_chmod(program, 0700), ==, 0);
    }
}

static void test_gmsh_fails(void) {
    static const struct {
        const char *script;
        int code;
        const char *words;
    } cases[] = {
        {NULL, BT_ERROR_SYSTEM, "apt install gmsh"},
        {"#!/bin/sh\ntest $1 = --version\n", BT_ERROR_SYSTEM, "gmsh failed"},
        {"#!/bin/sh\necho no libGLU.so.1 >&2\nexit 127\n", BT_ERROR_SYSTEM,
         "cannot start: no libGLU"},
        {"#!/no/python\n", BT_ERROR_SYSTEM, "cannot start"},
        {"#!/bin/sh\necho nonsense > filled.msh\n", BT_ERROR_SYSTEM, "gmsh gave no tetrahedra"},
    };
    g_autofree char *path = g_strdup(g_getenv("PATH"));
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        replace_gmsh(cases[c].script);
        g_autoptr(GError) error = bt_test_mesh_refusal("sheared-sheets", "mesh.layout=free");
        bt_test_assert_error(error, cases[c].code, cases[c].words);
    }
    g_autoptr(BtGeometry) geometry = bt_test_survey("sheared-sheets", "");
    bt_mesh_unref(bt_test_good_mesh(geometry, 2, 0));
    g_setenv("PATH", path, TRUE);
}

static void *cancel_soon(void *cancellable) {
    g_usleep(G_USEC_PER_SEC / 5);
    g_cancellable_cancel(cancellable);
    return NULL;
}

static void test_cancel(void) {
    g_autofree char *path = g_strdup(g_getenv("PATH"));
    replace_gmsh("#!/bin/sh\nexec /bin/sleep 1000\n");
    g_autoptr(BtGeometry) geometry = bt_test_survey("sheared-sheets", "mesh.layout=free");
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    GThread *thread = g_thread_new("cancel", cancel_soon, cancellable);
    GError *errors[3] = {0};
    g_assert_null(bt_mesher_new(geometry, geometry->interval,
                                bt_mesher_settings(&geometry->problem->mesh, 1), cancellable,
                                &errors[0]));
    g_thread_join(thread);
    g_setenv("PATH", path, TRUE);

    g_autoptr(BtGeometry) ropes = bt_test_survey("case1", "");
    g_autoptr(BtMesher) mesher = bt_mesher_new(
        ropes, ropes->interval, bt_mesher_settings(&ropes->problem->mesh, 1), NULL, NULL);
    g_assert_null(bt_mesher_build(mesher, 2, 0, cancellable, &errors[1]));
    g_assert_null(bt_geometry_new(ropes->problem, cancellable, &errors[2]));
    for (int i = 0; i < 3; i++) {
        g_assert_error(errors[i], G_IO_ERROR, G_IO_ERROR_CANCELLED);
        g_error_free(errors[i]);
    }
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/mesher/layers", test_layers);
    g_test_add_func("/mesher/threads", test_threads);
    g_test_add_func("/mesher/orders-and-refinements", test_orders_and_refinements);
    g_test_add_func("/mesher/size-is-honoured", test_size_is_honoured);
    g_test_add_func("/mesher/no-tiny-edges-remain", test_no_tiny_edges_remain);
    g_test_add_func("/mesher/tall-domain", test_tall_domain_has_few_layers);
    g_test_add_func("/mesher/discrete-fibres", test_discrete_fibres);
    g_test_add_func("/mesher/units-and-position", test_units_and_position);
    g_test_add_func("/mesher/refusals", test_refusals);
    g_test_add_func("/mesher/gmsh-fails", test_gmsh_fails);
    g_test_add_func("/mesher/cancel", test_cancel);
    return g_test_run();
}
