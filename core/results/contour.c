#include "core/results/contour.h"

#include "core/element/basis.h"
#include "core/element/lattice.h"

/* Of the interval. On a side that lies in the level set, as a fibre's does, rounding would decide
 * point by point which of its two elements has the contour, and often choose neither. */
#define NUDGE 1e-10

typedef struct {
    BtLattice cell;
    double *from_nodes; /* interpolates an element's nodal values */
    double *heights;    /* phi - level in the element at hand */
} Lattice;

typedef struct {
    const BtMesh *mesh;
    double level;
    int subdivisions;
    Lattice lattices[BT_N_CELLS];
    GArray *vertices, *simplices;
    GHashTable *crossings; /* of the element at hand: edge of the lattice -> vertex + 1 */
    double nudge;          /* of the level, where the mesh is not layered */
} ContourTracer;

static Lattice *get_lattice(ContourTracer *tracer, BtCell cell) {
    Lattice *lattice = &tracer->lattices[cell];
    if (lattice->cell.nodes)
        return lattice;
    bt_lattice_init(&lattice->cell, cell, tracer->subdivisions);
    if (bt_cell_dimension(cell) == tracer->mesh->dimension) {
        lattice->from_nodes =
            bt_basis_interpolation(cell, tracer->mesh->order, tracer->subdivisions);
        lattice->heights = g_new(double, lattice->cell.n_nodes);
    }
    return lattice;
}

double bt_contour_height(const BtMesh *mesh, int element, double level) {
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    int stride = bt_cell_n_nodes(bt_cell_base(mesh->elements[element].cell), mesh->order);
    if (level < mesh->phi[nodes[0]] || level >= mesh->phi[nodes[mesh->order * stride]])
        return -1;
    double low = 0, high = 1;
    double height = (level - mesh->phi[nodes[0]]) /
                    (mesh->phi[nodes[mesh->order * stride]] - mesh->phi[nodes[0]]);
    for (int iteration = 0; iteration < 60; iteration++) {
        double values[BT_MAX_ORDER + 1], miss = 0, slope = 0;
        BtVector slopes[BT_MAX_ORDER + 1];
        bt_basis_evaluate(BT_CELL_LINE, mesh->order, (BtVector){height}, values, slopes);
        for (int k = 0; k <= mesh->order; k++) {
            miss += values[k] * (mesh->phi[nodes[k * stride]] - level);
            slope += slopes[k][0] * (mesh->phi[nodes[k * stride]] - level);
        }
        if (fabs(miss) <= 1e-13 * fabs(slope))
            break;
        *(miss < 0 ? &low : &high) = height;
        height -= miss / slope;
        if (!(height > low && height < high))
            height = (low + high) / 2;
    }
    return height;
}

static void trace_layer(ContourTracer *tracer, int element) {
    double height = bt_contour_height(tracer->mesh, element, tracer->level);
    if (height < 0)
        return;
    const BtLattice *base =
        &get_lattice(tracer, bt_cell_base(tracer->mesh->elements[element].cell))->cell;
    int first = (int)tracer->vertices->len, dimension = tracer->mesh->dimension;
    for (int n = 0; n < base->n_nodes; n++) {
        BtMeshPoint vertex = {element, {base->nodes[n][0], base->nodes[n][1]}};
        vertex.xi[dimension - 1] = height;
        g_array_append_val(tracer->vertices, vertex);
    }
    for (int s = 0; s < base->n_simplices; s++)
        for (int v = 0; v < dimension; v++)
            g_array_append_val(tracer->simplices, (int){first + base->simplices[s][v]});
}

static int crossing(ContourTracer *tracer, int element, const BtLattice *lattice,
                    const BtEdgeCut *cut) {
    void *edge = GSIZE_TO_POINTER((size_t)cut->inside * lattice->n_nodes + cut->outside);
    int known = GPOINTER_TO_INT(g_hash_table_lookup(tracer->crossings, edge));
    if (known)
        return known - 1;
    BtMeshPoint vertex = {.element = element};
    bt_edge_cut_point(cut, lattice->nodes[cut->inside], lattice->nodes[cut->outside], vertex.xi);
    g_array_append_val(tracer->vertices, vertex);
    g_hash_table_insert(tracer->crossings, edge, GUINT_TO_POINTER(tracer->vertices->len));
    return (int)tracer->vertices->len - 1;
}

static void cut_simplex(ContourTracer *tracer, int element, const Lattice *lattice,
                        const int nodes[4]) {
    BtEdgeCut cuts[4];
    int dimension = tracer->mesh->dimension, strip[4];
    int count = bt_simplex_cut(nodes, dimension + 1, lattice->heights, cuts);
    for (int i = 0; i < count; i++)
        strip[i] = crossing(tracer, element, &lattice->cell, &cuts[i]);
    for (int first = 0; first + dimension <= count; first++)
        g_array_append_vals(tracer->simplices, strip + first, dimension);
}

static void trace_element(ContourTracer *tracer, int element) {
    const BtMesh *mesh = tracer->mesh;
    int count = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order);
    double nodal[BT_MAX_CELL_NODES], low = INFINITY, high = -INFINITY;
    for (int n = 0; n < count; n++) {
        nodal[n] =
            mesh->phi[bt_mesh_element_nodes(mesh, element)[n]] - tracer->level - tracer->nudge;
        low = MIN(low, nodal[n]);
        high = MAX(high, nodal[n]);
    }
    double overshoot = 0.1 * (high - low);
    if (low > overshoot || high < -overshoot)
        return;
    Lattice *lattice = get_lattice(tracer, mesh->elements[element].cell);
    for (int k = 0; k < lattice->cell.n_nodes; k++) {
        const double *factors = lattice->from_nodes + (size_t)k * count;
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int n = 0; n < count; n++)
            sum += factors[n] * nodal[n];
        lattice->heights[k] = sum;
    }
    g_hash_table_remove_all(tracer->crossings);
    for (int s = 0; s < lattice->cell.n_simplices; s++)
        cut_simplex(tracer, element, lattice, lattice->cell.simplices[s]);
}

double bt_contour_inner_level(const BtMesh *mesh, double level) {
    double min, max;
    bt_mesh_phi_range(mesh, &min, &max);
    double margin = 1e-11 * (max - min) + 1e-14 * MAX(fabs(min), fabs(max));
    bool is_near = level > min - 1e-6 * (max - min) && level < max + 1e-6 * (max - min);
    return is_near ? CLAMP(level, min + margin, max - margin) : level;
}

BtContour *bt_contour_new(const BtMesh *mesh, double level, int subdivisions) {
    g_autoptr(GHashTable) crossings = g_hash_table_new(NULL, NULL);
    double min, max;
    bt_mesh_phi_range(mesh, &min, &max);
    ContourTracer tracer = {.mesh = mesh,
                            .nudge = (level < (min + max) / 2 ? NUDGE : -NUDGE) * (max - min),
                            .level = bt_contour_inner_level(mesh, level),
                            .subdivisions = subdivisions,
                            .vertices = g_array_new(false, false, sizeof(BtMeshPoint)),
                            .simplices = g_array_new(false, false, sizeof(int)),
                            .crossings = crossings};
    for (int e = 0; e < mesh->n_elements; e++)
        (bt_mesh_element_is_layer(mesh, e) ? trace_layer : trace_element)(&tracer, e);
    for (Lattice *lattice = tracer.lattices; lattice < tracer.lattices + BT_N_CELLS; lattice++) {
        bt_lattice_clear(&lattice->cell);
        g_free(lattice->from_nodes);
        g_free(lattice->heights);
    }
    BtContour *contour = g_new(BtContour, 1);
    contour->n_vertices = (int)tracer.vertices->len;
    contour->n_simplices = (int)tracer.simplices->len / mesh->dimension;
    contour->vertices = (BtMeshPoint *)g_array_free(tracer.vertices, false);
    contour->simplices = (int *)g_array_free(tracer.simplices, false);
    return contour;
}

void bt_contour_free(BtContour *contour) {
    g_free(contour->vertices);
    g_free(contour->simplices);
    g_free(contour);
}
