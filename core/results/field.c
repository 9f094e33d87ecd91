#include "core/results/field.h"

#include "core/geometry/features/features.h"
#include "core/results/element-samples.h"

/* A probe is moved by at most this share of an element, and first by 2^-N_DOUBLINGS of that. */
#define FARTHEST_MOVE 0.01
#define N_DOUBLINGS 16

/* Across a layer, by at most this share of it. More would mean that phi jumps there. */
#define GREATEST_LIFT 0.25

/* clang-format off */
#define FIELD(word, title, member, ...) \
    {.name = (word), .label = (title), .offset = offsetof(BtState, member), \
     .n_components = sizeof(((BtState *)NULL)->member) / sizeof(double), __VA_ARGS__}
#define ALWAYS .needs_bulk = false
/* clang-format on */

static const BtField fields[] = {
    FIELD("von_mises", "Von Mises stress", von_mises, ALWAYS),
    FIELD("max_principal_stress", "Greatest principal stress", max_principal, ALWAYS),
    FIELD("min_principal_stress", "Least principal stress", min_principal, ALWAYS),
    FIELD("true_von_mises", "True von Mises stress", true_von_mises, ALWAYS),
    FIELD("warp_stress", "Warp stress", yarn_stresses[0], .needs_fabric = true),
    FIELD("fill_stress", "Fill stress", yarn_stresses[1], .needs_fabric = true),
    FIELD("force", "Force", force, ALWAYS),
    FIELD("displacement_norm", "Displacement", displacement_norm, ALWAYS),
    FIELD("stretch", "Stretch", stretch, ALWAYS),
    FIELD("thickness_ratio", "Thickness ratio", thickness_ratio, ALWAYS),
    FIELD("energy_density", "Energy density", energy_density, ALWAYS),
    FIELD("tension_state", "Taut, wrinkled or slack", tension_state, ALWAYS),
    FIELD("contact_pressure", "Contact pressure", contact_pressure, .needs_obstacle = true),
    FIELD("phi", "Level c", phi, ALWAYS),
    FIELD("bulk_von_mises", "Von Mises stress in the bulk", bulk_von_mises, .needs_bulk = true),
    FIELD("displacement", "Displacement vector", displacement, ALWAYS),
    FIELD("wrinkle_direction", "Direction of the wrinkles", wrinkle_direction, ALWAYS),
    FIELD("cauchy_stress", "Cauchy stress", cauchy, ALWAYS),
    FIELD("first_piola_stress", "First Piola-Kirchhoff stress", first_piola, ALWAYS),
    FIELD("second_piola_stress", "Second Piola-Kirchhoff stress", second_piola, ALWAYS),
    FIELD("green_lagrange_strain", "Green-Lagrange strain", green_lagrange, ALWAYS),
    FIELD("euler_almansi_strain", "Euler-Almansi strain", euler_almansi, ALWAYS),
    FIELD("bulk_cauchy_stress", "Cauchy stress in the bulk", bulk_cauchy, .needs_bulk = true),
};

const BtField *bt_field_get(int index) {
    return index >= 0 && index < (int)G_N_ELEMENTS(fields) ? &fields[index] : NULL;
}

const BtField *bt_field_find(const char *name) {
    for (size_t f = 0; f < G_N_ELEMENTS(fields); f++)
        if (g_str_equal(fields[f].name, name))
            return &fields[f];
    return NULL;
}

/* A point of the domain may lie a little outside the mesh, which only approximates it. */
static bool is_in_domain(const BtSolution *solution, const double point[3], double excess) {
    const BtProblem *problem = solution->problem;
    if (excess < 1e-3 || excess > 0.5 || problem->mesh.file)
        return excess < 1e-3;
    double phi = bt_expr_value(problem->levelset.phi, point);
    bool is_inside = (solution->geometry && solution->geometry->has_cover) ||
                     (phi >= problem->levelset.min && phi <= problem->levelset.max);
    for (int w = 0; w < problem->n_walls; w++) {
        BtVector gradient;
        double value = bt_expr_gradient(problem->walls[w].function, point, gradient);
        is_inside = is_inside && value <= 1e-6 * solution->mesh->size * bt_norm(gradient);
    }
    for (int d = 0; d < problem->dimension; d++)
        is_inside = is_inside && point[d] >= problem->lower[d] && point[d] <= problem->upper[d];
    return is_inside;
}

/* Where a value of phi is in a layer: from 0 to 1 inside. */
static double height_in(const BtMesh *mesh, int element, double level) {
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    int last = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order) - 1;
    return (level - mesh->phi[nodes[0]]) / (mesh->phi[nodes[last]] - mesh->phi[nodes[0]]);
}

/* Between its nodes a layer's border is a little off its level set. The data may jump there, so a
 * point next to it goes to the layer of its true phi. */
static void move_to_own_layer(BtSolution *solution, const double point[3], int *element,
                              double xi[3]) {
    const BtMesh *mesh = solution->mesh;
    BtVector normal;
    double level = bt_expr_gradient(solution->problem->levelset.phi, point, normal);
    double height = height_in(mesh, *element, level);
    if (fabs(height - 0.5) <= 0.5 + 1e-9 || bt_normalize(normal) == 0)
        return;
    for (int doubling = -N_DOUBLINGS; doubling <= 0; doubling++) {
        BtVector moved, found;
        int other;
        bt_copy(point, moved);
        bt_add_scaled(moved, copysign(ldexp(FARTHEST_MOVE * mesh->size, doubling), height), normal);
        if (bt_solution_locate(solution, moved, &other, found) < 1e-3 &&
            bt_mesh_element_is_layer(mesh, other) &&
            fabs(height_in(mesh, other, level) - 0.5) <= 0.5) {
            *element = other;
            bt_copy(found, xi);
            return;
        }
    }
}

/* The same inside a layer: beside a narrow feature, the next member may differ much. Phi is read at
 * the nodes, since the labels of an outermost layer are stretched. */
static void move_to_own_level(const BtSolution *solution, const double point[3], int element,
                              double xi[3]) {
    const BtMesh *mesh = solution->mesh;
    const BtExpr *phi = solution->problem->levelset.phi;
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    int last = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order) - 1;
    double bottom = bt_expr_value(phi, mesh->points[nodes[0]]);
    double height = (bt_expr_value(phi, point) - bottom) /
                    (bt_expr_value(phi, mesh->points[nodes[last]]) - bottom);
    if (fabs(height - xi[mesh->dimension - 1]) < GREATEST_LIFT)
        xi[mesh->dimension - 1] = height;
}

/* One member has no thickness to hit, so a point that is near it stands for the nearest on it. */
static bool locate_on_member(BtSolution *solution, const double point[3], int *element,
                             double xi[3]) {
    const BtMesh *mesh = solution->mesh;
    BtVector on = {point[0], point[1], point[2]};
    if (!bt_geometry_project(solution->geometry, solution->problem->levelset.value, 0, on) ||
        bt_distance(on, point) >
            1e-3 * bt_distance(solution->geometry->lower, solution->geometry->upper) ||
        !isfinite(bt_solution_locate(solution, on, element, xi)))
        return false;
    xi[mesh->dimension - 1] = 0.5;
    return bt_cell_excess(mesh->elements[*element].cell, xi) < 0.01;
}

bool bt_state_probe(BtSolution *solution, const double point[3], BtState *state, GError **error) {
    BtSolution *drawn = bt_solution_as_drawn(solution);
    int element;
    BtVector xi;
    bool is_alone = bt_problem_has_one_member(solution->problem);
    if (is_alone ? !locate_on_member(drawn, point, &element, xi)
                 : !is_in_domain(drawn, point, bt_solution_locate(drawn, point, &element, xi)))
        return bt_fail(error, BT_ERROR_INPUT, "The probe at %s is outside the undeformed domain.",
                       bt_show_point(point, solution->mesh->dimension).text);
    bool is_in_layers = !is_alone && bt_mesh_element_is_layer(solution->mesh, element);
    if (is_in_layers && solution->may_jump)
        move_to_own_layer(drawn, point, &element, xi);
    if (is_in_layers && bt_features_exist(solution->geometry->features))
        move_to_own_level(drawn, point, element, xi);
    bt_state_evaluate(solution, element, xi, state);
    bt_copy(point, state->point);
    return true;
}

/* Makes `mean`, so far of count - 1 states, that of one more. */
static void average(BtState *mean, int count, const BtState *state) {
    if (count == 1) {
        *mean = *state;
        return;
    }
    BtState before = *mean;
    for (size_t k = 0; k < sizeof(BtState) / sizeof(double); k++)
        ((double *)mean)[k] += (((const double *)state)[k] - ((double *)mean)[k]) / count;
    mean->tension_state = before.tension_state;
    bt_copy(before.wrinkle_direction, mean->wrinkle_direction);
}

BtState *bt_state_at_nodes(const BtSolution *solution, const BtMesh *nodes) {
    BtState *states = g_new0(BtState, nodes->n_nodes);
    g_autofree int *counts = g_new0(int, nodes->n_nodes);
    g_autofree BtState *own = g_new(BtState, BT_MAX_CELL_NODES);
    for (int e = 0; e < nodes->n_elements; e++) {
        BtElementSamples samples;
        bt_element_samples_at_nodes(solution->mesh, e, &samples);
        bt_element_samples_evaluate(&samples, solution, own);
        for (int column = 0; column < samples.n_columns; column++)
            for (int k = 0; k < samples.n_heights; k++) {
                int node = bt_mesh_element_nodes(nodes, e)[k * samples.n_columns + column];
                average(&states[node], ++counts[node], &own[column * samples.n_heights + k]);
            }
    }
    return states;
}
