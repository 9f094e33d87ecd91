/* Every cell is a simplex in its first coordinates, times a line in each of the others. */
#include "core/element/cell.h"

#include <glib.h>

static const struct {
    const char *name;
    int simplex_dimension;
    BtCell base;
} cells[BT_N_CELLS] = {
    [BT_CELL_POINT] = {"point", 0, BT_CELL_POINT},
    [BT_CELL_LINE] = {"line", 1, BT_CELL_POINT},
    [BT_CELL_TRIANGLE] = {"triangle", 2, BT_CELL_LINE},
    [BT_CELL_QUADRILATERAL] = {"quadrilateral", 1, BT_CELL_LINE},
    [BT_CELL_TETRAHEDRON] = {"tetrahedron", 3, BT_CELL_TRIANGLE},
    [BT_CELL_PRISM] = {"prism", 2, BT_CELL_TRIANGLE},
    [BT_CELL_HEXAHEDRON] = {"hexahedron", 1, BT_CELL_QUADRILATERAL},
};

const char *bt_cell_name(BtCell cell) {
    return cells[cell].name;
}

int bt_cell_simplex_dimension(BtCell cell) {
    g_assert(cells[cell].simplex_dimension >= 0 && cells[cell].simplex_dimension <= 3);
    return cells[cell].simplex_dimension;
}

bool bt_cell_is_simplex(BtCell cell) {
    return bt_cell_dimension(cell) == cells[cell].simplex_dimension;
}

BtCell bt_cell_base(BtCell cell) {
    return cells[cell].base;
}

static int simplex_n_nodes(int dimension, int order) {
    int count = 1;
    for (int d = 1; d <= dimension; d++)
        count = count * (order + d) / d;
    return count;
}

int bt_cell_n_nodes(BtCell cell, int order) {
    int count = simplex_n_nodes(bt_cell_simplex_dimension(cell), order);
    for (int d = bt_cell_simplex_dimension(cell); d < bt_cell_dimension(cell); d++)
        count *= order + 1;
    return count;
}

int bt_cell_node_index(BtCell cell, int order, const int ijk[3]) {
    int simplex = bt_cell_simplex_dimension(cell);
    int index = 0;
    for (int d = simplex, rest = order; d > 0; d--) {
        index += simplex_n_nodes(d, rest) - simplex_n_nodes(d, rest - ijk[d - 1]);
        rest -= ijk[d - 1];
    }
    int stride = simplex_n_nodes(simplex, order);
    for (int d = simplex; d < bt_cell_dimension(cell); d++, stride *= order + 1)
        index += stride * ijk[d];
    return index;
}

/* Steps to the next node of the lattice; false after the last. */
static bool next_node(BtCell cell, int order, int ijk[3]) {
    int simplex = bt_cell_simplex_dimension(cell);
    for (int d = 0; d < bt_cell_dimension(cell); d++) {
        int used = ijk[d];
        for (int later = d + 1; later < simplex; later++)
            used += ijk[later];
        if (used < order) {
            ijk[d]++;
            return true;
        }
        ijk[d] = 0;
    }
    return false;
}

void bt_cell_lattice(BtCell cell, int order, int (*ijk)[3]) {
    int node[3] = {0}, n = 0;
    do {
        memcpy(ijk[n++], node, sizeof node);
    } while (next_node(cell, order, node));
}

static void node_position(const int ijk[3], int order, double xi[3]) {
    for (int d = 0; d < 3; d++)
        xi[d] = (double)ijk[d] / order;
}

void bt_cell_nodes(BtCell cell, int order, BtVector *xi) {
    int node[3] = {0}, n = 0;
    do {
        node_position(node, order, xi[n++]);
    } while (next_node(cell, order, node));
}

int bt_cell_n_sides(BtCell cell) {
    int simplex = bt_cell_simplex_dimension(cell);
    return simplex == 0 ? 0 : simplex + 1 + 2 * (bt_cell_dimension(cell) - simplex);
}

BtCell bt_cell_side(BtCell cell, int side) {
    bool stands_on_base = cell == BT_CELL_PRISM && side < 3;
    return stands_on_base ? BT_CELL_QUADRILATERAL : cells[cell].base;
}

/* A side fixes one coordinate at 0 or 1. The slanted side of a simplex counts as xi_0 = 1. */
typedef struct {
    int axis;
    bool is_high, is_slanted;
} Side;

static Side describe_side(BtCell cell, int side) {
    int simplex = bt_cell_simplex_dimension(cell);
    if (side < simplex)
        return (Side){side, false, false};
    if (side == simplex)
        return (Side){0, true, true};
    int past = side - simplex - 1;
    return (Side){simplex + past / 2, past % 2 == 1, false};
}

void bt_cell_side_point(BtCell cell, int side, const double on_side[3], double xi[3]) {
    Side described = describe_side(cell, side);
    for (int d = 0, from = 0; d < 3; d++)
        xi[d] = d >= bt_cell_dimension(cell) ? 0
                : d == described.axis        ? described.is_high
                                             : on_side[from++];
    for (int d = 1; described.is_slanted && d < bt_cell_simplex_dimension(cell); d++)
        xi[0] -= xi[d];
}

int bt_cell_side_nodes(BtCell cell, int order, int side, int *nodes) {
    int node[3] = {0}, n = 0;
    do {
        BtVector on_side, xi;
        node_position(node, order, on_side);
        bt_cell_side_point(cell, side, on_side, xi);
        int ijk[3];
        for (int d = 0; d < 3; d++)
            ijk[d] = (int)(xi[d] * order + 0.25);
        nodes[n++] = bt_cell_node_index(cell, order, ijk);
    } while (next_node(bt_cell_side(cell, side), order, node));
    return n;
}

void bt_cell_side_normal(BtCell cell, int side, double normal[3]) {
    Side described = describe_side(cell, side);
    for (int d = 0; d < 3; d++)
        normal[d] = described.is_slanted && d < bt_cell_simplex_dimension(cell);
    normal[described.axis] = described.is_high ? 1 : -1;
}

void bt_cell_center(BtCell cell, double xi[3]) {
    int simplex = bt_cell_simplex_dimension(cell);
    for (int d = 0; d < 3; d++)
        xi[d] = d < simplex ? 1.0 / (simplex + 1) : d < bt_cell_dimension(cell) ? 0.5 : 0;
}

void bt_cell_side_center(BtCell cell, int side, double xi[3]) {
    BtVector on_side;
    bt_cell_center(bt_cell_side(cell, side), on_side);
    bt_cell_side_point(cell, side, on_side, xi);
}

double bt_cell_excess(BtCell cell, const double xi[3]) {
    double excess = -INFINITY, sum = 0;
    for (int d = 0; d < bt_cell_dimension(cell); d++) {
        sum = d < bt_cell_simplex_dimension(cell) ? sum + xi[d] : xi[d];
        excess = fmax(excess, fmax(-xi[d], sum - 1));
    }
    return excess;
}

double bt_cell_total_excess(BtCell cell, const double xi[3]) {
    int n_simplex = bt_cell_simplex_dimension(cell);
    double total = 0, sum = 0;
    for (int d = 0; d < bt_cell_dimension(cell); d++) {
        sum = d < n_simplex ? sum + xi[d] : xi[d];
        total += fmax(-xi[d], 0) + (d + 1 >= n_simplex ? fmax(sum - 1, 0) : 0);
    }
    return total;
}

int bt_cell_n_simplices(BtCell cell, int order) {
    int count = 1;
    for (int d = 1; d <= bt_cell_dimension(cell); d++)
        count *= d > bt_cell_simplex_dimension(cell) ? d * order : order;
    return count;
}

/* In the running sums y_d = xi_d + xi_d+1 + ... of its coordinates, a simplex is a union of Kuhn's
 * simplices of the cubic lattice. Returns -1 if `sums` is no node. */
static int node_from_sums(BtCell cell, int order, const int sums[3]) {
    int ijk[3] = {sums[0], sums[1], sums[2]};
    for (int d = 0; d + 1 < bt_cell_simplex_dimension(cell); d++) {
        ijk[d] -= sums[d + 1];
        if (ijk[d] < 0)
            return -1;
    }
    return bt_cell_node_index(cell, order, ijk);
}

/* The simplex that walks from `origin` along the axes in the order of `path`, if it is inside. */
static bool kuhn_simplex(BtCell cell, int order, const int origin[3], const int path[3],
                         int nodes[4]) {
    int sums[3] = {origin[0], origin[1], origin[2]};
    for (int v = 0; v <= bt_cell_dimension(cell); v++) {
        if (v > 0)
            sums[path[v - 1]]++;
        nodes[v] = node_from_sums(cell, order, sums);
        if (nodes[v] < 0)
            return false;
    }
    return true;
}

void bt_cell_simplices(BtCell cell, int order, int (*simplices)[4]) {
    /* Even and odd permutations in turn; the first d! of them serve dimension d. */
    static const int paths[6][3] = {{0, 1, 2}, {1, 0, 2}, {1, 2, 0},
                                    {0, 2, 1}, {2, 0, 1}, {2, 1, 0}};
    static const BtCell cubes[] = {BT_CELL_POINT, BT_CELL_LINE, BT_CELL_QUADRILATERAL,
                                   BT_CELL_HEXAHEDRON};
    BtCell cube = cubes[bt_cell_dimension(cell)];
    int origin[3] = {0}, n = 0;
    do {
        for (int path = 0; path < bt_cell_n_simplices(cube, 1); path++) {
            int nodes[4] = {0};
            if (!kuhn_simplex(cell, order, origin, paths[path], nodes))
                continue;
            memcpy(simplices[n], nodes, sizeof nodes);
            simplices[n][0] = nodes[path % 2];
            simplices[n++][1] = nodes[1 - path % 2];
        }
    } while (next_node(cube, order - 1, origin));
}
