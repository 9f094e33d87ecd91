#include "core/geometry/survey/validity.h"

#define MAX_SHOWN 6

/* Relative to the interval, a smaller value of phi is rounding error, and is shown as 0. */
#define NOISE 1e-9

/* phi is constant if its range is below this share of its values. */
#define CONSTANT_RANGE 1e-12

/* An extremum inside counts even at an end of the interval, up to this share of the slack
 * beyond. */
#define EXTREMUM_SLACK 1e-4

static const BtCriticalCandidate *candidate_at(const BtSurvey *survey, guint e) {
    return &g_array_index(survey->candidates, BtCriticalCandidate, e);
}

static void widen(BtInterval *interval, double value) {
    *interval = (BtInterval){fmin(interval->min, value), fmax(interval->max, value)};
}

static double without_noise(double value, double size) {
    return fabs(value) < NOISE * size ? 0 : value;
}

/* NAN outside the domain: next to a corner, a traced vertex may be projected past it. */
static double phi_within(const BtGeometry *geometry, const double point[3]) {
    const BtDomain *domain = geometry->domain;
    bool is_within =
        !domain || bt_domain_holds(
                       domain, bt_domain_inside(domain, point, bt_domain_margin(domain)) | BT_CAPS);
    return is_within ? bt_expr_value(geometry->problem->levelset.phi, point) : NAN;
}

static BtInterval find_interval(const BtGeometry *geometry, const BtSurvey *survey,
                                BtInterval wanted) {
    BtInterval range = {INFINITY, -INFINITY};
    for (guint e = 0; e < survey->candidates->len; e++)
        widen(&range, candidate_at(survey, e)->point.value);
    for (int v = 0; v < bt_complex_n_vertices(survey->boundary); v++)
        widen(&range, phi_within(geometry, bt_complex_point(survey->boundary, v)));
    range = (BtInterval){fmax(range.min, wanted.min), fmin(range.max, wanted.max)};
    double span = range.max - range.min;
    bool has_min = survey->caps & BT_BIT(BT_BOUNDARY_MIN) || range.min < wanted.min + NOISE * span;
    bool has_max = survey->caps & BT_BIT(BT_BOUNDARY_MAX) || range.max > wanted.max - NOISE * span;
    return (BtInterval){has_min ? wanted.min : without_noise(range.min, span),
                        has_max ? wanted.max : without_noise(range.max, span)};
}

static int nearest_vertex(const BtComplex *complex, const double point[3]) {
    int nearest = 0;
    double least = INFINITY;
    for (int v = 0; v < bt_complex_n_vertices(complex); v++) {
        BtVector offset;
        bt_subtract(bt_complex_point(complex, v), point, offset);
        if (bt_dot(offset, offset) < least) {
            least = bt_dot(offset, offset);
            nearest = v;
        }
    }
    return nearest;
}

/* For each candidate, the range of phi on the connected piece of the boundary that it is nearest
 * to. */
static BtInterval *ranges_of_pieces(const BtGeometry *geometry, const BtSurvey *survey) {
    const BtComplex *boundary = survey->boundary;
    g_autofree int *pieces = bt_complex_components(boundary);
    g_autofree int *owners = g_new0(int, survey->candidates->len);
    g_autofree BtInterval *by_piece = g_new0(BtInterval, boundary->vertices->len);
    for (int v = 0; v < bt_complex_n_vertices(boundary); v++) {
        by_piece[v] = (BtInterval){INFINITY, -INFINITY};
        widen(&by_piece[pieces[v]], phi_within(geometry, bt_complex_point(boundary, v)));
    }
    for (guint e = 0; e < survey->candidates->len; e++) {
        const BtCriticalPoint *point = &candidate_at(survey, e)->point;
        owners[e] = pieces[nearest_vertex(boundary, point->place)];
        if (point->kind == BT_CRITICAL_BOUNDARY)
            widen(&by_piece[owners[e]], point->value);
    }
    BtInterval *ranges = g_new0(BtInterval, survey->candidates->len);
    for (guint e = 0; e < survey->candidates->len; e++)
        ranges[e] = by_piece[owners[e]];
    return ranges;
}

/* A piece of the domain may begin and end anywhere. An extremum inside it always counts. */
static bool is_critical(const BtCriticalCandidate *candidate, BtInterval interval,
                        BtInterval piece) {
    double slack = bt_interval_slack(interval), value = candidate->point.value;
    double low = candidate->point.kind == BT_CRITICAL_MINIMUM ? -EXTREMUM_SLACK * slack : slack;
    double high = candidate->point.kind == BT_CRITICAL_MAXIMUM ? -EXTREMUM_SLACK * slack : slack;
    if (!candidate->is_topological || value < interval.min + low || value > interval.max - high)
        return false;
    if (candidate->point.kind != BT_CRITICAL_BOUNDARY || candidate->rise == 0)
        return true;
    return candidate->rise > 0 ? value > piece.min + slack : value < piece.max - slack;
}

static BtCriticalPoint tidy(const BtGeometry *geometry, BtCriticalPoint point) {
    point.value = without_noise(point.value, geometry->interval.max - geometry->interval.min);
    for (int d = 0; d < 3; d++)
        point.place[d] =
            without_noise(point.place[d], 100 * bt_distance(geometry->lower, geometry->upper));
    return point;
}

/* Keeps one point for each value, and rather one inside than one on the boundary. */
static void find_critical_points(BtGeometry *geometry, const BtSurvey *survey) {
    g_autofree BtInterval *pieces = ranges_of_pieces(geometry, survey);
    BtCriticalPoint *points = g_new0(BtCriticalPoint, survey->candidates->len);
    int count = 0;
    for (guint e = 0; e < survey->candidates->len; e++) {
        if (!is_critical(candidate_at(survey, e), geometry->interval, pieces[e]))
            continue;
        BtCriticalPoint point = tidy(geometry, candidate_at(survey, e)->point);
        if (count == 0 ||
            point.value > points[count - 1].value + bt_interval_slack(geometry->interval))
            points[count++] = point;
        else if (point.kind < points[count - 1].kind)
            points[count - 1] = point;
    }
    geometry->critical_points = points;
    geometry->n_critical_points = count;
}

/* Layers follow level sets that only shrink to a point at an end, as the rings of a disc do. */
static bool has_only_ends(const BtGeometry *geometry) {
    BtInterval interval = geometry->interval;
    for (int c = 0; c < geometry->n_critical_points; c++) {
        double value = geometry->critical_points[c].value;
        if (fmin(value - interval.min, interval.max - value) > bt_interval_slack(interval))
            return false;
    }
    return true;
}

/* Cuts the last of the parts at the value, unless that is at or beyond one of its ends. */
static void cut_last(GArray *parts, double value, double slack) {
    BtInterval *last = &g_array_index(parts, BtInterval, parts->len - 1), rest = {value, last->max};
    if (value > last->min + slack && value < last->max - slack) {
        last->max = value;
        g_array_append_val(parts, rest);
    }
}

static void find_valid_intervals(BtGeometry *geometry) {
    GArray *parts = g_array_new(FALSE, FALSE, sizeof(BtInterval));
    g_array_append_val(parts, geometry->interval);
    for (int c = 0; c < geometry->n_critical_points; c++)
        cut_last(parts, geometry->critical_points[c].value, bt_interval_slack(geometry->interval));
    geometry->n_valid_intervals = (int)parts->len;
    geometry->valid_intervals = (BtInterval *)g_array_free(parts, FALSE);
}

static bool check_phi(const BtGeometry *geometry, const BtSurvey *survey, GError **error) {
    BtInterval interval = geometry->interval;
    double size = fmax(fabs(interval.min), fabs(interval.max));
    if (isfinite(size) && interval.max - interval.min <= CONSTANT_RANGE * size)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "phi is constant in the domain, at %s, so it has no level sets there.",
                       bt_show_number(interval.min).text);
    for (guint e = 0; e < survey->candidates->len; e++) {
        const BtCriticalCandidate *candidate = candidate_at(survey, e);
        BtShown place =
            bt_show_point(tidy(geometry, candidate->point).place, geometry->problem->dimension);
        double value = candidate->point.value;
        if (candidate->is_pole && value >= interval.min && value <= interval.max)
            return bt_fail(error, BT_ERROR_ILL_POSED, "phi is not finite, or jumps, at %s.",
                           place.text);
        if (candidate->is_flat && value >= interval.min && value <= interval.max)
            return bt_fail(error, BT_ERROR_ILL_POSED,
                           "phi is constant around %s, so it has no level sets there.", place.text);
    }
    return isfinite(size) || bt_fail(error, BT_ERROR_ILL_POSED, "phi is not finite in the domain.");
}

bool bt_validity_judge(BtGeometry *geometry, const BtSurvey *survey, BtInterval wanted,
                       GError **error) {
    geometry->interval = find_interval(geometry, survey, wanted);
    if (!check_phi(geometry, survey, error))
        return false;
    find_critical_points(geometry, survey);
    if (!geometry->problem->mesh.file && has_only_ends(geometry))
        geometry->n_critical_points = 0;
    find_valid_intervals(geometry);
    return true;
}

bool bt_validity_fail_empty(BtInterval range, GError **error) {
    return bt_fail(error, BT_ERROR_ILL_POSED,
                   "The domain is empty: within its walls phi goes from %s to %s, and the interval "
                   "from min to max leaves nothing of that.",
                   bt_show_number(range.min).text, bt_show_number(range.max).text);
}

static bool boundary_spans(const BtGeometry *geometry, double level) {
    const BtComplex *boundary = geometry->survey->boundary;
    for (int c = 0; c < bt_complex_n_cells(boundary); c++) {
        BtInterval range = {INFINITY, -INFINITY};
        const BtSimplex *cell = bt_complex_cell(boundary, c);
        for (int i = 0; i < cell->n; i++)
            widen(&range,
                  bt_expr_value(geometry->domain->phi, bt_complex_point(boundary, cell->v[i])));
        if (range.min <= level && level <= range.max)
            return true;
    }
    return false;
}

bool bt_validity_is_gap(const BtGeometry *geometry, BtInterval part) {
    double slack = bt_interval_slack(geometry->interval);
    bool has_end = false, has_start = false;
    for (guint e = 0; e < geometry->survey->candidates->len; e++) {
        const BtCriticalCandidate *candidate = candidate_at(geometry->survey, e);
        bool is_at_min = fabs(candidate->point.value - part.min) <= slack;
        bool is_at_max = fabs(candidate->point.value - part.max) <= slack;
        if ((is_at_min && candidate->rise > 0) || (is_at_max && candidate->rise < 0))
            return false;
        has_end |= is_at_min && candidate->rise < 0;
        has_start |= is_at_max && candidate->rise > 0;
    }
    return has_end && has_start && !boundary_spans(geometry, (part.min + part.max) / 2);
}

bool bt_validity_degenerates(const BtGeometry *geometry, double value) {
    for (guint e = 0; e < geometry->survey->candidates->len; e++) {
        const BtCriticalCandidate *candidate = candidate_at(geometry->survey, e);
        if (candidate->is_topological &&
            fabs(candidate->point.value - value) <= bt_interval_slack(geometry->interval))
            return true;
    }
    return false;
}

static void describe_point(GString *text, const BtCriticalPoint *point, int dimension) {
    static const char *const kinds[] = {
        [BT_CRITICAL_MINIMUM] = "a local minimum",
        [BT_CRITICAL_MAXIMUM] = "a local maximum",
        [BT_CRITICAL_SADDLE] = "a saddle",
        [BT_CRITICAL_BOUNDARY] = "a level set touches the boundary",
    };
    g_string_append_printf(text, "%s (%s at %s)", bt_show_number(point->value).text,
                           kinds[point->kind], bt_show_point(point->place, dimension).text);
}

/* Writes what comes before item i of a list, and tells whether to show that item. */
static bool separate(GString *text, int i, int count) {
    if (i == MAX_SHOWN)
        g_string_append_printf(text, " and %d more", count - i);
    else if (i > 0)
        g_string_append(text, i + 1 < count ? ", " : " and ");
    return i < MAX_SHOWN;
}

static bool fail_invalid(const BtGeometry *geometry, GError **error) {
    g_autoptr(GString) text = g_string_new("The level sets change their topology at phi = ");
    int n_points = geometry->n_critical_points, n_intervals = geometry->n_valid_intervals;
    for (int c = 0; c < n_points && separate(text, c, n_points); c++)
        describe_point(text, &geometry->critical_points[c], geometry->problem->dimension);
    g_string_append(text, ". They are valid within ");
    for (int i = 0; i < n_intervals && separate(text, i, n_intervals); i++)
        g_string_append_printf(text, "[%s, %s]",
                               bt_show_number(geometry->valid_intervals[i].min).text,
                               bt_show_number(geometry->valid_intervals[i].max).text);
    g_string_append(text, geometry->survey
                              ? ": narrow the interval, set split = true to solve each of them, "
                                "or add a bulk material."
                              : ": mesh one of these, or add a bulk material. A mesh file cannot "
                                "be split.");
    return bt_fail(error, BT_ERROR_ILL_POSED, "%s", text->str);
}

/* Cutting at every candidate, not only the critical ones, leaves parts that can be swept. */
static void cut_at_candidates(const BtGeometry *geometry, GArray *parts) {
    for (guint e = 0; e < geometry->survey->candidates->len; e++) {
        const BtCriticalCandidate *candidate = candidate_at(geometry->survey, e);
        if (candidate->walls || candidate->is_topological)
            cut_last(parts, candidate->point.value, bt_interval_slack(geometry->interval));
    }
}

GArray *bt_geometry_parts(const BtGeometry *geometry, GError **error) {
    bool is_whole = geometry->n_critical_points == 0 || bt_problem_has_bulk(geometry->problem);
    if (!is_whole && !(geometry->problem->levelset.split && geometry->survey)) {
        fail_invalid(geometry, error);
        return NULL;
    }
    GArray *parts = g_array_new(FALSE, FALSE, sizeof(BtInterval));
    g_array_append_val(parts, geometry->interval);
    if (!is_whole)
        cut_at_candidates(geometry, parts);
    return parts;
}
