/* The part of the sampling grid that tells where phi may be stationary along some surfaces. */
#include "core/geometry/sampling/grid.h"

/* The square of a tangential part of the unit gradient that is only rounding. */
#define ZERO_TILT_SQUARED 1e-20

BtTilt bt_grid_tilt(const BtGrid *grid, const BtGridCell *cell, BtMask walls) {
    BtVector tilts[4] = {{0}};
    double least = INFINITY, most = 0, change = 0;
    for (int i = 0; i <= grid->domain->dimension; i++) {
        BtNormalSpace space = {0};
        for (BtMask rest = walls; rest; rest &= rest - 1)
            bt_normal_space_add(&space,
                                bt_grid_sample(grid, cell->v[i], bt_mask_first(rest))->gradient, 0);
        const BtGridSample *phi = bt_grid_sample(grid, cell->v[i], grid->domain->n_surfaces);
        bt_add_scaled(tilts[i], phi->slope > 0 ? 1 / phi->slope : 0, phi->gradient);
        bt_normal_space_flatten(&space, tilts[i]);
        least = MIN(least, bt_dot(tilts[i], tilts[i]));
        most = MAX(most, bt_dot(tilts[i], tilts[i]));
        for (int j = 0; j < i; j++) {
            BtVector difference;
            bt_subtract(tilts[i], tilts[j], difference);
            change = MAX(change, bt_dot(difference, difference));
        }
    }
    return most < ZERO_TILT_SQUARED ? BT_TILT_VANISHES_EVERYWHERE
           : least <= change        ? BT_TILT_MAY_VANISH
                                    : BT_TILT_CANNOT_VANISH;
}

/* On `surfaces`, or on their meetings with any of `more`. */
static bool may_be_stationary(const BtGrid *grid, const BtGridCell *cell, BtMask surfaces,
                              BtMask more) {
    if (surfaces & grid->domain->interior &&
        bt_grid_tilt(grid, cell, surfaces) != BT_TILT_CANNOT_VANISH)
        return true;
    for (; more && bt_mask_count(surfaces) < grid->domain->dimension; more &= more - 1)
        if (may_be_stationary(grid, cell, surfaces | BT_BIT(bt_mask_first(more)),
                              more & (more - 1)))
            return true;
    return false;
}

/* The corners of a cell around a small closed surface may all have one tilt, since opposite normals
 * have the same tangents. */
static bool turns_around(const BtGrid *grid, const BtGridCell *cell, int k) {
    for (int i = 1; i <= grid->domain->dimension; i++)
        for (int j = 0; j < i; j++)
            if (bt_dot(bt_grid_sample(grid, cell->v[i], k)->gradient,
                       bt_grid_sample(grid, cell->v[j], k)->gradient) <= 0)
                return true;
    return false;
}

bool bt_grid_may_hold_event(const BtGrid *grid, const BtGridCell *cell) {
    for (BtMask rest = cell->near & grid->domain->interior; rest; rest &= rest - 1)
        if (turns_around(grid, cell, bt_mask_first(rest)))
            return true;
    return may_be_stationary(grid, cell, 0, cell->near & ~BT_CAPS);
}
