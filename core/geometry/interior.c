#include "core/geometry/interior.h"

/* Surfaces through one point are the same there if the sine between their normals is less. */
#define SAME_NORMAL 1e-5

static bool is_near_zero(const BtExpr *function, const double point[3], double distance) {
    BtVector gradient;
    double value = bt_expr_gradient(function, point, gradient);
    return fabs(value) <= distance * bt_norm(gradient);
}

bool bt_interior_is_named(const BtDomain *domain, int k, const double point[3]) {
    const BtSurfaceOrigin *origin = &domain->origins->origins[k];
    if (!origin->whole)
        return true;
    /* The function may be 0 on one side only, as atan2(y, x) - pi is. */
    double margin = bt_domain_margin(domain);
    BtVector sides[2];
    bt_switch_sides(domain->functions[k], point, margin / 2, sides);
    return is_near_zero(origin->whole, point, margin) ||
           is_near_zero(origin->whole, sides[0], margin) ||
           is_near_zero(origin->whole, sides[1], margin);
}

bool bt_interior_is_live(const BtDomain *domain, int k, const double point[3]) {
    const BtSurfaceOrigin *origin = &domain->origins->origins[k];
    if (origin->feature)
        return bt_feature_is_live(domain->origins->features, origin->feature, point);
    return domain->origins->stops & BT_BIT(k) || bt_interior_is_named(domain, k, point);
}

BtMask bt_interior_repeats(const BtDomain *domain, int k, BtMask others, const double point[3]) {
    BtVector normal, other, product;
    bt_domain_evaluate(domain, k, point, normal);
    for (BtMask rest = others; rest; rest &= rest - 1) {
        int j = bt_mask_first(rest);
        double value = bt_domain_evaluate(domain, j, point, other);
        bt_cross(normal, other, product);
        if (fabs(value) < bt_domain_margin(domain) * bt_norm(other) &&
            bt_norm(product) < SAME_NORMAL * bt_norm(normal) * bt_norm(other) &&
            (!(domain->interior & BT_BIT(j)) || bt_interior_is_live(domain, j, point)))
            return BT_BIT(j);
    }
    return 0;
}

double bt_peak_level_step(const BtDomain *domain, const BtPeak *peak, double *level) {
    BtVector gradient;
    *level = bt_expr_gradient(domain->phi, peak->place, gradient);
    return peak->size * bt_norm(gradient);
}

int bt_event_compare(const void *a, const void *b) {
    double first = ((const BtEvent *)a)->value, second = ((const BtEvent *)b)->value;
    return (first > second) - (first < second);
}

void bt_interior_free(BtInterior *interior) {
    g_array_unref(interior->events);
    g_free(interior);
}
