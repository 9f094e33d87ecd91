#include "core/results/level.h"

#include "core/element/quadrature.h"
#include "core/results/contour.h"
#include "core/results/field.h"

typedef struct {
    const BtSolution *solution;
    BtLevel level;
    BtMeshPoint peak; /* of the displacement */
} Sum;

/* `edges` span, in xi, the piece of the level set that the point stands for. */
static void add_point(Sum *sum, BtMeshPoint point, BtVector edges[2], double weight) {
    const BtMesh *mesh = sum->solution->mesh;
    BtState state;
    bt_state_evaluate(sum->solution, point.element, point.xi, &state);
    sum->level.max_von_mises = MAX(sum->level.max_von_mises, state.von_mises);
    if (state.displacement_norm >= sum->level.max_displacement) {
        sum->level.max_displacement = state.displacement_norm;
        sum->peak = point;
    }
    if (weight == 0)
        return;
    BtVector place, tangents[3], spans[2] = {{0}, {0, 0, mesh->dimension == 2}}, area;
    bt_mesh_map(mesh, point.element, point.xi, place, tangents);
    for (int a = 0; a < mesh->dimension - 1; a++)
        for (int r = 0; r < 3; r++)
            bt_add_scaled(spans[a], edges[a][r], tangents[r]);
    bt_cross(spans[0], spans[1], area);
    double measure = weight * bt_norm(area);
    sum->level.undeformed_measure += measure;
    sum->level.measure += measure * state.stretch;
    sum->level.energy += measure * state.energy_density;
}

/* In a layer the level set is a copy of the base: Gauss's rule serves, and the nodes add the
 * extremes on its edge. */
static void add_layer(Sum *sum, int element, double height, const BtQuadrature *rule) {
    const BtMesh *mesh = sum->solution->mesh;
    BtCell base = bt_cell_base(mesh->elements[element].cell);
    BtVector nodes[BT_MAX_SIDE_NODES], edges[2] = {{1, 0, 0}, {0, 1, 0}};
    bt_cell_nodes(base, mesh->order, nodes);
    for (int q = -bt_cell_n_nodes(base, mesh->order); q < rule->n_points; q++) {
        BtMeshPoint point = {.element = element};
        bt_copy(q < 0 ? nodes[-q - 1] : rule->points[q], point.xi);
        point.xi[mesh->dimension - 1] = height;
        add_point(sum, point, edges, q < 0 ? 0 : rule->weights[q]);
    }
}

/* Returns whether there were other elements than layers. */
static bool add_layers(Sum *sum, double level) {
    const BtMesh *mesh = sum->solution->mesh;
    g_autoptr(GPtrArray) rules = g_ptr_array_new_with_free_func((GDestroyNotify)bt_quadrature_free);
    for (BtCell base = BT_CELL_POINT; base <= BT_CELL_QUADRILATERAL; base++)
        g_ptr_array_add(rules, bt_quadrature_new(base, mesh->order + 1));
    bool has_others = false;
    for (int e = 0; e < mesh->n_elements; e++) {
        bool is_layer = bt_mesh_element_is_layer(mesh, e);
        double height = is_layer ? bt_contour_height(mesh, e, level) : -1;
        if (height >= 0)
            add_layer(sum, e, height, rules->pdata[bt_cell_base(mesh->elements[e].cell)]);
        has_others = has_others || !is_layer;
    }
    return has_others;
}

/* Elsewhere the midpoint rule serves, on the simplices of a fine contour. */
static void add_contour(Sum *sum, double level, int subdivisions) {
    const BtMesh *mesh = sum->solution->mesh;
    int dimension = mesh->dimension;
    g_autoptr(BtContour) contour = bt_contour_new(mesh, level, subdivisions);
    for (int s = 0; s < contour->n_simplices; s++) {
        const int *corners = contour->simplices + s * dimension;
        BtMeshPoint first = contour->vertices[corners[0]], center = first;
        if (bt_mesh_element_is_layer(mesh, first.element))
            continue;
        BtVector edges[2] = {{0}};
        for (int a = 0; a < dimension - 1; a++) {
            bt_subtract(contour->vertices[corners[a + 1]].xi, first.xi, edges[a]);
            bt_add_scaled(center.xi, 1.0 / dimension, edges[a]);
        }
        add_point(sum, center, edges, 1.0 / (dimension - 1));
    }
}

/* `fineness` is about the number of cuts across the whole mesh, where it is not layered. */
static BtLevel evaluate(const BtSolution *solution, double c, double fineness) {
    const BtMesh *mesh = solution->mesh;
    Sum sum = {.solution = solution, .level = {.c = c}};
    double level = bt_contour_inner_level(mesh, c);
    int subdivisions = (int)ceil(fineness / pow(mesh->n_elements, 1.0 / mesh->dimension));
    if (add_layers(&sum, level))
        add_contour(&sum, level, CLAMP(subdivisions, 2, mesh->dimension == 2 ? 100 : 24));
    if (sum.level.undeformed_measure > 0 && bt_mesh_element_is_layer(mesh, sum.peak.element))
        sum.level.max_displacement = bt_solution_peak_displacement(
            solution, sum.peak.element, sum.peak.xi, mesh->dimension - 1);
    return sum.level;
}

bool bt_level_evaluate(const BtSolution *solution, double c, BtLevel *level, GError **error) {
    double min, max;
    bt_mesh_phi_range(solution->mesh, &min, &max);
    double slack = 1e-6 * (max - min);
    if (!(c >= min - slack && c <= max + slack))
        return bt_fail(error, BT_ERROR_INPUT, "The level %s is outside the interval [%s, %s].",
                       bt_show_number(c).text, bt_show_number(min).text, bt_show_number(max).text);
    *level = evaluate(solution, c, solution->mesh->dimension == 2 ? 1000 : 120);
    return true;
}

/* A level set that has shrunk to a point is no member of the family. */
static void find_extremes(const BtProfile *profile, size_t offset, int *least, int *greatest) {
    double longest = 0, low = INFINITY, high = -INFINITY;
    for (int k = 0; k < profile->n_levels; k++)
        longest = MAX(longest, profile->levels[k].undeformed_measure);
    for (int k = 0; k < profile->n_levels; k++) {
        double value = G_STRUCT_MEMBER(double, &profile->levels[k], offset);
        if (profile->levels[k].undeformed_measure < 1e-3 * longest)
            continue;
        if (value < low) {
            low = value;
            *least = k;
        }
        if (value > high) {
            high = value;
            *greatest = k;
        }
    }
}

BtProfile *bt_profile_new(const BtSolution *solution, int count) {
    int discrete = solution->problem->levelset.discrete;
    BtProfile *profile = g_new0(BtProfile, 1);
    profile->n_levels = MAX(discrete ? discrete : count, 2);
    profile->levels = g_new(BtLevel, profile->n_levels);
    double min, max;
    bt_mesh_phi_range(solution->mesh, &min, &max);
    for (int k = 0; k < profile->n_levels; k++) {
        double share = (double)k / (profile->n_levels - 1);
        profile->levels[k] = evaluate(solution, (1 - share) * min + share * max,
                                      solution->mesh->dimension == 2 ? 200 : 40);
    }
    find_extremes(profile, offsetof(BtLevel, max_von_mises), &profile->least_stress,
                  &profile->greatest_stress);
    find_extremes(profile, offsetof(BtLevel, max_displacement), &profile->least_displacement,
                  &profile->greatest_displacement);
    return profile;
}

void bt_profile_free(BtProfile *profile) {
    g_free(profile->levels);
    g_free(profile);
}
