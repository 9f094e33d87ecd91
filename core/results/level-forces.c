#include "core/results/level-forces.h"

#include "core/element/quadrature.h"
#include "core/results/anchors.h"
#include "core/results/contour.h"

#include <f77blas.h>

/* Of the local polynomial fit in a mesh that is not sliced. */
#define N_MOMENTS 4

/* The fit reaches this many of the mesh's first elements to either side. Nodal forces sample a
 * function well only if the elements can follow it. */
#define WINDOW_ELEMENTS 2.5

static const GArray *forces_of(const BtSolvedBody *body, bool of_obstacles) {
    return of_obstacles ? body->contacts : body->forces;
}

static void add_sliced(const BtSolvedPart *part, double level, bool of_obstacles,
                       BtVector *forces) {
    double factors[BT_MAX_STATIONS];
    int layer = bt_solved_part_layer(part, level, factors);
    for (int s = 0; layer >= 0 && s < part->stations.count; s++) {
        const GArray *own = forces_of(bt_solved_part_body(part, layer, s), of_obstacles);
        for (guint k = 0; k < own->len; k++) {
            const BtLevelForce *force = &g_array_index(own, BtLevelForce, k);
            bt_add_scaled(forces[force->condition], factors[s], force->force);
        }
    }
}

static double window(double t) {
    return fabs(t) < 1 ? pow(1 - t * t, 4) : 0;
}

/* The polynomial k for which the integral of window k g from `low` to `high` is g(0), for any
 * polynomial g of its degree. */
static void find_kernel(double low, double high, double kernel[N_MOMENTS]) {
    enum { N_POINTS = 8 };
    double points[N_POINTS], weights[N_POINTS], moments[N_MOMENTS][N_MOMENTS] = {{0}};
    bt_quadrature_gauss(N_POINTS, points, weights);
    for (int q = 0; q < N_POINTS; q++) {
        double t = low + points[q] * (high - low);
        for (int k = 0; k < N_MOMENTS; k++)
            for (int l = 0; l < N_MOMENTS; l++)
                moments[k][l] += (high - low) * weights[q] * window(t) * pow(t, k + l);
    }
    blasint n = N_MOMENTS, one = 1, status = 0, pivots[N_MOMENTS];
    for (int k = 0; k < N_MOMENTS; k++)
        kernel[k] = k == 0;
    dgesv_(&n, &one, moments[0], &n, pivots, kernel, &n, &status);
}

/* The widest range of phi in an element that the level set passes through. */
static double element_span(const BtMesh *mesh, double level) {
    double span = 0;
    for (int e = 0; e < mesh->n_elements; e++) {
        double low = INFINITY, high = -INFINITY;
        for (int n = bt_cell_n_nodes(mesh->elements[e].cell, mesh->order) - 1; n >= 0; n--) {
            low = fmin(low, mesh->phi[bt_mesh_element_nodes(mesh, e)[n]]);
            high = fmax(high, mesh->phi[bt_mesh_element_nodes(mesh, e)[n]]);
        }
        span = low <= level && level < high ? fmax(span, high - low) : span;
    }
    return span;
}

/* Nodal forces are integrals over c. With a function of phi as the test function, they give the
 * moments of the force on each member, and a local polynomial fit to those gives its value. Anchors
 * have a sharper way. */
static void add_whole(const BtSolvedPart *part, double level, bool of_obstacles, BtVector *forces) {
    double min, max, kernel[N_MOMENTS], reach = WINDOW_ELEMENTS * element_span(part->mesh, level);
    if (reach == 0)
        return;
    bt_mesh_phi_range(part->mesh, &min, &max);
    find_kernel(fmax((min - level) / reach, -1), fmin((max - level) / reach, 1), kernel);
    const GArray *own = forces_of(bt_solved_part_body(part, 0, 0), of_obstacles);
    for (guint k = 0; k < own->len; k++) {
        const BtLevelForce *force = &g_array_index(own, BtLevelForce, k);
        double t = (force->phi - level) / reach, polynomial = 0;
        for (int m = N_MOMENTS - 1; m >= 0; m--)
            polynomial = polynomial * t + kernel[m];
        if (!force->is_anchor)
            bt_add_scaled(forces[force->condition], window(t) * polynomial / reach, force->force);
    }
    g_autoptr(GArray) anchors = g_array_new(false, false, sizeof(BtAnchor));
    if (!of_obstacles)
        bt_anchors_add_whole(part, level, anchors);
    for (guint k = 0; k < anchors->len; k++) {
        const BtAnchor *anchor = &g_array_index(anchors, BtAnchor, k);
        bt_add_scaled(forces[anchor->condition], 1, anchor->force);
    }
}

static void add_parts(const BtSolution *solution, double c, bool of_obstacles, BtVector *forces) {
    double level = bt_contour_inner_level(solution->mesh, c);
    for (guint p = 0; p < solution->parts->len; p++) {
        const BtSolvedPart *part = &g_array_index(solution->parts, BtSolvedPart, p);
        (part->is_sliced ? add_sliced : add_whole)(part, level, of_obstacles, forces);
    }
}

bool bt_level_forces(const BtSolution *solution, double c, BtVector *forces) {
    memset(forces, 0, (1 + solution->problem->n_conditions) * sizeof(BtVector));
    if (!solution->parts || bt_problem_has_bulk(solution->problem) ||
        solution->problem->is_prescribed)
        return false;
    add_parts(solution, c, false, forces + 1);
    return true;
}

void bt_level_contact_forces(const BtSolution *solution, double c, BtVector *forces) {
    memset(forces, 0, solution->problem->n_obstacles * sizeof(BtVector));
    if (solution->parts && solution->problem->n_obstacles > 0)
        add_parts(solution, c, true, forces);
}

bool bt_layer_own_load(const BtSolvedPart *part, int layer, BtOwnLoad *own) {
    const BtOwnLoad *first = bt_solved_part_body(part, layer, 0)->own_load;
    if (!first)
        return false;
    *own = part->is_sliced ? (BtOwnLoad){.stations = part->stations, .max = 1} : *first;
    for (int s = 0; part->is_sliced && s < part->stations.count; s++) {
        own->load_factors[s] = bt_solved_part_body(part, layer, s)->own_load->load_factors[0];
        own->limits[s] = bt_solved_part_body(part, layer, s)->own_load->limits[0];
    }
    return true;
}

/* Returns the place of phi = c in what it gives, or NAN if the members have no loads of their own.
 */
static double find_own_load(const BtSolution *solution, double c, BtOwnLoad *own) {
    if (!solution->problem->target_displacement || !solution->parts)
        return NAN;
    double level = bt_contour_inner_level(solution->mesh, c), min = INFINITY, max,
           factors[BT_MAX_STATIONS];
    const BtSolvedPart *first = (BtSolvedPart *)solution->parts->data,
                       *part = first + solution->parts->len;
    while (part > first && level < min)
        bt_mesh_phi_range((--part)->mesh, &min, &max);
    if (!part->is_sliced)
        return bt_layer_own_load(part, 0, own) ? level : NAN;
    level = bt_contour_inner_level(part->mesh, level);
    int layer = bt_solved_part_layer(part, level, factors);
    return layer >= 0 && bt_layer_own_load(part, layer, own)
               ? bt_contour_height(part->mesh,
                                   layer * (part->mesh->n_elements / part->mesh->n_layers), level)
               : NAN;
}

double bt_level_load_factor(const BtSolution *solution, double c) {
    BtOwnLoad own;
    double place = find_own_load(solution, c, &own);
    return isnan(place) ? solution->load_factor
                        : bt_own_load_interpolate(&own, own.load_factors, place);
}

double bt_level_limit_load_factor(const BtSolution *solution, double c) {
    BtOwnLoad own;
    double place = find_own_load(solution, c, &own);
    return isnan(place) ? NAN : bt_own_load_limit(&own, place);
}
