#include "core/solver/assessment.h"

#include "core/geometry/features/features.h"

/* With more than this share wrinkled or slack, nothing converges fast. Less than that is found at
 * the corners of most taut membranes. */
#define NOTABLE_LOOSE_SHARE 0.01

/* The error of a solution over its difference from one that is two orders higher. */
#define REFERENCE_FIELD_FACTOR 1.5
#define REFERENCE_ENERGY_FACTOR 2.0

/* Beside a narrow feature the greatest stress can hide between the samples, by about this share of
 * the accuracy that the mesh was made for. */
#define MISSED_PEAK_SHARE 0.02

/* The loop ends as soon as two energies agree, also by chance. A rope's can then be off by as much
 * as its stress changed, up to this share of the tolerance. */
#define CHANCE_SHARE 0.15

/* With features, an estimate below this share of the tolerance is a coincidence of two orders. */
#define LEAST_ENERGY_SHARE (1.0 / 3)

/* Between the ropes that were solved, a narrow feature may move one by this share of the error in
 * its stress. */
#define DISPLACEMENT_PER_STRESS 0.7

/* Two orders may get the length of a narrow bump wrong alike. That hardly changes a deep rope's
 * stress, but its sag by up to this many times the least error in stress. */
#define SAG_OF_BUMP 6.0

/* The fold of a rope that hangs along its load falls between two quadrature points. That leaves
 * about this share of the accuracy. */
#define FOLD_SHARE 0.05

/* At a fold the error in energy falls at best as the square of the size, so a round of refinement
 * leaves at least this share of it. */
#define FOLD_ROUND_SHARE 0.1

/* Of the estimate across the layers, where the orders see that error too: its safety is left out.
 */
#define SEEN_ACROSS_SHARE 0.1

#define ROUNDING 1e-13

/* Ropes are smooth but for a level set that shrinks to a point or touches a wall. A mesh file may
 * have any shape. The slow error of a narrow feature, too, can hide under a fast one. */
static bool may_be_singular(const BtProblem *problem, const BtGeometry *geometry) {
    return !bt_geometry_has_caps(geometry) || problem->mesh.file ||
           bt_features_exist(geometry->features);
}

BtAssessment bt_assessment_make(const BtSolveState *state) {
    const BtFeatures *features = state->geometry->features;
    return (BtAssessment){
        .history = {.dimension = state->problem->dimension,
                    .may_be_singular = may_be_singular(state->problem, state->geometry),
                    .has_narrow_peaks =
                        state->problem->dimension == 2 && bt_features_have_peaks(features)},
        .errors = BT_NO_ERRORS,
        .earlier_error = INFINITY,
        .has_features = bt_features_exist(features),
        .singular_points = bt_singular_points_new()};
}

void bt_assessment_restart(BtAssessment *assessment) {
    if (assessment->difference && !assessment->judges_lower) {
        assessment->earlier_energy = assessment->higher->solution->energy;
        assessment->earlier_error = assessment->errors.energy;
    }
    bt_history_restart(&assessment->history);
    bt_solved_mesh_set(&assessment->lower, NULL);
    bt_solved_mesh_set(&assessment->higher, NULL);
    g_clear_pointer(&assessment->difference, bt_difference_free);
}

void bt_assessment_clear(BtAssessment *assessment) {
    bt_assessment_restart(assessment);
    g_array_unref(assessment->singular_points);
}

static void find_singular_points(BtAssessment *assessment, const BtGeometry *geometry) {
    g_array_unref(assessment->singular_points);
    assessment->singular_points = bt_singular_points_new();
    assessment->has_corners =
        bt_singular_corners_find(geometry, assessment->difference, assessment->singular_points);
    if (assessment->has_unbounded_peak)
        bt_singular_peaks_add(assessment->difference, assessment->singular_points);
    assessment->history.may_be_singular |= assessment->has_corners;
}

static double peak_error(const BtAssessment *assessment) {
    if (assessment->singular_points->len > 0)
        return NAN;
    double error = 0;
    for (int e = 0; e < assessment->difference->fine->mesh->n_elements; e++)
        error = fmax(error,
                     bt_difference_peak_excess(assessment->difference, e, assessment->rule.factor));
    return error;
}

/* Two orders may agree by chance. But an energy is off by at least as much as it lies outside the
 * error bar of the mesh before. */
static double mesh_error(const BtAssessment *assessment) {
    double energy = assessment->higher->solution->energy;
    double scale = fmax(fabs(energy), assessment->history.energy_scale);
    if (assessment->judges_lower)
        return scale > 0 ? REFERENCE_ENERGY_FACTOR *
                               fabs(energy - assessment->lower->solution->energy) / scale
                         : 0;
    double least = fabs(energy - assessment->earlier_energy) / scale - assessment->earlier_error;
    if (assessment->n_folded > 0 && isfinite(assessment->earlier_error))
        least = fmax(least, FOLD_ROUND_SHARE * assessment->earlier_error);
    return fmax(bt_history_energy_error(&assessment->history), least);
}

/* The difference of two orders shows the error across the layers only if the higher one has all its
 * stations. Beside a feature the two may err alike even then. */
static BtAcrossError across_error(const BtAssessment *assessment, const BtSolvedMesh *solved) {
    int count = solved->attempt.scheme.stations, all = solved->attempt.resolution.order + 1;
    if (count > 0 && count < all)
        return assessment->across.errors[count];
    return (BtAcrossError){
        assessment->has_features ? SEEN_ACROSS_SHARE * assessment->across.errors[all].energy : 0,
        0};
}

static void estimate_errors(BtAssessment *assessment) {
    const BtSolvedMesh *solved = assessment->judges_lower ? assessment->lower : assessment->higher;
    const BtDifference *difference = assessment->difference;
    BtAcrossError across = across_error(assessment, solved);
    assessment->mesh_error = mesh_error(assessment) + across.energy;
    assessment->rule = (BtFieldRule){
        .factor = assessment->judges_lower ? REFERENCE_FIELD_FACTOR
                                           : bt_history_field_factor(&assessment->history),
        .unseen = across.fields + solved->report.stress_error + ROUNDING};
    assessment->errors =
        (BtErrors){.energy = assessment->mesh_error + solved->report.iteration_error +
                             bt_mesh_family_defect(solved->attempt.family) + ROUNDING,
                   .peak = peak_error(assessment) + assessment->rule.unseen};
    bt_field_rule_apply(&assessment->rule, difference->stress, difference->displacement,
                        &assessment->errors);
    /* A structure that moves without strain has no stress to be wrong about. */
    if (fabs(solved->solution->energy) <= solved->overview.energy_scale &&
        fabs(assessment->lower->solution->energy) <= solved->overview.energy_scale)
        assessment->errors.stress = assessment->errors.peak = 0;
}

void bt_assessment_add(BtAssessment *assessment, const BtSolveState *state) {
    BtSolvedMesh *latest = state->latest;
    bt_solved_mesh_set(&assessment->lower, assessment->higher);
    bt_solved_mesh_set(&assessment->higher, latest);
    BtConvergenceHistory *history = &assessment->history;
    BtOrderRecord *record = &history->records[history->count++];
    *record = (BtOrderRecord){latest->attempt.resolution.order, latest->solution->energy, 0, 0};
    history->energy_scale = latest->overview.energy_scale;
    history->is_wrinkled = latest->overview.loose_share > NOTABLE_LOOSE_SHARE;
    assessment->n_folded += latest->overview.loose_share > 0 && history->dimension == 2 &&
                            record->order >= BT_TRUSTED_ORDER;
    bt_across_model_update(&assessment->across, latest->solution);
    if (!assessment->lower)
        return;
    g_clear_pointer(&assessment->difference, bt_difference_free);
    assessment->difference =
        bt_difference_new(latest->solution, assessment->lower->solution, state->threads);
    g_free(latest->best_samples);
    latest->best_samples = g_steal_pointer(&assessment->difference->best_samples);
    record->stress_change = assessment->difference->stress;
    record->displacement_change = assessment->difference->displacement;
    find_singular_points(assessment, state->geometry);
    estimate_errors(assessment);
}

void bt_assessment_follow_peak(BtAssessment *assessment) {
    bt_peak_growth_add(&assessment->growth, assessment->difference);
    if (assessment->has_unbounded_peak || !bt_peak_growth_is_unbounded(&assessment->growth))
        return;
    assessment->has_unbounded_peak = true;
    bt_singular_peaks_add(assessment->difference, assessment->singular_points);
    estimate_errors(assessment);
}

/* Raises the estimates to what two orders can miss alike. */
static void allow_for_features(const BtAssessment *assessment, const BtProblem *problem,
                               BtErrors *errors, BtFieldRule *rule) {
    double accuracy = bt_problem_accuracy(problem), tolerance = bt_problem_tolerance(problem);
    errors->peak += MISSED_PEAK_SHARE * accuracy;
    errors->energy = fmax(errors->energy, LEAST_ENERGY_SHARE * tolerance);
    if (problem->dimension == 3 || bt_problem_has_bulk(problem))
        return;
    /* An error in a rope's length changes its stress as much as its energy. */
    double least = fmin(tolerance, FOLD_SHARE * accuracy);
    rule->least_stress = assessment->n_folded > 0 ? FOLD_SHARE * accuracy : least;
    rule->least_displacement = assessment->history.has_narrow_peaks ? SAG_OF_BUMP * least : 0;
    rule->displacement_per_stress = DISPLACEMENT_PER_STRESS;
    bt_field_rule_raise(rule, errors);
}

void bt_assessment_accept(const BtAssessment *assessment, BtSolveState *state) {
    bool judges_lower = assessment->judges_lower && assessment->lower;
    bt_solved_mesh_set(&state->answer, judges_lower ? assessment->lower : assessment->higher);
    bt_solved_mesh_set(&state->witness, judges_lower ? assessment->higher : assessment->lower);
    if (state->witness && !judges_lower && state->steps == 1) /* no load step is left to check */
        g_clear_pointer(&state->witness->model, bt_model_free);
    if (!assessment->difference) {
        state->result->errors = (BtErrors){INFINITY, INFINITY, INFINITY, INFINITY};
        bt_copy(state->answer->solution->mesh->points[0], state->worst_place);
        return;
    }
    BtErrors *errors = &state->result->errors;
    *errors = assessment->errors;
    state->field_rule = assessment->rule;
    if (state->problem->dimension == 2)
        errors->energy =
            fmax(errors->energy, fmin(assessment->difference->stress,
                                      CHANCE_SHARE * bt_problem_tolerance(state->problem)));
    if (assessment->has_features || assessment->n_folded > 0)
        allow_for_features(assessment, state->problem, errors, &state->field_rule);
    bt_difference_worst_place(assessment->difference, state->worst_place);
    g_array_unref(state->result->singular_points);
    state->result->singular_points = g_array_ref(assessment->singular_points);
}
