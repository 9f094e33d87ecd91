#include "core/results/anchors.h"

#include "core/element/basis.h"
#include "core/results/contour.h"

enum { MOST_NODES = BT_MAX_ORDER + 1 };

/* The one at xi on a line of nodes. It is added if it is not there yet. */
static BtAnchor *find_anchor(const BtMesh *mesh, int condition, const int *nodes, double xi,
                             GArray *anchors) {
    BtAnchor anchor = {.condition = condition};
    double values[MOST_NODES];
    bt_basis_evaluate(BT_CELL_LINE, mesh->order, (BtVector){xi}, values, NULL);
    for (int n = 0; n <= mesh->order; n++)
        bt_add_scaled(anchor.place, values[n], mesh->points[nodes[n]]);
    for (guint k = 0; k < anchors->len; k++) {
        BtAnchor *known = &g_array_index(anchors, BtAnchor, k);
        if (known->condition == condition && bt_distance(known->place, anchor.place) == 0)
            return known;
    }
    g_array_append_val(anchors, anchor);
    return &g_array_index(anchors, BtAnchor, anchors->len - 1);
}

/* The nodes above one of a slice form a line through the layer. */
void bt_anchors_add_sliced(const BtSolvedPart *part, int layer, double height, GArray *anchors) {
    const BtMesh *mesh = part->mesh;
    int n_bases = mesh->n_nodes / (mesh->n_layers * mesh->order + 1), nodes[MOST_NODES];
    double factors[BT_MAX_STATIONS];
    bt_stations_interpolate(&part->stations, height, factors);
    for (int s = 0; s < part->stations.count; s++) {
        const GArray *forces = bt_solved_part_body(part, layer, s)->forces;
        for (guint f = 0; f < forces->len; f++) {
            const BtLevelForce *force = &g_array_index(forces, BtLevelForce, f);
            if (!force->is_anchor)
                continue;
            for (int k = 0; k <= mesh->order; k++)
                nodes[k] = (layer * mesh->order + k) * n_bases + force->node;
            bt_add_scaled(find_anchor(mesh, force->condition, nodes, height, anchors)->force,
                          factors[s], force->force);
        }
    }
}

/* Where phi = level on an edge that includes its lower end, but not its upper; else NAN. */
static double find_crossing(const BtMesh *mesh, const int *nodes, double level) {
    bool starts_below = mesh->phi[nodes[0]] <= level;
    if (starts_below == (mesh->phi[nodes[mesh->order]] <= level))
        return NAN;
    double ends[2] = {0, 1}, values[MOST_NODES];
    for (int halving = 0; halving < 50; halving++) {
        double middle = (ends[0] + ends[1]) / 2, phi = 0;
        bt_basis_evaluate(BT_CELL_LINE, mesh->order, (BtVector){middle}, values, NULL);
        for (int n = 0; n <= mesh->order; n++)
            phi += values[n] * mesh->phi[nodes[n]];
        ends[(phi <= level) != starts_below] = middle;
    }
    return ends[0];
}

void bt_anchors_add_whole(const BtSolvedPart *part, double level, GArray *anchors) {
    const GArray *edges = bt_solved_part_body(part, 0, 0)->anchor_edges;
    for (guint e = 0; e < edges->len; e++) {
        const BtAnchorEdge *edge = &g_array_index(edges, BtAnchorEdge, e);
        double xi = find_crossing(part->mesh, edge->nodes, level), values[MOST_NODES];
        if (isnan(xi))
            continue;
        BtAnchor *anchor = find_anchor(part->mesh, edge->condition, edge->nodes, xi, anchors);
        bt_basis_evaluate(BT_CELL_LINE, part->mesh->order, (BtVector){xi}, values, NULL);
        for (int n = 0; n <= part->mesh->order; n++)
            bt_add_scaled(anchor->force, values[n], edge->forces[n]);
    }
}

/* Places that only rounding sets apart count as equal. */
static int by_condition_and_place(const void *first, const void *second) {
    const BtAnchor *a = first, *b = second;
    if (a->condition != b->condition)
        return a->condition - b->condition;
    int i = 0;
    while (i < 2 && fabs(a->place[i] - b->place[i]) < 1e-6 * bt_distance(a->place, b->place))
        i++;
    return (a->place[i] > b->place[i]) - (a->place[i] < b->place[i]);
}

GArray *bt_level_anchors(const BtSolution *solution, double c) {
    GArray *anchors = g_array_new(false, false, sizeof(BtAnchor));
    if (!solution->parts || bt_problem_has_bulk(solution->problem))
        return anchors;
    double level = bt_contour_inner_level(solution->mesh, c);
    for (guint p = 0; p < solution->parts->len; p++) {
        const BtSolvedPart *part = &g_array_index(solution->parts, BtSolvedPart, p);
        double factors[BT_MAX_STATIONS];
        int layer = part->is_sliced ? bt_solved_part_layer(part, level, factors) : -1;
        if (!part->is_sliced)
            bt_anchors_add_whole(part, level, anchors);
        else if (layer >= 0)
            bt_anchors_add_sliced(
                part, layer,
                bt_contour_height(part->mesh,
                                  layer * (part->mesh->n_elements / part->mesh->n_layers), level),
                anchors);
    }
    g_array_sort(anchors, by_condition_and_place);
    return anchors;
}
