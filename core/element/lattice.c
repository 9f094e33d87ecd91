#include "core/element/lattice.h"

void bt_lattice_init(BtLattice *lattice, BtCell cell, int subdivisions) {
    lattice->n_nodes = bt_cell_n_nodes(cell, subdivisions);
    lattice->n_simplices = bt_cell_n_simplices(cell, subdivisions);
    lattice->nodes = g_new(BtVector, lattice->n_nodes);
    lattice->simplices = g_malloc_n(lattice->n_simplices, sizeof *lattice->simplices);
    bt_cell_nodes(cell, subdivisions, lattice->nodes);
    bt_cell_simplices(cell, subdivisions, lattice->simplices);
}

void bt_lattice_clear(BtLattice *lattice) {
    g_free(lattice->nodes);
    g_free(lattice->simplices);
}

int bt_simplex_cut(const int *corners, int n_corners, const double *values, BtEdgeCut cuts[4]) {
    int count = 0;
    for (const int *a = corners; a < corners + n_corners; a++)
        for (const int *b = corners; b < corners + n_corners && values[*a] <= 0; b++)
            if (values[*b] > 0)
                cuts[count++] = (BtEdgeCut){*a, *b, values[*a] / (values[*a] - values[*b])};
    return count;
}
