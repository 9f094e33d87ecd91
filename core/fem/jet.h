/* The values and first derivatives in xi of X, phi and u at one point of an element. All that is
 * local follows from them. */
#pragma once

#include "core/base/simd.h"
#include "core/mesh/mesh.h"

typedef struct {
    BtVector point;
    double phi;
    BtVector displacement;
} BtJetRow;

typedef struct {
    BtJetRow value;
    BtJetRow slope[3]; /* d/dxi_r; zero past the cell's dimension */
} BtJet;

/* From (X, phi) and (u, 0). */
static inline BtJetRow bt_jet_row(const BtQuad *place, const BtQuad *move) {
    return (BtJetRow){
        {(*place)[0], (*place)[1], (*place)[2]}, (*place)[3], {(*move)[0], (*move)[1], (*move)[2]}};
}

static inline void bt_jet_row_add(BtJetRow *sum, double factor, const BtJetRow *row) {
    bt_add_scaled(sum->point, factor, row->point);
    sum->phi += factor * row->phi;
    bt_add_scaled(sum->displacement, factor, row->displacement);
}

static inline void bt_jet_add(BtJet *sum, double factor, const BtJet *jet) {
    bt_jet_row_add(&sum->value, factor, &jet->value);
    for (int r = 0; r < 3; r++)
        bt_jet_row_add(&sum->slope[r], factor, &jet->slope[r]);
}

/* `displacement` is nodal, or NULL for zero. */
void bt_jet_evaluate(const BtMesh *mesh, BtVector *displacement, int element, const double xi[3],
                     BtJet *jet);

/* For a stack: the jet of each of its order + 1 copies of the base, at xi's place in the base. */
void bt_jet_evaluate_levels(const BtMesh *mesh, BtVector *displacement, int element,
                            const double xi[3], BtJet *jets);
