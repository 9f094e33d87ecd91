/* Reference cells, and the equispaced lattices of their Lagrange nodes.
 *
 * Cells lie in the unit cube. The node (i, j, k) of order p is at xi = (i, j, k) / p. Nodes are
 * numbered with i fastest, then j, then k:
 *
 *     5            6 7 8        A quadrilateral, prism or hexahedron is a stack of p + 1 copies
 *     3 4          3 4 5        of its base (a line, triangle or quadrilateral) along its last
 *     0 1 2        0 1 2        coordinate. Corners are numbered as the nodes of order 1.
 *
 * Sides, by their equations in xi = (r, s, t):
 *     line           r=0  r=1
 *     triangle       r=0  s=0  r+s=1
 *     quadrilateral  r=0  r=1  s=0    s=1
 *     tetrahedron    r=0  s=0  t=0    r+s+t=1
 *     prism          r=0  s=0  r+s=1  t=0  t=1
 *     hexahedron     r=0  r=1  s=0    s=1  t=0  t=1
 * So a stack's first sides stand on those of its base, and its last two are bottom and top. */
#pragma once

#include "core/base/vector.h"

#include <stdbool.h>

#define BT_MAX_ORDER 8
#define BT_MAX_CELL_NODES 729
#define BT_MAX_SIDE_NODES 81

typedef enum {
    BT_CELL_POINT,
    BT_CELL_LINE,
    BT_CELL_TRIANGLE,
    BT_CELL_QUADRILATERAL,
    BT_CELL_TETRAHEDRON,
    BT_CELL_PRISM,
    BT_CELL_HEXAHEDRON,
} BtCell;

#define BT_N_CELLS 7

const char *bt_cell_name(BtCell cell);

static inline int bt_cell_dimension(BtCell cell) {
    return cell == BT_CELL_POINT           ? 0
           : cell == BT_CELL_LINE          ? 1
           : cell <= BT_CELL_QUADRILATERAL ? 2
                                           : 3;
}

bool bt_cell_is_simplex(BtCell cell);

/* How many of the first coordinates form a simplex: 2 in a prism, 1 in a hexahedron. */
int bt_cell_simplex_dimension(BtCell cell);

/* The cell that `cell`, which is no simplex, is a stack of. */
BtCell bt_cell_base(BtCell cell);

/* The lattice functions take any order >= 1, so they also serve to subdivide a cell. */
int bt_cell_n_nodes(BtCell cell, int order);
int bt_cell_node_index(BtCell cell, int order, const int ijk[3]);
void bt_cell_lattice(BtCell cell, int order, int (*ijk)[3]);
void bt_cell_nodes(BtCell cell, int order, BtVector *xi);

int bt_cell_n_sides(BtCell cell);
BtCell bt_cell_side(BtCell cell, int side);

/* The cell's nodes on a side, in the node order of the side's own cell. Returns their number.
 * The side's orientation is arbitrary. */
int bt_cell_side_nodes(BtCell cell, int order, int side, int *nodes);

/* The point of the cell that is `on_side` in the side's own cell. */
void bt_cell_side_point(BtCell cell, int side, const double on_side[3], double xi[3]);

/* The outward normal in xi, as long as the side is large relative to its own cell. */
void bt_cell_side_normal(BtCell cell, int side, double normal[3]);

void bt_cell_center(BtCell cell, double xi[3]);
void bt_cell_side_center(BtCell cell, int side, double xi[3]);

/* How far xi lies outside the cell; <= 0 inside. */
double bt_cell_excess(BtCell cell, const double xi[3]);

/* The same, summed over the directions; 0 inside. */
double bt_cell_total_excess(BtCell cell, const double xi[3]);

/* Cuts the lattice of `order` into positively oriented simplices of lattice nodes. */
int bt_cell_n_simplices(BtCell cell, int order);
void bt_cell_simplices(BtCell cell, int order, int (*simplices)[4]);
