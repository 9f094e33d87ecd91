/* Gives every element of a Gmsh file all the nodes of one order. */
#include "core/base/memory.h"
#include "core/element/basis.h"
#include "core/element/node-order.h"
#include "core/mesh/msh/msh-file.h"
#include "core/mesh/subdivide.h"

#include <string.h>

typedef struct {
    BtMshFile *file;
    int order;
    int *orderings[BT_N_CELLS][BT_MAX_ORDER + 1];
    double *raisings[BT_N_CELLS][BT_MAX_ORDER + 1];
} Completer;

/* The element's points by the nodes of cell.h; -1 where a serendipity element has none. */
static void gather(Completer *completer, const BtMshElement *element, int *nodes) {
    int **ordering = &completer->orderings[element->cell][element->order];
    if (!*ordering) {
        *ordering = g_new(int, BT_MAX_CELL_NODES);
        bt_node_order(BT_NODE_ORDER_GMSH, element->cell, element->order, *ordering);
    }
    const int *listed = &g_array_index(completer->file->connectivity, int, element->first);
    int n_listed = bt_msh_element_n_nodes(element);
    for (int n = bt_cell_n_nodes(element->cell, element->order) - 1; n >= 0; n--)
        nodes[(*ordering)[n]] = n < n_listed ? listed[n] : -1;
}

/* One element's geometry at its own order. */
typedef struct {
    BtCell cell;
    int order;
    int n_corners, corner_lattice[8][3], corner_nodes[8];
    BtVector points[BT_MAX_CELL_NODES];
} Shape;

/* How far the edge from corner a to corner b is from its chord, at t of its length. */
static void add_bulge(const Shape *shape, int a, int b, double t, double weight, double point[3]) {
    double values[BT_MAX_ORDER + 1];
    bt_basis_evaluate(BT_CELL_LINE, shape->order, (BtVector){t}, values, NULL);
    for (int n = 0; n <= shape->order; n++) {
        int ijk[3];
        for (int i = 0; i < 3; i++)
            ijk[i] =
                (shape->order - n) * shape->corner_lattice[a][i] + n * shape->corner_lattice[b][i];
        bt_add_scaled(point, weight * values[n],
                      shape->points[bt_cell_node_index(shape->cell, shape->order, ijk)]);
    }
    bt_add_scaled(point, -weight * (1 - t), shape->points[shape->corner_nodes[a]]);
    bt_add_scaled(point, -weight * t, shape->points[shape->corner_nodes[b]]);
}

/* Blends in the edge ab, if it is one. With the corners' weights N, an edge along a stack counts
 * N_a + N_b, as in a Coons patch. An edge of a simplex counts h L_a L_b / (t (1 - t)) at
 * t = (1 + L_b - L_a) / 2, where N = h L and h is the weight of that simplex's layer. Both keep
 * the degree, and make a face depend on its own edges alone. */
static void blend_edge(const Shape *shape, int a, int b, const double *weights, double point[3]) {
    int n_simplex = bt_cell_simplex_dimension(shape->cell), n_base = n_simplex + 1;
    int layer = a / n_base, layers_apart = layer ^ (b / n_base);
    double sum = weights[a] + weights[b], height = 0;
    if (layers_apart && a % n_base == b % n_base && layers_apart != 3 && sum > 1e-12)
        add_bulge(shape, a, b, weights[b] / sum, sum, point);
    if (layers_apart || sum <= 1e-12)
        return;
    for (int corner = 0; corner < n_base; corner++)
        height += weights[layer * n_base + corner];
    double t = (1 + (weights[b] - weights[a]) / height) / 2;
    if (t * (1 - t) > 1e-12)
        add_bulge(shape, a, b, t, weights[a] * weights[b] / (height * t * (1 - t)), point);
}

static void blend(const Shape *shape, const double xi[3], double point[3]) {
    double weights[8];
    bt_basis_evaluate(shape->cell, 1, xi, weights, NULL);
    bt_copy((BtVector){0}, point);
    for (int a = 0; a < shape->n_corners; a++) {
        bt_add_scaled(point, weights[a], shape->points[shape->corner_nodes[a]]);
        for (int b = a + 1; b < shape->n_corners; b++)
            blend_edge(shape, a, b, weights, point);
    }
}

static void find_shape(const BtMshFile *file, const BtMshElement *element, const int *nodes,
                       Shape *shape) {
    shape->cell = element->cell;
    shape->order = element->order;
    shape->n_corners = bt_cell_n_nodes(shape->cell, 1);
    bt_cell_lattice(shape->cell, 1, shape->corner_lattice);
    for (int c = 0; c < shape->n_corners; c++) {
        const int *at = shape->corner_lattice[c], p = shape->order;
        shape->corner_nodes[c] =
            bt_cell_node_index(shape->cell, p, (int[]){p * at[0], p * at[1], p * at[2]});
    }
    int count = bt_cell_n_nodes(shape->cell, shape->order);
    BtVector xi[BT_MAX_CELL_NODES];
    bt_cell_nodes(shape->cell, shape->order, xi);
    for (int n = 0; n < count; n++)
        if (nodes[n] >= 0)
            bt_copy(g_array_index(file->points, BtVector, nodes[n]), shape->points[n]);
    for (int n = 0; n < count; n++)
        if (nodes[n] < 0)
            blend(shape, xi[n], shape->points[n]);
}

static int add_point(Completer *completer, const Shape *shape, int node) {
    BtVector point = {0};
    double **raising = &completer->raisings[shape->cell][shape->order];
    int count = bt_cell_n_nodes(shape->cell, shape->order);
    if (shape->order == completer->order) {
        bt_copy(shape->points[node], point);
    } else {
        if (!*raising)
            *raising = bt_basis_interpolation(shape->cell, shape->order, completer->order);
        for (int n = 0; n < count; n++)
            bt_add_scaled(point, (*raising)[node * count + n], shape->points[n]);
    }
    g_array_append_vals(completer->file->points, point, 1);
    return (int)completer->file->points->len - 1;
}

/* Corners keep their points, by which the physical groups are found. */
static void raise_elements(Completer *completer, GArray *connectivity) {
    const BtMshElement *elements = (BtMshElement *)completer->file->elements->data;
    int count = (int)completer->file->elements->len, nodes[BT_MAX_CELL_NODES] = {0}, corners[8];
    g_autoptr(BtMesh) linear = bt_mesh_new(completer->file->dimension, 1, 0, count, 8 * count, 0);
    for (int e = 0; e < count; e++) {
        linear->elements[e] = (BtElement){elements[e].cell, 8 * e};
        BtMshElement straight = {elements[e].cell, 1, .first = elements[e].first};
        gather(completer, &straight, linear->connectivity + 8 * e);
    }
    g_autoptr(BtMesh) raised = bt_mesh_renumber(linear, completer->order, NULL);
    g_autofree int *points = g_new0(int, raised->n_nodes); /* from 1 */
    for (int e = 0; e < count; e++) {
        Shape shape;
        gather(completer, &elements[e], nodes);
        find_shape(completer->file, &elements[e], nodes, &shape);
        for (int c = bt_mesh_corners(raised, e, corners) - 1; c >= 0; c--)
            points[corners[c]] = 1 + bt_mesh_element_nodes(linear, e)[c];
        for (int n = 0; n < bt_cell_n_nodes(shape.cell, raised->order); n++) {
            int *point = &points[bt_mesh_element_nodes(raised, e)[n]];
            *point = *point ? *point : 1 + add_point(completer, &shape, n);
            g_array_append_val(connectivity, (int){*point - 1});
        }
    }
}

static bool check_size(const BtMshFile *file, int order, bool raises, GError **error) {
    double connections = 0;
    for (guint e = 0; e < file->elements->len; e++)
        connections += bt_cell_n_nodes(g_array_index(file->elements, BtMshElement, e).cell, order);
    if (raises && connections > 2.0 * BT_MAX_NODES)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "With complete elements of order %d the mesh is past the limit of %d nodes.",
                       order, BT_MAX_NODES);
    return bt_memory_require(connections * (raises ? 200 : 50), "the mesh", error);
}

static void clear_completer(Completer *completer) {
    for (int cell = 0; cell < BT_N_CELLS; cell++)
        for (int order = 0; order <= BT_MAX_ORDER; order++) {
            g_free(completer->orderings[cell][order]);
            g_free(completer->raisings[cell][order]);
        }
}

GArray *bt_msh_file_complete(BtMshFile *file, int *order, GError **error) {
    const BtMshElement *elements = (BtMshElement *)file->elements->data;
    bool raises = false;
    *order = 1;
    for (guint e = 0; e < file->elements->len; e++) {
        *order = MAX(*order, elements[e].order);
        raises |= elements[e].is_serendipity || elements[e].order != elements[0].order;
    }
    if (!check_size(file, *order, raises, error))
        return NULL;

    Completer completer = {.file = file, .order = *order};
    GArray *connectivity = g_array_new(FALSE, FALSE, sizeof(int));
    int nodes[BT_MAX_CELL_NODES] = {0};
    if (raises)
        raise_elements(&completer, connectivity);
    for (guint e = 0; !raises && e < file->elements->len; e++) {
        gather(&completer, &elements[e], nodes);
        g_array_append_vals(connectivity, nodes, bt_cell_n_nodes(elements[e].cell, *order));
    }
    clear_completer(&completer);
    return connectivity;
}
