#include "core/results/contacts.h"

#include "core/fem/basis-table.h"
#include "core/problem/obstacle.h"
#include "core/problem/sample.h"
#include "core/results/contour.h"
#include "core/results/level-forces.h"

/* A point touches if its gap is within the mesh's own error, which is about as deep as its element
 * dips in; or within this share of the greatest displacement, which the barrier leaves. */
#define BARRIER_GAP 1e-5

/* Of the mesh's size. */
#define CURVATURE_DISTANCE 1e-6

/* About the number of cuts across a rope, and across a membrane, to measure what touches. */
#define ROPE_CUTS 2000
#define MEMBRANE_CUTS 240

static const BtObstacle *nearest_to(const BtProblem *problem, double c, const double point[3],
                                    const double displacement[3], double *gap, double normal[3]) {
    BtVector place;
    bt_copy(point, place);
    bt_add_scaled(place, 1, displacement);
    return bt_obstacle_nearest(problem, c, place, gap, normal);
}

static double depth_at(const BtProblem *problem, const BtJet *jet) {
    BtVector normal;
    double gap;
    nearest_to(problem, jet->value.phi, jet->value.point, jet->value.displacement, &gap, normal);
    return -gap;
}

void bt_solution_find_intrusions(BtSolution *solution) {
    if (solution->problem->n_obstacles == 0)
        return;
    const BtMesh *mesh = solution->mesh;
    for (int n = 0; n < mesh->n_nodes; n++)
        solution->reach = fmax(solution->reach, bt_norm(solution->displacement[n]));
    g_autoptr(BtBasisTables) tables = bt_basis_tables_new(mesh, BT_RULE_FULL);
    g_autofree BtJet *jets = g_new(BtJet, tables->most_rows);
    double *depths = solution->intrusions = g_new0(double, mesh->n_elements);
    for (int e = 0; e < mesh->n_elements; e++)
        for (int at_nodes = 0; at_nodes < 2; at_nodes++) {
            const BtBasisTable *table =
                (at_nodes ? tables->at_nodes : tables->at_points)[mesh->elements[e].cell];
            bt_basis_table_jets(table, mesh, solution->displacement, e, jets);
            for (int q = 0; q < table->n_points; q++)
                depths[e] = fmax(depths[e], depth_at(solution->problem, &jets[q]));
        }
}

double bt_solution_intrusion(const BtSolution *solution) {
    double depth = 0, moved = fmax(solution->reach, solution->least_displacement);
    for (int e = 0; solution->intrusions && e < solution->mesh->n_elements; e++)
        depth = fmax(depth, solution->intrusions[e]);
    return moved > 0 ? depth / moved : 0;
}

/* NULL if it touches none. */
static const BtObstacle *find_touched(const BtSolution *solution, int element, double c,
                                      const double point[3], const double displacement[3],
                                      double normal[3]) {
    double gap;
    const BtObstacle *obstacle =
        nearest_to(solution->problem, c, point, displacement, &gap, normal);
    return gap <= solution->intrusions[element] + BARRIER_GAP * solution->reach ? obstacle : NULL;
}

void bt_state_find_contact(const BtSolution *solution, int element, const double normal[3],
                           BtState *state) {
    BtVector outward, place, curvature[3];
    const BtObstacle *obstacle =
        find_touched(solution, element, state->phi, state->point, state->displacement, outward);
    if (!obstacle)
        return;
    bt_copy(state->point, place);
    bt_add_scaled(place, 1, state->displacement);
    bt_obstacle_curvature(obstacle, state->phi, place, CURVATURE_DISTANCE * solution->mesh->size,
                          curvature);
    double pressure = 0;
    for (int i = 0; i < 3; i++)
        pressure += bt_dot(state->cauchy + 3 * i, curvature[i]);
    pressure *= bt_expr_value(solution->problem->material.thickness, state->point);
    BtLoadState at;
    bt_copy(state->displacement, at.displacement);
    bt_copy(normal, at.normal);
    BtLoadSample load = bt_sample_load(solution->problem, state->point, &at);
    pressure -= solution->load_factor * (bt_dot(load.force, outward) / state->stretch +
                                         load.pressure * bt_dot(state->normal, outward));
    state->contact_pressure = pressure > 0 && isfinite(pressure) ? pressure : 0;
}

static void add_measures(const BtSolution *solution, double c, BtContact *contacts) {
    const BtMesh *mesh = solution->mesh;
    int dimension = mesh->dimension;
    double cuts = (dimension == 2 ? ROPE_CUTS : MEMBRANE_CUTS) /
                  pow((double)mesh->n_elements / MAX(mesh->n_layers, 1), 1.0 / (dimension - 1));
    g_autoptr(BtContour) contour = bt_contour_new(mesh, bt_contour_inner_level(mesh, c),
                                                  CLAMP((int)cuts, 2, dimension == 2 ? 100 : 24));
    g_autofree BtVector *places = g_new0(BtVector, contour->n_vertices);
    g_autofree int *touched = g_new0(int, contour->n_vertices);
    for (int v = 0; v < contour->n_vertices; v++) {
        BtMeshPoint at = contour->vertices[v];
        BtVector normal;
        BtJet jet;
        bt_jet_evaluate(mesh, solution->displacement, at.element, at.xi, &jet);
        const BtObstacle *obstacle = find_touched(solution, at.element, jet.value.phi,
                                                  jet.value.point, jet.value.displacement, normal);
        touched[v] = obstacle ? (int)(obstacle - solution->problem->obstacles) : -1;
        bt_copy(jet.value.point, places[v]);
        bt_add_scaled(places[v], 1, jet.value.displacement);
    }
    for (int s = 0; s < contour->n_simplices; s++) {
        const int *corners = contour->simplices + s * dimension;
        BtVector spans[2] = {{0}, {0, 0, 1}}, area;
        for (int a = 1; a < dimension; a++)
            bt_subtract(places[corners[a]], places[corners[0]], spans[a - 1]);
        bt_cross(spans[0], spans[1], area);
        for (int a = 0; a < dimension; a++)
            if (touched[corners[a]] >= 0)
                contacts[touched[corners[a]]].measure +=
                    bt_norm(area) / (dimension * (dimension - 1));
    }
}

BtContact *bt_level_contacts(const BtSolution *solution, double c) {
    int count = solution->problem->n_obstacles;
    BtContact *contacts = g_new0(BtContact, count);
    if (!solution->intrusions)
        return contacts;
    g_autofree BtVector *forces = g_new0(BtVector, count);
    bt_level_contact_forces(solution, c, forces);
    for (int k = 0; k < count; k++)
        bt_copy(forces[k], contacts[k].force);
    add_measures(solution, c, contacts);
    return contacts;
}
