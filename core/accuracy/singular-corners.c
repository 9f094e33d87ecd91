#include "core/accuracy/singularities.h"

#include "core/fem/frame.h"
#include "core/mesh/subdivide.h"
#include "core/results/field.h"

#define DEGREE (G_PI / 180)

/* Sides that meet at less than this are a smooth wall, or the facets of one. */
#define LEAST_BEND (25 * DEGREE)

/* Williams' wedge: the angles above which stress is unbounded, with a margin for the mesh. That
 * between a clamped and a free side falls from 90 to 55 degrees as Poisson's ratio rises. A sliding
 * side is a mirror, and doubles the wedge. */
#define ALIKE_ANGLE (G_PI + LEAST_BEND)
#define CLAMPED_FREE_ANGLE (55 * DEGREE)
#define SLIDING_ANGLE (95 * DEGREE)

/* The share of the greatest stress below which a corner is of no account. */
#define LEAST_SHARE 0.02

#define MOST_SIDES 6

typedef enum { FREE, SLIDING, CLAMPED } Support;

/* A facet, seen from one of its corners. For a membrane, all vectors lie in its plane. */
typedef struct {
    int node;
    BtFacet facet;
    BtMeshPoint at;
    BtVector normal, inward; /* out of the domain; and along the facet, away from the corner */
    Support support;
    const BtCondition *condition;
} FacetCorner;

/* A point of a singular edge. */
typedef struct {
    BtVector point, tangent;
    int element, group;
    bool rises;
} EdgePoint;

/* A side may lie on several boundaries. Returns, by element and side, the last condition that holds
 * it, or NULL. */
static const BtCondition **holders_new(const BtGeometry *geometry, const BtSolution *solution) {
    const BtMesh *mesh = solution->mesh;
    const BtCondition **holders = g_new0(const BtCondition *, (size_t)mesh->n_elements *MOST_SIDES);
    for (int c = 0; c < solution->problem->n_conditions; c++) {
        const BtCondition *condition = &solution->problem->conditions[c];
        for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++)
            if (bt_condition_holds(condition) &&
                g_str_equal(condition->name, geometry->boundary_names[facet->boundary]))
                holders[facet->element * MOST_SIDES + facet->side] = condition;
    }
    return holders;
}

static bool holds(const BtCondition *condition, const double direction[3]) {
    double square = 0;
    for (int i = 0; condition && i < 3; i++)
        square += condition->displacement[i] ? direction[i] * direction[i] : 0;
    return square > 0.5;
}

static void orient(const BtSolution *solution, FacetCorner *corner) {
    const BtMesh *mesh = solution->mesh;
    BtCell cell = mesh->elements[corner->facet.element].cell;
    bool has_bulk = bt_problem_has_bulk(solution->problem);
    bool is_layer = !has_bulk && bt_mesh_element_is_layer(mesh, corner->facet.element);
    BtOver over = has_bulk ? BT_OVER_VOLUME : BT_OVER_LEVEL_SETS;
    BtJet jet;
    BtFrame frame;
    BtVector side_normal, middle, chord = {0};
    bt_jet_evaluate(mesh, NULL, corner->at.element, corner->at.xi, &jet);
    bt_frame_from_jet(&jet, mesh->dimension, is_layer ? bt_cell_base(cell) : cell, over, &frame);
    bt_cell_side_normal(cell, corner->facet.side, side_normal);
    bt_cell_center(bt_cell_side(cell, corner->facet.side), middle);
    bt_cell_side_point(cell, corner->facet.side, (BtVector){middle[0], middle[1]}, middle);
    for (int r = 0; r < mesh->dimension - is_layer; r++)
        bt_add_scaled(chord, middle[r] - corner->at.xi[r], jet.slope[r].point);
    for (int a = 0; a < bt_frame_tangent_dimension(mesh->dimension, over); a++) {
        bt_add_scaled(corner->normal, bt_dot(frame.to_cell[a], side_normal), frame.axes[a]);
        bt_add_scaled(corner->inward, bt_dot(chord, frame.axes[a]), frame.axes[a]);
    }
    bt_normalize(corner->normal);
    bt_normalize(corner->inward);
    corner->support =
        corner->condition && corner->condition->is_mirror
            ? SLIDING
            : holds(corner->condition, corner->normal) + holds(corner->condition, corner->inward);
}

static int by_node(const void *a, const void *b) {
    return ((const FacetCorner *)a)->node - ((const FacetCorner *)b)->node;
}

static GArray *facet_corners_new(const BtGeometry *geometry, const BtSolution *solution) {
    const BtMesh *mesh = solution->mesh;
    GArray *corners = g_array_new(false, false, sizeof(FacetCorner));
    g_autofree const BtCondition **holders = holders_new(geometry, solution);
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++) {
        int wall = facet->boundary - BT_BOUNDARY_FIRST_WALL;
        if (wall < 0 ? !bt_problem_has_bulk(solution->problem)
                     : !geometry->file_mesh && wall >= solution->problem->n_walls)
            continue;
        BtCell cell = mesh->elements[facet->element].cell;
        BtVector xi[8];
        int nodes[8], on_side[8];
        bt_cell_nodes(cell, 1, xi);
        bt_mesh_corners(mesh, facet->element, nodes);
        for (int k = bt_cell_side_nodes(cell, 1, facet->side, on_side) - 1; k >= 0; k--) {
            FacetCorner corner = {.node = nodes[on_side[k]],
                                  .facet = *facet,
                                  .at.element = facet->element,
                                  .condition = holders[facet->element * MOST_SIDES + facet->side]};
            bt_copy(xi[on_side[k]], corner.at.xi);
            orient(solution, &corner);
            g_array_append_val(corners, corner);
        }
    }
    g_array_sort(corners, by_node);
    return corners;
}

/* Inside the material. */
static double angle_between(const FacetCorner *a, const FacetCorner *b) {
    double bend = acos(fmin(fmax(bt_dot(a->normal, b->normal), -1), 1));
    bool is_convex = bt_dot(a->normal, b->inward) + bt_dot(b->normal, a->inward) < 0;
    return is_convex ? G_PI - bend : G_PI + bend;
}

static bool is_torn(const FacetCorner *a, const FacetCorner *b, const double point[3]) {
    for (int i = 0; a->condition && b->condition && i < 3; i++) {
        const BtExpr *first = a->condition->displacement[i],
                     *second = b->condition->displacement[i];
        if (first && second && bt_expr_value(first, point) != bt_expr_value(second, point))
            return true;
    }
    return false;
}

static bool may_be_unbounded(const FacetCorner *a, const FacetCorner *b, const double point[3]) {
    double angle = angle_between(a, b);
    if (a->support == b->support && fabs(angle - G_PI) < LEAST_BEND)
        return is_torn(a, b, point);
    double critical = a->support == SLIDING || b->support == SLIDING ? SLIDING_ANGLE
                      : a->support == b->support                     ? ALIKE_ANGLE
                                                                     : CLAMPED_FREE_ANGLE;
    return angle > critical || is_torn(a, b, point);
}

static bool stress_rises(const BtDifference *difference, BtMeshPoint at) {
    BtState fine, coarse;
    bt_state_evaluate(difference->fine, at.element, at.xi, &fine);
    bt_state_evaluate(difference->coarse, at.element, at.xi, &coarse);
    bool has_bulk = bt_problem_has_bulk(difference->fine->problem);
    double stress = has_bulk ? fine.bulk_von_mises : fine.von_mises;
    return stress >
               (1 + BT_SINGULAR_RISE) * (has_bulk ? coarse.bulk_von_mises : coarse.von_mises) &&
           stress > LEAST_SHARE * difference->peaks[has_bulk ? BT_BULK_STRESS : BT_MEMBER_STRESS];
}

/* Two points of one edge: at the same place, or in one element along the edge's direction. */
static bool are_joined(const EdgePoint *a, const EdgePoint *b, double reach) {
    BtVector chord;
    bt_subtract(a->point, b->point, chord);
    return bt_normalize(chord) < 1e-5 * reach ||
           (a->element == b->element && fabs(bt_dot(chord, a->tangent)) > 0.9);
}

static void group_points(GArray *points, double reach) {
    EdgePoint *all = (EdgePoint *)points->data;
    for (guint a = 0; a < points->len; a++)
        for (guint b = 0; b < a; b++) {
            int old = all[a].group, new = all[b].group;
            for (guint k = 0; old != new &&k <= a &&are_joined(&all[a], &all[b], reach); k++)
                all[k].group = all[k].group == old ? new : all[k].group;
        }
}

static void add_group(const GArray *points, int group, double reach, GArray *singular_points) {
    const EdgePoint *all = (EdgePoint *)points->data;
    g_autoptr(GArray) edge = g_array_new(false, false, sizeof(BtVector));
    bool rises = false;
    for (guint a = 0; a < points->len; a++) {
        rises = rises || (all[a].group == group && all[a].rises);
        for (guint b = 0; b <= a && all[a].group == group; b++)
            if (all[a].element == all[b].element && are_joined(&all[a], &all[b], reach)) {
                g_array_append_vals(edge, all[a].point, 1);
                g_array_append_vals(edge, all[b].point, 1);
            }
    }
    if (!rises)
        return;
    BtSingularPoint singular = {BT_SINGULAR_CORNER, {0}, g_steal_pointer(&edge), reach};
    bt_singular_point_settle(&singular);
    g_array_append_val(singular_points, singular);
}

/* An edge lies in both facets, and so is normal to both their normals in space. */
static void find_edge_tangent(const BtMesh *mesh, const FacetCorner *corners[2],
                              double tangent[3]) {
    BtVector normals[2] = {{0}}, side_normal;
    for (int k = 0; k < 2; k++) {
        BtCell cell = mesh->elements[corners[k]->at.element].cell;
        BtJet jet;
        BtFrame frame;
        bt_jet_evaluate(mesh, NULL, corners[k]->at.element, corners[k]->at.xi, &jet);
        bt_frame_from_jet(&jet, mesh->dimension, cell, BT_OVER_VOLUME, &frame);
        bt_cell_side_normal(cell, corners[k]->facet.side, side_normal);
        for (int a = 0; a < mesh->dimension; a++)
            normals[k][a] = bt_dot(frame.to_cell[a], side_normal);
    }
    bt_cross(normals[0], normals[1], tangent);
    bt_normalize(tangent);
}

static void add_edge_point(const BtDifference *difference, const FacetCorner *a,
                           const FacetCorner *b, GArray *points) {
    const BtMesh *mesh = difference->fine->mesh;
    for (int k = 0; k < 2; k++) {
        const FacetCorner *own = k ? b : a;
        EdgePoint point = {.element = own->at.element,
                           .group = (int)points->len,
                           .rises = stress_rises(difference, own->at)};
        bt_copy(mesh->points[own->node], point.point);
        find_edge_tangent(mesh, (const FacetCorner *[]){a, b}, point.tangent);
        g_array_append_val(points, point);
    }
}

void bt_singular_corners_find(const BtDifference *difference, GArray *points) {
    const BtSolution *fine = difference->fine;
    if (fine->problem->is_prescribed ||
        (fine->mesh->dimension == 2 && !bt_problem_has_bulk(fine->problem)))
        return;
    g_autoptr(GArray) corners = facet_corners_new(fine->geometry, fine);
    g_autoptr(GArray) on_edges = g_array_new(false, false, sizeof(EdgePoint));
    const FacetCorner *first = (FacetCorner *)corners->data, *end = first + corners->len;
    double reach = bt_singular_reach(fine->mesh);
    bt_singular_point_loads_find(fine, points);
    for (const FacetCorner *a = first; a < end; a++)
        for (const FacetCorner *b = a + 1; b < end && b->node == a->node; b++) {
            if (a->facet.element == b->facet.element && a->facet.side == b->facet.side)
                continue;
            const double *place = fine->mesh->points[a->node];
            if (may_be_unbounded(a, b, place) && !bt_singular_points_cover(points, place))
                add_edge_point(difference, a, b, on_edges);
        }
    group_points(on_edges, reach);
    for (guint group = 0; group < on_edges->len; group++)
        add_group(on_edges, (int)group, reach, points);
}
