#include "core/geometry/survey/interior-survey.h"

#include "core/geometry/domain-bounds.h"
#include "core/geometry/survey/critical-points.h"

/* An event counts if its surfaces are live this many margins away from it. */
#define LIVE_RADIUS 30
#define N_LIVE_DIRECTIONS 8

static bool add_named(BtInterior *interior, BtDomain *domain, BtExpr *function, int boundary) {
    bool is_complete;
    BtParallelepiped region = bt_box_region(&domain->box);
    g_autoptr(GArray) pieces = bt_expr_zero_pieces(function, &region, &is_complete);
    for (guint p = 0; p < pieces->len; p++) {
        int k =
            bt_domain_add_interior(domain, g_array_index(pieces, BtSwitch, p).function, boundary);
        if (k < 0)
            return false;
        interior->origins[k].whole = bt_expr_has_branches(function) ? function : NULL;
        interior->required |= BT_BIT(k);
    }
    return is_complete;
}

/* The first and the last are caps or corners, unless they have a cover. */
static bool add_fibres(BtInterior *interior, const BtGeometry *geometry) {
    BtDomain *domain = geometry->domain;
    BtInterval interval = geometry->members;
    int count = bt_geometry_n_borders(geometry);
    int first = interval.min == geometry->interval.min,
        end = count - (interval.max == geometry->interval.max);
    if (first >= end)
        return true;
    int k = bt_domain_add_interior(domain, NULL, -1);
    if (k < 0)
        return false;
    double spacing = (interval.max - interval.min) / (count - 1);
    domain->fibres =
        (BtFibreLevels){BT_BIT(k), interval.min + first * spacing, spacing, end - first};
    interior->required |= BT_BIT(k);
    interior->levels |= BT_BIT(k);
    return true;
}

static bool add_required(BtInterior *interior, BtGeometry *geometry, GError **error) {
    const BtProblem *problem = geometry->problem;
    bool has_room = true;
    for (int i = 0; has_room && i < problem->n_interiors; i++)
        has_room = add_named(interior, geometry->domain, problem->interiors[i].function,
                             BT_BOUNDARY_FIRST_WALL + problem->n_walls + i);
    if (has_room && bt_problem_has_bulk(problem))
        has_room = add_fibres(interior, geometry);
    return has_room || bt_fail(error, BT_ERROR_ILL_POSED,
                               "The walls and the surfaces of [interior] have more than %d smooth "
                               "pieces in all.",
                               BT_MAX_SURFACES - BT_BOUNDARY_FIRST_WALL);
}

static void add_event(BtInterior *interior, BtEvent event, const double place[3]) {
    bt_copy(place, event.place);
    g_array_append_val(interior->events, event);
}

static void add_feature(BtInterior *interior, BtDomain *domain, const BtFeature *feature) {
    int k = bt_domain_add_interior(domain, feature->function, -1);
    BtMask surface = k < 0 ? 0 : BT_BIT(k);
    if (!isnan(feature->level)) {
        add_event(interior, (BtEvent){feature->level, .surfaces = surface, .is_level = true},
                  feature->place);
        interior->levels |= surface;
    }
    if (k >= 0)
        interior->origins[k].feature = feature;
    interior->guides |= feature->kind == BT_FEATURE_GUIDE ? surface : 0;
    domain->kinks |= feature->is_of_phi ? surface : 0;
}

/* Guides come last, since there may be no room for all. */
static void add_features(BtInterior *interior, BtDomain *domain) {
    const GArray *lists[] = {interior->features->surfaces, interior->features->levels};
    for (int kind = BT_FEATURE_JUMP; kind >= BT_FEATURE_GUIDE; kind--)
        for (size_t l = 0; l < G_N_ELEMENTS(lists); l++)
            for (guint f = 0; f < lists[l]->len; f++)
                if ((int)g_array_index(lists[l], BtFeature, f).kind == kind)
                    add_feature(interior, domain, &g_array_index(lists[l], BtFeature, f));
}

/* The level sets through a peak are a part of their own, whose base is graded towards it. */
static void add_peak_events(BtInterior *interior, const BtDomain *domain) {
    for (guint p = 0; p < interior->features->peaks->len; p++) {
        const BtPeak *peak = &g_array_index(interior->features->peaks, BtPeak, p);
        double level, reach = BT_PEAK_REACH * bt_peak_level_step(domain, peak, &level);
        add_event(interior, (BtEvent){.value = level - reach}, peak->place);
        add_event(interior, (BtEvent){.value = level + reach}, peak->place);
    }
}

static bool is_wanted_at(const BtDomain *domain, int k, const double point[3]) {
    return bt_domain_holds(domain, bt_domain_inside(domain, point, bt_domain_margin(domain))) &&
           bt_interior_is_live(domain, k, point);
}

/* Gives the point of surface k next to a cell, if a border is wanted there. */
static bool is_wanted_in(const BtGrid *grid, guint c, int k, double point[3]) {
    const BtGridCell *cell = bt_grid_cell(grid, c);
    bt_copy(bt_grid_node(grid, cell->v[0])->point, point);
    return cell->near & BT_BIT(k) && bt_domain_project(grid->domain, BT_BIT(k), point) &&
           is_wanted_at(grid->domain, k, point);
}

/* A vertex stays at the loose end of a named surface only if a second surface passes through it. */
static void find_stops(BtInterior *interior, const BtGrid *grid) {
    for (BtMask rest = interior->required & bt_domain_followed(grid->domain); rest;
         rest &= rest - 1) {
        int k = bt_mask_first(rest);
        bool is_idle = interior->origins[k].whole != NULL;
        for (guint c = 0; is_idle && c < grid->cells->len; c++)
            is_idle = !is_wanted_in(grid, c, k, (BtVector){0});
        interior->stops |= is_idle ? BT_BIT(k) : 0;
    }
}

/* The surfaces that cover surface k, if others cover all of it that the grid finds. Else none. */
static BtMask find_cover(const BtGrid *grid, int k) {
    const BtDomain *domain = grid->domain;
    const BtFeature *feature = domain->origins->origins[k].feature;
    BtMask earlier = domain->active & (BT_BIT(k) - 1);
    if (feature && !bt_interior_repeats(domain, k, earlier, feature->place))
        return 0;
    BtMask cover = 0;
    for (guint c = 0; c < grid->cells->len; c++) {
        BtVector point;
        if (!is_wanted_in(grid, c, k, point))
            continue;
        BtMask twin = bt_interior_repeats(domain, k, earlier, point);
        if (!twin)
            return 0;
        cover |= twin;
    }
    return cover;
}

/* Two surfaces in one place would leave slivers between their traces. */
static void drop_repeats(BtInterior *interior, const BtGrid *grid, BtDomain *followed) {
    for (BtMask rest = bt_domain_followed(followed); rest; rest &= rest - 1) {
        int k = bt_mask_first(rest);
        BtMask cover = find_cover(grid, k);
        if (!cover)
            continue;
        followed->active &= ~BT_BIT(k);
        interior->surfaces &= ~BT_BIT(k);
        followed->kinks |= followed->kinks & BT_BIT(k) ? cover & followed->interior : 0;
    }
}

static bool is_live_around(const BtDomain *domain, int k, const double place[3]) {
    BtNormalSpace space = bt_domain_normal_space(domain, BT_BIT(k), place);
    BtVector tangents[3] = {{0}};
    bt_normal_space_tangents(&space, domain->dimension, tangents);
    for (int i = 0; i < N_LIVE_DIRECTIONS; i++) {
        double angle = 2 * G_PI * (i + 0.3) / N_LIVE_DIRECTIONS;
        BtVector point = {place[0], place[1], place[2]};
        bt_add_scaled(point, LIVE_RADIUS * bt_domain_margin(domain) * cos(angle), tangents[0]);
        bt_add_scaled(point, LIVE_RADIUS * bt_domain_margin(domain) * sin(angle), tangents[1]);
        if (!bt_domain_project(domain, BT_BIT(k), point) || is_wanted_at(domain, k, point))
            return true;
    }
    return false;
}

static void add_crossing_events(BtInterior *interior, const BtGrid *grid,
                                GCancellable *cancellable) {
    g_autoptr(GArray) candidates = bt_candidates_find(grid, cancellable);
    for (guint c = 0; c < candidates->len; c++) {
        const BtCriticalCandidate *candidate = &g_array_index(candidates, BtCriticalCandidate, c);
        BtMask surfaces = candidate->walls & grid->domain->interior, rest = surfaces;
        while (rest && is_live_around(grid->domain, bt_mask_first(rest), candidate->point.place))
            rest &= rest - 1;
        if (!rest)
            add_event(interior, (BtEvent){candidate->point.value, .surfaces = surfaces},
                      candidate->point.place);
    }
}

static void survey_crossings(BtInterior *interior, BtDomain *domain, GCancellable *cancellable) {
    BtDomain followed = *domain;
    followed.active |= interior->surfaces & ~interior->levels;
    if (!bt_domain_followed(&followed))
        return;
    g_autoptr(BtGrid) grid = bt_grid_new(&followed, BT_GRID_EVENTS, 1);
    find_stops(interior, grid);
    drop_repeats(interior, grid, &followed);
    domain->kinks = followed.kinks;
    if (bt_domain_followed(&followed))
        add_crossing_events(interior, grid, cancellable);
}

BtInterior *bt_interior_new(BtGeometry *geometry, GError **error) {
    g_autoptr(BtInterior) interior = g_new0(BtInterior, 1);
    interior->events = g_array_new(FALSE, FALSE, sizeof(BtEvent));
    geometry->domain->origins = interior;
    return add_required(interior, geometry, error) ? g_steal_pointer(&interior) : NULL;
}

void bt_interior_complete(BtGeometry *geometry, GCancellable *cancellable) {
    BtInterior *interior = geometry->interior;
    BtDomain *domain = geometry->domain;
    interior->features = geometry->features;
    add_features(interior, domain);
    add_peak_events(interior, domain);
    interior->surfaces = domain->interior;
    survey_crossings(interior, domain, cancellable);
    interior->required &= interior->surfaces;
    g_array_sort(interior->events, bt_event_compare);
}
