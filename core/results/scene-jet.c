#include "core/results/scene-jet.h"

#include "core/element/basis.h"

#include <string.h>

typedef double Row[BT_JET_WIDTH];

struct BtInterpolator {
    const BtMesh *mesh;
    const BtVector *displacement;
    int element;
    Row nodes[BT_MAX_CELL_NODES];
    double height; /* the last coordinate of the slice; NAN if there is none */
    Row slice[BT_MAX_SIDE_NODES], slice_slope[BT_MAX_SIDE_NODES];
    double values[BT_MAX_CELL_NODES];
    BtVector gradients[BT_MAX_CELL_NODES];
};

BtInterpolator *bt_interpolator_new(const BtMesh *mesh, const BtVector *displacement) {
    BtInterpolator *self = g_new0(BtInterpolator, 1);
    self->mesh = mesh;
    self->displacement = displacement;
    self->element = -1;
    return self;
}

static void add_row(double *restrict sum, double factor, const double *restrict row) {
    for (int i = 0; i < BT_JET_WIDTH; i++)
        sum[i] += factor * row[i];
}

static void gather(BtInterpolator *self, int element) {
    const BtMesh *mesh = self->mesh;
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    int count = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order);
    for (int n = 0; n < count; n++) {
        bt_copy(mesh->points[nodes[n]], self->nodes[n] + BT_JET_POINT);
        if (self->displacement)
            bt_copy(self->displacement[nodes[n]], self->nodes[n] + BT_JET_DISPLACEMENT);
        self->nodes[n][BT_JET_PHI] = mesh->phi[nodes[n]];
    }
    self->element = element;
    self->height = NAN;
}

static void take_slice(BtInterpolator *self, BtCell base, double height) {
    int order = self->mesh->order, count = bt_cell_n_nodes(base, order);
    bt_basis_evaluate(BT_CELL_LINE, order, (BtVector){height}, self->values, self->gradients);
    memset(self->slice, 0, count * sizeof(Row));
    memset(self->slice_slope, 0, count * sizeof(Row));
    for (int k = 0; k <= order; k++)
        for (int n = 0; n < count; n++) {
            add_row(self->slice[n], self->values[k], self->nodes[k * count + n]);
            add_row(self->slice_slope[n], self->gradients[k][0], self->nodes[k * count + n]);
        }
    self->height = height;
}

void bt_interpolator_evaluate(BtInterpolator *self, const BtMeshPoint *at, BtSceneJet *jet) {
    if (at->element != self->element)
        gather(self, at->element);
    BtCell cell = self->mesh->elements[at->element].cell;
    bool is_stack = !bt_cell_is_simplex(cell);
    BtCell base = is_stack ? bt_cell_base(cell) : cell;
    int axes = bt_cell_dimension(base);
    if (is_stack && !(fabs(at->xi[axes] - self->height) < 1e-12))
        take_slice(self, base, at->xi[axes]);

    Row *rows = is_stack ? self->slice : self->nodes;
    int count = bt_basis_evaluate(base, self->mesh->order, at->xi, self->values, self->gradients);
    *jet = (BtSceneJet){0};
    for (int n = 0; n < count; n++) {
        add_row(jet->value, self->values[n], rows[n]);
        for (int r = 0; r < axes; r++)
            add_row(jet->slope[r], self->gradients[n][r], rows[n]);
        if (is_stack)
            add_row(jet->slope[axes], self->values[n], self->slice_slope[n]);
    }
}

void bt_jet_normal(const BtSceneJet *jet, double magnification, const double across[3],
                   double normal[3]) {
    BtVector tangents[3], area;
    for (int r = 0; r < 3; r++) {
        bt_copy(jet->slope[r] + BT_JET_POINT, tangents[r]);
        bt_add_scaled(tangents[r], magnification, jet->slope[r] + BT_JET_DISPLACEMENT);
    }
    bt_copy((BtVector){0}, normal);
    for (int r = 0; r < 3; r++) {
        bt_cross(tangents[(r + 1) % 3], tangents[(r + 2) % 3], area);
        bt_add_scaled(normal, across[r], area);
    }
    bt_normalize(normal);
}
