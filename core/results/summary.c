#include "core/results/summary.h"

#include "core/fem/frame.h"
#include "core/mechanics/kinematics.h"
#include "core/mechanics/solid.h"
#include "core/problem/obstacle.h"
#include "core/problem/sample.h"
#include "core/results/contour.h"
#include "core/results/peak.h"

/* Over the size of the mesh. */
#define TOUCHING_GAP 1e-3

/* The step in xi of the central difference in divergence(). */
#define STEP 3e-5

/* One material at one point. */
typedef struct {
    BtFrame frame;
    BtVector site; /* of its data */
    BtLoadSample load;
    int tangent_dimension;
    BtVector forces[3]; /* K_a */
    double energy;
    BtKinematics kinematics; /* of a membrane */
    BtResponse response;
    double volume_ratio; /* of the bulk */
} Local;

static BtPlaneTensor recovered_strain(const BtPiece *piece, BtMeshPoint at,
                                      const BtMembrane *membrane, const Local *local) {
    BtRecoveryPoint point;
    BtPackedStrain packed;
    bt_recovery_locate(piece->recovery, at.element, at.xi, &point);
    bt_recovered_strain_evaluate(piece->strain, &point, &packed);
    return bt_strain_unpack(&packed, membrane, local->frame.axes).elastic;
}

static void evaluate(const BtPiece *piece, BtMeshPoint at, BtOver over, const BtJet *jet,
                     bool is_recovered, Local *local) {
    const BtProblem *problem = piece->problem;
    BtCell cell = piece->mesh->elements[at.element].cell;
    BtVector gradient[3];
    bt_copy(jet->value.point, local->site);
    bt_sample_move_to_drawn(problem, jet->value.phi, local->site);
    bt_sample_move_to_level(problem, piece->data_level, local->site);
    local->tangent_dimension = bt_frame_tangent_dimension(problem->dimension, over);
    bt_frame_from_jet(jet, problem->dimension, cell, over, &local->frame);
    bt_frame_gradient(&local->frame, local->tangent_dimension, jet, gradient);
    if (over == BT_OVER_VOLUME) {
        BtSolidResponse solid = bt_solid_respond_with_pressure(
            bt_sample_bulk(problem, local->site, NULL), gradient,
            bt_pressure_evaluate(piece->pressure, piece->mesh, at.element, at.xi));
        memcpy(local->forces, solid.forces, sizeof solid.forces);
        local->energy = solid.energy;
        local->volume_ratio = bt_solid_volume_ratio(&solid);
        return;
    }
    BtMembrane membrane =
        bt_sample_membrane(problem, local->site, NULL, (const BtVector *)local->frame.axes);
    local->kinematics = bt_kinematics(local->tangent_dimension, local->frame.axes, gradient);
    BtPlaneTensor strain = is_recovered ? recovered_strain(piece, at, &membrane, local)
                                        : bt_kinematics_strain(&local->kinematics);
    local->response = bt_membrane_respond(&membrane, strain, problem->material.wrinkling);
    local->energy = local->response.energy;
    bt_first_piola(&local->kinematics, local->response.stress, local->forces);
}

/* Div K = sum over a of (dK/ds_a) t_a. `slopes` are the exact derivatives of the jet in xi, with
 * the second ones of X, phi and u; only the law at a point is differenced. */
static void divergence(const BtPiece *piece, BtMeshPoint at, BtOver over, const BtJet *jet,
                       const BtJet *const slopes[3], const Local *here, double result[3]) {
    for (int a = 0; a < here->tangent_dimension; a++) {
        double length = bt_norm(here->frame.to_cell[a]);
        BtJet change = {0};
        for (int r = 0; r < bt_cell_dimension(piece->mesh->elements[at.element].cell); r++)
            bt_jet_add(&change, STEP * here->frame.to_cell[a][r] / length, slopes[r]);
        for (int sign = -1; sign <= 1; sign += 2) {
            BtJet moved = *jet;
            bt_jet_add(&moved, sign, &change);
            Local there;
            BtMeshPoint beside = at;
            bt_add_scaled(beside.xi, sign * STEP / length, here->frame.to_cell[a]);
            evaluate(piece, beside, over, &moved, piece->recovery != NULL, &there);
            for (int b = 0; b < here->tangent_dimension; b++) {
                double alignment = bt_dot(there.frame.axes[b], here->frame.axes[a]);
                bt_add_scaled(result, sign * alignment * length / (2 * STEP), there.forces[b]);
            }
        }
    }
}

/* The force out of balance on the material around a point, and its deformed measure. */
typedef struct {
    BtVector force;
    double measure;
} Imbalance;

static void add_membrane(const BtPiece *piece, const Local *local, double weight,
                         BtSummary *summary, Imbalance *imbalance) {
    BtVector area;
    bt_kinematics_area(&local->kinematics, local->tangent_dimension, area);
    bt_add_scaled(imbalance->force, weight * piece->load_factor * local->load.pressure, area);
    imbalance->measure = weight * fmax(bt_norm(area), BT_LEAST_STRETCH);
    summary->measure += imbalance->measure;
    summary->undeformed_measure += weight;
    summary->wrinkled_fraction += weight * (local->response.tension == BT_WRINKLED);
    summary->slack_fraction += weight * (local->response.tension == BT_SLACK);
}

static void sample_load(const BtPiece *piece, BtOver over, const BtJet *jet, Local *local) {
    if (over == BT_OVER_VOLUME) {
        bt_sample_vector(piece->problem->bulk.force, local->site, local->load.force);
        return;
    }
    BtLoadState state;
    bt_copy(jet->value.displacement, state.displacement);
    bt_copy(local->frame.axes[local->tangent_dimension], state.normal);
    local->load = bt_sample_load(piece->problem, local->site, &state);
}

/* An obstacle that touches the point takes whatever presses on it. */
static void rest_on_obstacle(const BtPiece *piece, const BtJet *jet, double force[3]) {
    BtVector place, normal;
    double gap;
    bt_copy(jet->value.point, place);
    bt_add_scaled(place, 1, jet->value.displacement);
    bt_obstacle_nearest(piece->problem, jet->value.phi, place, &gap, normal);
    if (gap < TOUCHING_GAP * piece->mesh->size)
        bt_add_scaled(force, fmax(-bt_dot(force, normal), 0), normal);
}

/* With a bulk material, the residual is that of both materials, for each deformed volume. */
static void add_point(const BtPiece *piece, BtMeshPoint at, const BtJet *jet,
                      const BtJet *const slopes[3], double rule_weight, BtSummary *summary) {
    const BtProblem *problem = piece->problem;
    Imbalance imbalance = {0};
    for (BtOver over = BT_OVER_LEVEL_SETS; over <= BT_OVER_VOLUME; over++) {
        bool is_bulk = over == BT_OVER_VOLUME;
        if (!(piece->made_of & (is_bulk ? BT_OF_BULK : BT_OF_MEMBRANES)) ||
            (!is_bulk && piece->geometry && bt_geometry_is_cover(piece->geometry, jet->value.phi)))
            continue;
        Local local;
        evaluate(piece, at, over, jet, piece->is_projected, &local);
        double weight = rule_weight * local.frame.weight;
        if (!(weight > 0))
            continue;
        summary->energy += weight * local.energy;
        BtVector force;
        sample_load(piece, over, jet, &local);
        bt_copy(local.load.force, force);
        bt_scale(force, piece->load_factor);
        if (!piece->skips_residual)
            divergence(piece, at, over, jet, slopes, &local, force);
        bt_add_scaled(imbalance.force, weight, force);
        if (is_bulk)
            imbalance.measure = weight * local.volume_ratio;
        else
            add_membrane(piece, &local, weight, summary, &imbalance);
    }
    if (problem->n_obstacles > 0)
        rest_on_obstacle(piece, jet, imbalance.force);
    double square = bt_dot(imbalance.force, imbalance.force) / imbalance.measure;
    bool is_embedded_fibre = bt_problem_has_bulk(problem) && !(piece->made_of & BT_OF_BULK);
    if (isfinite(square) && !is_embedded_fibre && !piece->skips_residual)
        summary->residual_error += square;
}

/* The derivative of a Lagrange field is one too, so its nodal values give the second derivatives.
 * They go after the jets of the points. */
static void find_slopes(const BtPiece *piece, int element, BtJet *jets) {
    BtCell cell = piece->mesh->elements[element].cell;
    const BtBasisTable *table = piece->tables->at_points[cell];
    BtJet *at_nodes = jets + 4 * table->n_points;
    bt_basis_table_jets(piece->tables->at_nodes[cell], piece->mesh, piece->displacement, element,
                        at_nodes);
    for (int r = 0; r < bt_cell_dimension(cell); r++) {
        BtJetRow nodal[BT_MAX_CELL_NODES];
        for (int n = 0; n < table->n_nodes; n++)
            nodal[n] = at_nodes[n].slope[r];
        bt_basis_table_interpolate(table, nodal, jets + (r + 1) * table->n_points);
    }
}

/* `jets` has room for five jets at each point or node. */
static BtSummary summarize_element(const BtPiece *piece, int element, BtJet *jets) {
    BtCell cell = piece->mesh->elements[element].cell;
    const BtBasisTable *table = piece->tables->at_points[cell];
    bt_basis_table_jets(table, piece->mesh, piece->displacement, element, jets);
    if (!piece->skips_residual)
        find_slopes(piece, element, jets);
    BtSummary summary = {0};
    for (int q = 0, stride = table->n_points; q < table->n_points; q++) {
        const BtJet *slopes[3] = {jets + q + stride, jets + q + 2 * stride, jets + q + 3 * stride};
        BtMeshPoint at = {.element = element};
        bt_copy(table->places[q], at.xi);
        add_point(piece, at, &jets[q], slopes, table->weights[q], &summary);
    }
    return summary;
}

BtSummary bt_summary_of_piece(const BtPiece *piece, int threads) {
    int n_elements = piece->mesh->n_elements;
    g_autofree BtSummary *parts = g_new(BtSummary, n_elements);
#pragma omp parallel num_threads(threads)
    {
        g_autofree BtJet *jets = g_new(BtJet, 3 * piece->tables->most_rows);
#pragma omp for schedule(dynamic, 1 + n_elements / 64)
        for (int e = 0; e < n_elements; e++)
            parts[e] = summarize_element(piece, e, jets);
    }
    BtSummary summary = {0};
    for (int e = 0; e < n_elements; e++)
        bt_summary_add(&summary, 1, &parts[e]);
    return summary;
}

void bt_summary_add(BtSummary *sum, double weight, const BtSummary *part) {
    sum->measure += weight * part->measure;
    sum->undeformed_measure += weight * part->undeformed_measure;
    sum->energy += weight * part->energy;
    sum->residual_error += weight * part->residual_error;
    sum->wrinkled_fraction += weight * part->wrinkled_fraction;
    sum->slack_fraction += weight * part->slack_fraction;
}

void bt_summary_finish(BtSummary *summary, const BtSolution *solution, const BtExtremes *extremes) {
    summary->residual_error = sqrt(fmax(summary->residual_error, 0));
    if (summary->undeformed_measure > 0) {
        summary->wrinkled_fraction /= summary->undeformed_measure;
        summary->slack_fraction /= summary->undeformed_measure;
    }
    summary->max_displacement = bt_solution_max_displacement(solution);
    summary->max_von_mises = extremes->von_mises.value;
    summary->max_bulk_von_mises = extremes->bulk_von_mises.value;
    summary->min_principal_stress = extremes->min_principal.value;
    summary->has_undefined = extremes->undefined.value > 0;
    bt_copy(extremes->undefined.place, summary->undefined_place);
    bt_copy(extremes->von_mises.place, summary->peak_place);
    bt_copy(extremes->bulk_von_mises.place, summary->bulk_peak_place);
    bt_copy(extremes->min_principal.place, summary->least_stress_place);
}
