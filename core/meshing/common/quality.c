#include "core/meshing/common/quality.h"

#include "core/base/simd.h"
#include "core/element/basis.h"
#include "core/geometry/interior.h"

/* A smaller derivative of a basis function is a rounded zero. */
#define ZERO_DERIVATIVE 1e-11

/* A node is outside from this distance on, relative to the diameter of the domain. */
#define STRAY_DISTANCE 1e-4

/* A node is on one side of an interior surface from so many margins on. */
#define STRADDLE_MARGINS 10

typedef struct {
    int node;
    double weight;
} Term;

/* The derivatives of the basis at the samples, as sparse rows: at its own nodes, most derivatives
 * of a stack's basis vanish. Row 3 s + r is that along xi_r at sample s. */
typedef struct {
    int n_samples;
    int *ends;
    GArray *terms;
} Stencil;

static Stencil stencil_for(BtCell cell, int order) {
    int lattice = order == 1 && bt_cell_is_simplex(cell) ? 1 : order < 4 ? 2 * order : order;
    Stencil stencil = {bt_cell_n_nodes(cell, lattice), NULL, g_array_new(0, 0, sizeof(Term))};
    stencil.ends = g_malloc_n(stencil.n_samples, 3 * sizeof(int));
    BtVector xi[BT_MAX_CELL_NODES], gradients[BT_MAX_CELL_NODES];
    double values[BT_MAX_CELL_NODES];
    bt_cell_nodes(cell, lattice, xi);
    for (int s = 0; s < stencil.n_samples; s++) {
        int count = bt_basis_evaluate(cell, order, xi[s], values, gradients);
        for (int r = 0; r < 3; r++) {
            Term row[BT_MAX_CELL_NODES];
            guint length = 0;
            for (int n = 0; n < count; n++)
                if (fabs(gradients[n][r]) > ZERO_DERIVATIVE)
                    row[length++] = (Term){n, gradients[n][r]};
            stencil.ends[3 * s + r] = (int)g_array_append_vals(stencil.terms, row, length)->len;
        }
    }
    return stencil;
}

BT_VECTORIZED static double quality_of(const BtMesh *mesh, int element, const Stencil *stencil) {
    BtQuad offsets[BT_MAX_CELL_NODES];
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    for (int n = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order) - 1; n >= 0; n--) {
        const double *point = mesh->points[nodes[n]], *first = mesh->points[nodes[0]];
        offsets[n] = (BtQuad){point[0] - first[0], point[1] - first[1], point[2] - first[2], 0};
    }
    const Term *terms = (const Term *)stencil->terms->data;
    double least = INFINITY, most = 0;
    for (int s = 0, t = 0; s < stencil->n_samples; s++) {
        BtVector tangents[3] = {{0}, {0}, {0, 0, mesh->dimension == 2}}, normal;
        for (int r = 0; r < 3; r++) {
            BtQuad sum = {0};
            for (; t < stencil->ends[3 * s + r]; t++)
                sum += terms[t].weight * offsets[terms[t].node];
            bt_add_scaled(tangents[r], 1, (BtVector){sum[0], sum[1], sum[2]});
        }
        bt_cross(tangents[0], tangents[1], normal);
        double determinant = bt_dot(normal, tangents[2]);
        if (!isfinite(determinant))
            return -1;
        least = MIN(least, determinant);
        most = MAX(most, fabs(determinant));
    }
    return most > 0 ? least / most : 0;
}

double *bt_mesh_qualities(const BtMesh *mesh, GCancellable *cancellable) {
    double *qualities = g_new0(double, mesh->n_elements);
    for (BtCell cell = 0; cell < BT_N_CELLS; cell++) {
        Stencil stencil = {0};
        for (int e = 0; e < mesh->n_elements && !g_cancellable_is_cancelled(cancellable); e++) {
            if (mesh->elements[e].cell != cell)
                continue;
            stencil = stencil.terms ? stencil : stencil_for(cell, mesh->order);
            qualities[e] = quality_of(mesh, e, &stencil);
        }
        g_free(stencil.ends);
        g_clear_pointer(&stencil.terms, g_array_unref);
    }
    return qualities;
}

int bt_mesh_find_stray(const BtMesh *mesh, int first, int end, const BtDomain *domain) {
    for (int n = first; n < end; n++)
        if (!bt_domain_holds(domain, bt_domain_inside(domain, mesh->points[n],
                                                      STRAY_DISTANCE * domain->diameter)))
            return n;
    return -1;
}

/* A surface may become live just where the mesh ends. */
static bool is_between_caps(const BtDomain *domain, const double point[3]) {
    double phi = bt_expr_value(domain->phi, point);
    return phi > domain->levels.min && phi < domain->levels.max;
}

/* Whether surface k is live between the nearest two nodes that lie on its two sides. */
static bool is_straddled(const BtMesh *mesh, int element, const BtDomain *domain, int k,
                         const double *distances) {
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    int count = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order), a = -1, b = -1;
    double least = INFINITY, margin = STRADDLE_MARGINS * bt_domain_margin(domain);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count && distances[nodes[i]] < -margin; j++)
            if (distances[nodes[j]] > margin &&
                bt_distance(mesh->points[nodes[i]], mesh->points[nodes[j]]) < least) {
                a = nodes[i];
                b = nodes[j];
                least = bt_distance(mesh->points[a], mesh->points[b]);
            }
    if (a < 0)
        return false;
    double t = distances[a] / (distances[a] - distances[b]);
    BtVector point = {0};
    bt_mix(mesh->points[a], mesh->points[b], t, point);
    return bt_domain_project(domain, BT_BIT(k), point) &&
           bt_distance(point, mesh->points[a]) < least && is_between_caps(domain, point) &&
           bt_interior_is_live(domain, k, point);
}

int bt_mesh_find_straddler(const BtMesh *mesh, int first, int end, const BtDomain *domain) {
    BtMask surfaces = bt_domain_followed(domain) & ~domain->origins->guides;
    g_autofree double *distances = surfaces ? g_new0(double, mesh->n_nodes) : NULL;
    for (; surfaces; surfaces &= surfaces - 1) {
        int k = bt_mask_first(surfaces);
        for (int n = 0; n < mesh->n_nodes; n++)
            distances[n] = bt_domain_distance(domain, k, mesh->points[n]);
        for (int e = first; e < end; e++)
            if (is_straddled(mesh, e, domain, k, distances))
                return e;
    }
    return -1;
}
