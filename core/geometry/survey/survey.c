#include "core/geometry/survey/survey.h"

#include "core/geometry/sampling/trace.h"
#include "core/geometry/survey/extent.h"
#include "core/geometry/survey/validity.h"

/* A domain that still reaches the sides of its box after this many enlargements is unbounded. */
#define MAX_GROWTHS 30

/* The trace comes within this share of a jump of phi to its values. */
#define NEAR_SEAM 0.1

static bool fail_unbounded(const BtDomain *domain, const double toward[3], GError **error) {
    int axis = 0;
    for (int d = 1; d < domain->dimension; d++)
        axis = fabs(toward[d]) > fabs(toward[axis]) ? d : axis;
    return bt_fail(error, BT_ERROR_ILL_POSED,
                   "The domain is not bounded: it goes on towards %s %c. Close it with a wall in "
                   "[domain], or with min and max in [levelset].",
                   toward[axis] < 0 ? "falling" : "rising", "xyz"[axis]);
}

static bool fail_undefined(const BtProblem *problem, const BtGrid *grid, GError **error) {
    const BtDomain *domain = grid->domain;
    BtShown place = bt_show_point(grid->flaw, domain->dimension);
    if (!grid->has_flaw || grid->flawed == domain->n_surfaces)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "phi is not finite, or jumps, in the domain next to %s.", place.text);
    int wall = domain->boundaries[grid->flawed] - BT_BOUNDARY_FIRST_WALL;
    return bt_fail(error, BT_ERROR_ILL_POSED,
                   "The wall “%s” is not finite next to %s, so the domain is undefined there.",
                   problem->walls[wall].name, place.text);
}

typedef enum { UNSEEN, REPEATS_ANOTHER, BOUNDS_DOMAIN } Role;

static Role role_of(const BtDomain *domain, const BtComplex *boundary, int k) {
    Role role = UNSEEN;
    double margin = bt_domain_margin(domain);
    for (int c = 0; c < bt_complex_n_cells(boundary); c++) {
        BtVector point;
        if (bt_complex_cell(boundary, c)->mask != BT_BIT(k))
            continue;
        bt_simplex_center(boundary, bt_complex_cell(boundary, c), point);
        if (!bt_domain_project(domain, BT_BIT(k), point))
            continue;
        if (bt_domain_holds(domain, bt_domain_inside(domain, point, -margin) | BT_BIT(k)))
            return BOUNDS_DOMAIN;
        if (bt_domain_holds(domain, bt_domain_inside(domain, point, margin)))
            role = REPEATS_ANOTHER;
    }
    return role;
}

static bool is_in_union(const BtDomain *domain, int k) {
    for (int c = 0; c < domain->n_clauses; c++)
        if (domain->clauses[c] & BT_BIT(k) && domain->clauses[c] != BT_BIT(k))
            return true;
    return false;
}

/* Returns whether one was dropped. */
static bool drop_repeated_surface(BtSurvey *survey, BtDomain *domain) {
    survey->caps = 0;
    for (BtMask rest = domain->active; rest; rest &= rest - 1) {
        int k = bt_mask_first(rest);
        Role role = is_in_union(domain, k) ? UNSEEN : role_of(domain, survey->boundary, k);
        survey->caps |= role == BOUNDS_DOMAIN ? BT_BIT(k) & BT_CAPS : 0;
        if (role == REPEATS_ANOTHER) {
            domain->active &= ~BT_BIT(k);
            return true;
        }
    }
    return false;
}

/* Traces until the box holds the domain and no surface is there twice. */
static BtGrid *fit_box_and_trace(BtSurvey *survey, const BtProblem *problem, BtDomain *domain,
                                 GCancellable *cancellable, GError **error) {
    BtBox first = domain->box;
    for (int growths = 0; !g_cancellable_set_error_if_cancelled(cancellable, error);) {
        g_autoptr(BtGrid) grid = bt_grid_new(domain, BT_GRID_SURVEY, 1);
        unsigned open_sides;
        g_clear_pointer(&survey->boundary, bt_complex_free);
        survey->boundary = bt_trace(grid, BT_TRACE_BOUNDARY, &open_sides);
        BtBox box = domain->box;
        if (grid->has_flaw) {
            fail_undefined(problem, grid, error);
            return NULL;
        }
        if (!open_sides) {
            if (!drop_repeated_surface(survey, domain))
                return g_steal_pointer(&grid);
        } else if (growths++ < MAX_GROWTHS) {
            for (int repeat = 0; repeat <= growths / 4; repeat++)
                bt_box_grow(&box, open_sides);
            bt_domain_set_box(domain, &box);
        } else {
            BtVector direction;
            bt_subtract(box.center, first.center, direction);
            fail_unbounded(domain, direction, error);
            return NULL;
        }
    }
    return NULL;
}

/* Whether phi stays between the two values of its jump, and comes near those that are in the
 * interval. At a pole it does not. */
static bool ends_at_seam(const BtSurvey *survey, const BtGrid *grid) {
    BtInterval seam = grid->seam, wanted = grid->domain->levels, range = {INFINITY, -INFINITY};
    for (int v = 0; v < bt_complex_n_vertices(survey->boundary); v++) {
        double phi = bt_expr_value(grid->domain->phi, bt_complex_point(survey->boundary, v));
        range = (BtInterval){fmin(range.min, phi), fmax(range.max, phi)};
    }
    double slack = bt_interval_slack(seam), near = NEAR_SEAM * (seam.max - seam.min);
    return range.min > seam.min - slack && range.max < seam.max + slack &&
           (range.min < seam.min + near || wanted.min > seam.min + slack) &&
           (range.max > seam.max - near || wanted.max < seam.max - slack);
}

/* A jump of phi does no harm if it ends the interval: it is a cap then, or the slit between the
 * first level set and the last, which a bulk material would have to cross. */
static bool accept_seam(BtSurvey *survey, const BtProblem *problem, const BtGrid *grid) {
    BtInterval seam = grid->seam, wanted = grid->domain->levels;
    double slack = bt_interval_slack(seam);
    if (!ends_at_seam(survey, grid))
        return false;
    for (int end = 0; end < 2; end++) {
        BtCriticalCandidate side = {{BT_CRITICAL_BOUNDARY, .value = end ? seam.max : seam.min},
                                    .walls = 0};
        bt_copy(grid->flaw, side.point.place);
        g_array_append_val(survey->candidates, side);
    }
    g_array_sort(survey->candidates, bt_candidate_compare);
    survey->has_slit = wanted.min < seam.min + slack && wanted.max > seam.max - slack;
    return !(survey->has_slit && bt_problem_has_bulk(problem));
}

static bool explore(BtSurvey *survey, const BtProblem *problem, BtDomain *domain,
                    GCancellable *cancellable, GError **error) {
    BtBox box;
    BtExtent extent = bt_extent_find(domain, problem->lower, problem->upper, &box);
    if (extent != BT_EXTENT_FOUND)
        return extent == BT_EXTENT_EMPTY || fail_unbounded(domain, box.center, error);
    bt_domain_set_box(domain, &box);
    g_autoptr(BtGrid) grid = fit_box_and_trace(survey, problem, domain, cancellable, error);
    if (!grid)
        return false;
    if (bt_complex_n_cells(survey->boundary) == 0) {
        g_clear_pointer(&survey->boundary, bt_complex_free);
        return true;
    }
    bt_trace_project(survey->boundary, domain);
    survey->untraced = bt_grid_find_untraced(grid, survey->boundary);
    survey->candidates = bt_candidates_find(grid, cancellable);
    if (grid->seam.min < grid->seam.max && !accept_seam(survey, problem, grid))
        return fail_undefined(problem, grid, error);
    return !g_cancellable_set_error_if_cancelled(cancellable, error);
}

BtSurvey *bt_survey_new(const BtProblem *problem, BtDomain *domain, GCancellable *cancellable,
                        GError **error) {
    BtSurvey *survey = g_new0(BtSurvey, 1);
    if (!explore(survey, problem, domain, cancellable, error))
        g_clear_pointer(&survey, bt_survey_free);
    return survey;
}

void bt_survey_free(BtSurvey *survey) {
    g_clear_pointer(&survey->boundary, bt_complex_free);
    g_clear_pointer(&survey->candidates, g_array_unref);
    g_free(survey);
}
