#include "core/results/extremes.h"

#include "core/geometry/features/features.h"
#include "core/results/level.h"
#include "core/results/peak.h"

/* The search between the samples starts in the elements with the best samples. Along a narrow ridge
 * chance decides which those are, so a mesh that is fine enough to have one gets more searches. */
#define LEAST_SEARCHES 4
#define MOST_SEARCHES 128
#define ELEMENTS_PER_SEARCH 40

/* The least for ropes with a narrow peak in their data, whose tip can hide between the samples. */
#define SEARCHES_FOR_PEAKS 24

/* A ridge is followed from a start with this share of the best value. */
#define RIDGE_SHARE 0.98
#define RIDGE_ROUNDS 20
#define SHORTEST_RIDGE_STEP 3e-3

/* More fibres than this lie so close that the family between them adds nothing. */
#define MOST_FIBRES 200

typedef struct {
    size_t in_state, in_extremes;
    double sign;
} Sought;

static const Sought sought[BT_N_EXTREMES] = {
    {offsetof(BtState, undefined), offsetof(BtExtremes, undefined), 1},
    {offsetof(BtState, von_mises), offsetof(BtExtremes, von_mises), 1},
    {offsetof(BtState, min_principal), offsetof(BtExtremes, min_principal), -1},
    {offsetof(BtState, bulk_von_mises), offsetof(BtExtremes, bulk_von_mises), 1},
};

enum { UNDEFINED };

BtBestSamples bt_best_samples_find(const BtElementSamples *samples, const BtState *states) {
    BtBestSamples best = {0};
    for (int k = 0; k < BT_N_EXTREMES; k++) {
        best.merits[k] = -INFINITY;
        for (int n = 0; n < bt_element_samples_count(samples); n++) {
            double merit = sought[k].sign * G_STRUCT_MEMBER(double, &states[n], sought[k].in_state);
            if (merit > best.merits[k]) {
                best.merits[k] = merit;
                best.places[k] = bt_element_samples_point(samples, n);
            }
        }
    }
    return best;
}

static BtBestSamples *best_samples_new(const BtSolution *solution, int threads) {
    BtBestSamples *best = g_new0(BtBestSamples, solution->mesh->n_elements);
#pragma omp parallel num_threads(threads) if (solution->mesh->n_nodes > BT_THREADED_SAMPLING_NODES)
    {
        g_autofree BtState *states = g_new(BtState, BT_MAX_CELL_NODES);
#pragma omp for schedule(dynamic, 4)
        for (int e = 0; e < solution->mesh->n_elements; e++) {
            BtElementSamples samples;
            bt_element_samples_as_solved(solution, e, &samples);
            bt_element_samples_evaluate(&samples, solution, states);
            best[e] = bt_best_samples_find(&samples, states);
        }
    }
    return best;
}

/* A compass search stalls on a ridge that is slanted in its element. This one goes from rope to
 * rope, and finds the crest on each. */
static double follow_ridge(const BtSolution *solution, Sought what, double peak, BtMeshPoint *at) {
    double step = 0.25;
    for (int round = 0; round < RIDGE_ROUNDS && step > SHORTEST_RIDGE_STEP; round++) {
        double before = peak;
        for (int side = -1; side <= 1 && peak == before; side += 2) {
            BtMeshPoint other = {at->element, {at->xi[0], CLAMP(at->xi[1] + side * step, 0, 1)}};
            if (other.xi[1] == at->xi[1])
                continue;
            double value = bt_peak_find(solution, what.in_state, what.sign, 1, &other);
            if (what.sign * (value - peak) > 1e-9 * fabs(peak)) {
                peak = value;
                *at = other;
            }
        }
        step /= peak == before ? 4 : 1;
    }
    return peak;
}

/* `best` is what other elements gave, or 0. */
static double climb(const BtSolution *solution, Sought what, double best, BtMeshPoint *at) {
    const BtMesh *mesh = solution->mesh;
    double peak = bt_peak_find(solution, what.in_state, what.sign, mesh->dimension, at);
    if (mesh->dimension == 3 || !bt_mesh_element_is_layer(mesh, at->element) || what.sign < 0 ||
        peak < RIDGE_SHARE * best)
        return peak;
    return follow_ridge(solution, what, peak, at);
}

static int count_searches(const BtSolution *solution) {
    const BtMesh *mesh = solution->mesh;
    if (mesh->dimension == 3)
        return LEAST_SEARCHES;
    int least =
        bt_features_have_peaks(solution->geometry->features) ? SEARCHES_FOR_PEAKS : LEAST_SEARCHES;
    return CLAMP(mesh->n_elements / ELEMENTS_PER_SEARCH, least, MOST_SEARCHES);
}

static BtExtreme search(const BtSolution *solution, int k, BtBestSamples *samples) {
    const BtMesh *mesh = solution->mesh;
    BtExtreme extreme = {0};
    int n_searches = count_searches(solution);
    for (int round = 0; round < n_searches; round++) {
        BtBestSamples *start = samples;
        for (int e = 1; e < mesh->n_elements; e++)
            start = samples[e].merits[k] > start->merits[k] ? &samples[e] : start;
        if (start->merits[k] == -INFINITY || (k == UNDEFINED && start->merits[k] == 0))
            break;
        start->merits[k] = -INFINITY;
        BtMeshPoint *at = &start->places[k];
        double value = climb(solution, sought[k], extreme.value, at);
        if (round > 0 && sought[k].sign * value <= sought[k].sign * extreme.value)
            continue;
        extreme.value = value;
        bt_mesh_map(mesh, at->element, at->xi, extreme.place, NULL);
    }
    return extreme;
}

static BtExtreme extreme_at(double value, const double place[3]) {
    return (BtExtreme){value, {place[0], place[1], place[2]}};
}

static void restrict_to_fibres(const BtSolution *solution, BtExtremes *extremes) {
    g_autoptr(BtProfile) fibres = bt_profile_new(solution, 0);
    extremes->von_mises.value = -INFINITY;
    extremes->min_principal.value = INFINITY;
    for (const BtLevel *level = fibres->levels; level < fibres->levels + fibres->n_levels;
         level++) {
        if (level->max_von_mises > extremes->von_mises.value)
            extremes->von_mises = extreme_at(level->max_von_mises, level->peak_place);
        if (level->min_principal_stress < extremes->min_principal.value)
            extremes->min_principal =
                extreme_at(level->min_principal_stress, level->least_stress_place);
    }
}

BtExtremes bt_extremes_find(const BtSolution *solution, const BtBestSamples *known, int threads) {
    g_autofree BtBestSamples *samples =
        known ? g_memdup2(known, solution->mesh->n_elements * sizeof *known)
              : best_samples_new(solution, threads);
    BtExtremes extremes = {0};
    for (int k = 0; k < BT_N_EXTREMES - !bt_problem_has_bulk(solution->problem); k++)
        G_STRUCT_MEMBER(BtExtreme, &extremes, sought[k].in_extremes) = search(solution, k, samples);
    int n_fibres = solution->problem->levelset.discrete;
    if (n_fibres > 0 && n_fibres <= MOST_FIBRES)
        restrict_to_fibres(solution, &extremes);
    return extremes;
}
