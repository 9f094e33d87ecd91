#include "core/geometry/geometry.h"

#include "core/geometry/survey/extent.h"
#include "core/geometry/survey/file-survey.h"
#include "core/geometry/survey/interior-survey.h"
#include "core/geometry/survey/validity.h"

/* Level sets this share of the interval apart may be one border of the mesh. */
#define NEXT_LEVEL 2e-5

/* One member is solved as an interval that reaches this share of its size to either side. Its
 * totals are then off by about the square of that. The survey fails from about 1e-7 down. */
#define MEMBER_REACH 4e-6
#define MEMBER_ROUNDS 5

/* Points at which phi is tried in an empty domain, from 1e-3 on. */
#define N_FINITE_SAMPLES 20000
#define N_DECADES 10.0

static BtGeometry *geometry_for(BtProblem *problem) {
    BtGeometry *geometry = g_atomic_rc_box_new0(BtGeometry);
    geometry->problem = bt_problem_ref(problem);
    return geometry;
}

static void name_boundaries(BtGeometry *geometry) {
    const BtProblem *problem = geometry->problem;
    geometry->n_boundaries = BT_BOUNDARY_FIRST_WALL + problem->n_walls + problem->n_interiors;
    geometry->boundary_names = g_new0(char *, geometry->n_boundaries + 1);
    geometry->boundary_names[BT_BOUNDARY_MIN] = g_strdup("min");
    geometry->boundary_names[BT_BOUNDARY_MAX] = g_strdup("max");
    for (int w = 0; w < problem->n_walls + problem->n_interiors; w++)
        geometry->boundary_names[BT_BOUNDARY_FIRST_WALL + w] =
            g_strdup(bt_problem_surface(problem, w)->name);
}

static void find_bounds(BtGeometry *geometry, const BtComplex *boundary) {
    bt_copy(bt_complex_point(boundary, 0), geometry->lower);
    bt_copy(bt_complex_point(boundary, 0), geometry->upper);
    for (int v = 1; v < bt_complex_n_vertices(boundary); v++)
        bt_widen(geometry->lower, geometry->upper, bt_complex_point(boundary, v));
}

/* Whether phi is undefined at all of many points within the walls, near and far. Gives one. */
static bool is_nowhere_finite(const BtDomain *walls, double place[3]) {
    static const double steps[3] = {0.8191725134, 0.6710436067,
                                    0.5497004779}; /* Roberts' sequence */
    bool has_point = false;
    for (int i = 0; i < N_FINITE_SAMPLES; i++) {
        BtVector point = {0};
        for (int d = 0; d < MIN(walls->dimension, 3); d++)
            point[d] =
                pow(10, i * N_DECADES / N_FINITE_SAMPLES - 3) * (2 * fmod(i * steps[d], 1) - 1);
        if (!bt_domain_holds(walls, bt_domain_inside(walls, point, 0)))
            continue;
        if (isfinite(bt_expr_value(walls->phi, point)))
            return false;
        if (!has_point || bt_norm(point) < 1)
            bt_copy(point, place);
        has_point = true;
    }
    return has_point;
}

/* If the walls do enclose something, what phi does there is the best explanation. */
static bool fail_empty(BtProblem *problem, GCancellable *cancellable, GError **error) {
    BtInterval all = {-INFINITY, INFINITY};
    g_autoptr(BtGeometry) uncut = geometry_for(problem);
    uncut->domain = bt_domain_new(problem, all);
    BtVector place;
    if (is_nowhere_finite(uncut->domain, place))
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "phi is not finite within the walls, as at %s. A root, a logarithm or a "
                       "fractional power of a negative number is undefined.",
                       bt_show_point(place, problem->dimension).text);
    uncut->survey = bt_survey_new(problem, uncut->domain, cancellable, NULL);
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return false;
    if (!uncut->survey || !uncut->survey->boundary)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "The domain is empty: no point was found where every wall is negative and "
                       "phi is between min and max. If it is small and far away, give [bounds] "
                       "around it.");
    return bt_validity_judge(uncut, uncut->survey, all, error) &&
           bt_validity_fail_empty(uncut->interval, error);
}

static bool survey_expressions(BtGeometry *geometry, BtInterval wanted, GCancellable *cancellable,
                               GError **error) {
    name_boundaries(geometry);
    geometry->domain = bt_domain_new(geometry->problem, wanted);
    geometry->survey = bt_survey_new(geometry->problem, geometry->domain, cancellable, error);
    if (!geometry->survey)
        return false;
    if (!geometry->survey->boundary)
        return fail_empty(geometry->problem, cancellable, error);
    find_bounds(geometry, geometry->survey->boundary);
    return bt_validity_judge(geometry, geometry->survey, wanted, error);
}

/* The mean of |grad phi| where the corners of the box come to lie on the level set; or 0. */
static double mean_slope(const BtDomain *domain, const BtBox *box) {
    double sum = 0;
    int count = 0;
    for (int corner = 0; corner < 1 << domain->dimension; corner++) {
        BtVector point, gradient;
        bt_box_point(
            box,
            (BtVector){corner & 1 ? 0.5 : -0.5, corner & 2 ? 0.5 : -0.5, corner & 4 ? 0.5 : -0.5},
            point);
        if (!bt_domain_project(domain, BT_LEVEL, point))
            continue;
        bt_expr_gradient(domain->phi, point, gradient);
        sum += bt_norm(gradient);
        count++;
    }
    return count ? sum / count : 0;
}

/* The member's size is measured on a guess of the interval, until that fits it. If the member is
 * not found, the survey says why. */
static BtInterval interval_round_member(const BtProblem *problem) {
    double value = problem->levelset.value, reach = MEMBER_REACH * fmax(1, fabs(value)), guess = 0;
    for (int round = 0; round < MEMBER_ROUNDS && !(reach > guess / 10 && reach < 1e3 * guess);
         round++) {
        guess = reach;
        g_autoptr(BtDomain) domain =
            bt_domain_new(problem, (BtInterval){value - guess, value + guess});
        BtBox box;
        if (bt_extent_find(domain, problem->lower, problem->upper, &box) != BT_EXTENT_FOUND)
            break;
        bt_domain_set_box(domain, &box);
        reach = MEMBER_REACH * (domain->diameter + 1e-3 * bt_norm(box.center)) *
                mean_slope(domain, &box);
        reach = isnormal(reach) ? fmax(reach, 1e-9 * fabs(value)) : guess;
    }
    return (BtInterval){value - reach, value + reach};
}

static BtGeometry *survey_interval(BtProblem *problem, BtInterval wanted, GCancellable *cancellable,
                                   GError **error) {
    g_autoptr(BtGeometry) geometry = geometry_for(problem);
    if (!(problem->mesh.file ? bt_file_survey : survey_expressions)(geometry, wanted, cancellable,
                                                                    error))
        return NULL;
    geometry->members = geometry->interval;
    return g_steal_pointer(&geometry);
}

/* The bulk material fills the walls if they enclose a domain, and that has more than the members.
 */
static BtGeometry *survey_domain(BtProblem *problem, GCancellable *cancellable, GError **error) {
    BtInterval wanted = {problem->levelset.min, problem->levelset.max};
    if (bt_problem_has_one_member(problem))
        wanted = interval_round_member(problem);
    if (!bt_problem_has_bulk(problem) || problem->bulk.extent == BT_BULK_TO_INTERVAL)
        return survey_interval(problem, wanted, cancellable, error);
    bool is_required = problem->bulk.extent == BT_BULK_TO_WALLS;
    g_autoptr(BtGeometry) filled = is_required || problem->n_walls > 0
                                       ? survey_interval(problem, (BtInterval){-INFINITY, INFINITY},
                                                         cancellable, is_required ? error : NULL)
                                       : NULL;
    if (!filled && is_required) {
        g_prefix_error(error, "With extent = walls, the interval does not bound the bulk. ");
        return NULL;
    }
    if (filled) {
        BtInterval whole = filled->interval, *members = &filled->members;
        double slack = bt_interval_slack(whole);
        members->min = wanted.min > whole.min + slack ? wanted.min : whole.min;
        members->max = wanted.max < whole.max - slack ? wanted.max : whole.max;
        filled->has_cover =
            members->min < members->max && (members->min > whole.min || members->max < whole.max);
    }
    return filled && filled->has_cover ? g_steal_pointer(&filled)
                                       : survey_interval(problem, wanted, cancellable, error);
}

BtGeometry *bt_geometry_new(BtProblem *problem, GCancellable *cancellable, GError **error) {
    if (bt_expr_is_constant(problem->levelset.phi)) {
        g_set_error(error, BT_ERROR, BT_ERROR_ILL_POSED,
                    "phi is constant, so it has no level sets. It has to depend on the position.");
        return NULL;
    }
    g_autoptr(BtGeometry) geometry = survey_domain(problem, cancellable, error);
    if (!geometry)
        return NULL;
    if (geometry->domain)
        geometry->interior = bt_interior_new(geometry, error);
    if (geometry->domain && !geometry->interior)
        return NULL;
    geometry->features = bt_features_new(problem, geometry);
    if (geometry->domain)
        bt_interior_complete(geometry, cancellable);
    return g_cancellable_set_error_if_cancelled(cancellable, error) ? NULL
                                                                    : g_steal_pointer(&geometry);
}

bool bt_geometry_has_caps(const BtGeometry *geometry) {
    const BtLevelSet *levelset = &geometry->problem->levelset;
    BtInterval interval = geometry->interval;
    return (bt_problem_has_one_member(geometry->problem)
                ? interval.min < levelset->value && levelset->value < interval.max
                : interval.min == levelset->min && interval.max == levelset->max) &&
           geometry->n_critical_points == 0;
}

bool bt_geometry_serves(const BtGeometry *geometry, const BtProblem *problem) {
    if (!bt_problem_same_geometry(geometry->problem, problem))
        return false;
    g_autoptr(BtFeatures) features = bt_features_new(problem, geometry);
    return bt_features_equal(features, geometry->features);
}

bool bt_geometry_may_break_at(const BtGeometry *geometry, double level) {
    BtInterval whole = geometry->interval;
    double nearest = fmin(level - whole.min, whole.max - level);
    const GArray *levels = geometry->features->levels;
    for (guint l = 0; l < levels->len; l++) {
        const BtFeature *feature = &g_array_index(levels, BtFeature, l);
        if (feature->kind != BT_FEATURE_GUIDE)
            nearest = fmin(nearest, fabs(feature->level - level));
    }
    return nearest < NEXT_LEVEL * (whole.max - whole.min);
}

BtGeometry *bt_geometry_ref(BtGeometry *geometry) {
    return g_atomic_rc_box_acquire(geometry);
}

static void clear(void *data) {
    BtGeometry *geometry = data;
    bt_problem_unref(geometry->problem);
    g_strfreev(geometry->boundary_names);
    g_free(geometry->unjoined);
    g_free(geometry->critical_points);
    g_free(geometry->valid_intervals);
    g_clear_pointer(&geometry->interior, bt_interior_free);
    g_clear_pointer(&geometry->features, bt_features_free);
    g_clear_pointer(&geometry->domain, bt_domain_free);
    g_clear_pointer(&geometry->survey, bt_survey_free);
    g_clear_pointer(&geometry->file_mesh, bt_mesh_unref);
}

void bt_geometry_unref(BtGeometry *geometry) {
    g_atomic_rc_box_release_full(geometry, clear);
}

/* Of the smooth surfaces that a wall is made of, the one nearest to the point. */
static BtMask nearest_surface(const BtDomain *domain, int boundary, const double point[3]) {
    BtMask nearest = 0;
    double least = INFINITY;
    for (int k = BT_BOUNDARY_FIRST_WALL; k < domain->n_surfaces; k++)
        if (domain->boundaries[k] == boundary &&
            fabs(bt_domain_distance(domain, k, point)) < least) {
            least = fabs(bt_domain_distance(domain, k, point));
            nearest = BT_BIT(k);
        }
    return nearest;
}

bool bt_geometry_project(const BtGeometry *geometry, double level, guint64 boundaries,
                         double point[3]) {
    BtDomain domain = *geometry->domain;
    domain.levels.min = level;
    BtMask surfaces = BT_LEVEL;
    for (BtMask rest = boundaries & ~BT_CAPS; rest; rest &= rest - 1)
        surfaces |= nearest_surface(&domain, bt_mask_first(rest), point);
    return bt_domain_project(&domain, surfaces, point);
}
