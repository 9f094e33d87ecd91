#include "core/structure/anchor-edges.h"

#include "core/element/basis.h"
#include "core/element/quadrature.h"
#include "core/geometry/point-places.h"
#include "core/results/solved-part.h"

enum { MOST_NODES = BT_MAX_ORDER + 1 };

/* An edge that spans less than this share of the interval lies in a level set. */
#define LEAST_SPAN 1e-9

typedef struct {
    int rows[MOST_NODES];
    double mass[MOST_NODES][MOST_NODES]; /* the integrals of N_a N_b |dphi| */
} EdgeMass;

typedef struct {
    int n_nodes, n_edges, size;
    EdgeMass *edges;
    double *diagonal;
} Line;

static GArray *places_new(const BtSystem *system, const BtCondition *condition) {
    const BtMesh *mesh = system->plan.mesh;
    if (mesh->dimension == 3)
        return bt_point_places(system->plan.geometry, mesh, condition);
    GArray *places = g_array_new(false, false, sizeof(BtPointPlace));
    g_autofree bool *is_listed = g_new0(bool, mesh->n_nodes);
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++) {
        BtPointPlace place;
        place.n_nodes = bt_mesh_side_nodes(mesh, facet->element, facet->side, place.nodes);
        bool is_twin = mesh->order > 1 &&
                       (is_listed[place.nodes[1]] || is_listed[place.nodes[mesh->order - 1]]);
        if (is_twin || !bt_system_facet_is_on(system, *facet, condition))
            continue;
        is_listed[place.nodes[1]] = true;
        g_array_append_val(places, place);
    }
    return places;
}

static void integrate_mass(const BtMesh *mesh, const int *nodes, EdgeMass *edge) {
    double places[MOST_NODES], weights[MOST_NODES], values[MOST_NODES];
    bt_quadrature_gauss(mesh->order + 1, places, weights);
    for (int q = 0; q <= mesh->order; q++) {
        BtVector slopes[MOST_NODES];
        double rise = 0;
        bt_basis_evaluate(BT_CELL_LINE, mesh->order, (BtVector){places[q]}, values, slopes);
        for (int n = 0; n <= mesh->order; n++)
            rise += slopes[n][0] * mesh->phi[nodes[n]];
        for (int a = 0; a <= mesh->order; a++)
            for (int b = 0; b <= mesh->order; b++)
                edge->mass[a][b] += weights[q] * fabs(rise) * values[a] * values[b];
    }
}

/* Returns the product of `vector` with what it gives. */
static double multiply(const Line *line, BtVector *vector, BtVector *product) {
    double square = 0;
    memset(product, 0, line->size * sizeof(BtVector));
    for (const EdgeMass *edge = line->edges; edge < line->edges + line->n_edges; edge++)
        for (int a = 0; a < line->n_nodes; a++)
            for (int b = 0; b < line->n_nodes; b++)
                bt_add_scaled(product[edge->rows[a]], edge->mass[a][b], vector[edge->rows[b]]);
    for (int r = 0; r < line->size; r++)
        square += bt_dot(vector[r], product[r]);
    return square;
}

/* Conjugate gradients. Scaled by its diagonal, a mass matrix is well conditioned on any mesh. */
static BtVector *solution_new(const Line *line, BtVector *residual) {
    BtVector *solution = g_new0(BtVector, line->size);
    g_autofree BtVector *direction = g_new0(BtVector, line->size);
    g_autofree BtVector *product = g_new(BtVector, line->size);
    double first = 0, last = INFINITY;
    for (int iteration = 0; iteration < 300; iteration++) {
        double square = 0;
        for (int r = 0; r < line->size; r++)
            square += bt_dot(residual[r], residual[r]) / line->diagonal[r];
        first = fmax(first, square);
        if (!(square > 1e-26 * first))
            break;
        for (int r = 0; r < line->size; r++) {
            bt_scale(direction[r], square / last);
            bt_add_scaled(direction[r], 1 / line->diagonal[r], residual[r]);
        }
        double length = square / multiply(line, direction, product);
        for (int r = 0; r < line->size; r++) {
            bt_add_scaled(solution[r], length, direction[r]);
            bt_add_scaled(residual[r], -length, product[r]);
        }
        last = square;
    }
    return solution;
}

/* `rows` gets 1 + the row of each node on the line. */
static void add_edge(Line *line, const BtMesh *mesh, const int *nodes, int *rows) {
    EdgeMass *edge = &line->edges[line->n_edges++];
    integrate_mass(mesh, nodes, edge);
    for (int n = 0; n < line->n_nodes; n++) {
        rows[nodes[n]] = rows[nodes[n]] ? rows[nodes[n]] : ++line->size;
        edge->rows[n] = rows[nodes[n]] - 1;
        line->diagonal[edge->rows[n]] += edge->mass[n][n];
    }
}

static void add_condition(const BtBody *body, int condition, const GArray *forces, GArray *edges) {
    const BtMesh *mesh = body->system->plan.mesh;
    g_autoptr(GArray) places =
        places_new(body->system, &body->system->plan.problem->conditions[condition]);
    g_autofree EdgeMass *masses = g_new0(EdgeMass, places->len);
    g_autofree double *diagonal = g_new0(double, MOST_NODES * places->len);
    g_autofree int *rows = g_new0(int, mesh->n_nodes);
    Line line = {mesh->order + 1, 0, 0, masses, diagonal};
    double min, max;
    bt_mesh_phi_range(mesh, &min, &max);
    guint first = edges->len;
    for (guint p = 0; p < places->len; p++) {
        const BtPointPlace *place = &g_array_index(places, BtPointPlace, p);
        if (fabs(mesh->phi[place->nodes[0]] - mesh->phi[place->nodes[place->n_nodes - 1]]) <=
            LEAST_SPAN * (max - min))
            continue;
        BtAnchorEdge edge = {.condition = condition};
        memcpy(edge.nodes, place->nodes, line.n_nodes * sizeof(int));
        g_array_append_val(edges, edge);
        add_edge(&line, mesh, place->nodes, rows);
    }
    if (line.size == 0)
        return;
    g_autofree BtVector *reactions = g_new0(BtVector, line.size);
    for (const BtLevelForce *force = (BtLevelForce *)forces->data;
         force < (BtLevelForce *)forces->data + forces->len; force++)
        if (force->condition == condition && rows[force->node])
            bt_add_scaled(reactions[rows[force->node] - 1], 1, force->force);
    g_autofree BtVector *solution = solution_new(&line, reactions);
    for (int e = 0; e < line.n_edges; e++)
        for (int n = 0; n < line.n_nodes; n++)
            bt_copy(solution[masses[e].rows[n]],
                    g_array_index(edges, BtAnchorEdge, first + e).forces[n]);
}

void bt_body_list_anchor_edges(const BtBody *body, const GArray *forces, GArray *edges) {
    const BtSystemPlan *plan = &body->system->plan;
    if (body->system->volume ||
        bt_cell_dimension(plan->mesh->elements[0].cell) < plan->mesh->dimension)
        return;
    for (int c = 0; c < plan->problem->n_conditions; c++)
        if (bt_condition_holds(&plan->problem->conditions[c]))
            add_condition(body, c, forces, edges);
}
