/* A switch, or the argument of a peak, varies slowly even where the data do not. So its range over
 * an element can be found, and that tells what lies in the element. */
#include "core/geometry/features/hidden.h"

#include "core/geometry/inspection.h"
#include "core/geometry/survey/validity.h"

/* A peak is hidden if one of its pieces is this many times shorter than the element. */
#define MOST_PIECES 2.5

/* A node within this share of the span lies on a surface. Mesh files have about ten digits. */
#define ON_SURFACE 1e-8

/* How far a function that is about quadratic can pass its nodal values between the nodes. Corners
 * alone may all have one value. */
static double overshoot(const BtInspectedCell *at) {
    double range = at->values[at->greatest] - at->values[at->least];
    return at->mesh->order == 1 ? INFINITY : 2 * range / (at->mesh->order * at->mesh->order);
}

/* The point between two others at which the function has this value. */
static void find_crossing(const BtExpr *function, double level, const double below[3],
                          const double above[3], double point[3]) {
    BtVector ends[2];
    bt_copy(below, ends[0]);
    bt_copy(above, ends[1]);
    for (int i = 0; i < 45; i++) {
        bt_mix(ends[0], ends[1], 0.5, point);
        bt_copy(point, ends[bt_expr_value(function, point) > level]);
    }
}

/* Gives a point on either side, if the surface passes through the cell. */
static bool is_crossed(const BtInspectedCell *at, const BtExpr *function, double tolerance,
                       BtVector ends[2]) {
    const int nodes[2] = {at->least, at->greatest};
    for (int side = 0; side < 2; side++)
        bt_copy(at->points[nodes[side]], ends[side]);
    for (int side = 0; side < 2; side++) {
        double sign = side ? -1 : 1, gap = sign * at->values[nodes[side]];
        if (!(gap <= overshoot(at)))
            return false;
        if (gap > 0) {
            bt_inspect_least(at, function, sign, ends[side]);
            return -sign * bt_distance_from_zeros(function, ends[side]) > tolerance;
        }
    }
    return true;
}

/* A curved element strays a little from its walls and level sets between its nodes, and a chord
 * may leave it. So it seems to hold a break that only touches them, or that is its border where it
 * is live and crosses it only further on. */
static bool is_truly_inside(const BtInspectedCell *at, const BtGeometry *geometry,
                            const BtExpr *function, const double point[3], double slack) {
    if (!geometry->domain || at->side >= 0)
        return true;
    const BtMesh *mesh = at->mesh;
    BtDomain walls = *geometry->domain;
    bt_domain_set_levels(&walls, (BtInterval){-INFINITY, INFINITY});
    if (!bt_domain_holds(&walls, bt_domain_inside(&walls, point, -bt_domain_margin(&walls))))
        return false;
    BtInterval range = {INFINITY, -INFINITY};
    for (int n = 0; n < at->n_nodes; n++) {
        double phi = mesh->phi[bt_mesh_element_nodes(mesh, at->element)[n]];
        range = (BtInterval){fmin(range.min, phi), fmax(range.max, phi)};
    }
    double phi = bt_expr_value(walls.phi, point);
    bool is_between = phi > range.min + slack && phi < range.max - slack;
    return (is_between || !bt_mesh_element_is_layer(mesh, at->element)) &&
           bt_inspect_is_astride(at, function, point, ON_SURFACE * geometry->features->span);
}

static bool find_live_crossing(const BtInspectedCell *at, const BtGeometry *geometry,
                               const BtFeature *feature, BtVector ends[2], double place[3]) {
    const BtExpr *function = feature->function;
    for (int n = -1; n < at->n_nodes; n++) {
        const double *from = n < 0 ? ends[0] : at->points[n];
        if (fabs(bt_distance_from_zeros(function, from)) <= ON_SURFACE * geometry->features->span)
            continue;
        bool is_below = bt_expr_value(function, from) < 0;
        find_crossing(function, 0, is_below ? from : ends[0], is_below ? ends[1] : from, place);
        if ((feature->is_on_boundary && isfinite(feature->level)) ||
            (bt_feature_is_live(geometry->features, feature, place) &&
             is_truly_inside(at, geometry, function, place, bt_interval_slack(geometry->interval))))
            return true;
    }
    return false;
}

/* A surface with a node on it and none beyond is a border, though a curved one strays a little
 * between its nodes. */
static bool is_border(const BtInspectedCell *at, const BtExpr *function, double tolerance) {
    return !(fmin(fabs(bt_distance_from_zeros(function, at->points[at->least])),
                  fabs(bt_distance_from_zeros(function, at->points[at->greatest]))) > tolerance);
}

/* The nodes may show nothing of a small closed surface, but its known place does. */
static bool find_break(BtInspectedCell *at, const BtGeometry *geometry, const BtFeature *feature,
                       BtHiddenFeature *found) {
    const BtExpr *function = feature->function;
    double tolerance = ON_SURFACE * geometry->features->span;
    BtVector ends[2];
    bt_inspect_function(at, function);
    if (is_border(at, function, tolerance))
        return false;
    if (!is_crossed(at, function, tolerance, ends) ||
        !find_live_crossing(at, geometry, feature, ends, found->place)) {
        if (!bt_inspect_holds(at, feature->place, 0) ||
            !is_truly_inside(at, geometry, function, feature->place, 0))
            return false;
        bt_copy(feature->place, found->place);
    }
    found->kind = feature->kind;
    found->key = feature->key;
    bt_expr_gradient(function, found->place, found->across);
    return true;
}

/* The shortest piece that lies at least half in [low, high], if it is short enough; or -1. */
static int hidden_piece(const BtNarrowProfile *profile, double low, double high, double range) {
    const BtKnot *knots = &g_array_index(profile->knots, BtKnot, 0);
    int shortest = -1;
    double least = range / MOST_PIECES;
    for (int k = 0; k + 1 < (int)profile->knots->len && knots[k].at < high; k++) {
        double length = knots[k + 1].at - knots[k].at;
        double shared = fmin(high, knots[k + 1].at) - fmax(low, knots[k].at);
        if ((knots[k].is_smooth || knots[k + 1].is_smooth) && shared > length / 2 &&
            length < least) {
            shortest = k;
            least = length;
        }
    }
    return shortest;
}

static bool find_peak(BtInspectedCell *at, const BtNarrowProfile *profile, BtHiddenFeature *found) {
    const BtExpr *argument = profile->argument;
    bt_inspect_function(at, argument);
    double low = at->values[at->least], high = at->values[at->greatest], range = high - low;
    BtVector ends[2];
    bt_copy(at->points[at->least], ends[0]);
    bt_copy(at->points[at->greatest], ends[1]);
    double more = overshoot(at);
    if (hidden_piece(profile, low - more, low, range + more) >= 0)
        low = bt_inspect_least(at, argument, 1, ends[0]);
    if (hidden_piece(profile, high, high + more, range + more) >= 0)
        high = -bt_inspect_least(at, argument, -1, ends[1]);
    int piece = hidden_piece(profile, low, high, high - low);
    if (piece < 0)
        return false;
    const BtKnot *knots = &g_array_index(profile->knots, BtKnot, piece);
    find_crossing(argument, (knots[0].at + knots[1].at) / 2, ends[0], ends[1], found->place);
    found->kind = BT_FEATURE_GUIDE;
    found->key = profile->key;
    bt_expr_gradient(argument, found->place, found->across);
    found->pieces = (high - low) / (knots[1].at - knots[0].at);
    found->width = (knots[1].at - knots[0].at) / bt_norm(found->across);
    return true;
}

static bool concerns(const BtGeometry *geometry, const char *boundary, const BtFacet *facet) {
    return facet && (!boundary || g_str_equal(boundary, geometry->boundary_names[facet->boundary]));
}

/* Looks at a facet for what only boundary values ask for, and at an element for the rest. */
static void look_at(BtInspectedCell *at, const BtGeometry *geometry, const BtFacet *facet,
                    BtHiddenFeature *worst) {
    const BtFeatures *features = geometry->features;
    for (guint f = 0; f < features->surfaces->len + features->levels->len; f++) {
        const BtFeature *feature =
            f < features->surfaces->len
                ? &g_array_index(features->surfaces, BtFeature, f)
                : &g_array_index(features->levels, BtFeature, f - features->surfaces->len);
        if (feature->kind > (worst->key ? worst->kind : BT_FEATURE_GUIDE) &&
            (feature->is_on_boundary ? concerns(geometry, feature->boundary, facet) : !facet)) {
            BtHiddenFeature found = {0};
            if (find_break(at, geometry, feature, &found))
                *worst = found;
        }
    }
    for (guint p = 0; p < features->profiles->len && !worst->key; p++) {
        const BtNarrowProfile *profile = &g_array_index(features->profiles, BtNarrowProfile, p);
        if (profile->boundary ? concerns(geometry, profile->boundary, facet) : !facet)
            find_peak(at, profile, worst);
    }
}

GArray *bt_features_hidden(const BtGeometry *geometry, const BtMesh *mesh) {
    const BtFeatures *features = geometry->features;
    GArray *hidden = g_array_new(FALSE, FALSE, sizeof(BtHiddenFeature));
    if (features->surfaces->len + features->levels->len + features->profiles->len == 0)
        return hidden;
    g_autofree BtHiddenFeature *found = g_new0(BtHiddenFeature, mesh->n_elements);
    g_autofree BtInspectedCell *at = g_new0(BtInspectedCell, 1);
    for (int f = 0; f < mesh->n_facets; f++) {
        bt_inspect_cell(at, mesh, mesh->facets[f].element, mesh->facets[f].side);
        look_at(at, geometry, &mesh->facets[f], &found[at->element]);
    }
    for (int e = 0; e < mesh->n_elements; e++) {
        bt_inspect_cell(at, mesh, e, -1);
        look_at(at, geometry, NULL, &found[e]);
        found[e].element = e;
        bt_normalize(found[e].across);
        if (found[e].key)
            g_array_append_val(hidden, found[e]);
    }
    return hidden;
}

static bool lacks_wall(const BtMesh *mesh, const BtUntraced *untraced) {
    g_autofree BtInspectedCell *at = g_new0(BtInspectedCell, 1);
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++)
        if (facet->boundary == untraced->boundary) {
            bt_inspect_cell(at, mesh, facet->element, facet->side);
            if (bt_inspect_holds(at, untraced->place, untraced->size))
                return false;
        }
    return true;
}

static int compare_widths(const void *a, const void *b) {
    double first = ((const BtHiddenFeature *)a)->width,
           second = ((const BtHiddenFeature *)b)->width;
    return (first > second) - (first < second);
}

char *bt_features_unresolved(const BtGeometry *geometry, const BtMesh *mesh, double place[3]) {
    static const char *const faults[] = {"has a peak or step that is too narrow for the elements",
                                         "has a kink inside the elements",
                                         "jumps inside the elements"};
    const BtUntraced *untraced = geometry->survey ? &geometry->survey->untraced : NULL;
    if (untraced && untraced->size > 0 && lacks_wall(mesh, untraced)) {
        bt_copy(untraced->place, place);
        return g_strdup_printf("The wall “%s” makes a hole or piece near %s that is too thin for "
                               "the mesh, so the result may be wrong.",
                               geometry->boundary_names[untraced->boundary],
                               bt_show_point(place, mesh->dimension).text);
    }
    g_autoptr(GArray) hidden = bt_features_hidden(geometry, mesh);
    const BtKey *key = geometry->features->unlisted;
    const char *fault = "changes too often for the mesh to follow";
    bt_copy(geometry->features->unlisted_place, place);
    /* The finer rule of the estimate still measures a peak that is only just hidden. */
    for (int k = (int)hidden->len - 1; k >= 0; k--)
        if (g_array_index(hidden, BtHiddenFeature, k).kind == BT_FEATURE_GUIDE &&
            g_array_index(hidden, BtHiddenFeature, k).pieces < 2 * MOST_PIECES)
            g_array_remove_index_fast(hidden, k);
    if (!key && hidden->len > 0) {
        g_array_sort(hidden, compare_widths);
        const BtHiddenFeature *worst = &g_array_index(hidden, BtHiddenFeature, 0);
        key = worst->key;
        fault = faults[worst->kind];
        bt_copy(worst->place, place);
    }
    return key ? g_strdup_printf("%s.%s %s near %s, so the result may be wrong.", key->section,
                                 key->name, fault, bt_show_point(place, mesh->dimension).text)
               : NULL;
}
