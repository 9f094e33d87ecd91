/* The free mesh, which does not follow the level sets. In 2D the traced domain is remeshed; in 3D
 * its boundary is, and gmsh fills that. Each failed attempt makes the next finer where it failed.
 */
#include "core/meshing/common/coarse-mesh.h"

#include "core/geometry/interior.h"
#include "core/geometry/sampling/trace.h"
#include "core/geometry/survey/validity.h"
#include "core/meshing/common/quality.h"
#include "core/meshing/common/remesh.h"
#include "core/meshing/common/strips.h"
#include "core/meshing/free/free-mesh.h"
#include "core/meshing/free/gmsh.h"
#include "core/meshing/free/untangle.h"

/* Limits on retries. In 3D, refining seldom helps at a cusp, and each attempt is slow. */
#define MAX_ATTEMPTS 7
#define MAX_ATTEMPTS_AT_CUSP 3
#define MAX_GLOBAL_RETRIES 3

/* Interior surfaces that need more triangles, as the sides of a thin slab do, would give more
 * tetrahedra than can be solved. Those that a mesh may ignore are given up sooner. */
#define MAX_TRIANGLES_OF_FEATURES 3000
#define MAX_TRIANGLES 20000

/* A retry scales the size around a poor cell, or else all sizes and angles. */
#define LOCAL_RETRY_SCALE 0.45
#define RETRY_SIZE_SCALE 0.85
#define RETRY_ANGLE_SCALE 0.8

/* The least scaled Jacobian in the first two attempts, and later, when a poor mesh beats none. */
#define WANTED_QUALITY 0.05
#define LEAST_QUALITY 0.005

/* Shares of the interval. A cap that bounds nothing moves out of the way. One that would touch a
 * wall in a cusp, which no element fills, moves inward, and that counts as an error. */
#define IDLE_CAP_SHIFT 0.01
#define CUSP_CUT 1e-5

/* The natural size gives between these numbers of elements along the diagonal; more if the
 * domain is thin. */
#define MIN_ACROSS_2D 7
#define MAX_ACROSS_2D 300
#define MIN_ACROSS_3D 5
#define MAX_ACROSS_3D 24

/* The smallest size relative to the diameter, which ends refinement at a kink. A poor cell
 * within a few times that size is left straight. */
#define SMALLEST_SIZE_2D 1e-5
#define SMALLEST_SIZE_3D 1e-3
#define STRAIGHT_BELOW 8

/* How far the normal may turn along an edge, in radians, so that curving does not invert
 * elements. */
#define MAX_TURN_TRIANGLES 0.45
#define MAX_TURN 0.6

/* Triangles are this much larger if each is cut into three quadrilaterals: about sqrt(3). */
#define QUADRILATERAL_ENLARGEMENT 1.7

typedef struct {
    BtFreeMesh *mesh;
    const BtMeshRequest *request;
    BtSizing sizing;
    guint n_global_retries; /* after failures whose place is not known */
    bool is_too_fine;
    BtShown trouble; /* where the last attempt failed, if that is known */
} Attempt;

/* Where the cap at one end of the part goes: nowhere if the walls close the domain there, and a
 * little inward if it would touch a wall in a cusp. `inward` is 1 at the lower end, else -1. */
static double place_cap(BtFreeMesh *self, const BtMeshRequest *request, int inward) {
    const BtGeometry *geometry = request->geometry;
    double end = inward > 0 ? request->part.min : request->part.max;
    bool is_outer = end == (inward > 0 ? geometry->interval.min : geometry->interval.max);
    int cap = inward > 0 ? BT_BOUNDARY_MIN : BT_BOUNDARY_MAX;
    if (is_outer && !(geometry->survey->caps & BT_BIT(cap)))
        return geometry->domain->active & BT_BIT(cap)
                   ? end - inward * IDLE_CAP_SHIFT * (request->part.max - request->part.min)
                   : -inward * (double)INFINITY;

    if (bt_problem_has_bulk(geometry->problem) || !bt_validity_degenerates(geometry, end))
        return end;
    self->coarse.defect += CUSP_CUT;
    return end + inward * CUSP_CUT * (request->part.max - request->part.min);
}

/* A few elements across the domain, and no more than a few times its mean thickness. */
static double natural_size(const BtGeometry *geometry) {
    const BtComplex *boundary = geometry->survey->boundary;
    double moment = 0, diagonal = bt_distance(geometry->lower, geometry->upper);
    for (int c = 0; c < bt_complex_n_cells(boundary); c++) {
        BtVector normal, offset;
        bt_simplex_normal(boundary, bt_complex_cell(boundary, c), normal);
        bt_subtract(bt_complex_point(boundary, bt_complex_cell(boundary, c)->v[0]), geometry->lower,
                    offset);
        moment += bt_dot(normal, offset);
    }
    double thickness = moment / bt_complex_measure(boundary);
    if (geometry->problem->dimension == 2)
        return fmin(diagonal / MIN_ACROSS_2D, fmax(2 * thickness, diagonal / MAX_ACROSS_2D));
    return fmin(diagonal / MIN_ACROSS_3D, fmax(2 * thickness, diagonal / MAX_ACROSS_3D));
}

static bool is_too_fine(const Attempt *attempt, const BtComplex *triangles) {
    BtMask interior = attempt->mesh->domain.interior, met = 0;
    int count = 0;
    for (int c = 0; c < bt_complex_n_cells(triangles); c++) {
        met |= bt_complex_cell(triangles, c)->mask & interior;
        count += (bt_complex_cell(triangles, c)->mask & interior) != 0;
    }
    bool may_ignore = met & ~attempt->request->geometry->interior->required;
    return count > (may_ignore ? MAX_TRIANGLES_OF_FEATURES : MAX_TRIANGLES);
}

/* NULL if the domain is not found whole. */
static BtComplex *trace_domain(const Attempt *attempt, const BtDomain *domain) {
    g_autoptr(BtGrid) grid =
        bt_grid_new(domain, BT_GRID_BOUNDARY, 1 + BT_RETRY_FINENESS * attempt->n_global_retries);
    unsigned open_sides;
    g_autoptr(BtComplex) trace =
        bt_trace(grid, domain->dimension == 2 ? BT_TRACE_INTERIOR : BT_TRACE_BOUNDARY, &open_sides);
    return open_sides || bt_complex_n_cells(trace) == 0 ? NULL : g_steal_pointer(&trace);
}

static BtComplex *lay_simplices(Attempt *attempt, GError **error) {
    BtDomain *domain = &attempt->mesh->domain;
    GCancellable *cancellable = attempt->request->cancellable;
    bool is_flat = domain->dimension == 2;
    domain->strips = (BtStrips){0};
    g_autoptr(BtComplex) trace = trace_domain(attempt, domain);
    if (trace && is_flat && bt_strips_choose(domain, trace, &attempt->sizing)) {
        BtDomain rest = bt_strips_leave_out(domain);
        bt_complex_free(trace);
        trace = trace_domain(attempt, &rest);
    }
    if (!trace)
        return NULL;
    bt_sizing_follow_surfaces(&attempt->sizing, domain, trace);
    bt_sizing_follow_levels(&attempt->sizing, domain, trace);
    g_autoptr(BtComplex) triangles =
        bt_remesh_triangles(trace, domain, &attempt->sizing, cancellable);
    if (!triangles || is_flat)
        return g_steal_pointer(&triangles);
    attempt->is_too_fine = is_too_fine(attempt, triangles);
    if (attempt->is_too_fine)
        return NULL;
    return bt_gmsh_fill(triangles, domain, attempt->sizing.largest, cancellable, error);
}

static void note_trouble(Attempt *attempt, const double point[3]) {
    g_snprintf(attempt->trouble.text, sizeof attempt->trouble.text, " around %s",
               bt_show_point(point, attempt->mesh->domain.dimension).text);
}

static double longest_edge(const BtComplex *complex, const BtSimplex *cell) {
    double longest = 0;
    for (int i = 1; i < cell->n; i++)
        for (int j = 0; j < i; j++)
            longest = fmax(longest, bt_distance(bt_complex_point(complex, cell->v[i]),
                                                bt_complex_point(complex, cell->v[j])));
    return longest;
}

typedef enum { GOOD, MENDED, POOR } Verdict;

static Verdict treat_poor_cell(Attempt *attempt, const BtSimplex *cell) {
    BtComplex *complex = attempt->mesh->complex;
    double length = longest_edge(complex, cell);
    /* Where the boundary is not smooth, no size is small enough. */
    if (length < STRAIGHT_BELOW * attempt->sizing.smallest && bt_complex_straighten(complex, cell))
        return MENDED;
    for (int i = 0; i < cell->n; i++) {
        const BtVertex *vertex = bt_complex_vertex(complex, cell->v[i]);
        if (!vertex->mask)
            continue;
        note_trouble(attempt, vertex->point);
        bt_sizing_limit(&attempt->sizing, vertex->point, LOCAL_RETRY_SCALE * length);
    }
    return POOR;
}

static Verdict judge(Attempt *attempt, const BtMesh *mesh, double least_quality) {
    GCancellable *cancellable = attempt->request->cancellable;
    g_autofree double *qualities = bt_mesh_qualities(mesh, cancellable);
    const BtComplex *complex = attempt->mesh->complex;
    int per_cell = mesh->n_elements / bt_complex_n_cells(complex);
    Verdict verdict = GOOD;
    for (int e = 0; e < mesh->n_elements && !g_cancellable_is_cancelled(cancellable); e++)
        if (qualities[e] < least_quality) {
            Verdict own = treat_poor_cell(attempt, bt_complex_cell(complex, e / per_cell));
            verdict = MAX(verdict, own);
        }
    return verdict;
}

static void refine_everywhere(Attempt *attempt) {
    attempt->n_global_retries++;
    attempt->sizing.largest *= RETRY_SIZE_SCALE;
    attempt->sizing.angle *= RETRY_ANGLE_SCALE;
}

static bool passes_trials(Attempt *attempt, double least_quality) {
    const BtCoarseMesh *coarse = &attempt->mesh->coarse;
    int orders[4], n_orders = bt_trial_orders(attempt->request, orders);
    for (int i = 0; i < n_orders;) {
        g_autoptr(BtMesh) mesh = coarse->build(coarse, orders[i], 0, attempt->request->cancellable);
        Verdict verdict = mesh ? judge(attempt, mesh, least_quality) : GOOD;
        if (verdict == POOR)
            return false;
        int stray = mesh ? bt_mesh_find_stray(mesh, 0, mesh->n_nodes, &attempt->mesh->domain) : -1;
        if (stray >= 0)
            note_trouble(attempt, mesh->points[stray]);
        if (stray >= 0 || !mesh) {
            refine_everywhere(attempt);
            return false;
        }
        i = verdict == MENDED ? 0 : i + 1;
    }
    return true;
}

static bool find_mesh(Attempt *attempt, GError **error) {
    BtFreeMesh *self = attempt->mesh;
    g_autoptr(GError) failure = NULL;
    int most = self->domain.dimension == 3 && self->coarse.defect > 0 ? MAX_ATTEMPTS_AT_CUSP
                                                                      : MAX_ATTEMPTS;
    for (int number = 0; number < most && attempt->n_global_retries < MAX_GLOBAL_RETRIES;
         number++) {
        g_clear_error(&failure);
        g_clear_pointer(&self->complex, bt_complex_free);
        self->complex = lay_simplices(attempt, &failure);
        if (self->complex)
            bt_complex_untangle(self->complex, &self->domain, attempt->request->cancellable);
        else
            refine_everywhere(attempt);
        guint n_spots = attempt->sizing.spots->len, n_global_retries = attempt->n_global_retries;
        bool is_good =
            self->complex && passes_trials(attempt, number < 2 ? WANTED_QUALITY : LEAST_QUALITY);
        if (g_cancellable_set_error_if_cancelled(attempt->request->cancellable, error))
            return false;
        if (is_good)
            return true;
        if (self->complex && attempt->sizing.spots->len == n_spots &&
            attempt->n_global_retries == n_global_retries)
            refine_everywhere(attempt); /* or the next attempt would be the same */
        if (attempt->is_too_fine)
            return bt_fail(error, BT_ERROR_ILL_POSED,
                           "The interior surfaces or discrete sheets are too many, or too close "
                           "together, for a free mesh of tetrahedra.");
        if (g_error_matches(failure, BT_ERROR, BT_ERROR_SYSTEM))
            break;
    }
    if (failure)
        return bt_fail(error, BT_ERROR_SYSTEM, "%s", failure->message);
    return bt_fail(error, BT_ERROR_ILL_POSED,
                   "No valid mesh was found%s. The usual causes are walls that touch or meet at a "
                   "very sharp angle, and the root of zero in a wall: write y^2 + x^2 - 1, not "
                   "abs(y) - sqrt(1 - x^2). A smaller mesh size may help.",
                   attempt->trouble.text);
}

BtCoarseMesh *bt_coarse_mesh_new_free(const BtMeshRequest *request, GError **error) {
    BtFreeMesh *self = bt_free_mesh_new(request->geometry->domain, request->cell);
    self->domain.active |= request->followed;
    bt_domain_set_levels(&self->domain,
                         (BtInterval){place_cap(self, request, 1), place_cap(self, request, -1)});
    bool is_cut = request->cell == BT_CELL_QUADRILATERAL, is_flat = self->domain.dimension == 2;
    double enlargement = is_cut ? QUADRILATERAL_ENLARGEMENT : 1;
    double size =
        request->size > 0 ? request->size : request->scale * natural_size(request->geometry);
    g_autoptr(GArray) spots = bt_spots_new();
    Attempt attempt = {
        self, request,
        .sizing = {fmin(enlargement * size, self->domain.diameter / 3),
                   (is_flat ? SMALLEST_SIZE_2D : SMALLEST_SIZE_3D) * self->domain.diameter,
                   is_flat && !is_cut ? MAX_TURN_TRIANGLES : MAX_TURN, spots}};

    if (!find_mesh(&attempt, error)) {
        self->coarse.free(&self->coarse);
        return NULL;
    }
    self->coarse.n_elements[self->cell] = (is_cut ? 3.0 : 1.0) * bt_complex_n_cells(self->complex);
    self->coarse.size = bt_complex_mean_edge(self->complex) / enlargement;
    return &self->coarse;
}
