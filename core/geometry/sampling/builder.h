/* What the bisection of the sampling grid and its criteria share. */
#pragma once

#include "core/base/edge-map.h"
#include "core/geometry/sampling/grid.h"

typedef struct {
    BtGrid *grid;
    BtGridPurpose purpose;
    int n_corners;
    double flatness;   /* the error of linear interpolation, over the change across a cell */
    BtVector steps[3]; /* of the regular grid */
    BtEdgeMap *midpoints;
    int pass, most_halvings;
    bool has_undefined, phi_has_branches;
    BtMask rough;  /* undefined somewhere, and so steep next to it that they are never flat */
    BtMask peaked; /* those whose functions have narrow peaks, which samples may miss */
} BtGridBuilder;

static inline int bt_grid_halvings(const BtGridBuilder *builder, const BtGridCell *cell) {
    return cell->depth / (builder->n_corners - 1);
}

/* Sets the cell's masks. Returns the near surfaces that are not flat in it. */
BtMask bt_grid_classify(const BtGridBuilder *builder, BtGridCell *cell);

/* Classifies the cell too. */
bool bt_grid_is_too_coarse(const BtGridBuilder *builder, BtGridCell *cell);
