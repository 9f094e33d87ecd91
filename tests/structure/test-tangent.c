/* The assembled weak form, on meshes that are and are not aligned with the level sets. */
#include "core/solver/mesh-cache.h"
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
    {"bulk-hexahedra", "case3", "mesh.element=hexahedron bulk.young=500 bulk.poisson=0.2"},
};

typedef struct {
    BtProblem *problem;
    BtMeshCache *cache;
    BtDiscretization *spaces;
    const BtSpace *space;
    BtBody *body;
} Fixture;

static void set_up(Fixture *fixture, const void *data) {
    const Case *test = data;
    fixture->problem = bt_test_problem(test->problem, test->settings);
    fixture->cache = bt_mesh_cache_new();
    BtGeometry *geometry = bt_mesh_cache_survey(fixture->cache, fixture->problem, NULL, NULL);
    fixture->spaces = bt_mesh_family_discretize(
        bt_mesh_cache_family(fixture->cache, false, 1, NULL, NULL), fixture->problem,
        (BtResolution){3, 0}, (BtScheme){.general_path = true}, NULL, NULL);
    const BtSpace *space = fixture->space = fixture->spaces->spaces->pdata[0];
    BtBodyPlan plan = {.problem = fixture->problem,
                       .geometry = geometry,
                       .mesh = space->meshes[0],
                       .tables = space->tables,
                       .fibres = space->fibres,
                       .fibre_tables = space->fibre_tables,
                       .threads = 2};
    fixture->body = bt_body_new(&plan, NULL);
}

static void tear_down(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    bt_body_free(fixture->body);
    bt_discretization_unref(fixture->spaces);
    bt_mesh_cache_free(fixture->cache);
    bt_problem_unref(fixture->problem);
}

static BtVector *residual(BtBody *body, double load_factor) {
    bt_body_update_gradients(body);
    for (int q = 0; q < body->n_points; q++) {
        bt_stress_point_linearize(&body->points[q], bt_body_strain(body, q));
        body->points[q].stress = body->points[q].trial;
    }
    BtVector *forces = g_new(BtVector, body->plan.mesh->n_nodes);
    bt_weak_form_residual(body, load_factor, forces);
    return forces;
}

static BtVector *random_field(const BtBody *body, guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    BtVector *field = g_new0(BtVector, body->plan.mesh->n_nodes);
    for (int n = 0; n < body->plan.mesh->n_nodes; n++)
        for (int i = 0; i < body->plan.mesh->dimension; i++)
            field[n][i] = body->plan.mesh->size * g_rand_double_range(random, -1, 1);
    return field;
}

static void move(BtBody *body, double factor, BtVector *field) {
    for (int n = 0; n < body->plan.mesh->n_nodes; n++)
        bt_add_scaled(body->displacement[n], factor, field[n]);
}

/* By unknown. A symmetric matrix's blocks below the diagonal stand for those above it too. */
static double *multiply(const BtSparsity *sparsity, const double *entries, BtVector *field) {
    g_autofree double *vector = g_new(double, sparsity->size);
    double *product = g_new0(double, sparsity->size);
    for (int k = 0; k < sparsity->size; k++)
        vector[sparsity->block * sparsity->permutation[k / sparsity->block] + k % sparsity->block] =
            field[k / sparsity->block][k % sparsity->block];
    for (int column = 0; column < sparsity->size; column++)
        for (int k = sparsity->first_entry[column]; k < sparsity->first_entry[column + 1]; k++) {
            int row = bt_sparsity_row(sparsity, column, k);
            product[row] += entries[k] * vector[column];
            if (sparsity->is_symmetric && row / sparsity->block != column / sparsity->block)
                product[column] += entries[k] * vector[row];
        }
    return product;
}

static void test_tangent(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    const double step = 1e-7;
    BtBody *body = fixture->body;
    g_autoptr(BtSparsity) sparsity =
        bt_sparsity_new(body->plan.mesh, !bt_problem_has_follower_loads(fixture->problem), NULL);
    g_autofree BtVector *state = random_field(body, 1);
    g_autofree BtVector *direction = random_field(body, 2);
    move(body, 3e-3, state);
    g_free(residual(body, 0.7));
    g_autofree double *entries = g_new0(double, sparsity->n_entries);
    bt_weak_form_tangent(body, 0.7, sparsity, entries);
    g_autofree double *exact = multiply(sparsity, entries, direction);

    move(body, step, direction);
    g_autofree BtVector *up = residual(body, 0.7);
    move(body, -2 * step, direction);
    g_autofree BtVector *down = residual(body, 0.7);
    double error = 0, size = 0;
    for (int n = 0; n < sparsity->n_nodes; n++)
        for (int i = 0; i < sparsity->block; i++) {
            double difference = (up[n][i] - down[n][i]) / (2 * step);
            error =
                hypot(error, difference - exact[sparsity->block * sparsity->permutation[n] + i]);
            size = hypot(size, difference);
        }
    g_assert_cmpfloat(error, <, 1e-8 * size);
}

/* A symmetric sparsity gets the symmetric part of a pressure's tangent. */
static void test_symmetric_part(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    BtBody *body = fixture->body;
    g_autofree BtVector *state = random_field(body, 1);
    g_autofree BtVector *direction = random_field(body, 2);
    move(body, 3e-3, state);
    g_free(residual(body, 0.7));
    double works[2] = {0};
    for (int is_symmetric = 0; is_symmetric < 2; is_symmetric++) {
        g_autoptr(BtSparsity) sparsity = bt_sparsity_new(body->plan.mesh, is_symmetric, NULL);
        g_autofree double *entries = g_new0(double, sparsity->n_entries);
        bt_weak_form_tangent(body, 0.7, sparsity, entries);
        g_autofree double *forces = multiply(sparsity, entries, direction);
        for (int n = 0; n < sparsity->n_nodes; n++)
            for (int i = 0; i < sparsity->block; i++)
                works[is_symmetric] +=
                    direction[n][i] * forces[sparsity->block * sparsity->permutation[n] + i];
    }
    bt_assert_close(works[1], works[0], 1e-12);
}

static void test_rigid_motion(Fixture *fixture, const void *data G_GNUC_UNUSED) {
    BtBody *body = fixture->body;
    const BtMesh *mesh = body->plan.mesh;
    BtVector axis = {mesh->dimension - 2, 2 * (mesh->dimension - 2), 2};
    bt_normalize(axis);
    for (int n = 0; n < mesh->n_nodes; n++) {
        BtVector once, twice;
        bt_cross(axis, mesh->points[n], once);
        bt_cross(axis, once, twice);
        bt_copy((BtVector){3, -1, 0}, body->displacement[n]);
        bt_add_scaled(body->displacement[n], sin(2.0), once);
        bt_add_scaled(body->displacement[n], 1 - cos(2.0), twice);
    }
    bt_body_update_gradients(body);
    for (int q = 0; q < body->n_points; q++)
        g_assert_cmpfloat(bt_norm(bt_body_strain(body, q).v), <, 1e-11);
    g_assert_cmpfloat(bt_weak_form_plain_energy(body), <, 1e-18);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_autofree char *tangent = g_strconcat("/tangent/", cases[c].name, NULL);
        g_autofree char *rigid = g_strconcat("/rigid-motion/", cases[c].name, NULL);
        g_test_add(tangent, Fixture, &cases[c], set_up, test_tangent, tear_down);
        g_autofree char *symmetric = g_strconcat("/symmetric-part/", cases[c].name, NULL);
        if (g_str_has_prefix(cases[c].name, "pressed"))
            g_test_add(symmetric, Fixture, &cases[c], set_up, test_symmetric_part, tear_down);
        g_test_add(rigid, Fixture, &cases[c], set_up, test_rigid_motion, tear_down);
    }
    return g_test_run();
}
