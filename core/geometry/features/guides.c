#include "core/geometry/features/search.h"

#include "core/geometry/domain-bounds.h"

/* A profile is narrow if a piece of it is this many times thinner than the span: Gauss points of
 * the coarsest meshes lie about that far apart. From the second figure on, guides cost less than
 * bisection. They then bound every piece up to the third. */
#define NARROW_RATIO 20
#define GUIDED_RATIO 60
#define GUIDE_RATIO 8

/* The first for phi and the material in 2D: a stiff rope feels the least error in its length. */
#define NARROW_LENGTH_RATIO 10

/* With more knots it is a wave or a comb, for which even refinement does as well as guides. */
#define MOST_KNOTS 40

/* No mesh can follow a guide that is this many times thinner than the span. */
#define THINNEST_RATIO 1e6

/* A profile matters where it makes up this share of its expression. */
#define LEAST_SHARE 1e-9

/* A guide keeps this share of its width from the walls, so that it leaves no sliver. */
#define GUIDE_CLEARANCE 0.25

/* A closed guide this many times smaller than the span goes round a point: it marks a peak. */
#define PEAK_RATIO 10

/* The share of the span at which a tip is told from a smooth top. */
#define APEX_DISTANCE 1e-7

static bool matters_at(const BtFeatureSearch *search, const BtExprProfile *profile,
                       const double point[3]) {
    double value = bt_expr_value(search->source.expr, point);
    return !(fabs(bt_expr_value(profile->doubled, point) - value) <= LEAST_SHARE * fabs(value));
}

/* The points of the query's surface that lie on `other` too; none if the domain has no room. */
static GArray *sample_meeting(const BtFeatureSearch *search, BtSurfaceQuery query, BtExpr *other) {
    BtDomain domain = *search->domain;
    query.wall = BT_MAX_SURFACES - 1;
    if (domain.active & BT_BIT(query.wall))
        return g_array_new(FALSE, FALSE, sizeof(BtSurfacePoint));
    domain.functions[query.wall] = other;
    query.domain = &domain;
    return bt_surface_sample(&query);
}

/* A profile may be switched on only in a strip that the samples of its surface miss. That surface
 * then crosses the switch. */
static bool matters_beside_switch(const BtFeatureSearch *search, const BtExprProfile *profile,
                                  const BtSwitch *gate, BtExpr *surface) {
    BtSurfaceQuery query = {
        .function = gate->function, .owner = search->source.expr, .branches = gate->branches};
    g_autoptr(GArray) points = sample_meeting(search, query, surface);
    for (guint p = 0; p < points->len; p++) {
        BtVector sides[2];
        bt_switch_sides(gate->function, g_array_index(points, BtSurfacePoint, p).point,
                        search->features->span / THINNEST_RATIO, sides);
        if (matters_at(search, profile, sides[0]) || matters_at(search, profile, sides[1]))
            return true;
    }
    return false;
}

static bool matters_in_strip(const BtFeatureSearch *search, const BtExprProfile *profile,
                             BtExpr *surface) {
    g_autoptr(GArray) switches = bt_expr_switches(search->source.expr, &search->region, NULL);
    for (guint s = 0; s < switches->len; s++)
        if (matters_beside_switch(search, profile, &g_array_index(switches, BtSwitch, s), surface))
            return true;
    return false;
}

/* The least thickness in space of the pieces at a knot. Infinite outside the domain. */
static double knot_width(const BtFeatureSearch *search, const BtExprProfile *profile,
                         const BtKnot *knot, bool *matters) {
    g_autoptr(BtExpr) function = bt_expr_less(profile->argument, knot->at);
    g_autoptr(GArray) points = bt_search_sample(search, (BtSurfaceQuery){.function = function});
    double length = fmin(knot[1].at - knot->at, knot->at - knot[-1].at), width = INFINITY;
    for (guint p = 0; p < points->len; p++) {
        const double *point = g_array_index(points, BtSurfacePoint, p).point;
        BtVector gradient;
        bt_expr_gradient(function, point, gradient);
        width = fmin(width, length / bt_norm(gradient));
        *matters |= matters_at(search, profile, point);
    }
    if (!*matters && width < search->features->span / NARROW_LENGTH_RATIO)
        *matters = matters_in_strip(search, profile, function);
    return width;
}

/* Its points lie close together, and it does not merely cut off a corner of the domain. */
static bool goes_round_a_point(const BtFeatureSearch *search, const BtExpr *function,
                               const GArray *points) {
    const BtSurfacePoint *first = &g_array_index(points, BtSurfacePoint, 0);
    double reach = search->features->span / PEAK_RATIO;
    for (guint p = 1; p < points->len; p++)
        if (bt_distance(first[p].point, first->point) > reach)
            return false;
    bool has_sign[2] = {false, false};
    for (int k = 0; k < 2 * search->domain->dimension; k++) {
        BtVector around;
        bt_copy(first->point, around);
        around[k / 2] += k % 2 ? 2 * reach : -2 * reach;
        has_sign[bt_expr_value(function, around) > 0] = true;
    }
    return !search->source.condition && has_sign[0] != has_sign[1];
}

static void add_guide(BtFeatureSearch *search, const BtExpr *argument, double value, double width) {
    g_autoptr(BtExpr) whole = bt_expr_less(argument, value);
    BtSurfaceQuery query = {.function = whole, .clearance = GUIDE_CLEARANCE * width};
    g_autoptr(GArray) points = bt_search_sample(search, query);
    if (bt_surface_is_level(points)) {
        bt_search_add(search, whole, points);
    } else if (goes_round_a_point(search, whole, points)) {
        BtPeak peak = {.size = width};
        bt_copy(g_array_index(points, BtSurfacePoint, 0).point, peak.place);
        g_array_append_val(search->features->peaks, peak);
    } else {
        g_autoptr(GArray) pieces = bt_expr_level_pieces(argument, value, &search->region, NULL);
        for (guint p = 0; p < pieces->len; p++) {
            BtExpr *piece = g_array_index(pieces, BtSwitch, p).function;
            query.function = piece;
            g_autoptr(GArray) on_piece = bt_search_sample(search, query);
            bt_search_add(search, piece, on_piece);
        }
    }
}

static bool sets_length(const BtFeatureSearch *search) {
    return search->domain->dimension == 2 &&
           (bt_expr_equal(search->source.expr, search->domain->phi) ||
            g_str_equal(search->source.key->section, "material"));
}

/* Returns whether the profile is narrow. */
static bool add_guides(BtFeatureSearch *search, const BtExprProfile *profile, const GArray *knots) {
    double widths[MOST_KNOTS], least = INFINITY, span = search->features->span;
    bool matters = false;
    guint stride = (knots->len + MOST_KNOTS - 1) / MOST_KNOTS;
    for (guint k = 0; k < knots->len; k += stride) {
        const BtKnot *knot = &g_array_index(knots, BtKnot, k);
        widths[k / stride] =
            knot->is_smooth ? knot_width(search, profile, knot, &matters) : INFINITY;
        least = fmin(least, widths[k / stride]);
    }
    bool is_guided = matters && stride == 1 && least < span / GUIDED_RATIO;
    for (guint k = 0; is_guided && k < knots->len; k++)
        if (widths[k] < span / GUIDE_RATIO && widths[k] > span / THINNEST_RATIO)
            add_guide(search, profile->argument, g_array_index(knots, BtKnot, k).at, widths[k]);
    return matters && least < span / (sets_length(search) ? NARROW_LENGTH_RATIO : NARROW_RATIO);
}

/* The components of a load often have one profile. */
static bool is_listed(const BtFeatureSearch *search, const BtExpr *argument, const GArray *knots) {
    const GArray *profiles = search->features->profiles;
    for (guint p = 0; p < profiles->len; p++) {
        const BtNarrowProfile *other = &g_array_index(profiles, BtNarrowProfile, p);
        if (bt_narrow_profile_is(other, argument, knots, bt_search_boundary(search)))
            return true;
    }
    return false;
}

/* Returns false if the shape varies too often in that range. */
static bool add_stretch(BtFeatureSearch *search, const BtExprProfile *profile, double low,
                        double high) {
    if (!(low < high))
        return true;
    g_autoptr(GArray) knots = bt_shape_knots(profile->shape, low, high);
    if (knots && !is_listed(search, profile->argument, knots) &&
        add_guides(search, profile, knots)) {
        BtNarrowProfile narrow = {bt_expr_ref(profile->argument), g_array_ref(knots),
                                  search->source.key, g_strdup(bt_search_boundary(search))};
        g_array_append_val(search->features->profiles, narrow);
    }
    return knots != NULL;
}

/* What the shape does just outside the domain, as x^1000 does past 1, must not dwarf what it does
 * inside. So the rims of the range, which most likely lie outside, are taken on their own. */
static void add_profile(BtFeatureSearch *search, const BtExprProfile *profile) {
    BtRangeBounds bounds = bt_domain_bound_range(search->domain, profile->argument);
    BtInterval likely = bounds.likely;
    if (!(likely.min < likely.max && isfinite(bounds.sure.max - bounds.sure.min)))
        return;
    add_stretch(search, profile, bounds.sure.min, likely.min);
    add_stretch(search, profile, likely.max, bounds.sure.max);
    g_autoptr(GArray) knots = bt_shape_knots(profile->shape, likely.min, likely.max);
    if (knots && knots->len == 2)
        return;
    BtInterval close = bt_domain_search_range(search->domain, profile->argument);
    close = (BtInterval){fmax(close.min, likely.min), fmin(close.max, likely.max)};
    if (!add_stretch(search, profile, close.min, close.max))
        bt_search_give_up(search);
    add_stretch(search, profile, likely.min, close.min);
    add_stretch(search, profile, close.max, likely.max);
}

void bt_search_add_peaks(BtFeatureSearch *search) {
    g_autoptr(GArray) profiles = bt_expr_profiles(search->source.expr);
    for (guint p = 0; p < profiles->len; p++)
        add_profile(search, &g_array_index(profiles, BtExprProfile, p));
    if (profiles->len == BT_MAX_PROFILES)
        bt_search_give_up(search);
}

/* By how much the gradient differs between two points on opposite sides. */
static double turn_across(const BtExpr *expr, const double point[3], double distance) {
    BtVector gradients[2];
    for (int side = 0; side < 2; side++) {
        BtVector beside = {point[0], point[1], point[2]};
        bt_add_scaled(beside, side ? distance : -distance, (BtVector){0.48, 0.64, 0.6});
        bt_expr_gradient(expr, beside, gradients[side]);
    }
    return bt_distance(gradients[0], gradients[1]);
}

/* A radius may only bound a patch, or be squared again. At a true tip the turn stays as it is
 * approached. */
static bool is_pointed(const BtFeatureSearch *search, const double point[3]) {
    double near = APEX_DISTANCE * search->features->span;
    return turn_across(search->source.expr, point, near) >
           turn_across(search->source.expr, point, 10 * near) / 2;
}

/* Whether a = b = 0 lies in the domain: a point, or a line that passes through the level sets. */
static bool has_apex(const BtFeatureSearch *search, BtExpr *a, BtExpr *b) {
    g_autoptr(GArray) points = sample_meeting(search, (BtSurfaceQuery){.function = a}, b);
    if (points->len == 0)
        return false;
    const double *point = g_array_index(points, BtSurfacePoint, 0).point;
    if (!is_pointed(search, point))
        return false;
    if (search->domain->dimension == 2)
        return true;
    BtVector normals[2], along, rise;
    bt_expr_gradient(a, point, normals[0]);
    bt_expr_gradient(b, point, normals[1]);
    bt_expr_gradient(search->domain->phi, point, rise);
    bt_cross(normals[0], normals[1], along);
    return fabs(bt_dot(along, rise)) > 1e-6 * bt_norm(along) * bt_norm(rise);
}

/* Ropes shrink to the tip of a conical phi, and need no guides there. A membrane spreads the tip of
 * a load, while ropes each carry their own. */
static bool needs_apexes(const BtFeatureSearch *search, bool is_of_phi) {
    bool is_flat = search->domain->dimension == 2;
    if (is_of_phi)
        return !is_flat;
    return g_str_equal(search->source.key->section, "material") ||
           (is_flat && g_str_equal(search->source.key->section, "load"));
}

void bt_search_add_apexes(BtFeatureSearch *search) {
    bool is_of_phi = bt_expr_equal(search->source.expr, search->domain->phi);
    if (!needs_apexes(search, is_of_phi))
        return;
    g_autoptr(GPtrArray) legs = bt_expr_cone_legs(search->source.expr);
    for (guint l = 0; l < legs->len; l += 2) {
        if (!has_apex(search, legs->pdata[l], legs->pdata[l + 1]))
            continue;
        for (guint leg = l; leg < l + 2; leg++) {
            g_autoptr(GArray) points =
                bt_search_sample(search, (BtSurfaceQuery){.function = legs->pdata[leg]});
            BtFeature *feature = bt_search_add(search, legs->pdata[leg], points);
            if (feature)
                feature->is_of_phi |= is_of_phi;
        }
    }
}
