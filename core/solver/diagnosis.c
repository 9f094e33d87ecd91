#include "core/solver/diagnosis.h"

#include "core/geometry/features/hidden.h"
#include "core/solver/narrow-obstacles.h"
#include "core/solver/unused.h"

/* An iteration error below this is not worth a warning of its own: rounding leaves about that
 * much in very stiff wrinkled membranes. */
#define NOTABLE_ROUNDING 1e-4

/* Above this strain, stiffness is not what makes rounding matter. */
#define SOFT_STRAIN 1e-4

/* Compression below this share of the greatest stress is taken for the mesh's noise. */
#define NOTABLE_COMPRESSION 1e-3

static BtShown show_rounded(double value) {
    BtShown shown;
    g_ascii_formatd(shown.text, sizeof shown.text, value < 10 ? "%.2g" : "%.0f", value);
    return shown;
}

void bt_diagnose_input(BtResult *result) {
    const BtGeometry *geometry = result->solution->geometry;
    if (geometry->unjoined)
        bt_result_warn(result, "unjoined", geometry->unjoined_place, "%s", geometry->unjoined);
    bt_warn_of_unused(result, geometry);
    if (result->summary.has_undefined)
        bt_result_warn(
            result, "undefined", result->summary.undefined_place,
            "A field is undefined at %s, and is shown and exported as 0 there. The "
            "material may not be finite at that point, or the level set has no tangent "
            "or is squeezed to nothing.",
            bt_show_point(result->summary.undefined_place, geometry->problem->dimension).text);
}

void bt_diagnose_refusal(const BtGeometry *geometry, GError *error) {
    if (!geometry || !geometry->unjoined || !g_error_matches(error, BT_ERROR, BT_ERROR_ILL_POSED))
        return;
    g_autofree char *message = error->message;
    error->message = g_strjoin(" ", message, geometry->unjoined, NULL);
}

static BtShown show_digits(double value) {
    BtShown shown;
    g_ascii_formatd(shown.text, sizeof shown.text, "%.4g", value);
    return shown;
}

static void name_missing_films(GString *text, const BtProblem *problem,
                               const BtMissingFilms *missing) {
    g_string_append(text, missing->count > 0
                              ? "No soap film exists for phi"
                              : "Some soap films do not exist; a layered mesh would tell which");
    for (int k = 0; k < missing->count; k++)
        g_string_append_printf(text, "%s from about %s to %s", k > 0 ? ", nor" : "",
                               show_digits(missing->ranges[k][0]).text,
                               show_digits(missing->ranges[k][1]).text);
    g_string_append(
        text,
        bt_problem_has_pressure(problem)
            ? ". A film bursts where its pressure asks for more curvature than its rim allows."
            : ". A film pinches off between rims that are too far apart, and shrinks from an "
              "edge that is free or has too weak a cable.");
}

/* Only what the path has established. */
static void name_cause(GString *text, const BtProblem *problem, const BtModelReport *report) {
    if (report->ending == BT_PATH_BEYOND)
        g_string_append(text, "The target cannot be reached: the least load already moves it "
                              "further than solver.target_displacement.");
    else if (problem->target_displacement)
        g_string_append_printf(text,
                               "The target cannot be reached: the path ends at that share of "
                               "solver.target_displacement, where the load factor is %s.",
                               show_digits(report->weak_load).text);
    else if (report->ending == BT_PATH_LIMIT)
        g_string_append_printf(
            text,
            "Its path has a limit point at load factor %s, past which it carries less. "
            "Set solver.target_displacement to follow it further.",
            show_digits(report->weak_load).text);
    else if (!isnan(report->buckling_load))
        g_string_append_printf(text, "It lost its stability at load factor %s.",
                               show_digits(report->buckling_load).text);
    else
        g_string_append_printf(
            text,
            "The iteration does not converge there, even in the shortest steps, and no limit point "
            "was seen.%s",
            report->progress == 0 && bt_problem_has_pressure(problem)
                ? " Check whether the pressure pushes where tension cannot resist it."
                : "");
}

static void explain_failure(BtResult *result, const BtModelReport *report) {
    const BtProblem *problem = result->solution->problem;
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "No equilibrium was found past load factor %s",
                    show_digits(report->ending == BT_PATH_BEYOND ? 0 : report->progress).text);
    if (!isnan(report->weak_level) && !bt_problem_is_soap(problem))
        g_string_append_printf(text, " for the %s at phi = %s",
                               problem->dimension == 2 ? "rope" : "membrane",
                               bt_show_number(report->weak_level).text);
    g_string_append(text, ". ");
    if (bt_problem_is_soap(problem) && !problem->target_displacement)
        name_missing_films(text, problem, &report->missing_films);
    else
        name_cause(text, problem, report);
    g_set_error(&result->failure, BT_ERROR, BT_ERROR_NO_EQUILIBRIUM,
                "%s The result is the last state in equilibrium.", text->str);
}

void bt_diagnose_equilibrium(BtResult *result, const BtSolvedMesh *answer) {
    const BtModelReport *report = &answer->report;
    BtTolerances tolerances = answer->attempt.tolerances;
    const BtProblem *problem = result->solution->problem;
    const BtSummary *summary = &result->summary;
    if (problem->material.idle_key)
        bt_result_warn(result, "unused", NULL,
                       "material.%s has no effect: the law %s has no such key.",
                       problem->material.idle_key->name, problem->material.law->name);
    double left = answer->overview.iteration_error;
    if (report->ending != BT_PATH_REACHED)
        explain_failure(result, report);
    else if (bt_problem_is_convex(problem) &&
             left > fmax(NOTABLE_ROUNDING, 10 * tolerances.wrinkled))
        bt_result_warn(
            result, "rounding", NULL,
            "%s that rounding stopped the iteration, with an error in energy of about %s.",
            answer->overview.strain < SOFT_STRAIN ? "The material is so stiff beside its load"
                                                  : "Some material is so nearly slack",
            show_rounded(left).text);
    bool is_compressed =
        summary->min_principal_stress < -NOTABLE_COMPRESSION * summary->max_von_mises;
    if (bt_problem_has_bulk(problem) && report->is_unstable)
        bt_result_warn(
            result, "unstable", NULL,
            "This equilibrium is unstable: the bulk, or a compressed fibre in it, would buckle.");
    if (!bt_problem_has_bulk(problem) && !problem->material.wrinkling && is_compressed)
        bt_result_warn(result, "compression", summary->least_stress_place,
                       "There is compression, down to %s at %s, which no real %s can carry. Set "
                       "material.wrinkling = true to let it %s.",
                       bt_show_number(summary->min_principal_stress).text,
                       bt_show_point(summary->least_stress_place, problem->dimension).text,
                       problem->dimension == 2 ? "rope" : "membrane",
                       problem->dimension == 2 ? "go slack" : "wrinkle");
}

static const char *obstacle(const BtResult *result, BtStop stop) {
    if (stop == BT_STOP_NO_EQUILIBRIUM)
        return "no stable equilibrium was found on a finer mesh";
    if (stop == BT_STOP_NO_MESH)
        return "a finer mesh could not be made, or needs too much memory";
    if (result->solution->problem->mesh.size > 0)
        return "mesh.size is fixed, and a higher order is not available or too costly";
    if (result->summary.wrinkled_fraction + result->summary.slack_fraction > 0)
        return "wrinkled and slack regions converge slowly";
    return "finer meshes gain too slowly, as where the solution is not smooth";
}

static void find_worst_place(const BtSolveState *state, double place[3]) {
    if (state->answer->estimate)
        bt_estimate_worst_place(state->answer->estimate, place);
    else
        bt_copy(state->answer->solution->mesh->points[0], place);
}

static void warn_of_energy(BtResult *result, const BtSolveState *state) {
    double estimate = result->errors.energy;
    BtVector place;
    find_worst_place(state, place);
    bt_result_warn(result, "tolerance", place,
                   "The tolerance of %s was not reached: %s. The error in energy is %s%s, and the "
                   "trouble is greatest near %s.",
                   show_rounded(state->aims.tolerance).text, obstacle(result, state->stop),
                   estimate < 1 ? "about " : "not known to be under 100 %",
                   estimate < 1 ? show_rounded(estimate).text : "",
                   bt_show_point(place, state->problem->dimension).text);
}

static void warn_of_fields(BtResult *result, const BtSolveState *state) {
    const BtErrors *errors = &result->errors;
    double worst = bt_errors_of_fields(errors);
    const char *what = worst == errors->stress         ? "stress"
                       : worst == errors->displacement ? "displacement"
                       : worst == errors->peak         ? "greatest stress"
                       : worst == errors->reactions    ? "reactions"
                                                       : "limit load";
    BtVector place;
    find_worst_place(state, place);
    if (worst == errors->peak && worst > errors->stress)
        bt_copy(result->summary.peak_place, place);
    bt_result_warn(result, "accuracy", place, "The %s may be off by %s%s, most of all near %s: %s.",
                   what, worst < 1 ? "about " : "", bt_show_accuracy(worst).text,
                   bt_show_point(place, state->problem->dimension).text,
                   obstacle(result, state->stop));
}

static void warn_of_features(BtResult *result, const BtSolveState *state) {
    const BtMesh *mesh = bt_solution_as_drawn(result->solution)->mesh;
    BtVector place;
    g_autofree char *sentence = bt_features_unresolved(state->geometry, mesh, place);
    if (sentence) {
        bt_result_warn(result, "accuracy", place, "%s", sentence);
        return;
    }
    const BtKey *key = bt_mesh_series_lost_patch(state->answer->attempt.series, place);
    if (key)
        bt_result_warn(result, "accuracy", place,
                       "The mesh misses a thin slice of the small patch that %s.%s has near %s, so "
                       "the result may be wrong there.",
                       key->section, key->name, bt_show_point(place, mesh->dimension).text);
}

static void warn_of_obstacles(BtResult *result, const BtGeometry *geometry) {
    const BtProblem *problem = result->solution->problem;
    const BtMesh *mesh = result->solution->mesh;
    for (int e = 0; problem->n_obstacles > 0 && e < mesh->n_elements; e++) {
        const BtObstacle *narrow = bt_narrow_obstacle(
            problem, mesh, e, 1.0 / mesh->order, bt_distance(geometry->lower, geometry->upper));
        if (!narrow)
            continue;
        bt_result_warn(result, "accuracy", NULL,
                       "[obstacle %s] is too narrow for the mesh, and may slip through it, so the "
                       "result may be wrong. Make it wider, or mesh.size smaller.",
                       narrow->name);
        return;
    }
}

void bt_diagnose_accuracy(BtResult *result, const BtSolveState *state) {
    const BtMeshSettings *asked = &state->problem->mesh;
    warn_of_features(result, state);
    warn_of_obstacles(result, state->geometry);
    if (bt_errors_of_fields(&result->errors) >
        (asked->accuracy > 0 ? asked->accuracy : BT_WARNED_ERROR))
        warn_of_fields(result, state);
    if (state->aims.names_tolerance && result->errors.energy > state->aims.tolerance)
        warn_of_energy(result, state);
}

bool bt_diagnose_finite(const BtResult *result, GError **error) {
    const BtSummary *summary = &result->summary;
    if (isfinite(summary->energy + summary->measure + summary->residual_error +
                 summary->max_displacement + summary->max_von_mises + bt_norm(result->load)))
        return true;
    return bt_fail(error, BT_ERROR_ILL_POSED,
                   "The results are past the limit of floating-point numbers. Check the units of "
                   "the material, the loads and the displacements.");
}

bool bt_diagnose_posts(const BtResult *result, GError **error) {
    const BtLaw *law = result->solution->problem->material.law;
    const BtCondition *post = law->stiffens ? NULL : bt_singular_loaded_post(result->solution);
    return !post || bt_fail(error, BT_ERROR_ILL_POSED,
                            "[%s] holds the membrane at a single point, but under the law %s a "
                            "point pulls out in a spike that "
                            "carries nothing, so there is no answer. Hold a small ring instead, or "
                            "run a cable through the point.",
                            bt_condition_section(post).text, law->name);
}
