/* Each element's own projection comes first. Their mean at the nodes starts conjugate gradients on
 * the mass matrix, with the elements' inverse masses as a Neumann-Neumann preconditioner. An
 * element weighs by its measure, evenly over its cell, so that all elements share their small
 * matrices. */
#include "core/fem/recovery.h"

#include "core/element/basis.h"
#include "core/fem/frame.h"
#include "core/mesh/mesh.h"
#include "core/mesh/subdivide.h"

#include <f77blas.h>

/* The start is already as accurate as the elements are, so its residual need not fall far. */
#define RESIDUAL_FALL 0.01
#define MOST_ITERATIONS 20

/* On the reference cell, each as a table with one row for each result. */
typedef struct {
    BtBasisTable projection, mass, inverse_mass;
} CellMatrices;

struct BtRecovery {
    BtMesh *mesh; /* only its elements and connectivity */
    CellMatrices cells[BT_N_CELLS];
    double *measures; /* of each element */
    double *around;   /* the sum of those at each node */
    bool is_broken;   /* no two elements share a node */
};

static BtBasisTable matrix_new(int n_rows, int n_columns) {
    return (BtBasisTable){.n_points = n_rows,
                          .n_nodes = n_columns,
                          .n_rows = 1,
                          .entries = g_new0(double, (size_t)n_rows *n_columns)};
}

static void invert(int size, const double *matrix, double *inverse) {
    blasint n = size, status = 0;
    g_autofree double *factors = g_memdup2(matrix, sizeof(double) * size * size);
    g_autofree blasint *pivots = g_new(blasint, size);
    for (int k = 0; k < size; k++)
        inverse[k * size + k] = 1;
    dgesv_(&n, &n, factors, &n, pivots, inverse, &n, &status);
}

static CellMatrices cell_matrices_new(BtCell cell, int order, const BtBasisTable *rule) {
    int n = bt_cell_n_nodes(cell, order), n_points = rule->n_points;
    CellMatrices matrices = {matrix_new(n, n_points), matrix_new(n, n), matrix_new(n, n)};
    g_autofree double *weighted = g_new(double, (size_t)n *n_points);
    for (int q = 0; q < n_points; q++) {
        double values[BT_MAX_CELL_NODES];
        bt_basis_evaluate(cell, order, rule->places[q], values, NULL);
        for (int i = 0; i < n; i++) {
            weighted[i * n_points + q] = rule->weights[q] * values[i];
            for (int j = 0; j < n; j++)
                matrices.mass.entries[i * n + j] += weighted[i * n_points + q] * values[j];
        }
    }
    invert(n, matrices.mass.entries, matrices.inverse_mass.entries);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            for (int q = 0; q < n_points; q++)
                matrices.projection.entries[i * n_points + q] +=
                    matrices.inverse_mass.entries[i * n + j] * weighted[j * n_points + q];
    return matrices;
}

static double measure_of(const BtMesh *mesh, int element) {
    BtCell cell = mesh->elements[element].cell;
    BtVector center;
    BtJet jet;
    BtFrame frame;
    bt_cell_center(cell, center);
    bt_jet_evaluate(mesh, NULL, element, center, &jet);
    bt_frame_from_jet(&jet, mesh->dimension, cell, BT_OVER_VOLUME, &frame);
    return fmax(fabs(frame.weight), 1e-150);
}

static void measure_elements(BtRecovery *recovery, const BtMesh *mesh) {
    const BtMesh *own = recovery->mesh;
    recovery->measures = g_new(double, mesh->n_elements);
    recovery->around = g_new0(double, own->n_nodes);
    for (int e = 0; e < mesh->n_elements; e++) {
        recovery->measures[e] = measure_of(mesh, e);
        for (int n = bt_cell_n_nodes(own->elements[e].cell, own->order) - 1; n >= 0; n--)
            recovery->around[bt_mesh_element_nodes(own, e)[n]] += recovery->measures[e];
    }
}

BtRecovery *bt_recovery_new(const BtMesh *mesh, const BtBasisTables *tables, int order,
                            const int *zones) {
    BtRecovery *recovery = g_atomic_rc_box_new0(BtRecovery);
    g_autoptr(BtMesh) continuous = bt_mesh_renumber(mesh, order, NULL);
    recovery->mesh = zones ? bt_mesh_separate_zones(continuous, zones) : bt_mesh_ref(continuous);
    recovery->is_broken = recovery->mesh->n_nodes == bt_mesh_n_connections(recovery->mesh);
    for (BtCell cell = 0; cell < BT_N_CELLS; cell++)
        if (tables->at_points[cell])
            recovery->cells[cell] = cell_matrices_new(cell, order, tables->at_points[cell]);
    measure_elements(recovery, mesh);
    return recovery;
}

BtRecovery *bt_recovery_ref(BtRecovery *recovery) {
    return g_atomic_rc_box_acquire(recovery);
}

static void clear(void *data) {
    BtRecovery *recovery = data;
    for (BtCell cell = 0; cell < BT_N_CELLS; cell++) {
        g_free(recovery->cells[cell].projection.entries);
        g_free(recovery->cells[cell].mass.entries);
        g_free(recovery->cells[cell].inverse_mass.entries);
    }
    bt_mesh_unref(recovery->mesh);
    g_free(recovery->measures);
    g_free(recovery->around);
}

void bt_recovery_unref(BtRecovery *recovery) {
    g_atomic_rc_box_release_full(recovery, clear);
}

int bt_recovery_n_nodes(const BtRecovery *recovery) {
    return recovery->mesh->n_nodes;
}

static const CellMatrices *matrices_of(const BtRecovery *recovery, int element) {
    return &recovery->cells[recovery->mesh->elements[element].cell];
}

/* Adds an element's measure times `matrix` times `local` to its nodes in `sum`. */
static void add_product(const BtRecovery *recovery, int element, const BtBasisTable *matrix,
                        const BtQuad *local, BtQuad *sum) {
    BtQuad product[BT_MAX_CELL_NODES];
    bt_basis_table_apply(matrix, local, product);
    const int *nodes = bt_mesh_element_nodes(recovery->mesh, element);
    for (int n = 0; n < matrix->n_points; n++)
        sum[nodes[n]] += recovery->measures[element] * product[n];
}

/* The mass matrix times `nodal`, or with `is_inverse` the preconditioner. */
static void multiply(const BtRecovery *recovery, bool is_inverse, const BtQuad *nodal,
                     BtQuad *product) {
    const BtMesh *mesh = recovery->mesh;
    memset(product, 0, mesh->n_nodes * sizeof(BtQuad));
    for (int e = 0; e < mesh->n_elements; e++) {
        const CellMatrices *matrices = matrices_of(recovery, e);
        const int *nodes = bt_mesh_element_nodes(mesh, e);
        BtQuad local[BT_MAX_CELL_NODES];
        for (int n = 0; n < matrices->mass.n_nodes; n++)
            local[n] = nodal[nodes[n]] / (is_inverse ? recovery->around[nodes[n]] : 1);
        add_product(recovery, e, is_inverse ? &matrices->inverse_mass : &matrices->mass, local,
                    product);
    }
    for (int n = 0; is_inverse && n < mesh->n_nodes; n++)
        product[n] /= recovery->around[n];
}

/* `own` gets each element's projection, laid out as the connectivity. */
static void project_elements(const BtRecovery *recovery, const BtQuad *at_points, BtQuad *own,
                             BtQuad *mean) {
    const BtMesh *mesh = recovery->mesh;
    for (int e = 0; e < mesh->n_elements; e++) {
        const BtBasisTable *projection = &matrices_of(recovery, e)->projection;
        const int *nodes = bt_mesh_element_nodes(mesh, e);
        BtQuad *local = own + mesh->elements[e].first;
        bt_basis_table_apply(projection, at_points, local);
        at_points += projection->n_nodes;
        for (int n = 0; n < projection->n_points; n++)
            mean[nodes[n]] += recovery->measures[e] / recovery->around[nodes[n]] * local[n];
    }
}

static BtQuad *residual_new(const BtRecovery *recovery, BtQuad *own, const BtQuad *nodal) {
    const BtMesh *mesh = recovery->mesh;
    BtQuad *residual = g_new0(BtQuad, mesh->n_nodes);
    for (int e = 0; e < mesh->n_elements; e++) {
        const BtBasisTable *mass = &matrices_of(recovery, e)->mass;
        BtQuad *local = own + mesh->elements[e].first;
        for (int n = 0; n < mass->n_nodes; n++)
            local[n] -= nodal[bt_mesh_element_nodes(mesh, e)[n]];
        add_product(recovery, e, mass, local, residual);
    }
    return residual;
}

static void inner(int count, const BtQuad *a, const BtQuad *b, BtQuad *sum) {
    *sum = (BtQuad){0};
    for (int n = 0; n < count; n++)
        *sum += a[n] * b[n];
}

/* Field by field; 0 for one that has converged exactly. */
static void divide(const BtQuad *above, const BtQuad *below, BtQuad *quotient) {
    for (int k = 0; k < 4; k++)
        (*quotient)[k] = (*below)[k] > 0 ? (*above)[k] / (*below)[k] : 0;
}

static bool has_fallen(const BtQuad *square, const BtQuad *first) {
    for (int k = 0; k < 4; k++)
        if ((*square)[k] > RESIDUAL_FALL * RESIDUAL_FALL * (*first)[k])
            return false;
    return true;
}

static void conjugate_gradients(const BtRecovery *recovery, BtQuad *residual, BtQuad *nodal) {
    int count = recovery->mesh->n_nodes;
    g_autofree BtQuad *direction = g_new0(BtQuad, count);
    g_autofree BtQuad *image = g_new(BtQuad, count);
    BtQuad first = {0}, last = {0}, square, curvature, factor = {0};
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++, last = square) {
        multiply(recovery, true, residual, image);
        inner(count, residual, image, &square);
        if (iteration == 0)
            first = square;
        if (has_fallen(&square, &first))
            break;
        divide(&square, &last, &factor);
        for (int n = 0; n < count; n++)
            direction[n] = image[n] + factor * direction[n];
        multiply(recovery, false, direction, image);
        inner(count, direction, image, &curvature);
        divide(&square, &curvature, &factor);
        for (int n = 0; n < count; n++) {
            nodal[n] += factor * direction[n];
            residual[n] -= factor * image[n];
        }
    }
}

BtQuad *bt_recovery_project(const BtRecovery *recovery, const BtQuad *at_points) {
    BtQuad *nodal = g_new0(BtQuad, recovery->mesh->n_nodes);
    g_autofree BtQuad *own = g_new0(BtQuad, bt_mesh_n_connections(recovery->mesh));
    project_elements(recovery, at_points, own, nodal);
    if (recovery->is_broken)
        return nodal;
    g_autofree BtQuad *residual = residual_new(recovery, own, nodal);
    conjugate_gradients(recovery, residual, nodal);
    return nodal;
}

void bt_recovery_locate(const BtRecovery *recovery, int element, const double xi[3],
                        BtRecoveryPoint *point) {
    const BtMesh *mesh = recovery->mesh;
    point->nodes = bt_mesh_element_nodes(mesh, element);
    point->count =
        bt_basis_evaluate(mesh->elements[element].cell, mesh->order, xi, point->factors, NULL);
}

BT_VECTORIZED void bt_recovery_evaluate(const BtRecoveryPoint *point, const BtQuad *nodal,
                                        BtQuad *value) {
    BtQuad sum = {0};
    for (int n = 0; nodal && n < point->count; n++)
        sum += point->factors[n] * nodal[point->nodes[n]];
    *value = sum;
}
