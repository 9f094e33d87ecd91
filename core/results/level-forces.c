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

static void add_sliced(const BtSolvedPart *part, double level, BtVector *forces) {
    double factors[BT_MAX_STATIONS];
    int layer = bt_solved_part_layer(part, level, factors);
    for (int s = 0; layer >= 0 && s < part->stations.count; s++) {
        const GArray *own = bt_solved_part_body(part, layer, s)->forces;
        for (guint k = 0; k < own->len; k++) {
            const BtLevelForce *force = &g_array_index(own, BtLevelForce, k);
            bt_add_scaled(forces[1 + force->condition], factors[s], force->force);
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
static void add_whole(const BtSolvedPart *part, double level, BtVector *forces) {
    double min, max, kernel[N_MOMENTS], reach = WINDOW_ELEMENTS * element_span(part->mesh, level);
    if (reach == 0)
        return;
    bt_mesh_phi_range(part->mesh, &min, &max);
    find_kernel(fmax((min - level) / reach, -1), fmin((max - level) / reach, 1), kernel);
    const GArray *own = bt_solved_part_body(part, 0, 0)->forces;
    for (guint k = 0; k < own->len; k++) {
        const BtLevelForce *force = &g_array_index(own, BtLevelForce, k);
        double t = (force->phi - level) / reach, polynomial = 0;
        for (int m = N_MOMENTS - 1; m >= 0; m--)
            polynomial = polynomial * t + kernel[m];
        if (!force->is_anchor)
            bt_add_scaled(forces[1 + force->condition], window(t) * polynomial / reach,
                          force->force);
    }
    g_autoptr(GArray) anchors = g_array_new(false, false, sizeof(BtAnchor));
    bt_anchors_add_whole(part, level, anchors);
    for (guint k = 0; k < anchors->len; k++) {
        const BtAnchor *anchor = &g_array_index(anchors, BtAnchor, k);
        bt_add_scaled(forces[1 + anchor->condition], 1, anchor->force);
    }
}

bool bt_level_forces(const BtSolution *solution, double c, BtVector *forces) {
    memset(forces, 0, (1 + solution->problem->n_conditions) * sizeof(BtVector));
    if (!solution->parts || bt_problem_has_bulk(solution->problem) ||
        solution->problem->is_prescribed)
        return false;
    double level = bt_contour_inner_level(solution->mesh, c);
    for (guint p = 0; p < solution->parts->len; p++) {
        const BtSolvedPart *part = &g_array_index(solution->parts, BtSolvedPart, p);
        (part->is_sliced ? add_sliced : add_whole)(part, level, forces);
    }
    return true;
}

static double own_value(const BtSolvedBody *body, bool of_limit, double level) {
    const BtOwnLoad *own = body->own_load;
    return own ? bt_own_load_interpolate(own, of_limit ? own->limits : own->load_factors, level)
               : NAN;
}

static double own_value_in_layers(const BtSolvedPart *part, bool of_limit, double level) {
    int n_bases = part->mesh->n_elements / part->mesh->n_layers;
    for (int layer = 0; layer < part->mesh->n_layers; layer++) {
        double height = bt_contour_height(part->mesh, layer * n_bases, level),
               values[BT_MAX_STATIONS];
        if (height < 0)
            continue;
        for (int s = 0; s < part->stations.count; s++)
            values[s] = own_value(bt_solved_part_body(part, layer, s), of_limit, level);
        return bt_stations_interpolate_known(&part->stations, values, height);
    }
    return NAN;
}

static double find_own_value(const BtSolution *solution, bool of_limit, double c) {
    double level = bt_contour_inner_level(solution->mesh, c), min, max;
    for (int p = solution->parts ? (int)solution->parts->len - 1 : -1; p >= 0; p--) {
        const BtSolvedPart *part = &g_array_index(solution->parts, BtSolvedPart, p);
        bt_mesh_phi_range(part->mesh, &min, &max);
        if (level >= min || p == 0)
            return part->is_sliced ? own_value_in_layers(part, of_limit,
                                                         bt_contour_inner_level(part->mesh, level))
                                   : own_value(bt_solved_part_body(part, 0, 0), of_limit, level);
    }
    return NAN;
}

double bt_level_load_factor(const BtSolution *solution, double c) {
    double own = solution->problem->target_displacement ? find_own_value(solution, false, c) : NAN;
    return isnan(own) ? solution->load_factor : own;
}

double bt_level_limit_load_factor(const BtSolution *solution, double c) {
    return solution->problem->target_displacement ? find_own_value(solution, true, c) : NAN;
}
