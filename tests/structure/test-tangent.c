/* The assembled weak form, on meshes that are and are not aligned with the level sets. */
#include "core/solver/mesh-cache.h"
#include "core/structure/members/stress-points.h"
#include "core/structure/pose.h"
#include "core/structure/weak-form.h"
#include "tests/support/solve.h"

typedef struct {
    const char *name, *problem, *settings;
} Case;

static const Case cases[] = {
    {"quadrilaterals", "case1", ""},
    {"free-triangles", "case1", "mesh.layout=free material.law=neo-hooke material.prestress=30"},
    {"pressed-ropes", "case1", "mesh.layout=free load.pressure=500*(1+x)"},
    {"bulk", "case5", "load.pressure=300"},
    {"discrete", "case5", "levelset.discrete=3"},
    {"prisms", "case4", "material.law=neo-hooke"},
    {"pressed-tetrahedra", "case4", "mesh.element=tetrahedron load.pressure=80"},
    {"spare-hooke", "case1", "mesh.layout=free material.law=hooke material.elongation=0.1*x"},
    {"plane-stress", "case5", "bulk.plane=stress"},
    {"mooney-rivlin", "case3", "material.law=mooney-rivlin material.c1=80 material.c2=20"},
    {"fabric", "case3",
     "mesh.element=tetrahedron material.law=fabric material.young_fill=300 material.shear=20 "
     "material.warp_x=1 material.warp_y=x material.prestress_fill=5 material.elongation=0.01"},
    {"soap", "case3", "material.law=soap material.prestress=2 load.fz=0 load.pressure=1"},
    {"ponding-ropes", "case1", "load.pressure=500*(0.1-uy)*ny load.fx=-4e4*ux*(1+9*uy)"},
    {"bedded-membranes", "case4", "load.fz=-100*nz-500*sin(uz+2*ux) load.pressure=80*exp(uy)"},
    {"pressed-bulk", "case5", "boundary:min.bulk_pressure=3000*(1+x/9)"},
    {"pressed-solid", "case3", "bulk.young=500 boundary:max.bulk_pressure=80"},
    {"cables", "corded-disc", "boundary:rim.cable_force=30 material.young=1"},
    {"unaligned-cables", "corded-disc",
     "mesh.element=tetrahedron levelset.phi=z+0.2*x material.young=1"},
    {"rubber-plate", "case5", "bulk.law=neo-hooke bulk.plane=stress bulk.poisson=0.5"},
    {"rubber", "case5", "bulk.law=neo-hooke bulk.poisson=0.499 boundary:min.bulk_pressure=300"},
    {"rubber-cube", "half-filled",
     "material.wrinkling=false material.young=9 mesh.size=1 bulk.poisson=0.3+0.19*x"},
    {"fibres", "half-filled",
     "material.law=fibres material.young=9e4 material.warp_x=1 material.warp_y=x "
     "material.prestress=5e3 mesh.size=1"},
    {"bulk-hexahedra", "case3",
     "mesh.element=hexahedron bulk.young=500 bulk.poisson=0.2 bulk.extent=interval"},
};

typedef struct {
    BtProblem *problem;
    BtMeshCache *cache;
    BtDiscretization *spaces;
    const BtSpace *space;
    BtSystem *system;
    BtBody *body;
} Fixture;

static void set_up(Fixture *fixture, const void *data) {
    const Case *test = data;
    fixture->problem = bt_test_problem(test->problem, test->settings);
    fixture->cache = bt_mesh_cache_new();
    BtGeometry *geometry = bt_mesh_cache_survey(fixture->cache, fixture->problem, NULL, NULL);
    fixture->spaces = bt_mesh_series_discretize(
        bt_mesh_cache_series(fixture->cache, false, 1, NULL, NULL), fixture->problem,
        (BtResolution){3, 0}, (BtScheme){.general_path = true}, NULL, NULL);
    const BtSpace *space = fixture->space = fixture->spaces->spaces->pdata[0];
    BtSystemPlan plan = {.problem = fixture->problem,
                         .geometry = geometry,
                         .mesh = space->meshes[0],
                         .tables = space->tables,
                         .fibres = space->fibres,
                         .fibre_tables = space->fibre_tables,
                         .threads = 2};
    fixture->system = bt_system_pose(&plan, NULL);
    fixture->body = bt_body_new(fixture->system);
    fixture->body->unknowns->load.load_factors[0] = 0.7;
}

static void tear_down(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    bt_body_free(fixture->body);
    bt_system_free(fixture->system);
    bt_discretization_unref(fixture->spaces);
    bt_mesh_cache_free(fixture->cache);
    bt_problem_unref(fixture->problem);
}

/* Moves the body, and linearises it with the stress of its strain. */
static void move(BtBody *body, double factor, const BtNodal *field) {
    bt_nodal_add(body->unknowns->nodal, factor, field);
    bt_body_move_to(body, body->unknowns->nodal);
    bt_body_run(body, BT_PHASE_LINEARIZE);
    g_autofree BtNodal *none = bt_nodal_new(field->layout);
    bt_body_preview(body, none);
    bt_body_take_step(body, none, 0);
}

static BtNodal *random_field(const BtSystem *system, guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    BtNodal *field = bt_nodal_new(system->layout);
    for (int n = 0; n < field->count; n++)
        for (int i = 0; i < field->layout.dimension; i++)
            field->at[n][i] = system->plan.mesh->size * g_rand_double_range(random, -1, 1);
    return field;
}

static BtNodal *apply(const BtBody *body, BtParts parts, bool is_symmetric, const BtNodal *field) {
    g_autoptr(BtSparsity) sparsity =
        bt_sparsity_new(body->system->plan.mesh, field->layout.n_fields, is_symmetric, NULL);
    g_autoptr(BtMatrix) matrix = bt_matrix_new(sparsity);
    bt_weak_form_matrix(body, parts, matrix);
    BtNodal *product = bt_nodal_new(field->layout);
    bt_matrix_apply(matrix, field, product);
    return product;
}

static void assert_same(const BtNodal *expected, BtNodal *actual, double tolerance) {
    bt_nodal_add(actual, -1, expected);
    g_assert_cmpfloat(sqrt(bt_nodal_dot(actual, actual)), <,
                      tolerance * sqrt(bt_nodal_dot(expected, expected)));
}

static void test_tangent(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    const double step = 1e-7;
    BtBody *body = fixture->body;
    g_autofree BtNodal *state = random_field(fixture->system, 1),
                       *direction = random_field(fixture->system, 2);
    move(body, 3e-3, state);
    g_autofree BtNodal *exact =
        apply(body, BT_TANGENT_PARTS, !bt_problem_has_follower_loads(fixture->problem), direction);
    g_autofree BtNodal *up = bt_nodal_new(state->layout), *down = bt_nodal_new(state->layout);
    move(body, step, direction);
    bt_weak_form_residual(body, up);
    move(body, -2 * step, direction);
    bt_weak_form_residual(body, down);
    bt_nodal_add(up, -1, down);
    bt_nodal_set(up, 1 / (2 * step), up);
    assert_same(up, exact, 1e-8);
}

/* The parts add up to the tangent, and a symmetric matrix has the symmetric part of that. */
static void test_parts(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    BtBody *body = fixture->body;
    g_autofree BtNodal *state = random_field(fixture->system, 1),
                       *direction = random_field(fixture->system, 2);
    move(body, 3e-3, state);
    g_autofree BtNodal *whole = apply(body, BT_TANGENT_PARTS, false, direction);
    g_autofree BtNodal *symmetric = apply(body, BT_TANGENT_PARTS, true, direction);
    bt_assert_close(bt_nodal_dot(symmetric, direction), bt_nodal_dot(whole, direction), 1e-12);
    g_autofree BtNodal *material =
        apply(body, (BtParts){.material = 1, .stabilization = 1}, false, direction);
    g_autofree BtNodal *geometric =
        apply(body, (BtParts){.geometric = 1, .load_growth = 1}, false, direction);
    bt_nodal_add(material, 1, geometric);
    assert_same(whole, material, 1e-12);
}

/* A shift by one has the mass of all the material. */
static void test_mass(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    const BtSystem *system = fixture->system;
    g_autofree BtNodal *shift = bt_nodal_new(system->layout);
    for (int n = 0; n < system->layout.n_nodes; n++)
        bt_copy((BtVector){0.6, 0.8}, shift->at[n]);
    double mass =
        system->scales.measure * bt_member_point(fixture->body->terms, 0)->law.material->thickness;
    for (int q = 0; system->volume && q < system->volume->n_points; q++)
        mass += system->volume->frames[q].weight;
    g_autofree BtNodal *forces = apply(fixture->body, (BtParts){.mass = 1}, true, shift);
    bt_assert_close(bt_nodal_dot(forces, shift), mass, 1e-12);
}

static void test_rigid_motion(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    BtBody *body = fixture->body;
    const BtMesh *mesh = fixture->system->plan.mesh;
    BtVector axis = {mesh->dimension - 2, 2 * (mesh->dimension - 2), 2},
             *displacement = body->unknowns->nodal->at;
    bt_normalize(axis);
    double at_rest = bt_weak_form_energy(body);
    for (int n = 0; n < mesh->n_nodes; n++) {
        BtVector once, twice;
        bt_cross(axis, mesh->points[n], once);
        bt_cross(axis, once, twice);
        bt_copy((BtVector){3, -1, 0}, displacement[n]);
        bt_add_scaled(displacement[n], sin(2.0), once);
        bt_add_scaled(displacement[n], 1 - cos(2.0), twice);
    }
    bt_body_move_to(body, body->unknowns->nodal);
    for (int q = 0; q < fixture->system->level_sets->n_points; q++)
        g_assert_cmpfloat(bt_norm(bt_member_point(body->terms, q)->strain.v), <, 1e-11);
    g_assert_cmpfloat_with_epsilon(
        bt_weak_form_energy(body), at_rest,
        1e-18 + 1e-11 * (at_rest + fixture->system->scales.prestress +
                         fixture->system->scales.force * bt_problem_has_cables(fixture->problem)));
}

/* Doubling the reference shape doubles each rope, where its points stay. */
static void test_reshape(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    const BtSystemPlan *plan = &fixture->system->plan;
    g_autoptr(BtRegion) region = bt_region_new(plan->mesh, plan->tables, BT_OVER_LEVEL_SETS, 1);
    bt_region_reshape(region, plan->mesh->points);
    for (int q = 0; q < region->n_points; q++) {
        bt_assert_close(region->frames[q].weight, 2 * fixture->system->level_sets->frames[q].weight,
                        1e-11);
        g_assert_cmpfloat(bt_distance(region->points[q], fixture->system->level_sets->points[q]), <,
                          1e-14);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_autofree char *tangent = g_strconcat("/tangent/", cases[c].name, NULL);
        g_autofree char *rigid = g_strconcat("/rigid-motion/", cases[c].name, NULL);
        g_test_add(tangent, Fixture, &cases[c], set_up, test_tangent, tear_down);
        g_autofree char *parts = g_strconcat("/parts/", cases[c].name, NULL);
        g_test_add(parts, Fixture, &cases[c], set_up, test_parts, tear_down);
        g_test_add(rigid, Fixture, &cases[c], set_up, test_rigid_motion, tear_down);
    }
    g_test_add("/mass/ropes", Fixture, &cases[0], set_up, test_mass, tear_down);
    g_test_add("/mass/bulk", Fixture, &cases[G_N_ELEMENTS(cases) - 1], set_up, test_mass,
               tear_down);
    g_test_add("/reshape", Fixture, &cases[0], set_up, test_reshape, tear_down);
    return g_test_run();
}
