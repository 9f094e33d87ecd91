#include "core/solver/diagnosis.h"

#include "core/geometry/features/hidden.h"
#include "core/solver/unused.h"

/* An iteration error below this is not worth a warning of its own: rounding leaves about that
 * much in very stiff wrinkled membranes. */
#define NOTABLE_ROUNDING 1e-4

/* Above this strain, stiffness is not what makes rounding matter. */
#define SOFT_STRAIN 1e-4

/* Compression below this share of the greatest stress is taken for the mesh's noise. */
#define NOTABLE_COMPRESSION 1e-3

/* A step whose estimate is within this factor of the last one's is as accurate, as far as estimates
 * can tell. */
#define STEP_LENIENCE 2.0

static BtShown show_rounded(double value) {
    BtShown shown;
    g_ascii_formatd(shown.text, sizeof shown.text, value < 10 ? "%.2g" : "%.0f", value);
    return shown;
}

void bt_diagnose_input(const BtSolveState *state) {
    BtResult *result = state->result;
    const BtGeometry *geometry = state->geometry;
    if (geometry->unjoined)
        bt_result_warn(result, "unjoined", geometry->unjoined_place, "%s", geometry->unjoined);
    bt_warn_of_unused(result, geometry);
    if (result->summary.has_undefined)
        bt_result_warn(
            result, "undefined", result->summary.undefined_place,
            "A field is undefined at %s, and is shown and exported as 0 there. The "
            "material may not be finite at that point, or the level set has no tangent "
            "or is squeezed to nothing.",
            bt_show_point(result->summary.undefined_place, state->problem->dimension).text);
}

void bt_diagnose_refusal(const BtGeometry *geometry, GError *error) {
    if (!geometry || !geometry->unjoined || !g_error_matches(error, BT_ERROR, BT_ERROR_ILL_POSED))
        return;
    g_autofree char *message = error->message;
    error->message = g_strjoin(" ", message, geometry->unjoined, NULL);
}

static const char *likely_cause(const BtProblem *problem, double load_factor) {
    if (problem->target_displacement)
        return "That is the share of solver.target_displacement that was reached: the path may end "
               "there, or the load may not move the member so far.";
    if (bt_problem_load_uses(problem) & BT_USES_DISPLACEMENT)
        return "That is likely a limit point: the load grows with the displacement faster than the "
               "material resists.";
    if (bt_problem_has_pressure(problem))
        return load_factor > 0 ? "That is likely a limit point: the pressure is more than the "
                                 "material can hold in this shape."
                               : "The pressure may push where tension cannot resist it, or be far "
                                 "past a limit point.";
    if (bt_problem_has_bulk(problem))
        return "That is likely a limit point: the bulk buckles, or is squeezed past what its law "
               "can carry, as at the clamped corners of a fine mesh.";
    if (!problem->material.wrinkling)
        return "Compression is the likely cause: set material.wrinkling = true.";
    return "The load may be past the limit of the law, or so small beside the stiffness that the "
           "strain is lost in rounding.";
}

static char *name_missing_films(const BtModelReport *report) {
    const BtMissingFilms *missing = &report->missing_films;
    if (missing->count == 0)
        return g_strdup("Some soap films do not exist; a layered mesh would tell which.");
    GString *text = g_string_new("No soap film exists for phi");
    for (int k = 0; k < missing->count; k++) {
        char ends[2][G_ASCII_DTOSTR_BUF_SIZE];
        g_string_append_printf(
            text, "%s from about %s to %s", k > 0 ? ", nor" : "",
            g_ascii_formatd(ends[0], sizeof ends[0], "%.4g", missing->ranges[k][0]),
            g_ascii_formatd(ends[1], sizeof ends[1], "%.4g", missing->ranges[k][1]));
    }
    if (report->load_factor > 0 && missing->load_factor < 1)
        g_string_append_printf(text, " at load factor %s", show_rounded(missing->load_factor).text);
    g_string_append_c(text, '.');
    return g_string_free(text, false);
}

static void explain_missing_films(BtResult *result, const BtModelReport *report) {
    g_autofree char *which = name_missing_films(report);
    char reached[G_ASCII_DTOSTR_BUF_SIZE];
    g_set_error(
        &result->failure, BT_ERROR, BT_ERROR_NO_EQUILIBRIUM,
        "No equilibrium was found past load factor %s. %s %s",
        g_ascii_formatd(reached, sizeof reached, "%.4g", report->load_factor), which,
        bt_problem_has_pressure(result->solution->problem)
            ? "A film bursts where its pressure asks for more curvature than its rim allows."
            : "A film pinches off between rims that are too far apart, and shrinks from an "
              "edge that is free or has too weak a cable.");
}

static void explain_failure(BtResult *result, const BtModelReport *report) {
    const BtProblem *problem = result->solution->problem;
    g_autofree char *which = isnan(report->weak_level)
                                 ? g_strdup("")
                                 : g_strdup_printf(" for the %s at phi = %s",
                                                   problem->dimension == 2 ? "rope" : "membrane",
                                                   bt_show_number(report->weak_level).text);
    char reached[G_ASCII_DTOSTR_BUF_SIZE];
    g_set_error(&result->failure, BT_ERROR, BT_ERROR_NO_EQUILIBRIUM,
                "No equilibrium was found past load factor %s%s. %s The result is the last state "
                "in equilibrium.",
                g_ascii_formatd(reached, sizeof reached, "%.4g", report->load_factor), which,
                likely_cause(problem, report->load_factor));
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
    if (report->load_factor < 1 && bt_problem_is_soap(problem))
        explain_missing_films(result, report);
    else if (report->load_factor < 1)
        explain_failure(result, report);
    else if (!bt_problem_has_follower_loads(problem) && !bt_problem_is_soap(problem) &&
             report->iteration_error > fmax(NOTABLE_ROUNDING, 3 * tolerances.wrinkled))
        bt_result_warn(
            result, "rounding", NULL,
            "%s that rounding stopped the iteration, with an error in energy of about %s.",
            answer->overview.strain < SOFT_STRAIN ? "The material is so stiff beside its load"
                                                  : "Some material is so nearly slack",
            show_rounded(report->iteration_error).text);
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

static void warn_of_energy(const BtSolveState *state) {
    BtResult *result = state->result;
    double estimate = result->errors.energy;
    bt_result_warn(result, "tolerance", state->worst_place,
                   "The tolerance of %s was not reached: %s. The error in energy is %s%s, and the "
                   "trouble is greatest near %s.",
                   show_rounded(state->problem->mesh.tolerance).text, obstacle(result, state->stop),
                   estimate < 1 ? "about " : "not known to be under 100 %",
                   estimate < 1 ? show_rounded(estimate).text : "",
                   bt_show_point(state->worst_place, state->problem->dimension).text);
}

static char *describe_error(double error) {
    return error < 1 ? g_strdup_printf("about %s %%", show_rounded(100 * error).text)
                     : g_strdup("100 % or more");
}

static void warn_of_fields(const BtSolveState *state) {
    BtResult *result = state->result;
    double worst = bt_errors_of_fields(&result->errors);
    bool is_peak = worst > fmax(result->errors.stress, result->errors.displacement);
    const double *place = is_peak ? result->summary.peak_place : state->worst_place;
    g_autofree char *amount = describe_error(worst);
    bt_result_warn(result, "accuracy", place, "The %s may be off by %s, most of all near %s: %s.",
                   is_peak                         ? "greatest stress"
                   : worst > result->errors.stress ? "displacement"
                                                   : "stress",
                   amount, bt_show_point(place, state->problem->dimension).text,
                   obstacle(result, state->stop));
}

/* Steps are worst at the least load, where a material is stiffest beside it. */
static void warn_of_steps(BtResult *result, double allowed) {
    double worst = 0, last_load_factor = 0;
    for (guint k = 0; k + 1 < result->steps->len; k++) {
        double error = bt_errors_of_fields(&g_array_index(result->step_errors, BtErrors, k));
        if (error > allowed) {
            worst = fmax(worst, error);
            last_load_factor = ((BtSolution *)result->steps->pdata[k])->load_factor;
        }
    }
    g_autofree char *amount = describe_error(worst);
    if (isinf(worst))
        bt_result_warn(result, "accuracy", NULL,
                       "The load steps up to %s %% could not be checked, and may be far off.",
                       show_rounded(100 * last_load_factor).text);
    else if (worst > 0)
        bt_result_warn(
            result, "accuracy", NULL,
            "The load steps up to %s %% are less accurate than the last, and may be off by %s.",
            show_rounded(100 * last_load_factor).text, amount);
}

static void warn_of_features(const BtSolveState *state) {
    const BtMesh *mesh = state->result->solution->mesh;
    BtVector place;
    g_autofree char *sentence = bt_features_unresolved(state->geometry, mesh, place);
    if (sentence) {
        bt_result_warn(state->result, "accuracy", place, "%s", sentence);
        return;
    }
    const BtKey *key = bt_mesh_family_lost_patch(state->answer->attempt.family, place);
    if (key)
        bt_result_warn(state->result, "accuracy", place,
                       "The mesh misses a thin slice of the small patch that %s.%s has near %s, so "
                       "the result may be wrong there.",
                       key->section, key->name, bt_show_point(place, mesh->dimension).text);
}

void bt_diagnose_accuracy(const BtSolveState *state) {
    BtResult *result = state->result;
    const BtMeshSettings *asked = &state->problem->mesh;
    double allowed = asked->accuracy > 0 ? asked->accuracy : BT_WARNED_ERROR;
    double error = bt_errors_of_fields(&result->errors);
    warn_of_features(state);
    if (error > allowed)
        warn_of_fields(state);
    warn_of_steps(result, fmax(allowed, STEP_LENIENCE * error));
    if (asked->tolerance > 0 && result->errors.energy > asked->tolerance)
        warn_of_energy(state);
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
