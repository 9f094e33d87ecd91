/* A reference cell divided into straight simplices, and where a function on them is zero. */
#pragma once

#include "core/element/cell.h"

#include <glib.h>

typedef struct {
    int n_nodes, n_simplices;
    BtVector *nodes;
    int (*simplices)[4];
} BtLattice;

void bt_lattice_init(BtLattice *lattice, BtCell cell, int subdivisions);
void bt_lattice_clear(BtLattice *lattice);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtLattice, bt_lattice_clear)

/* A linear function is zero on an edge, this share of the way from one end to the other. */
typedef struct {
    int inside, outside; /* the ends where it is <= 0 and > 0 */
    double share;
} BtEdgeCut;

/* The edges of a simplex on which a function changes sign. `values` is indexed by the numbers in
 * `corners`. In their order the cuts are a point, a segment, a triangle, or a strip of two
 * triangles. Returns their number. */
int bt_simplex_cut(const int *corners, int n_corners, const double *values, BtEdgeCut cuts[4]);

/* The point of the cut, from those of its ends. */
static inline void bt_edge_cut_point(const BtEdgeCut *cut, const double inside[3],
                                     const double outside[3], double point[3]) {
    for (int i = 0; i < 3; i++)
        point[i] = inside[i] + cut->share * (outside[i] - inside[i]);
}
