/* Domains whose volume and first wall have closed forms. */
#include "tests/meshing/inspect.h"
#include "tests/support/solve.h"

#define PI G_PI
#define FREE ";mesh.layout=free"
#define SPLIT ";levelset.split=true"
#define BULK ";bulk.young=1"
#define DISC "domain.rim=x^2+y^2-1"
#define BALL "domain.rim=x^2+y^2+z^2-1"
#define SQUARE "domain.box=max(abs(x),abs(y))-1"
#define CAVITY BALL ";domain.cavity=0.09-(x-0.2)^2-y^2-z^2"
#define TUBE "domain.ends=abs(z)-1;levelset.phi=hypot(x,y);levelset.min=0.8;levelset.max=1"
#define ZONE (0.576 * PI) /* the volume of case 3 */

typedef struct {
    const char *name, *source, *settings;
    BtCell cell;
    bool is_layered;
    double volume, wall;
    double tolerance; /* at order 6 */
} Shape;

#define TRIANGLE BT_CELL_TRIANGLE
#define QUAD BT_CELL_QUADRILATERAL
#define TETRA BT_CELL_TETRAHEDRON
#define PRISM BT_CELL_PRISM
#define HEXA BT_CELL_HEXAHEDRON

static const Shape shapes[] = {
    {"sector", "case5", "", QUAD, true, 20 * PI, 4, 1e-6},
    {"sector-triangles", "case5", "mesh.element=triangle", TRIANGLE, true, 20 * PI, 4, 1e-6},
    {"sector-free", "case5", "mesh.layout=free", TRIANGLE, false, 20 * PI, 4, 1e-6},
    {"sector-free-quads", "case5", "mesh.element=quadrilateral" FREE, QUAD, false, 20 * PI, 4,
     1e-6},
    {"repeated-caps", "rings",
     "domain.out=x^2+y^2-4;domain.far=x-100;bulk.extent=interval" BULK FREE, TRIANGLE, false,
     3 * PI, 4 * PI, 1e-6},
    {"repeated-caps-layered", "rings", "domain.out=x^2+y^2-4;bulk.extent=interval" BULK, QUAD, true,
     3 * PI, 4 * PI, 1e-6},
    {"cap-is-no-wall", "2", SQUARE, QUAD, true, 4, 4, 1e-12},
    {"cap-is-no-wall-free", "2", SQUARE FREE, TRIANGLE, false, 4, 4, 1e-12},
    {"repeated-wall", "2", DISC ";domain.again=hypot(x,y)-1" FREE, TRIANGLE, false, PI, 2 * PI,
     1e-6},
    {"whole-disc", "2", DISC, QUAD, true, PI, 0, 1e-6},
    {"thin-ring", "rings", "levelset.max=1.01" FREE, TRIANGLE, false, 0.0201 * PI, 0, 1e-6},
    {"long-strip", "power-line", "mesh.layout=free", TRIANGLE, false, 3250, 10, 1e-12},
    {"slanted-sliver", "2", "domain.a=(x+y)^2/1e4+(x-y)^2-1" FREE, TRIANGLE, false, 50 * PI, 0,
     1e-6},
    {"diagonal-ropes", "2", SQUARE ";levelset.phi=y+0.3*x", QUAD, false, 4, 0, 1e-8},
    {"diagonal-ropes-free", "2", SQUARE ";levelset.phi=y+0.3*x" FREE, TRIANGLE, false, 4, 8, 1e-12},
    {"notch", "2", "domain.notch=min(x,y);" SQUARE BULK, TRIANGLE, false, 3, 2, 1e-12},
    {"notch-split", "2", "domain.notch=min(x,y);" SQUARE SPLIT, QUAD, false, 3, 1, 1e-12},
    {"kink-in-an-if", "2", "domain.a=if(x>0,x+abs(y)-1,x^2+y^2-1)" FREE, TRIANGLE, false,
     1 + PI / 2, 0, 1e-6},
    {"step-in-an-if", "2", "domain.a=x-if(y<0,0.5,0);" SQUARE BULK FREE, TRIANGLE, false, 2.5, 2.5,
     1e-12},
    {"jump-in-an-if", "2", "domain.a=hypot(x,y)-if(y<0,2,1)" BULK FREE, TRIANGLE, false, 2.5 * PI,
     3 * PI + 2, 1e-6},
    {"gable-in-an-if", "2", "domain.a=y-if(x<0,x,-x);domain.b=-1-y" BULK FREE, TRIANGLE, false, 1,
     2 * G_SQRT2, 1e-12},
    {"yes-or-no", "2", "domain.a=if(x^2+y^2<1,-1,1)" BULK FREE, TRIANGLE, false, PI, 2 * PI, 1e-6},
    {"step-in-an-if-3d", "3",
     "domain.a=x-if(z<0,0.5,0);domain.b=max(abs(x),abs(y),abs(z))-1" BULK FREE, TETRA, false, 5, 5,
     1e-12},
    {"gaussian-hole", "2", "domain.hole=exp(1-((x-0.3)^2+y^2)/1e-8)-1;" SQUARE BULK FREE, TRIANGLE,
     false, 4 - 1e-8 * PI, 2e-4 * PI, 1e-6},
    {"gaussian-notch", "2", "domain.a=y-0.5+0.01*exp(-((x-0.3)/0.002)^2);" SQUARE BULK FREE,
     TRIANGLE, false, 3 - 2e-5 * 1.772453850905516, 0, 1e-8},
    {"under-a-root", "2", "domain.a=y-sqrt(1-x^2);domain.b=-y" BULK, TRIANGLE, false, PI / 2, 0,
     1e-6},
    {"two-pieces", "2", "domain.a=min(hypot(x-3,y)-1,hypot(x+3,y-0.5)-1)" FREE, TRIANGLE, false,
     2 * PI, 4 * PI, 1e-6},
    {"two-pieces-cut", "2", "domain.a=min(hypot(x-3,y)-1,hypot(x+3,y-0.5)-1)", QUAD, false, 2 * PI,
     0, 1e-6},
    {"pieces-apart", "2", "domain.a=min(hypot(x-3,y)-1,hypot(x+3,y-3)-1)", QUAD, false, 2 * PI, 0,
     1e-6},
    {"whole-rings", "2", DISC ";levelset.phi=x^2+y^2", QUAD, true, PI, 0, 1e-5},
    {"spokes", "2", DISC ";domain.hub=0.25-x^2-y^2;levelset.phi=atan2(y,x)", QUAD, true, 0.75 * PI,
     0, 1e-6},
    {"pinhole", "2", "domain.hole=0.001-hypot(x-0.3,y);" SQUARE BULK, TRIANGLE, false,
     4 - 1e-6 * PI, 0.002 * PI, 1e-6},
    {"cusps", "holed-plate", "levelset.split=true", QUAD, false, 2.4 - 0.09 * PI, 1.2, 1e-6},
    {"cusps-free", "holed-plate", "levelset.split=true" FREE, TRIANGLE, false, 2.4 - 0.09 * PI, 1.2,
     3e-5},
    {"minimum", "refused/extremum", "levelset.split=true", QUAD, false, PI, 0, 1e-5},
    {"oval-minimum", "2", "levelset.phi=x^2/4+y^2;levelset.max=1" SPLIT, QUAD, true, 2 * PI, 0,
     1e-5},
    {"saddle", "2", DISC ";levelset.phi=x*y" SPLIT, QUAD, false, PI, 0, 1e-5},
    {"many-extrema", "2", DISC ";levelset.phi=sin(5*x)*cos(4*y)" BULK, TRIANGLE, false, PI, 2 * PI,
     1e-6},
    {"zone", "case3", "", PRISM, true, ZONE, 1.2 * PI, 1e-6},
    {"zone-hexahedra", "case3", "mesh.element=hexahedron", HEXA, true, ZONE, 1.2 * PI, 1e-6},
    {"zone-tetrahedra", "case3", "mesh.element=tetrahedron", TETRA, true, ZONE, 1.2 * PI, 3e-6},
    {"zone-free", "case3", "mesh.layout=free", TETRA, false, ZONE, 1.2 * PI, 1e-5},
    {"shell", "spheres", "", PRISM, true, 0.488 * 4 * PI / 3, 0, 1e-5},
    {"shell-free", "spheres", "mesh.layout=free", TETRA, false, 0.488 * 4 * PI / 3, 0, 1e-5},
    {"tube", "3", TUBE, PRISM, true, 0.72 * PI, 0.72 * PI, 1e-5},
    {"can", "3", "domain.can=max(hypot(x,z)-1,abs(y)-1)", PRISM, true, 2 * PI, 4 * PI, 1e-6},
    {"whole-ball", "3", BALL, PRISM, true, 4 * PI / 3, 0, 1e-5},
    {"octahedron", "3", "domain.a=abs(x)+abs(y)+abs(z)-1", PRISM, false, 4.0 / 3, 0, 1e-6},
    {"octahedron-free", "3", "domain.a=abs(x)+abs(y)+abs(z)-1" FREE, TETRA, false, 4.0 / 3,
     6.92820323028, 1e-9},
    {"cavity", "3", CAVITY BULK, TETRA, false, 0.973 * 4 * PI / 3, 4 * PI, 1e-4},
    {"cavity-split", "3", CAVITY SPLIT, PRISM, false, 0.973 * 4 * PI / 3, 0, 1e-4},
};

static void test_shape(const void *data) {
    const Shape *shape = data;
    g_autoptr(BtGeometry) geometry = bt_test_survey(shape->source, shape->settings);
    g_autoptr(BtMesh) mesh = bt_test_good_mesh(geometry, 6, 0);
    g_assert_cmpint(mesh->elements[0].cell, ==, shape->cell);
    g_assert_cmpint(mesh->n_layers > 0, ==, shape->is_layered);
    BtTestIntegrals integrals = bt_test_integrate(mesh);
    bt_assert_close(integrals.volume, shape->volume, shape->tolerance);
    g_assert_cmpfloat(integrals.least_jacobian, >, 0);
    if (shape->wall > 0)
        bt_assert_close(bt_test_boundary_measure(mesh, BT_BOUNDARY_FIRST_WALL), shape->wall,
                        shape->tolerance);
    /* Closing layers leave the walls slightly, and so do straight edges at a kink. */
    bool is_exact = shape->wall > 0 && !geometry->problem->levelset.split;
    g_assert_cmpstr(bt_test_find_fault(mesh, geometry, is_exact ? 1e-9 : 1e-3), ==, NULL);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    for (size_t s = 0; s < G_N_ELEMENTS(shapes); s++) {
        g_autofree char *path = g_strconcat("/shapes/", shapes[s].name, NULL);
        g_test_add_data_func(path, &shapes[s], test_shape);
    }
    return g_test_run();
}
