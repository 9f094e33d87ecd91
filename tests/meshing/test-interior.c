/* Element borders on jumps, kinks and named surfaces. A load that is 1 on a patch and 0 elsewhere
 * integrates to the patch's measure only if no element is cut by its outline. */
#include "core/geometry/features/hidden.h"
#include "tests/meshing/inspect.h"
#include "tests/support/solve.h"

#define PI G_PI
#define ROPES "domain.ends=abs(x)-1;levelset.min=0;levelset.max=1;"
#define RINGS "levelset.phi=hypot(x,y);levelset.min=1;levelset.max=2;"
#define SLAB "levelset.phi=z;levelset.min=0;levelset.max=1;"
#define DRUMS "domain.rim=x^2+y^2-1;" SLAB
#define SHEETS "domain.rim=max(abs(x),abs(y))-1;" SLAB
#define FREE ";mesh.layout=free"
#define BULK ";bulk.young=1"

typedef struct {
    const char *name, *dimension, *settings;
    double measure, tolerance; /* at order 6 */
    int n_parts, most_elements;
} Patch;

static const Patch patches[] = {
    {"narrow", "2", ROPES "load.fx=abs(x-0.3)<1e-4", 2e-4, 1e-9, 1, 10},
    {"narrow-winding", "2", ROPES "load.fx=abs(x-0.5*sin(3*y))<1e-4", 2e-4, 1e-6, 1, 200},
    {"leaves-by-walls", "2", ROPES "load.fx=abs(x-4*y+2)<1e-3", 1e-3, 1e-6, 5, 200},
    {"spot", "2", ROPES "load.fx=hypot(x,y-0.5)<1e-4", PI * 1e-8, 1e-5, 3, 400},
    {"square", "2", ROPES "load.fx=max(abs(x),abs(y-0.5))<0.1", 0.04, 1e-9, 3, 20},
    {"square-in-bulk", "2", ROPES "load.fx=max(abs(x),abs(y-0.5))<1e-3" BULK, 4e-6, 1e-9, 1, 50},
    {"square-free", "2", ROPES "load.fx=max(abs(x),abs(y-0.5))<1e-4" FREE, 4e-8, 1e-9, 1, 600},
    {"crossing", "2", ROPES "load.fx=(x>y-0.5)*(x>0.5-y)", 0.75, 1e-6, 2, 150},
    {"thin-ring-free", "2", ROPES "load.fx=abs(hypot(x,y-0.5)-0.3)<1e-4" FREE, 1.2e-4 * PI, 1e-5, 1,
     250},
    {"drum-spot", "3", DRUMS "load.fx=hypot(x-0.3,y)<1e-3", PI * 1e-6, 1e-6, 1, 600},
    {"drum-moving-spot", "3", DRUMS "load.fx=hypot(x-0.5*z,y)<0.01", PI * 1e-4, 1e-6, 1, 700},
    {"drum-growing-spot", "3", DRUMS "load.fx=hypot(x,y)<0.6*z", 0.12 * PI, 1e-4, 0, 700},
    {"drum-thin-ring", "3", DRUMS "load.fx=abs(hypot(x,y)-0.5)<1e-4", 2e-4 * PI, 1e-5, 1, 200},
    {"drum-hem", "3", DRUMS "load.fx=hypot(x,y)>0.999", 0.001999 * PI, 1e-5, 1, 150},
    {"crossing-strips", "3", SHEETS "load.fx=min(abs(x),abs(y-0.2))<1e-4", 8e-4 - 4e-8, 1e-9, 1,
     150},
    {"short-strip", "3", SHEETS "load.fx=(abs(x)<1e-4)*(abs(y)<0.5)", 2e-4, 1e-9, 1, 150},
};

static void test_patch(const void *data) {
    const Patch *patch = data;
    g_autoptr(BtGeometry) geometry = bt_test_survey(patch->dimension, patch->settings);
    g_autoptr(GPtrArray) meshers = bt_test_meshers(geometry, NULL);
    g_autoptr(BtMesh) mesh = bt_test_build(meshers, 6, 0, NULL);
    g_assert_true(patch->n_parts == 0 || (int)meshers->len == patch->n_parts);
    g_assert_cmpint(mesh->n_elements, <=, patch->most_elements);
    bt_assert_close(bt_test_integrate_over_levels(mesh, geometry->problem->load.force[0]),
                    patch->measure, patch->tolerance);
    g_assert_null(bt_features_unresolved(geometry, mesh, (BtVector){0}));
}

/* The cells of a curved strip must stay valid, and on their sides of it, when they are halved. */
static void test_refined_strips(void) {
    static const char *const settings[] = {
        ROPES "load.fx=abs(hypot(x,y-0.5)-0.3)<1e-4" FREE,
        DRUMS "load.fx=abs(hypot(x,y)-0.3)<1e-4",
    };
    for (int s = 0; s < 2; s++) {
        g_autoptr(BtGeometry) geometry = bt_test_survey(s ? "3" : "2", settings[s]);
        g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 4, 1);
        bt_assert_close(bt_test_integrate_over_levels(mesh, geometry->problem->load.force[0]),
                        1.2e-4 * PI, 1e-5);
    }
}

/* Each crossing is one facet, whichever other surfaces lie in the same place. */
static void test_named(void) {
    static const struct {
        const char *dimension, *settings;
        double measure;
    } cases[] = {
        {"2", ROPES "interior.a=x-0.2", 1},
        {"2", ROPES "interior.a=x-0.2;load.fx=2*x>0.4" FREE, 1},
        {"2", ROPES "interior.a=sin(2*pi*x)", 3},
        {"2", ROPES "interior.b=x;interior.a=sin(2*pi*x)", 3},
        {"2", ROPES "interior.a=abs(x)+abs(y-0.5)<0.25", G_SQRT2},
        {"2", ROPES "interior.a=x-phi/2;mesh.element=triangle", 1.118033988749895},
        {"2", ROPES "interior.a=max(abs(x),y-0.3)", 0.3},
        {"2", RINGS "interior.b=atan2(y,x)+pi/2;interior.a=atan2(y,x)-pi/2", 1},
        {"2", RINGS "interior.b=atan2(y,x)-1+pi;interior.a=atan2(y,x)-1" FREE, 1},
        {"2", RINGS "interior.b=atan2(y,x);interior.a=atan2(y,x)-pi", 1},
        {"2", RINGS "interior.a=atan2(y,x)+pi", 1},
        {"2", RINGS "interior.a=atan2(y,x)+pi/2;load.fx=x>0", 1},
        {"3", DRUMS "interior.a=atan2(y,x)-0.5", 1},
        {"3", DRUMS "interior.b=atan2(y,x)+pi/2;interior.a=atan2(y,x)-pi/2", 1},
        {"3", DRUMS "interior.b=atan2(y,x)+3.1;interior.a=atan2(y,x)-3.14", 1},
        {"3", DRUMS "interior.a=sin(3*atan2(y,x))", 6},
        {"3", DRUMS "interior.a=cos(2*atan2(y,x)+0.3)-0.5", 4},
        {"3", DRUMS "interior.a=max(abs(x),y);load.fx=abs(y-0.4)<1e-4", 1},
        {"3", SHEETS "interior.a=atan2(y,x-z/2)", 0.75},
        {"3", DRUMS "interior.a=hypot(x,y)-0.5", PI},
        {"3", SHEETS "interior.b=sin(2*pi*y);interior.a=sin(2*pi*x)", 6},
        {"3", SHEETS "interior.a=x-y;mesh.element=hexahedron", 2 * G_SQRT2},
    };
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_test_message("%s", cases[c].settings);
        g_autoptr(BtGeometry) geometry = bt_test_survey(cases[c].dimension, cases[c].settings);
        g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 4, 0);
        g_assert_cmpstr(geometry->boundary_names[geometry->n_boundaries - 1], ==, "a");
        bt_assert_close(bt_test_boundary_measure(mesh, geometry->n_boundaries - 1),
                        cases[c].measure, 1e-5);
        g_assert_cmpstr(bt_test_find_fault(mesh, geometry, 1e-5), ==, NULL);
    }
}

/* The measure of level sets with kinks comes out to rounding only if borders lie on the kinks. */
static void test_kinks_of_phi(void) {
    static const struct {
        const char *dimension, *settings;
        double measure, tolerance;
    } cases[] = {
        {"2", ROPES "levelset.phi=y+10*abs(x-0.1)", 2 * 10.04987562112089, 1e-10},
        {"2", "levelset.phi=abs(x)+abs(y);levelset.max=1", 2 * G_SQRT2, 1e-6},
        {"3", SHEETS "levelset.phi=z+max(abs(x),abs(y))", 4 * G_SQRT2, 1e-10},
        {"3", DRUMS "levelset.phi=z+hypot(x,y)", PI * G_SQRT2, 1e-6},
    };
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_test_message("%s", cases[c].settings);
        g_autoptr(BtGeometry) geometry = bt_test_survey(cases[c].dimension, cases[c].settings);
        g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 6, 0);
        g_assert_cmpint(mesh->n_layers, >, 0);
        bt_assert_close(bt_test_integrate(mesh).measure, cases[c].measure, cases[c].tolerance);
    }
}

/* No triangle fills the cusp between a patch and a wall that it touches. */
static void test_fallback(void) {
    g_autoptr(BtGeometry) geometry =
        bt_test_survey("3", DRUMS "load.fx=hypot(x-0.5,y)<0.5;mesh.layout=layered");
    g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 4, 0);
    bt_assert_close(bt_test_integrate(mesh).volume, PI, 1e-5);
    g_autofree char *warning = bt_features_unresolved(geometry, mesh, (BtVector){0});
    g_assert_nonnull(strstr(warning, "load.fx jumps"));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    for (size_t p = 0; p < G_N_ELEMENTS(patches); p++) {
        g_autofree char *path = g_strconcat("/interior/patch/", patches[p].name, NULL);
        g_test_add_data_func(path, &patches[p], test_patch);
    }
    g_test_add_func("/interior/refined-strips", test_refined_strips);
    g_test_add_func("/interior/named", test_named);
    g_test_add_func("/interior/kinks-of-phi", test_kinks_of_phi);
    g_test_add_func("/interior/fallback", test_fallback);
    return g_test_run();
}
