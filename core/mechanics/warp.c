#include "core/mechanics/warp.h"

/* A warp vector that keeps less than this share of its length on the membrane is normal to it. */
#define LEAST_PROJECTION 1e-6

#define WARP(axis, only_in)                                                                        \
    {                                                                                              \
        .section = "material", .name = "warp_" axis, .label = "Warp " axis,                        \
        .help = "The warp is this vector's projection", .fallback = "0", .dimension = (only_in),   \
        .is_of_law = true                                                                          \
    }

const BtKey bt_keys_warp[3] = {WARP("x", 0), WARP("y", 0), WARP("z", 3)};

bool bt_warp_project(const double warp[3], const BtVector *axes, double direction[3]) {
    bt_copy((BtVector){bt_dot(warp, axes[0]), bt_dot(warp, axes[1])}, direction);
    if (bt_normalize(direction) > LEAST_PROJECTION * bt_norm(warp))
        return true;
    bt_copy((BtVector){1}, direction);
    return false;
}

BtLawFault bt_warp_check(const double warp[3], const BtVector *axes) {
    BtVector direction;
    if (bt_norm(warp) == 0)
        return (BtLawFault){bt_keys_warp,
                            "The warp has no direction: give warp_x, warp_y or warp_z.", true};
    if (axes && !bt_warp_project(warp, axes, direction))
        return (BtLawFault){
            bt_keys_warp,
            "The warp is normal to the membrane: (warp_x, warp_y, warp_z) needs a part along it.",
            true};
    return (BtLawFault){0};
}
