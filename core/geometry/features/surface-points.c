/* Branch and bound: the box is halved again and again, and the parts are dropped whose bounds show
 * that the surface is absent, idle or outside the domain. */
#include "core/geometry/features/surface-points.h"

#include "core/geometry/domain-bounds.h"

/* Points are taken once the box has been halved this often along each axis, which spreads some
 * dozens over a large surface; and until the parts are as small as the domain's margin. */
#define FIRST_HALVINGS_2D 4
#define FIRST_HALVINGS_3D 3
#define LAST_HALVINGS 24

/* A speck is narrower than SPECK_REACH of the diameter, and adds SPECK_SHARE or more to what the
 * values beside it would give across the whole domain. It is looked for until coordinates run out
 * of digits. */
#define SPECK_REACH 3e-5
#define SPECK_SHARE 2e-4
#define SPECK_HALVINGS 48

/* At most this many parts are followed. More remain only along a whole line or surface, of which
 * any part will do. */
#define MOST_PARTS 128

/* A function has one sheet in a part if it bends by less than this share of its tilt. */
#define FLATNESS 0.1

/* Normals are parallel below this sine. */
#define PARALLEL_SINE 1e-7

#define MAX_NEWTON_STEPS 50

static bool may_hold_points(const BtSurfaceQuery *query, const BtParallelepiped *part) {
    BtBound bound = bt_expr_bound(query->function, part);
    if (!bt_bound_holds(&bound, 0))
        return false;
    if (query->wall >= 0) {
        bound = bt_domain_bound(query->domain, query->wall, part);
        if (!bt_bound_holds(&bound, 0))
            return false;
    }
    return (!query->owner || bt_expr_bound(query->owner, part).branches & query->branches) &&
           bt_domain_may_touch(query->domain, part);
}

/* Newton's method, onto the surface and the wall. Gives their normals, the wall's first. */
static bool project(const BtSurfaceQuery *query, double point[3], BtNormalSpace *space) {
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        BtVector gradient;
        *space = (BtNormalSpace){0};
        if (query->wall >= 0) {
            double value = bt_domain_evaluate(query->domain, query->wall, point, gradient);
            if (!bt_normal_space_add(space, gradient, -value))
                return false;
        }
        double value = bt_expr_gradient(query->function, point, gradient);
        if (!bt_normal_space_add(space, gradient, -value))
            return false;
        bt_add_scaled(point, 1, space->solution);
        if (bt_norm(space->solution) <= query->domain->resolution)
            return true;
    }
    return false;
}

static bool is_spanned(BtNormalSpace space, int rank, const double vector[3]) {
    BtVector rest = {vector[0], vector[1], vector[2]};
    space.rank = rank;
    bt_normal_space_flatten(&space, rest);
    return bt_norm(rest) < PARALLEL_SINE * bt_norm(vector);
}

/* Strictly inside every surface but the wall, and those that repeat it. */
static bool is_inside(const BtSurfaceQuery *query, const double point[3],
                      const BtNormalSpace *space) {
    const BtDomain *domain = query->domain;
    double margin = bt_domain_margin(domain);
    BtMask inside = bt_domain_inside(domain, point, -margin - query->clearance);
    BtMask on = query->wall < 0 ? 0 : bt_domain_inside(domain, point, margin) & ~inside;
    for (; on; on &= on - 1) {
        BtVector gradient;
        bt_domain_evaluate(domain, bt_mask_first(on), point, gradient);
        inside |= is_spanned(*space, 1, gradient) ? BT_BIT(bt_mask_first(on)) : 0;
    }
    return bt_domain_holds(domain, inside);
}

static bool find_point(const BtSurfaceQuery *query, const BtParallelepiped *part,
                       BtSurfacePoint *found) {
    BtNormalSpace space;
    double reach = bt_norm(part->edges[0]) + bt_norm(part->edges[1]) + bt_norm(part->edges[2]);
    bt_copy(part->center, found->point);
    if (!project(query, found->point, &space) || bt_distance(found->point, part->center) > reach ||
        !is_inside(query, found->point, &space))
        return false;
    found->kind = BT_FEATURE_GUIDE;
    if (query->owner) {
        BtBreak kind =
            bt_expr_break_on(query->owner, query->function, found->point, query->domain->diameter);
        if (kind == BT_BREAK_NONE)
            return false;
        found->kind = kind == BT_BREAK_JUMP ? BT_FEATURE_JUMP : BT_FEATURE_KINK;
    }
    BtVector rise;
    bt_expr_gradient(query->domain->phi, found->point, rise);
    found->is_level =
        is_spanned(space, space.rank, rise) && !is_spanned(space, space.rank - 1, rise);
    return true;
}

static void halve_all(const BtSurfaceQuery *query, GArray *parts) {
    for (int d = 0; d < query->domain->dimension; d++) {
        guint n_before = parts->len;
        for (guint p = 0; p < 2 * n_before; p++) {
            BtParallelepiped half =
                bt_parallelepiped_half(g_array_index(parts, BtParallelepiped, p / 2), d, p % 2 > 0);
            if (may_hold_points(query, &half))
                g_array_append_val(parts, half);
        }
        g_array_remove_range(parts, 0, n_before);
    }
}

static void thin_out(GArray *parts) {
    if (parts->len <= MOST_PARTS)
        return;
    for (guint p = 0; p < MOST_PARTS; p++)
        g_array_index(parts, BtParallelepiped, p) =
            g_array_index(parts, BtParallelepiped, p * parts->len / MOST_PARTS);
    g_array_set_size(parts, MOST_PARTS);
}

/* Drops the parts that need no closer look. Returns whether all their points were level. */
static bool take_points(const BtSurfaceQuery *query, GArray *parts, GArray *points) {
    bool are_level = true;
    guint n_kept = 0;
    for (guint p = 0; p < parts->len; p++) {
        BtParallelepiped part = g_array_index(parts, BtParallelepiped, p);
        BtSurfacePoint found;
        if (find_point(query, &part, &found)) {
            g_array_append_val(points, found);
            are_level &= found.is_level;
            BtBound bound = bt_expr_bound(query->function, &part);
            if (bound.bend < FLATNESS * bt_bound_tilt(&bound))
                continue;
        }
        g_array_index(parts, BtParallelepiped, n_kept++) = part;
    }
    g_array_set_size(parts, n_kept);
    return are_level;
}

static double greatest_beside(const BtSurfaceQuery *query, const double point[3], double distance) {
    BtVector sides[2];
    bt_switch_sides(query->function, point, distance, sides);
    return fmax(fabs(bt_expr_value(query->owner, sides[0])),
                fabs(bt_expr_value(query->owner, sides[1])));
}

/* The width of the speck that the surface bounds at this point, to a factor of 2; or 0. */
static double speck_width(const BtSurfaceQuery *query, const double point[3]) {
    double span = query->domain->diameter;
    double least = SPECK_SHARE * span * greatest_beside(query, point, SPECK_REACH * span);
    for (int halvings = 1 - ilogb(SPECK_REACH); halvings <= SPECK_HALVINGS; halvings++) {
        double width = ldexp(span, -halvings);
        if (width * greatest_beside(query, point, width) > least)
            return width;
    }
    return 0;
}

static void note_speck(const BtSurfaceQuery *query, const double point[3], bool has_points) {
    double width = speck_width(query, point);
    if (width > 0 && !query->speck->is_hopeless) {
        query->speck->is_found = true;
        query->speck->is_hopeless = !has_points || width < bt_domain_margin(query->domain);
        bt_copy(point, query->speck->place);
    }
}

/* Where a surface has no points, its owner may still break in the parts that are left. */
static void seek_speck(const BtSurfaceQuery *query, GArray *parts, const GArray *points) {
    guint narrow = 0;
    while (narrow < points->len &&
           speck_width(query, g_array_index(points, BtSurfacePoint, narrow).point) > 0)
        narrow++;
    if (narrow > 0 && narrow == points->len)
        note_speck(query, g_array_index(points, BtSurfacePoint, 0).point, true);
    for (int halvings = LAST_HALVINGS; points->len == 0 && parts->len > 0 &&
                                       !query->speck->is_hopeless && halvings <= SPECK_HALVINGS;
         halvings++) {
        BtNormalSpace space;
        BtVector point;
        bt_copy(g_array_index(parts, BtParallelepiped, parts->len / 2).center, point);
        if (project(query, point, &space) && is_inside(query, point, &space))
            note_speck(query, point, false);
        halve_all(query, parts);
        thin_out(parts);
    }
}

GArray *bt_surface_sample(const BtSurfaceQuery *query) {
    GArray *points = g_array_new(FALSE, FALSE, sizeof(BtSurfacePoint));
    g_autoptr(GArray) parts = g_array_new(FALSE, FALSE, sizeof(BtParallelepiped));
    BtParallelepiped whole = bt_box_region(&query->domain->box);
    g_array_append_val(parts, whole);
    int first = query->domain->dimension == 2 ? FIRST_HALVINGS_2D : FIRST_HALVINGS_3D;
    for (int halvings = 1; halvings <= LAST_HALVINGS && parts->len > 0; halvings++) {
        halve_all(query, parts);
        if (halvings >= first && !take_points(query, parts, points))
            break;
        thin_out(parts);
    }
    if (query->speck)
        seek_speck(query, parts, points);
    return points;
}

bool bt_surface_is_level(const GArray *points) {
    for (guint p = 0; p < points->len; p++)
        if (!g_array_index(points, BtSurfacePoint, p).is_level)
            return false;
    return true;
}
