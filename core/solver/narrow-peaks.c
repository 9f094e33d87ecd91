#include "core/solver/narrow-peaks.h"

#include "core/geometry/features/hidden.h"
#include "core/mesh/subdivide.h"
#include "core/solver/narrow-obstacles.h"

#define MOST_HALVINGS 24

/* Of an obstacle, in elements. A member may stretch on its way to an equilibrium. */
#define LEAST_WIDTH 1.5

/* No more elements than a solve of a few seconds has. */
#define MOST_ELEMENTS_2D 20000
#define MOST_ELEMENTS_3D 4000

/* A layer is halved only in the directions in which it reaches furthest across the peak. */
static BtMark mark_for(const BtMesh *mesh, const BtHiddenFeature *hidden) {
    if (!bt_mesh_element_is_layer(mesh, hidden->element))
        return (BtMark){1, 1, 0};
    int corners[8], half = bt_mesh_corners(mesh, hidden->element, corners) / 2;
    double along = 0, across = 0;
    for (int a = 0; a < 2 * half; a++)
        for (int b = 0; b < a; b++) {
            BtVector edge;
            bt_subtract(mesh->points[corners[a]], mesh->points[corners[b]], edge);
            double reach = fabs(bt_dot(edge, hidden->across));
            along = a / half == b / half ? fmax(along, reach) : along;
            across = a == b + half ? fmax(across, reach) : across;
        }
    return (BtMark){along >= across / 2, across >= along / 2, 0};
}

/* NULL if no element hides a peak, or a narrow obstacle. */
static BtMark *marks_new(BtSolveState *state, BtMeshSeries *series) {
    BtAttempt attempt = {.series = series, .resolution.order = 2};
    g_autoptr(BtDiscretization) spaces = bt_solve_state_spaces(state, &attempt, NULL);
    if (!spaces)
        return NULL;
    g_autoptr(GArray) hidden = bt_features_hidden(state->geometry, spaces->mesh);
    BtMark *marks = NULL;
    for (guint k = 0; k < hidden->len; k++) {
        const BtHiddenFeature *feature = &g_array_index(hidden, BtHiddenFeature, k);
        if (feature->kind != BT_FEATURE_GUIDE)
            continue;
        marks = marks ? marks : g_new0(BtMark, spaces->mesh->n_elements);
        marks[feature->element] = mark_for(spaces->mesh, feature);
    }
    double span = bt_distance(state->geometry->lower, state->geometry->upper);
    for (int e = 0; state->problem->n_obstacles > 0 && e < spaces->mesh->n_elements; e++) {
        if (!bt_narrow_obstacle(state->problem, spaces->mesh, e, LEAST_WIDTH, span))
            continue;
        marks = marks ? marks : g_new0(BtMark, spaces->mesh->n_elements);
        marks[e].along = 1;
        marks[e].across |= !bt_mesh_element_is_layer(spaces->mesh, e);
    }
    return marks;
}

/* Halving a thin, curved element can invert it. */
static bool can_be_built(BtSolveState *state, BtMeshSeries *series) {
    BtAttempt attempt = {.series = series, .resolution.order = 4};
    g_autoptr(BtDiscretization) spaces = bt_solve_state_spaces(state, &attempt, NULL);
    return spaces != NULL;
}

BtMeshSeries *bt_narrow_peaks_resolve(BtSolveState *state, BtMeshSeries *first) {
    BtMeshSeries *series = bt_mesh_series_ref(first);
    const BtFeatures *features = state->geometry->features;
    if (state->problem->mesh.size > 0 ||
        (!bt_features_have_peaks(features) && state->problem->n_obstacles == 0))
        return series;
    int most = state->problem->dimension == 2 ? MOST_ELEMENTS_2D : MOST_ELEMENTS_3D;
    for (int round = 0; round < MOST_HALVINGS; round++) {
        g_autofree BtMark *marks = marks_new(state, series);
        g_autoptr(BtMeshSeries) finer =
            marks ? bt_mesh_series_refine(series, marks, state->options->cancellable, NULL) : NULL;
        if (!finer || bt_mesh_series_n_elements(finer) > most)
            break;
        bt_mesh_series_unref(series);
        series = g_steal_pointer(&finer);
    }
    if (series == first || can_be_built(state, series))
        return series;
    bt_mesh_series_unref(series);
    return bt_mesh_series_ref(first);
}
