#include "core/results/level.h"

#include "core/element/quadrature.h"
#include "core/results/cables.h"
#include "core/results/level-forces.h"
#include "core/results/peak.h"

typedef struct {
    size_t in_state, in_level;
    double sign;
} LevelExtreme;

enum { STRESS, LEAST_STRESS, DISPLACEMENT, FORCE, N_EXTREMES };

static const LevelExtreme extremes[N_EXTREMES] = {
    {offsetof(BtState, von_mises), offsetof(BtLevel, max_von_mises), 1},
    {offsetof(BtState, min_principal), offsetof(BtLevel, min_principal_stress), -1},
    {offsetof(BtState, displacement_norm), offsetof(BtLevel, max_displacement), 1},
    {offsetof(BtState, force), offsetof(BtLevel, max_force), 1},
};

/* A peak may lie just across a border from the best sample, so the runners-up are kept. */
#define N_STARTS 4

typedef struct {
    double merit; /* the sign times the value */
    BtMeshPoint at;
} Start;

typedef struct {
    const BtSolution *solution;
    BtLevel level;
    Start starts[N_EXTREMES][N_STARTS]; /* by falling merit, each in an element of its own */
    int n_starts[N_EXTREMES];
} Sum;

static void note_start(Start *starts, int *count, Start next) {
    int at = 0;
    while (at < *count && starts[at].at.element != next.at.element)
        at++;
    at = MIN(at, N_STARTS - 1);
    if (at < *count && !(next.merit > starts[at].merit))
        return;
    *count = MAX(*count, at + 1);
    for (; at > 0 && next.merit > starts[at - 1].merit; at--)
        starts[at] = starts[at - 1];
    starts[at] = next;
}

static void note_extremes(Sum *sum, BtMeshPoint point, const BtState *state) {
    for (int k = 0; k < N_EXTREMES; k++) {
        double merit = extremes[k].sign * G_STRUCT_MEMBER(double, state, extremes[k].in_state);
        note_start(sum->starts[k], &sum->n_starts[k], (Start){merit, point});
    }
}

/* In a layer, the search can go on between the samples without leaving the level set. */
static Start settle_extreme(const Sum *sum, int k) {
    const BtMesh *mesh = sum->solution->mesh;
    double sign = extremes[k].sign;
    Start best = sum->starts[k][0];
    for (int s = 0; s < sum->n_starts[k]; s++) {
        Start next = sum->starts[k][s];
        if (bt_mesh_element_is_layer(mesh, next.at.element))
            next.merit = sign * bt_peak_find(sum->solution, extremes[k].in_state, sign,
                                             mesh->dimension - 1, &next.at);
        best = next.merit > best.merit ? next : best;
    }
    return best;
}

static void settle_extremes(Sum *sum) {
    for (int k = 0; k < N_EXTREMES; k++) {
        Start best = settle_extreme(sum, k);
        G_STRUCT_MEMBER(double, &sum->level, extremes[k].in_level) = extremes[k].sign * best.merit;
        if (k == STRESS || k == LEAST_STRESS)
            bt_mesh_map(sum->solution->mesh, best.at.element, best.at.xi,
                        k == STRESS ? sum->level.peak_place : sum->level.least_stress_place, NULL);
    }
}

/* `edges` span, in xi, the piece of the level set that the point stands for. */
static void add_point(Sum *sum, BtMeshPoint point, BtVector edges[2], double weight) {
    const BtMesh *mesh = sum->solution->mesh;
    BtState state;
    bt_state_evaluate(sum->solution, point.element, point.xi, &state);
    note_extremes(sum, point, &state);
    if (!edges || weight == 0)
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
    sum->level.wrinkled_fraction += measure * (state.tension_state == BT_WRINKLED);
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
    /* The ends of a rope, and the rim of a membrane, often carry the extremes. */
    for (int v = 0; v < contour->n_vertices; v++) {
        BtMeshPoint vertex = contour->vertices[v];
        if (bt_cell_excess(mesh->elements[vertex.element].cell, vertex.xi) > -1e-9 &&
            !bt_mesh_element_is_layer(mesh, vertex.element))
            add_point(sum, vertex, NULL, 0);
    }
}

/* `fineness` is about the number of cuts across the whole mesh, where it is not layered. */
static BtLevel evaluate(const BtSolution *solution, double c, double fineness) {
    const BtMesh *mesh = solution->mesh;
    Sum sum = {.solution = solution,
               .level = {.c = c,
                         .load_factor = bt_level_load_factor(solution, c),
                         .limit_load_factor = bt_level_limit_load_factor(solution, c)}};
    double level = bt_contour_inner_level(mesh, c);
    int subdivisions = (int)ceil(fineness / pow(mesh->n_elements, 1.0 / mesh->dimension));
    if (add_layers(&sum, level))
        add_contour(&sum, level, CLAMP(subdivisions, 2, mesh->dimension == 2 ? 100 : 24));
    if (sum.n_starts[STRESS] > 0)
        settle_extremes(&sum);
    if (sum.level.undeformed_measure > 0)
        sum.level.wrinkled_fraction /= sum.level.undeformed_measure;
    g_autoptr(GArray) cables = bt_level_cables(solution, c);
    for (guint k = 0; k < cables->len; k++) {
        const BtCablePoint *point = &g_array_index(cables, BtCablePoint, k);
        sum.level.energy += point->energy;
        sum.level.max_cable_force = fmax(sum.level.max_cable_force, point->force);
    }
    return sum.level;
}

bool bt_level_evaluate(const BtSolution *solution, double c, BtLevel *level, GError **error) {
    double min, max;
    bt_solution_level_range(solution, &min, &max);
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
    bool is_alone = bt_problem_has_one_member(solution->problem);
    profile->n_levels = is_alone ? 1 : MAX(discrete ? discrete : count, 2);
    profile->levels = g_new(BtLevel, profile->n_levels);
    double min, max;
    bt_solution_level_range(solution, &min, &max);
    for (int k = 0; k < profile->n_levels; k++) {
        double share = (double)k / MAX(profile->n_levels - 1, 1);
        double c = is_alone ? solution->problem->levelset.value : (1 - share) * min + share * max;
        profile->levels[k] = evaluate(solution, c, solution->mesh->dimension == 2 ? 200 : 40);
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
