/* The paper's strain and stress tensors at one point. */
#include "core/results/field.h"

#include "core/element/basis.h"
#include "core/fem/frame.h"
#include "core/mechanics/fabric.h"
#include "core/mechanics/kinematics.h"
#include "core/mechanics/solid.h"
#include "core/problem/sample.h"
#include "core/results/contacts.h"

/* The share of the way to the middle of an element at which the side of a jump is read: further
 * than a curved border is off its surface. */
#define PROBE_DEPTH 0.1

/* The tensor A_ab left_a (x) right_b, times `factor`. */
static void to_space(BtPlaneTensor tensor, double factor, const BtVector left[2],
                     const BtVector right[2], double result[9]) {
    for (int a = 0; a < 2; a++) {
        BtVector row = {0};
        for (int b = 0; b < 2; b++)
            bt_add_scaled(row, factor * bt_plane_entry(tensor, a, b), right[b]);
        for (int i = 0; i < 3; i++)
            bt_add_scaled(result + 3 * i, left[a][i], row);
    }
}

/* e = E_ab g_a (x) g_b, with g_a . F_b = delta_ab in the deformed tangent plane. */
static void describe_almansi(const BtKinematics *kinematics, int tangent_dimension,
                             BtPlaneTensor strain, BtState *state) {
    BtVector dual[2] = {{0}};
    bt_cross(tangent_dimension == 2 ? kinematics->deformed[1] : (BtVector){0, 0, -1}, state->normal,
             dual[0]);
    if (tangent_dimension == 2)
        bt_cross(state->normal, kinematics->deformed[0], dual[1]);
    const BtVector *fixed = (const BtVector *)dual;
    to_space(strain, 1 / (state->stretch * state->stretch), fixed, fixed, state->euler_almansi);
}

static void describe_wrinkles(const BtKinematics *kinematics, BtPlaneTensor stress,
                              BtState *state) {
    BtPrincipal principal = bt_plane_principal(2, stress);
    double axis[2];
    bt_plane_first_axis(&principal, axis);
    for (int a = 0; a < 2; a++)
        bt_add_scaled(state->wrinkle_direction, axis[a], kinematics->deformed[a]);
    bt_normalize(state->wrinkle_direction);
}

/* F S F^T / J, as components on the deformed yarns' unit vectors. */
static void describe_yarns(const BtMembrane *membrane, BtPlaneTensor strain, BtPlaneTensor stress,
                           double bearing, BtState *state) {
    BtPlaneTensor yarns[2];
    bt_fabric_yarns(membrane, yarns);
    for (int a = 0; a < 2; a++)
        state->yarn_stresses[a] =
            bt_dot(stress.v, yarns[a].v) * (1 + 2 * bt_dot(strain.v, yarns[a].v)) / bearing;
}

/* A film's stress is its tension, however far the points of its mesh have slid. */
static void describe_film(const BtMembrane *film, BtState *state) {
    double stress = film->prestress / film->thickness;
    state->von_mises = state->max_principal = state->min_principal = stress;
    state->force = film->prestress;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            state->cauchy[3 * i + j] = stress * ((i == j && i <= film->tangent_dimension) -
                                                 state->normal[i] * state->normal[j]);
}

/* Returns the whole strain. The wrinkle strain can be far greater than the elastic one, so its
 * ripples are kept out of taut regions. */
static BtPlaneTensor respond_as_recovered(const BtMembrane *membrane, bool wrinkling,
                                          const BtStrainSample *sample, BtResponse *response) {
    *response = bt_membrane_respond(membrane, sample->elastic, wrinkling);
    if (!wrinkling)
        return sample->elastic;
    double slack_from = membrane->tangent_dimension == 1 ? 1 : 1.5;
    response->tension = sample->tension >= slack_from                                ? BT_SLACK
                        : sample->tension >= 0.5 && membrane->tangent_dimension == 2 ? BT_WRINKLED
                                                                                     : BT_TAUT;
    return bt_plane_add(sample->elastic, -fmin(fmax(2 * sample->tension, 0), 1), sample->wrinkle);
}

/* `packed` is the recovered strain, or NULL to take that of the displacement. */
static void describe_membrane(const BtProblem *problem, const double *probe, const BtFrame *frame,
                              BtKinematics kinematics, const BtPackedStrain *packed, bool is_brief,
                              BtState *state) {
    BtVector site;
    bt_copy(state->point, site);
    bt_sample_move_to_drawn(problem, state->phi, site);
    BtMembrane membrane = bt_sample_membrane(problem, site, probe, frame->axes);
    int tangent_dimension = membrane.tangent_dimension;
    BtPlaneTensor strain = bt_kinematics_strain(&kinematics), elastic = strain;
    BtResponse response;
    if (packed) {
        BtStrainSample sample = bt_strain_unpack(packed, &membrane, frame->axes);
        elastic = sample.elastic;
        strain = respond_as_recovered(&membrane, problem->material.wrinkling, &sample, &response);
        bt_kinematics_impose_strain(&kinematics, tangent_dimension, strain);
    } else {
        response = bt_membrane_respond(&membrane, strain, problem->material.wrinkling);
        if (response.tension != BT_TAUT && !is_brief)
            elastic = bt_membrane_strain_of(&membrane, response.stress,
                                            bt_membrane_free_strain(&membrane));
    }
    double thickness = membrane.thickness;
    BtPlaneTensor stress = response.stress;
    bt_scale(stress.v, 1 / thickness);
    BtTrueStress cauchy = bt_kinematics_true_stress(&kinematics, tangent_dimension, stress);

    bt_kinematics_area(&kinematics, tangent_dimension, state->normal);
    bt_normalize(state->normal);
    state->stretch = cauchy.stretch;
    state->von_mises = cauchy.von_mises;
    state->force = cauchy.principal[0] * thickness;
    state->max_principal = cauchy.principal[0];
    state->min_principal = cauchy.principal[1];
    state->energy_density = response.energy;
    state->tension_state = response.tension;
    const BtVector *deformed = (const BtVector *)kinematics.deformed;
    to_space(stress, 1 / cauchy.bearing, deformed, deformed, state->cauchy);
    if (membrane.law == &bt_law_soap)
        describe_film(&membrane, state);
    if (is_brief)
        return;
    state->thickness_ratio = bt_membrane_thickness_ratio(&membrane, elastic);
    state->true_von_mises = state->von_mises / state->thickness_ratio;
    to_space(strain, 1, frame->axes, frame->axes, state->green_lagrange);
    to_space(stress, 1, frame->axes, frame->axes, state->second_piola);
    to_space(stress, 1, deformed, frame->axes, state->first_piola);
    describe_almansi(&kinematics, tangent_dimension, strain, state);
    if (response.tension == BT_WRINKLED)
        describe_wrinkles(&kinematics, stress, state);
    if (membrane.law == &bt_law_fabric)
        describe_yarns(&membrane, strain, stress, cauchy.bearing, state);
}

static void describe_bulk(const BtProblem *problem, const double *probe, BtCell cell,
                          const BtJet *jet, double pressure, BtState *state) {
    BtFrame frame;
    BtVector gradient[3];
    bt_frame_from_jet(jet, problem->dimension, cell, BT_OVER_VOLUME, &frame);
    bt_frame_gradient(&frame, problem->dimension, jet, gradient);
    BtSolidResponse response = bt_solid_respond_with_pressure(
        bt_sample_bulk(problem, state->point, probe), gradient, pressure);
    state->bulk_von_mises = bt_solid_cauchy(&response, state->bulk_cauchy);
}

/* The sum of arrays of quads, each times its factor. */
BT_VECTORIZED static void blend(int count, const double *factors, size_t bytes, const void *arrays,
                                void *sum) {
    size_t length = bytes / sizeof(BtQuad);
    for (size_t i = 0; i < length; i++) {
        BtQuad quad = {0};
        for (int k = 0; k < count; k++)
            quad += factors[k] * ((const BtQuad *)arrays)[k * length + i];
        ((BtQuad *)sum)[i] = quad;
    }
}

G_STATIC_ASSERT(sizeof(BtJet) % sizeof(BtQuad) == 0);

/* A material may be undefined on the very boundary, as 1/x is at x = 0. */
BT_VECTORIZED static void make_finite(BtState *state) {
    double *values = (double *)state, zero = 0;
    size_t count = sizeof(BtState) / sizeof(double);
#pragma omp simd reduction(+ : zero)
    for (size_t k = 0; k < count; k++)
        zero += 0 * values[k];
    for (size_t k = 0; zero != 0 && k < count; k++)
        if (!isfinite(values[k])) {
            values[k] = 0;
            state->undefined = 1;
        }
}

/* A point on a jump has the data of its element. */
static const double *find_probe(const BtSolution *solution, int element, const double xi[3],
                                double probe[3]) {
    if (!solution->may_jump)
        return NULL;
    BtVector inner;
    bt_cell_center(solution->mesh->elements[element].cell, inner);
    bt_scale(inner, PROBE_DEPTH);
    bt_add_scaled(inner, 1 - PROBE_DEPTH, xi);
    bt_mesh_map(solution->mesh, element, inner, probe, NULL);
    if (solution->film)
        bt_sample_move_to_drawn(solution->problem, bt_mesh_phi(solution->mesh, element, inner),
                                probe);
    return probe;
}

/* A layer's level sets are its bases, even where it is graded to no thickness. */
static void describe(const BtSolution *solution, int element, const double *probe, bool is_layer,
                     const BtJet *jet, const BtPackedStrain *strain, double pressure, bool is_brief,
                     BtState *state) {
    const BtProblem *problem = solution->problem;
    BtCell cell = solution->mesh->elements[element].cell;
    int tangent_dimension = problem->dimension - 1;
    BtFrame frame;
    BtVector gradient[3];
    bt_frame_from_jet(jet, problem->dimension, is_layer ? bt_cell_base(cell) : cell,
                      BT_OVER_LEVEL_SETS, &frame);
    bt_frame_gradient(&frame, tangent_dimension, jet, gradient);
    *state = (BtState){.phi = jet->value.phi,
                       .displacement_norm = bt_norm(jet->value.displacement),
                       .measure = frame.weight};
    bt_copy(jet->value.point, state->point);
    bt_copy(jet->value.displacement, state->displacement);
    if (solution->geometry && bt_geometry_is_cover(solution->geometry, state->phi))
        state->stretch = state->thickness_ratio = 1;
    else
        describe_membrane(problem, probe, &frame,
                          bt_kinematics(tangent_dimension, frame.axes, gradient), strain, is_brief,
                          state);
    if (bt_problem_has_bulk(problem))
        describe_bulk(problem, probe, cell, jet, pressure, state);
    if (solution->intrusions)
        bt_state_find_contact(solution, element, frame.axes[tangent_dimension], state);
    make_finite(state);
}

void bt_heights_init(BtHeights *heights, const BtSolution *solution, int element, int count,
                     const double *places) {
    const BtSolvedPart *part = bt_solution_part(solution, element);
    heights->count = count;
    heights->is_brief = false;
    memcpy(heights->places, places, count * sizeof(double));
    for (int h = 0; h < count && bt_mesh_element_is_layer(solution->mesh, element); h++) {
        BtVector slopes[BT_MAX_STATIONS];
        int n_levels = bt_basis_evaluate(BT_CELL_LINE, solution->mesh->order, (BtVector){places[h]},
                                         heights->values[h], slopes);
        for (int k = 0; k < n_levels; k++)
            heights->slopes[h][k] = slopes[k][0];
        if (part && part->is_sliced)
            bt_stations_interpolate(&part->stations, places[h], heights->shares[h]);
    }
}

/* Only a bulk material needs the slope across a layer. */
static void blend_levels(const BtSolution *solution, const BtJet *levels, const BtHeights *heights,
                         int index, BtJet *jet) {
    const BtMesh *mesh = solution->mesh;
    blend(mesh->order + 1, heights->values[index], sizeof(BtJet), levels, jet);
    for (int k = 0; k <= mesh->order && bt_problem_has_bulk(solution->problem); k++)
        bt_jet_row_add(&jet->slope[mesh->dimension - 1], heights->slopes[index][k],
                       &levels[k].value);
}

void bt_state_evaluate_column(const BtSolution *solution, int element, const double xi[3],
                              const BtHeights *heights, BtState *states) {
    const BtMesh *mesh = solution->mesh;
    const BtSolvedPart *part = bt_solution_part(solution, element);
    bool is_layer = bt_mesh_element_is_layer(mesh, element), is_recovered = part && part->recovery;
    BtJet levels[BT_MAX_STATIONS], jet;
    BtPackedStrain stations[BT_MAX_STATIONS], strain;
    if (is_layer)
        bt_jet_evaluate_levels(mesh, solution->displacement, element, xi, levels);
    if (is_recovered && part->is_sliced)
        bt_solved_part_strain(part, element, xi, stations);
    for (int k = 0; k < heights->count; k++) {
        BtVector at = {xi[0], xi[1], xi[2]}, probe;
        at[mesh->dimension - 1] = heights->places[k];
        if (is_layer)
            blend_levels(solution, levels, heights, k, &jet);
        else
            bt_jet_evaluate(mesh, solution->displacement, element, at, &jet);
        if (is_recovered && part->is_sliced)
            blend(part->stations.count, heights->shares[k], sizeof strain, stations, &strain);
        else if (is_recovered)
            bt_solved_part_strain(part, element, at, &strain);
        describe(solution, element, find_probe(solution, element, at, probe), is_layer, &jet,
                 is_recovered ? &strain : NULL, bt_solution_pressure(solution, element, at),
                 heights->is_brief, &states[k]);
    }
}

void bt_state_evaluate(const BtSolution *solution, int element, const double xi[3],
                       BtState *state) {
    BtHeights heights;
    bt_heights_init(&heights, solution, element, 1, &xi[solution->mesh->dimension - 1]);
    bt_state_evaluate_column(solution, element, xi, &heights, state);
}
