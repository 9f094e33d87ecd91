#include "core/geometry/features/search.h"

/* Values of phi closer than this share of the interval are one level. */
#define SAME_LEVEL 1e-9

static BtFeature feature_new(const BtFeatureSearch *search, BtExpr *function, double level,
                             const double place[3]) {
    return (BtFeature){
        .function = bt_expr_ref(function),
        .level = level,
        .key = search->source.key,
        .is_on_boundary = true,
        .boundary = g_strdup(bt_search_boundary(search)),
        .place = {place[0], place[1], place[2]},
        .owners = g_ptr_array_new_with_free_func((GDestroyNotify)bt_expr_unref),
    };
}

static void add_owner(const BtFeatureSearch *search, BtFeature *feature, BtFeatureKind kind) {
    BtExpr *owner = search->source.expr;
    feature->key = kind > feature->kind ? search->source.key : feature->key;
    feature->kind = MAX(feature->kind, kind);
    feature->is_on_boundary &= search->source.condition != NULL;
    if (g_strcmp0(feature->boundary, bt_search_boundary(search)) != 0)
        g_clear_pointer(&feature->boundary, g_free);
    if (kind == BT_FEATURE_GUIDE || g_ptr_array_find(feature->owners, owner, NULL))
        return;
    feature->is_of_phi |= bt_expr_equal(owner, search->domain->phi);
    g_ptr_array_add(feature->owners, bt_expr_ref(owner));
}

static void add_level(BtFeatureSearch *search, const BtSurfacePoint *found) {
    BtInterval interval = search->geometry->interval;
    double level = bt_expr_value(search->domain->phi, found->point);
    double tolerance = SAME_LEVEL * (interval.max - interval.min);
    if (!(interval.min + tolerance < level && level < interval.max - tolerance))
        return;
    GArray *levels = search->features->levels;
    guint at = 0;
    while (at < levels->len && g_array_index(levels, BtFeature, at).level < level - tolerance)
        at++;
    if (at == levels->len || g_array_index(levels, BtFeature, at).level > level + tolerance) {
        g_autoptr(BtExpr) function = bt_expr_less(search->domain->phi, level);
        BtFeature feature = feature_new(search, function, level, found->point);
        g_array_insert_val(levels, at, feature);
    }
    add_owner(search, &g_array_index(levels, BtFeature, at), found->kind);
}

static bool passes_through(const BtFeatureSearch *search, const BtExpr *function,
                           const GArray *points) {
    for (guint p = 0; p < points->len; p++) {
        BtVector gradient;
        double value =
            bt_expr_gradient(function, g_array_index(points, BtSurfacePoint, p).point, gradient);
        if (!(fabs(value) <= 10 * search->domain->resolution * bt_norm(gradient)))
            return false;
    }
    return true;
}

/* The feature on that surface, which may have been typed in another way before. */
static BtFeature *surface_for(BtFeatureSearch *search, BtExpr *function, GArray *points) {
    GArray *surfaces = search->features->surfaces;
    for (guint s = 0; s < surfaces->len; s++) {
        BtFeature *other = &g_array_index(surfaces, BtFeature, s);
        GArray *other_points = search->points->pdata[s];
        if (!passes_through(search, other->function, points)) {
            if (!passes_through(search, function, other_points))
                continue;
            bt_expr_unref(other->function);
            other->function = bt_expr_ref(function);
        }
        g_array_append_vals(other_points, points->data, points->len);
        return other;
    }
    const double *place = g_array_index(points, BtSurfacePoint, points->len / 2).point;
    BtFeature feature = feature_new(search, function, NAN, place);
    g_array_append_val(surfaces, feature);
    g_ptr_array_add(search->points, g_array_ref(points));
    return &g_array_index(surfaces, BtFeature, surfaces->len - 1);
}

BtFeature *bt_search_add(BtFeatureSearch *search, BtExpr *function, GArray *points) {
    bool is_level = bt_surface_is_level(points);
    BtFeatureKind kind = BT_FEATURE_GUIDE;
    for (guint p = 0; p < points->len; p++) {
        kind = MAX(kind, g_array_index(points, BtSurfacePoint, p).kind);
        if (is_level)
            add_level(search, &g_array_index(points, BtSurfacePoint, p));
    }
    BtFeature *surface = is_level ? NULL : surface_for(search, function, points);
    if (surface)
        add_owner(search, surface, kind);
    return surface;
}

/* Whether the source is a boundary value of the domain's surface k. */
static bool acts_on(const BtFeatureSearch *search, int k) {
    if (search->domain->boundaries[k] < 0)
        return false;
    const char *name = search->geometry->boundary_names[search->domain->boundaries[k]];
    bool exists = k >= BT_BOUNDARY_FIRST_WALL || search->domain->active & BT_BIT(k);
    const BtCondition *condition = search->source.condition;
    return exists &&
           g_str_equal(name, condition->is_point ? condition->surfaces[0] : condition->name);
}

/* A mesh file's boundaries are no surfaces of the domain, so for them the whole box is searched. */
GArray *bt_search_sample(const BtFeatureSearch *search, BtSurfaceQuery query) {
    query.domain = search->domain;
    query.wall = -1;
    if (!search->source.condition || !search->geometry->domain)
        return bt_surface_sample(&query);
    GArray *points = g_array_new(FALSE, FALSE, sizeof(BtSurfacePoint));
    for (query.wall = 0; query.wall < search->domain->n_surfaces; query.wall++)
        if (acts_on(search, query.wall)) {
            g_autoptr(GArray) on_wall = bt_surface_sample(&query);
            g_array_append_vals(points, on_wall->data, on_wall->len);
        }
    return points;
}

void bt_search_give_up(BtFeatureSearch *search) {
    if (!search->features->unlisted)
        search->features->unlisted = search->source.key;
    bt_copy(search->domain->box.center, search->features->unlisted_place);
}

bool bt_narrow_profile_is(const BtNarrowProfile *profile, const BtExpr *argument,
                          const GArray *knots, const char *boundary) {
    bool same = bt_expr_equal(profile->argument, argument) &&
                g_strcmp0(profile->boundary, boundary) == 0 && profile->knots->len == knots->len;
    for (guint k = 0; same && k < knots->len; k++)
        same = g_array_index(profile->knots, BtKnot, k).at == g_array_index(knots, BtKnot, k).at;
    return same;
}
