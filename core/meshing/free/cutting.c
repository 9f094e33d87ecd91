#include "core/meshing/free/cutting.h"

#include "core/element/basis.h"
#include "core/mesh/bisection.h"
#include "core/mesh/subdivide.h"

/* A vertex moves by this share of an edge at most, and leaves its elements this share of det J. */
#define MAX_SNAP 0.3
#define KEPT_JACOBIAN 0.4

#define N_NEWTON_STEPS 6

static int side_of(const BtExpr *function, const double point[3], double tolerance) {
    BtVector gradient;
    double value = bt_expr_gradient(function, point, gradient);
    return fabs(value) <= tolerance * bt_norm(gradient) ? 0 : value < 0 ? -1 : 1;
}

static int *find_signs(const BtMesh *mesh, const BtCutSurface *surface) {
    int *signs = g_new0(int, mesh->n_nodes);
    for (int n = 0; n < mesh->n_nodes; n++)
        signs[n] = side_of(surface->function, mesh->points[n], surface->tolerance);
    return signs;
}

static int count_sign(const int *signs, const int *nodes, int n_nodes, int sign) {
    int count = 0;
    for (int n = 0; n < n_nodes; n++)
        count += signs[nodes[n]] == sign;
    return count;
}

static bool has_both_signs(const int *signs, const int *nodes, int n_nodes) {
    return count_sign(signs, nodes, n_nodes, -1) > 0 && count_sign(signs, nodes, n_nodes, 1) > 0;
}

bool bt_mesh_is_crossed(const BtMesh *mesh, const BtCutSurface *surface) {
    g_autofree int *signs = find_signs(mesh, surface);
    for (int e = 0; e < mesh->n_elements; e++)
        if (has_both_signs(signs, bt_mesh_element_nodes(mesh, e),
                           bt_cell_n_nodes(mesh->elements[e].cell, mesh->order)))
            return true;
    return false;
}

/* How far from corner i to corner j the surface crosses their edge, and where. */
static double find_crossing(const BtMesh *mesh, int element, int i, int j, const BtExpr *function,
                            double point[3]) {
    BtVector xi[8];
    bt_cell_nodes(mesh->elements[element].cell, 1, xi);
    bt_mesh_map(mesh, element, xi[i], point, NULL);
    bool starts_below = bt_expr_value(function, point) < 0;
    double share = 0.5;
    for (int halving = 2; halving < 50; halving++) {
        BtVector at = {0};
        bt_mix(xi[i], xi[j], share, at);
        bt_mesh_map(mesh, element, at, point, NULL);
        share += ldexp((bt_expr_value(function, point) < 0) == starts_below ? 1 : -1, -halving);
    }
    return share;
}

static void pin_sides(const BtMesh *mesh, const BtFacet *sides, int count, bool *is_pinned) {
    int nodes[BT_MAX_SIDE_NODES];
    for (int s = 0; s < count; s++)
        for (int n = bt_mesh_facet_nodes(mesh, &sides[s], nodes) - 1; n >= 0; n--)
            is_pinned[nodes[n]] = true;
}

/* The nodes on the boundary, in a group or on another surface. */
static bool *find_pinned(const BtMesh *mesh, const BtCutSurface *surface) {
    bool *is_pinned = g_new0(bool, mesh->n_nodes);
    g_autoptr(GArray) outer = bt_mesh_outer_sides(mesh);
    pin_sides(mesh, (const BtFacet *)outer->data, (int)outer->len, is_pinned);
    pin_sides(mesh, mesh->facets, mesh->n_facets, is_pinned);
    for (int r = 0; r < mesh->n_ridges; r++) {
        int nodes[BT_MAX_ORDER + 1];
        for (int n = bt_mesh_ridge_nodes(mesh, &mesh->ridges[r], nodes) - 1; n >= 0; n--)
            is_pinned[nodes[n]] = true;
    }
    for (guint s = 0; s < surface->all->len; s++)
        for (int n = 0; surface->all->pdata[s] != surface->function && n < mesh->n_nodes; n++)
            is_pinned[n] |= !side_of(surface->all->pdata[s], mesh->points[n], surface->tolerance);
    return is_pinned;
}

/* The mesh's phi may differ a little from the true one, so it only changes as that does. */
static void move_node(BtMesh *mesh, int node, const double shift[3], const BtExpr *phi) {
    mesh->phi[node] -= bt_expr_value(phi, mesh->points[node]);
    bt_add_scaled(mesh->points[node], 1, shift);
    mesh->phi[node] += bt_expr_value(phi, mesh->points[node]);
}

typedef struct {
    BtMesh *mesh;
    const BtCutSurface *surface;
    int *signs;
    bool *is_pinned;
    int *firsts, *nexts; /* for each vertex a list of 8 * element + corner, ended by -1 */
    int *movers;         /* the vertex that last moved each node, from 1 */
} Snapper;

/* Whether the element keeps enough det J at its corners, if one of them moves. */
static bool bears_shift(const BtMesh *mesh, int element, int corner, const double shift[3]) {
    BtCell cell = mesh->elements[element].cell;
    BtVector xi[8], gradients[8], point, tangents[3], normal;
    bt_cell_nodes(cell, 1, xi);
    for (int c = 0; c < bt_cell_n_nodes(cell, 1); c++) {
        double values[8], determinants[2];
        bt_basis_evaluate(cell, 1, xi[c], values, gradients);
        bt_mesh_map(mesh, element, xi[c], point, tangents);
        tangents[2][2] += mesh->dimension == 2;
        for (int moved = 0; moved < 2; moved++) {
            for (int r = 0; moved && r < mesh->dimension; r++)
                bt_add_scaled(tangents[r], gradients[corner][r], shift);
            bt_cross(tangents[0], tangents[1], normal);
            determinants[moved] = bt_dot(normal, tangents[2]);
        }
        if (!(determinants[1] > KEPT_JACOBIAN * determinants[0]))
            return false;
    }
    return true;
}

/* The other nodes of its elements follow by its shape function of order 1. */
static void shift_vertex(Snapper *snapper, int vertex, const double shift[3]) {
    BtMesh *mesh = snapper->mesh;
    for (int at = snapper->firsts[vertex]; at >= 0; at = snapper->nexts[at])
        if (!bears_shift(mesh, at / 8, at % 8, shift))
            return;
    for (int at = snapper->firsts[vertex]; at >= 0; at = snapper->nexts[at]) {
        BtCell cell = mesh->elements[at / 8].cell;
        BtVector xi[BT_MAX_CELL_NODES];
        bt_cell_nodes(cell, mesh->order, xi);
        for (int n = 0; n < bt_cell_n_nodes(cell, mesh->order); n++) {
            int node = bt_mesh_element_nodes(mesh, at / 8)[n];
            double weights[8];
            BtVector own = {0};
            bt_basis_evaluate(cell, 1, xi[n], weights, NULL);
            bt_add_scaled(own, weights[at % 8], shift);
            if (snapper->movers[node] != vertex + 1)
                move_node(mesh, node, own, snapper->surface->phi);
            snapper->movers[node] = vertex + 1;
        }
    }
    snapper->signs[vertex] = 0;
}

static void snap_vertex(Snapper *snapper, int vertex) {
    const BtMesh *mesh = snapper->mesh;
    double least = MAX_SNAP;
    BtVector shift = {0}, point;
    for (int at = snapper->firsts[vertex]; at >= 0; at = snapper->nexts[at]) {
        int corners[8];
        for (int c = bt_mesh_corners(mesh, at / 8, corners) - 1; c >= 0; c--) {
            if (snapper->signs[corners[c]] * snapper->signs[vertex] >= 0)
                continue;
            double share =
                find_crossing(mesh, at / 8, at % 8, c, snapper->surface->function, point);
            if (share < least)
                bt_subtract(point, mesh->points[vertex], shift);
            least = fmin(least, share);
        }
    }
    if (least < MAX_SNAP)
        shift_vertex(snapper, vertex, shift);
}

static void snap_vertices(BtMesh *mesh, const BtCutSurface *surface) {
    g_autofree int *signs = find_signs(mesh, surface), *movers = g_new0(int, mesh->n_nodes);
    g_autofree bool *is_pinned = find_pinned(mesh, surface);
    g_autofree int *firsts = g_new(int, mesh->n_nodes);
    g_autofree int *nexts = g_malloc_n(mesh->n_elements, 8 * sizeof(int));
    memset(firsts, -1, mesh->n_nodes * sizeof(int));
    for (int e = 0; e < mesh->n_elements; e++) {
        int corners[8];
        for (int c = bt_mesh_corners(mesh, e, corners) - 1; c >= 0; c--) {
            nexts[8 * e + c] = firsts[corners[c]];
            firsts[corners[c]] = 8 * e + c;
        }
    }
    Snapper snapper = {mesh, surface, signs, is_pinned, firsts, nexts, movers};
    for (int n = 0; n < mesh->n_nodes; n++)
        if (!is_pinned[n])
            snap_vertex(&snapper, n);
}

/* The shift that takes a node to where the element's corners alone would put it. */
static void shift_to_linear(const BtMesh *mesh, int element, int n, double shift[3]) {
    BtCell cell = mesh->elements[element].cell;
    BtVector xi[BT_MAX_SIDE_NODES], offset;
    double weights[8];
    int corners[8];
    bt_cell_nodes(cell, mesh->order, xi);
    bt_basis_evaluate(cell, 1, xi[n], weights, NULL);
    bt_copy((BtVector){0}, shift);
    for (int c = bt_mesh_corners(mesh, element, corners) - 1; c >= 0; c--) {
        bt_subtract(mesh->points[corners[c]], mesh->points[bt_mesh_element_nodes(mesh, element)[n]],
                    offset);
        bt_add_scaled(shift, weights[c], offset);
    }
}

/* The diagonal of a bilinear quadrilateral is bent, and so would be the thin parts of its halves.
 */
static void straighten_half(BtMesh *halves, int half, const BtMesh *mesh, int parent,
                            const BtCutSurface *surface) {
    BtVector shift;
    for (int n = 0; n < bt_cell_n_nodes(BT_CELL_QUADRILATERAL, mesh->order); n++) {
        shift_to_linear(mesh, parent, n, shift);
        if (bt_norm(shift) > surface->tolerance / 100)
            return;
    }
    for (int n = 0; n < bt_cell_n_nodes(BT_CELL_TRIANGLE, mesh->order); n++) {
        shift_to_linear(halves, half, n, shift);
        move_node(halves, bt_mesh_element_nodes(halves, half)[n], shift, surface->phi);
    }
}

/* Halves the quadrilaterals that the surface crosses or bends. NULL if it crosses another stack. */
static BtMesh *make_simplices(const BtMesh *mesh, const BtCutSurface *surface,
                              GCancellable *cancellable) {
    g_autofree int *signs = find_signs(mesh, surface);
    g_autoptr(GArray) children = g_array_new(FALSE, FALSE, sizeof(BtChild));
    for (int e = 0; e < mesh->n_elements; e++) {
        BtCell cell = mesh->elements[e].cell;
        int corners[8], count = bt_mesh_corners(mesh, e, corners);
        bool is_cut = has_both_signs(signs, corners, count) ||
                      (surface->is_curved && count_sign(signs, corners, count, 0) > 1);
        const BtChild halves[2][2] = {
            {{e, BT_CELL_TRIANGLE, {1, 2, 4}}, {e, BT_CELL_TRIANGLE, {8, 4, 2}}},
            {{e, BT_CELL_TRIANGLE, {1, 2, 8}}, {e, BT_CELL_TRIANGLE, {1, 8, 4}}}};
        if (!is_cut || bt_cell_is_simplex(cell))
            g_array_append_vals(children, &(BtChild){e, cell, BT_OWN_CORNERS}, 1);
        else if (cell == BT_CELL_QUADRILATERAL) /* if it can, along the surface */
            g_array_append_vals(children, halves[signs[corners[0]] * signs[corners[3]] == 0], 2);
        else
            return NULL;
    }
    BtMesh *result = bt_mesh_of_children(mesh, children, NULL, cancellable);
    for (int e = 0; e < result->n_elements && !g_cancellable_is_cancelled(cancellable); e++) {
        const BtChild *child = &g_array_index(children, BtChild, e);
        if (child->cell != mesh->elements[child->parent].cell)
            straighten_half(result, e, mesh, child->parent, surface);
    }
    return result;
}

static BtMesh *split_edges(BtMesh *mesh, const BtCutSurface *surface, GCancellable *cancellable) {
    g_autofree int *signs = find_signs(mesh, surface);
    g_autoptr(GArray) children = bt_mesh_bisect_between(mesh, signs);
    if (!children)
        return bt_mesh_ref(mesh);
    g_autofree double *shares = g_malloc0_n(children->len, 4 * sizeof(double));
    for (guint at = 0; at < 4 * children->len; at++) {
        const BtChild *child = &g_array_index(children, BtChild, at / 4);
        int first = g_bit_nth_lsf(child->corners[at % 4], -1);
        int last = g_bit_nth_msf(child->corners[at % 4], -1);
        BtVector point;
        if (first != last)
            shares[at] = find_crossing(mesh, child->parent, first, last, surface->function, point);
    }
    return bt_mesh_of_children(mesh, children, shares, cancellable);
}

static void shift_onto(const BtExpr *function, const double from[3], double shift[3]) {
    BtVector point = {from[0], from[1], from[2]}, gradient;
    for (int step = 0; step < N_NEWTON_STEPS; step++) {
        double value = bt_expr_gradient(function, point, gradient);
        bt_add_scaled(point, -value / bt_dot(gradient, gradient), gradient);
    }
    bt_subtract(point, from, shift);
}

/* Adds to the shifts of a triangle's nodes, by the blend of curving.h. */
static void bend_side(const BtMesh *mesh, int element, int side, const BtExpr *function,
                      BtVector *shifts) {
    int nodes[BT_MAX_SIDE_NODES], ends[2], count = bt_mesh_side_nodes(mesh, element, side, nodes);
    BtVector moves[BT_MAX_ORDER + 1], xi[BT_MAX_SIDE_NODES];
    for (int j = 1; j < count - 1; j++)
        shift_onto(function, mesh->points[nodes[j]], moves[j]);
    bt_cell_side_nodes(BT_CELL_TRIANGLE, 1, side, ends);
    bt_cell_nodes(BT_CELL_TRIANGLE, mesh->order, xi);
    for (int n = 0; n < bt_cell_n_nodes(BT_CELL_TRIANGLE, mesh->order); n++) {
        double l[3] = {1 - xi[n][0] - xi[n][1], xi[n][0], xi[n][1]}, values[BT_MAX_ORDER + 1];
        double product = l[ends[0]] * l[ends[1]], mu = (1 + l[ends[1]] - l[ends[0]]) / 2;
        bt_basis_evaluate(BT_CELL_LINE, mesh->order, (BtVector){mu}, values, NULL);
        for (int j = 1; product > 1e-9 && j < count - 1; j++)
            bt_add_scaled(shifts[n], product / (mu * (1 - mu)) * values[j], moves[j]);
    }
}

static void bend_sides(BtMesh *mesh, const BtCutSurface *surface) {
    g_autofree int *signs = find_signs(mesh, surface);
    g_autofree bool *is_pinned = find_pinned(mesh, surface);
    g_autofree BtVector *shifts = g_new0(BtVector, mesh->n_nodes);
    for (int e = 0; e < mesh->n_elements; e++) {
        BtVector own[BT_MAX_SIDE_NODES] = {{0}};
        if (mesh->elements[e].cell != BT_CELL_TRIANGLE)
            continue;
        for (int side = 0; side < 3; side++) {
            int nodes[BT_MAX_SIDE_NODES], last = bt_mesh_side_nodes(mesh, e, side, nodes) - 1;
            if (signs[nodes[0]] == 0 && signs[nodes[last]] == 0 &&
                !(is_pinned[nodes[1]] && is_pinned[nodes[last - 1]]))
                bend_side(mesh, e, side, surface->function, own);
        }
        for (int n = 0; n < bt_cell_n_nodes(BT_CELL_TRIANGLE, mesh->order); n++)
            bt_copy(own[n], shifts[bt_mesh_element_nodes(mesh, e)[n]]);
    }
    for (int n = 0; n < mesh->n_nodes; n++)
        if (bt_norm(shifts[n]) != 0)
            move_node(mesh, n, shifts[n], surface->phi);
}

BtMesh *bt_mesh_cut(const BtMesh *mesh, const BtCutSurface *surface, GCancellable *cancellable) {
    g_autoptr(BtMesh) snapped = bt_mesh_subdivide(mesh, 1, mesh->order, cancellable);
    if (g_cancellable_is_cancelled(cancellable))
        return NULL;
    snap_vertices(snapped, surface);
    g_autoptr(BtMesh) simplices = make_simplices(snapped, surface, cancellable);
    if (!simplices || g_cancellable_is_cancelled(cancellable))
        return NULL;
    g_autoptr(BtMesh) cut = split_edges(simplices, surface, cancellable);
    if (g_cancellable_is_cancelled(cancellable))
        return NULL;
    if (cut->dimension == 2 && cut->order > 1)
        bend_sides(cut, surface);
    return g_steal_pointer(&cut);
}
