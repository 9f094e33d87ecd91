#include "core/accuracy/singularities.h"

/* A bounded peak gains less than half as much with each halving. */
#define LEAST_GROWTH 1.06
#define STEADY_GROWTH 0.75

static BtCompared leading_stress(const BtDifference *difference) {
    return difference->peaks[BT_BULK_STRESS] > 0 ? BT_BULK_STRESS : BT_MEMBER_STRESS;
}

bool bt_peak_growth_add(BtPeakGrowth *growth, const BtDifference *difference) {
    double *peaks = growth->peaks;
    memmove(peaks, peaks + 1, 2 * sizeof(double));
    peaks[2] = difference->peaks[leading_stress(difference)];
    bool is_new = ++growth->count >= 3 && !growth->is_unbounded &&
                  peaks[1] > LEAST_GROWTH * peaks[0] &&
                  peaks[2] - peaks[1] > STEADY_GROWTH * (peaks[1] - peaks[0]);
    growth->is_unbounded |= is_new;
    return is_new;
}

/* The point, and in a sliced part the same point of every layer. */
static GArray *column_edge_new(const BtSolution *solution, BtMeshPoint at) {
    GArray *edge = g_array_new(false, false, sizeof(BtVector));
    const BtSolvedPart *part = bt_solution_part(solution, at.element);
    int n_layers = part->is_sliced ? part->mesh->n_layers : 1;
    for (int end = 0; end < 2 * n_layers; end++) {
        BtMeshPoint point = at;
        if (part->is_sliced) {
            point.element = part->first_element + bt_solved_part_place(part, at.element).base +
                            end / 2 * (part->mesh->n_elements / n_layers);
            point.xi[solution->mesh->dimension - 1] = end % 2;
        }
        BtVector place;
        bt_mesh_map(solution->mesh, point.element, point.xi, place, NULL);
        g_array_append_vals(edge, place, 1);
    }
    return edge;
}

void bt_singular_peaks_add(const BtDifference *difference, GArray *points) {
    const BtMesh *mesh = difference->fine->mesh;
    BtCompared field = leading_stress(difference);
    double reach = bt_singular_reach(mesh);
    for (;;) {
        const BtElementPeak *best = NULL;
        BtSingularPoint singular = {.kind = BT_SINGULAR_FAN, .reach = reach};
        for (int e = 0; e < mesh->n_elements; e++) {
            const BtElementPeak *peak = &difference->elements[e].peaks[field];
            if (peak->value <= (best ? best->value : difference->peaks[field] / 2) ||
                peak->change < BT_SINGULAR_RISE * peak->value)
                continue;
            BtVector place;
            bt_mesh_map(mesh, e, peak->at.xi, place, NULL);
            if (bt_singular_points_cover(points, place))
                continue;
            best = peak;
            bt_copy(place, singular.place);
        }
        if (!best)
            return;
        singular.edge = column_edge_new(difference->fine, best->at);
        for (int end = 0; end < 2; end++)
            g_array_append_vals(singular.edge, singular.place, 1);
        g_array_append_val(points, singular);
    }
}
