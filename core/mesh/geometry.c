#include "core/mesh/geometry.h"

#include "core/mesh/file-survey.h"
#include "core/mesh/validity.h"

static void name_boundaries(BtGeometry *geometry) {
    const BtProblem *problem = geometry->problem;
    geometry->n_boundaries = BT_BOUNDARY_FIRST_WALL + problem->n_walls;
    geometry->boundary_names = g_new0(char *, geometry->n_boundaries + 1);
    geometry->boundary_names[BT_BOUNDARY_MIN] = g_strdup("min");
    geometry->boundary_names[BT_BOUNDARY_MAX] = g_strdup("max");
    for (int w = 0; w < problem->n_walls; w++)
        geometry->boundary_names[BT_BOUNDARY_FIRST_WALL + w] = g_strdup(problem->walls[w].name);
}

static void find_bounds(BtGeometry *geometry, const BtComplex *boundary) {
    bt_copy(bt_complex_point(boundary, 0), geometry->lower);
    bt_copy(bt_complex_point(boundary, 0), geometry->upper);
    for (int v = 1; v < bt_complex_n_vertices(boundary); v++)
        for (int d = 0; d < 3; d++) {
            geometry->lower[d] = MIN(geometry->lower[d], bt_complex_point(boundary, v)[d]);
            geometry->upper[d] = MAX(geometry->upper[d], bt_complex_point(boundary, v)[d]);
        }
}

static bool survey_expressions(BtGeometry *geometry, BtInterval wanted, GCancellable *cancellable,
                               GError **error) {
    name_boundaries(geometry);
    geometry->domain = bt_domain_new(geometry->problem, wanted);
    geometry->survey = bt_survey_new(geometry->problem, geometry->domain, cancellable, error);
    if (!geometry->survey)
        return false;
    find_bounds(geometry, geometry->survey->boundary);
    return bt_validity_judge(geometry, geometry->survey, wanted, error);
}

static BtGeometry *survey(BtProblem *problem, BtInterval wanted, GCancellable *cancellable,
                          GError **error) {
    g_autoptr(BtGeometry) geometry = g_atomic_rc_box_new0(BtGeometry);
    geometry->problem = bt_problem_ref(problem);
    if (bt_expr_is_constant(problem->levelset.phi)) {
        g_set_error(error, BT_ERROR, BT_ERROR_ILL_POSED,
                    "phi is constant, so it has no level sets. It has to depend on the position.");
        return NULL;
    }
    bool is_surveyed = problem->mesh.file
                           ? bt_file_survey(geometry, wanted, cancellable, error)
                           : survey_expressions(geometry, wanted, cancellable, error);
    return is_surveyed ? g_steal_pointer(&geometry) : NULL;
}

BtGeometry *bt_geometry_new(BtProblem *problem, GCancellable *cancellable, GError **error) {
    BtInterval wanted = {problem->levelset.min, problem->levelset.max};
    g_autoptr(GError) failure = NULL;
    BtGeometry *geometry = survey(problem, wanted, cancellable, &failure);
    if (geometry)
        return geometry;
    /* If the walls do enclose something, the range of phi there is the best explanation. */
    g_autoptr(BtGeometry) uncut =
        problem->mesh.file ? NULL
                           : survey(problem, (BtInterval){-INFINITY, INFINITY}, cancellable, NULL);
    if (uncut && (uncut->interval.min >= wanted.max || uncut->interval.max <= wanted.min))
        g_set_error(error, BT_ERROR, BT_ERROR_ILL_POSED,
                    "The domain is empty: within its walls phi goes from %s to %s, which misses "
                    "the interval from min to max.",
                    bt_show_number(uncut->interval.min).text,
                    bt_show_number(uncut->interval.max).text);
    else
        g_propagate_error(error, g_steal_pointer(&failure));
    return NULL;
}

BtGeometry *bt_geometry_ref(BtGeometry *geometry) {
    return g_atomic_rc_box_acquire(geometry);
}

static void clear(void *data) {
    BtGeometry *geometry = data;
    bt_problem_unref(geometry->problem);
    g_strfreev(geometry->boundary_names);
    g_free(geometry->critical_points);
    g_free(geometry->valid_intervals);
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

bool bt_geometry_project(const BtGeometry *geometry, double level, unsigned boundaries,
                         double point[3]) {
    BtDomain domain = *geometry->domain;
    domain.levels.min = level;
    BtMask surfaces = BT_LEVEL;
    for (BtMask rest = boundaries & ~BT_CAPS; rest; rest &= rest - 1)
        surfaces |= nearest_surface(&domain, bt_mask_first(rest), point);
    return bt_domain_project(&domain, surfaces, point);
}
