#include "core/results/polylines.h"

#include "core/base/chains.h"
#include "core/fem/jet.h"
#include "core/results/contour.h"

enum { SEGMENTS_PER_ROPE = 600 };

static BtPolyline *polyline_new(double c) {
    BtPolyline *line = g_new(BtPolyline, 1);
    *line = (BtPolyline){.c = c,
                         .at_rest = g_array_new(false, false, sizeof(BtVector)),
                         .hanging = g_array_new(false, false, sizeof(BtVector))};
    return line;
}

static void polyline_free(void *data) {
    BtPolyline *line = data;
    g_array_unref(line->at_rest);
    g_array_unref(line->hanging);
    g_free(line);
}

/* The two ends of each segment, in no order. */
static BtPolyline *find_ends(const BtSolution *solution, double c, double shortest) {
    const BtMesh *mesh = solution->mesh;
    int subdivisions = CLAMP((int)(SEGMENTS_PER_ROPE / sqrt(mesh->n_elements)), 2, 96);
    g_autoptr(BtContour) contour = bt_contour_new(mesh, c, subdivisions);
    BtPolyline *ends = polyline_new(c);
    for (int s = 0; s < contour->n_simplices; s++) {
        BtVector at_rest[2], hanging[2];
        for (int i = 0; i < 2; i++) {
            const BtMeshPoint *at = &contour->vertices[contour->simplices[2 * s + i]];
            BtJet jet;
            bt_jet_evaluate(mesh, solution->displacement, at->element, at->xi, &jet);
            bt_copy(jet.value.point, at_rest[i]);
            bt_copy(jet.value.point, hanging[i]);
            bt_add_scaled(hanging[i], 1, jet.value.displacement);
        }
        if (bt_distance(at_rest[0], at_rest[1]) > shortest) {
            g_array_append_vals(ends->at_rest, at_rest, 2);
            g_array_append_vals(ends->hanging, hanging, 2);
        }
    }
    return ends;
}

static void add_point(BtPolyline *line, const BtPolyline *ends, int end) {
    g_array_append_vals(line->at_rest, g_array_index(ends->at_rest, BtVector, end), 1);
    g_array_append_vals(line->hanging, g_array_index(ends->hanging, BtVector, end), 1);
}

static BtPolyline *follow(const BtChain *chain, const BtPolyline *ends) {
    BtPolyline *line = polyline_new(ends->c);
    line->length = chain->length;
    line->is_closed = chain->is_closed;
    add_point(line, ends, g_array_index(chain->entries, int, 0));
    for (guint i = 0; i < chain->entries->len; i++)
        add_point(line, ends, g_array_index(chain->entries, int, i) ^ 1);
    return line;
}

GPtrArray *bt_polylines_new(const BtSolution *solution, const double *levels, int n_levels) {
    GPtrArray *lines = g_ptr_array_new_with_free_func(polyline_free);
    BtVector lower, upper;
    bt_mesh_bounds(solution->mesh, lower, upper);
    double tolerance = 1e-6 * bt_distance(lower, upper);
    for (int level = 0; level < n_levels; level++) {
        BtPolyline *ends = find_ends(solution, levels[level], tolerance / 100);
        g_autoptr(GArray) chains =
            bt_chains_new((void *)ends->at_rest->data, (int)ends->at_rest->len, tolerance, false);
        for (guint i = 0; i < chains->len; i++)
            if (g_array_index(chains, BtChain, i).length > 1000 * tolerance)
                g_ptr_array_add(lines, follow(&g_array_index(chains, BtChain, i), ends));
        polyline_free(ends);
    }
    return lines;
}
