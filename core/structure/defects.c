#include "core/structure/defects.h"

#include "core/base/parallel.h"
#include "core/problem/sample.h"
#include "core/results/solved-part.h"
#include "core/structure/members/solid-pressure.h"
#include "core/structure/members/stress-points.h"

/* Integrals over one element, by one rule. */
typedef struct {
    double measure, compliance;
    double level, level_square; /* of the true phi less that of the mesh */
    double strain;              /* the trace, beyond that at which the law has no stress */
    BtQuad forces[BT_MAX_CELL_NODES];
} ElementIntegrals;

/* The true level set leans against the frame by the slopes s_a = t_a . n. The same displacement
 * strains it by -s_a n . H_a more, and it has s_a^2 / 2 more length to give. Returns that strain,
 * and gives the true phi. */
static double lean_strain(const BtProblem *problem, const double site[3], const BtFrame *frame,
                          const BtKinematics *kinematics, double *phi) {
    BtVector normal;
    *phi = bt_expr_gradient(problem->levelset.phi, site, normal);
    bt_normalize(normal);
    double strain = 0;
    for (int a = 0; a < problem->dimension - 1; a++) {
        double slope = bt_dot(frame->axes[a], normal);
        strain -= slope * (bt_dot(normal, kinematics->gradient[a]) + slope / 2);
    }
    return isfinite(strain) ? strain : 0;
}

/* `rows` get the point's source. */
static void add_member(const BtBody *body, BtCell cell, const BtJet *jet, double rule_weight,
                       bool is_true, ElementIntegrals *sums, BtQuad *rows) {
    const BtProblem *problem = body->system->plan.problem;
    int tangent_dimension = problem->dimension - 1;
    BtFrame frame;
    BtVector site, gradient[3], area;
    bt_system_data_site(body->system, jet->value.point, site);
    bt_frame_from_jet(jet, problem->dimension, cell, BT_OVER_LEVEL_SETS, &frame);
    bt_frame_gradient(&frame, tangent_dimension, jet, gradient);
    BtKinematics kinematics = bt_kinematics(tangent_dimension, frame.axes, gradient);
    BtMembrane material = bt_sample_membrane(problem, site, NULL, (const BtVector *)frame.axes);
    BtPlaneTensor strain =
        bt_plane_add(bt_kinematics_strain(&kinematics), -1, bt_membrane_free_strain(&material));
    double weight = rule_weight * frame.weight,
           compliance = material.stiffness > 0 ? 1 / material.stiffness : 0;
    double phi = jet->value.phi;
    sums->measure += weight;
    sums->compliance += weight * compliance;
    sums->strain +=
        weight * (strain.v[0] + strain.v[1] + tangent_dimension * compliance * material.prestress +
                  (is_true && !problem->film
                       ? lean_strain(problem, jet->value.point, &frame, &kinematics, &phi)
                       : 0));
    sums->level += weight * (phi - jet->value.phi);
    sums->level_square += weight * pow(phi - jet->value.phi, 2);
    if (body->system->traits.has_switches) /* such loads have their own fine rule */
        return;
    BtLoadState state;
    bt_copy(jet->value.displacement, state.displacement);
    bt_copy(frame.axes[tangent_dimension], state.normal);
    BtLoadSample load = bt_sample_load(problem, site, &state);
    bt_kinematics_area(&kinematics, tangent_dimension, area);
    bt_add_scaled(load.force, load.pressure, area);
    const BtOwnLoad *own = &body->unknowns->load;
    bt_add_scaled((double *)rows,
                  weight * bt_own_load_interpolate(own, own->load_factors, jet->value.phi),
                  load.force);
}

/* A solid does not lock as a rope does, so its forces themselves are compared. */
static void add_solid(const BtBody *body, BtCell cell, const BtJet *jet, double pressure,
                      double rule_weight, BtQuad *rows) {
    const BtProblem *problem = body->system->plan.problem;
    BtFrame frame;
    BtVector gradient[3], force;
    bt_frame_from_jet(jet, problem->dimension, cell, BT_OVER_VOLUME, &frame);
    bt_frame_gradient(&frame, problem->dimension, jet, gradient);
    BtSolidResponse response = bt_solid_respond_with_pressure(
        bt_sample_bulk(problem, jet->value.point, NULL), gradient, pressure);
    if (!(response.volume_ratio > 0)) /* beside a singular point, where the law has no meaning */
        return;
    bt_sample_vector(problem->bulk.force, jet->value.point, force);
    double weight = rule_weight * frame.weight;
    bt_add_scaled((double *)rows, weight * body->unknowns->load.load_factors[0], force);
    for (int r = 0; r < problem->dimension; r++)
        for (int a = 0; a < problem->dimension; a++)
            bt_add_scaled((double *)&rows[1 + r], -weight * frame.to_cell[a][r],
                          response.forces[a]);
}

static void integrate(const BtBody *body, const double *pressure, int element,
                      const BtBasisTable *table, bool is_true, ElementIntegrals *sums) {
    const BtSystemPlan *plan = &body->system->plan;
    BtCell cell = plan->mesh->elements[element].cell;
    g_autofree BtJet *jets = g_new(BtJet, table->n_points);
    g_autofree BtQuad *rows = g_new0(BtQuad, table->n_points * table->n_rows);
    bt_basis_table_jets(table, plan->mesh, body->unknowns->nodal->at, element, jets);
    sums->measure = sums->compliance = sums->strain = sums->level = sums->level_square = 0;
    for (int q = 0; q < table->n_points; q++) {
        if (!plan->fibres)
            add_member(body, cell, &jets[q], table->weights[q], is_true, sums,
                       rows + q * table->n_rows);
        if (body->system->volume)
            add_solid(body, cell, &jets[q],
                      bt_pressure_evaluate(pressure, plan->mesh, element, table->places[q]),
                      table->weights[q], rows + q * table->n_rows);
    }
    bt_basis_table_apply_transposed(table, rows, sums->forces);
}

/* Returns the energy that the element's stress would store more. */
static double compare_members(const BtBody *body, int element, const ElementIntegrals *own,
                              const ElementIntegrals *finer, BtDefects *defects) {
    const BtTermState *term = body->terms;
    double trace = 0, square = 0;
    for (int q = term->region->first_point[element]; q < term->region->first_point[element + 1];
         q++) {
        const double *stress = bt_member_point(term, q)->settled.v;
        trace += bt_term_weight(term, q) * (stress[0] + stress[1]) / own->measure;
        square += bt_term_weight(term, q) * bt_dot(stress, stress) / own->measure;
    }
    double softer = finer->compliance / finer->measure - own->compliance / own->measure;
    double strain = finer->strain / finer->measure - own->strain / own->measure - softer * trace;
    double energy = square * (finer->compliance - own->compliance) / 2;
    if (!isfinite(strain + energy))
        return 0;
    defects->strains[element] = strain / term->region->tangent_dimension;
    defects->works[element] = fabs(strain * trace) * own->measure + fabs(energy);
    return energy;
}

/* Gives the forces by the element's connections. */
static double compare_rules(const BtBody *body, const double *pressure, const BtBasisTables *finer,
                            int element, BtDefects *defects, BtQuad *forces, double *level_square) {
    const BtSystemPlan *plan = &body->system->plan;
    BtCell cell = plan->mesh->elements[element].cell;
    ElementIntegrals sums[2];
    integrate(body, pressure, element, plan->tables->at_points[cell], false, &sums[0]);
    integrate(body, pressure, element, finer->at_points[cell], true, &sums[1]);
    double energy = plan->fibres ? 0 : compare_members(body, element, &sums[0], &sums[1], defects);
    /* An even offset only names a level set differently, as the mesher does with close ones. */
    *level_square = fmax(sums[1].level_square - pow(sums[1].level, 2) / sums[1].measure, 0);
    BtQuad total = {0};
    for (int n = 0; n < finer->at_points[cell]->n_nodes; n++) {
        BtQuad force = sums[1].forces[n] - sums[0].forces[n];
        forces[n] = isfinite(force[0] + force[1] + force[2]) ? force : (BtQuad){0};
        total += forces[n];
    }
    const double *move = body->unknowns->nodal->at[bt_mesh_element_nodes(plan->mesh, element)[1]];
    defects->works[element] += bt_norm((const double *)&total) * bt_norm(move);
    return energy;
}

BtDefects bt_defects_find(const BtBody *body, const BtBasisTables *finer) {
    const BtMesh *mesh = body->system->plan.mesh;
    int count = mesh->n_elements, n_connections = bt_mesh_n_connections(mesh);
    BtDefects defects = {bt_nodal_new(body->system->layout),
                         g_new0(double, MAX(count, body->system->level_sets->mesh->n_elements)),
                         g_new0(double, count), 0, 0};
    g_autofree BtQuad *forces = g_new0(BtQuad, n_connections);
    g_autofree double *pressure = bt_body_pressure_new(body);
    g_autofree double *energies = g_new0(double, 2 * count);
    BT_PARALLEL_FOR(e, count, body->system->plan.threads,
                    energies[e] =
                        compare_rules(body, pressure, finer, e, &defects,
                                      forces + mesh->elements[e].first, &energies[count + e]));
    for (int k = 0; k < n_connections; k++)
        bt_add_scaled(defects.forces->at[mesh->connectivity[k]], 1, (const double *)&forces[k]);
    for (int e = 0; e < count; e++) {
        defects.energy += energies[e];
        defects.level =
            hypot(defects.level, sqrt(energies[count + e] / body->system->scales.measure));
    }
    return defects;
}

void bt_defects_clear(BtDefects *defects) {
    g_free(defects->forces);
    g_free(defects->strains);
    g_free(defects->works);
}
