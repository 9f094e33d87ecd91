#include "core/fem/jet.h"

#include "core/element/basis.h"

typedef struct {
    int count;
    double values[BT_MAX_CELL_NODES];
    BtVector gradients[BT_MAX_CELL_NODES];
} Basis;

/* Sums relative to the first node keep their digits far from the origin. */
__attribute__((always_inline)) static inline void combine_slopes(int n_slopes, const BtMesh *mesh,
                                                                 BtVector *displacement,
                                                                 const int *nodes,
                                                                 const Basis *basis, BtJet *jet) {
    const double *first = mesh->points[nodes[0]];
    BtQuad origin = {first[0], first[1], first[2], mesh->phi[nodes[0]]};
    BtQuad places[4] = {origin}, moves[4] = {{0}};
    for (int n = 0; n < basis->count; n++) {
        const double *x = mesh->points[nodes[n]];
        const double *u = displacement ? displacement[nodes[n]] : (const BtVector){0};
        BtQuad place = (BtQuad){x[0], x[1], x[2], mesh->phi[nodes[n]]} - origin;
        BtQuad move = {u[0], u[1], u[2], 0};
        places[0] += basis->values[n] * place;
        moves[0] += basis->values[n] * move;
        for (int r = 0; r < n_slopes; r++) {
            places[r + 1] += basis->gradients[n][r] * place;
            moves[r + 1] += basis->gradients[n][r] * move;
        }
    }
    jet->value = bt_jet_row(&places[0], &moves[0]);
    for (int r = 0; r < 3; r++)
        jet->slope[r] = bt_jet_row(&places[r + 1], &moves[r + 1]);
}

BT_VECTORIZED static void combine(BtCell cell, const BtMesh *mesh, BtVector *displacement,
                                  const int *nodes, const Basis *basis, BtJet *jet) {
    if (bt_cell_dimension(cell) == 3)
        combine_slopes(3, mesh, displacement, nodes, basis, jet);
    else if (bt_cell_dimension(cell) == 2)
        combine_slopes(2, mesh, displacement, nodes, basis, jet);
    else
        combine_slopes(1, mesh, displacement, nodes, basis, jet);
}

void bt_jet_evaluate(const BtMesh *mesh, BtVector *displacement, int element, const double xi[3],
                     BtJet *jet) {
    Basis basis;
    basis.count = bt_basis_evaluate(mesh->elements[element].cell, mesh->order, xi, basis.values,
                                    basis.gradients);
    combine(mesh->elements[element].cell, mesh, displacement, bt_mesh_element_nodes(mesh, element),
            &basis, jet);
}

void bt_jet_evaluate_levels(const BtMesh *mesh, BtVector *displacement, int element,
                            const double xi[3], BtJet *jets) {
    Basis basis;
    BtCell base = bt_cell_base(mesh->elements[element].cell);
    basis.count = bt_basis_evaluate(base, mesh->order, xi, basis.values, basis.gradients);
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    for (int k = 0; k <= mesh->order; k++)
        combine(base, mesh, displacement, nodes + k * basis.count, &basis, &jets[k]);
}
