#include "core/accuracy/across.h"

/* Two pairs of coefficients past the mean show a rate, also where a symmetry leaves out every other
 * one. */
#define LEAST_MEASURED 5
#define LEAST_STATIONS 3

/* For decay that slows down. With these, the estimates covered the true errors of the paper's cases
 * and of the random problems of the sweep. */
#define FIELD_SAFETY 1.2
#define ENERGY_SAFETY 5.0

/* An integral needs coefficients far past those that were seen, where a slow part may take over. */
#define LEAST_ENERGY_RATIO 0.3

/* Coefficients below this share of the mean are rounding, and show no rate. */
#define ROUNDING 1e-12

typedef struct {
    int count;
    double of_values[BT_MAX_STATIONS][BT_MAX_STATIONS]; /* [degree][station] */
} LegendreTransform;

/* The sizes of the coefficients, seen and extrapolated. */
typedef struct {
    double sizes[2 * BT_MAX_STATIONS];
} Decay;

static LegendreTransform make_transform(const BtStations *stations) {
    LegendreTransform transform = {.count = stations->count};
    double values[BT_MAX_STATIONS][BT_MAX_STATIONS] = {{0}};
    for (int k = 0; k < stations->count; k++) {
        double square = 0;
        for (int s = 0; s < stations->count; s++) {
            double x = 2 * stations->places[s] - 1;
            values[k][s] =
                k == 0   ? 1
                : k == 1 ? x
                         : ((2 * k - 1) * x * values[k - 1][s] - (k - 1) * values[k - 2][s]) / k;
            square += stations->weights[s] * values[k][s] * values[k][s];
        }
        for (int s = 0; s < stations->count; s++)
            transform.of_values[k][s] = stations->weights[s] * values[k][s] / square;
    }
    return transform;
}

/* `fields` has `length` numbers for each station. Coefficients are relative to `scale`, or if that
 * is 0, to the mean or to `least`, whichever is more. */
static Decay find_decay(const LegendreTransform *transform, const double *const *fields, int length,
                        double scale, double least, double least_ratio) {
    Decay decay = {0};
    double *sizes = decay.sizes;
    int n = transform->count;
    for (int k = 0; k < n; k++) {
        for (int i = 0; i < length; i++) {
            double coefficient = 0;
            for (int s = 0; s < n; s++)
                coefficient += fields[s] ? transform->of_values[k][s] * fields[s][i] : 0;
            sizes[k] += coefficient * coefficient;
        }
        sizes[k] = sqrt(sizes[k]);
    }
    scale = scale > 0 ? scale : fmax(fmax(sizes[0], sizes[1]), least);
    bool is_rounding = !(sizes[n - 1] + sizes[n - 2] > ROUNDING * scale);
    double ratio =
        is_rounding ? 0
                    : fmin(sqrt((sizes[n - 1] + sizes[n - 2]) / (sizes[n - 3] + sizes[n - 4])), 1);
    if (sizes[n - 1] < sizes[n - 2] && sizes[n - 2] < sizes[n - 3] && !is_rounding)
        ratio = fmax(ratio, sizes[n - 1] / sizes[n - 2]);
    sizes[n - 1] = fmax(sizes[n - 1], ratio * sizes[n - 2]);
    for (int k = n; k < 2 * BT_MAX_STATIONS; k++)
        sizes[k] = fmax(ratio, least_ratio) * sizes[k - 1];
    for (int k = 2 * BT_MAX_STATIONS - 1; k >= 0; k--)
        sizes[k] =
            fmax(scale > 0 ? sizes[k] / scale : 0, k + 1 < 2 * BT_MAX_STATIONS ? sizes[k + 1] : 0);
    return decay;
}

double bt_across_energy(const BtSolvedPart *part, int layer, int station) {
    const BtMesh *mesh = part->mesh;
    int n_bases = mesh->n_nodes / (mesh->n_layers * mesh->order + 1);
    const double *bottom = mesh->phi + layer * mesh->order * n_bases;
    double rate = 0;
    for (int k = 1; k <= mesh->order; k++)
        rate += part->stations.slopes[station][k] * (bottom[k * n_bases] - bottom[0]);
    return rate * bt_solved_part_body(part, layer, station)->energy;
}

enum { OF_ENERGY, OF_STRAIN, OF_DISPLACEMENT, N_DECAYS };

static void find_decays(const BtSolution *solution, const BtSolvedPart *part, int first_node,
                        int layer, Decay decays[N_DECAYS]) {
    const BtStations *stations = &part->stations;
    LegendreTransform transform = make_transform(stations);
    int n_bases = part->mesh->n_nodes / (part->mesh->n_layers * part->mesh->order + 1);
    g_autofree BtVector *displacements = g_new(BtVector, stations->count * n_bases);
    double energies[BT_MAX_STATIONS];
    const double *fields[N_DECAYS][BT_MAX_STATIONS] = {{0}};
    for (int s = 0; s < stations->count; s++) {
        energies[s] = bt_across_energy(part, layer, s);
        bt_slice_sample(part->mesh, stations, bt_slice_index(stations, layer, s),
                        solution->displacement + first_node, displacements + s * n_bases);
        fields[OF_ENERGY][s] = &energies[s];
        fields[OF_STRAIN][s] = (double *)bt_solved_part_body(part, layer, s)->strain.nodal[0];
        fields[OF_DISPLACEMENT][s] = displacements[s * n_bases];
    }
    /* What rests in its prestress has only noise for its displacement and strain. */
    BtVector lower, upper;
    bt_mesh_bounds(part->mesh, lower, upper);
    double least = solution->film ? solution->least_displacement * sqrt(n_bases) : 0;
    decays[OF_ENERGY] =
        find_decay(&transform, fields[OF_ENERGY], 1,
                   fmax(fabs(solution->energy), solution->least_energy), 0, LEAST_ENERGY_RATIO);
    decays[OF_STRAIN] = find_decay(&transform, fields[OF_STRAIN],
                                   part->recovery ? 4 * bt_recovery_n_nodes(part->recovery) : 0, 0,
                                   least / bt_distance(lower, upper), 0);
    decays[OF_DISPLACEMENT] =
        find_decay(&transform, fields[OF_DISPLACEMENT], 3 * n_bases, 0, least, 0);
    /* On an obstacle, a film's strain tells only how its mesh has slid. */
    if (bt_problem_is_soap(solution->problem) && solution->problem->n_obstacles > 0)
        decays[OF_STRAIN] = decays[OF_DISPLACEMENT];
}

static void add_layer(const BtSolution *solution, const BtSolvedPart *part, int first_node,
                      int layer, GArray *errors) {
    Decay decays[N_DECAYS] = {0};
    if (part->is_sliced && part->stations.count >= LEAST_MEASURED)
        find_decays(solution, part, first_node, layer, decays);
    for (int n = 0; n <= BT_MAX_STATIONS; n++)
        g_array_append_val(
            errors, ((BtAcrossError){FIELD_SAFETY * decays[OF_STRAIN].sizes[n],
                                     2 * FIELD_SAFETY * decays[OF_DISPLACEMENT].sizes[n],
                                     ENERGY_SAFETY * decays[OF_ENERGY].sizes[MAX(2 * n - 2, 0)]}));
}

BtAcross bt_across_update(const BtAcross *before, const BtSolution *solution) {
    int count = 0;
    for (guint p = 0; p < solution->parts->len; p++) {
        const BtSolvedPart *part = &g_array_index(solution->parts, BtSolvedPart, p);
        count = part->is_sliced ? part->stations.count : count;
    }
    if (count < before->n_measured)
        return (BtAcross){before->n_measured, g_array_ref(before->errors)};
    BtAcross across = {count >= LEAST_MEASURED ? count : 0,
                       g_array_new(false, false, sizeof(BtAcrossError))};
    for (guint p = 0, first_node = 0; p < solution->parts->len; p++) {
        const BtSolvedPart *part = &g_array_index(solution->parts, BtSolvedPart, p);
        for (int layer = 0; layer < (part->is_sliced ? part->mesh->n_layers : 1); layer++)
            add_layer(solution, part, (int)first_node, layer, across.errors);
        first_node += part->mesh->n_nodes;
    }
    return across;
}

BtAcrossError bt_across_error(const BtAcross *across, int layer, int n_stations) {
    return g_array_index(across->errors, BtAcrossError, layer * (BT_MAX_STATIONS + 1) + n_stations);
}

int bt_across_stations(const BtAcross *across, double in_fields, double in_energy) {
    for (int count = LEAST_STATIONS; across->n_measured > 0 && count < BT_MAX_STATIONS; count++) {
        double fields = 0, energy = 0;
        for (int layer = 0; layer < (int)across->errors->len / (BT_MAX_STATIONS + 1); layer++) {
            BtAcrossError error = bt_across_error(across, layer, count);
            fields = fmax(fields, fmax(error.stress, error.displacement));
            energy += error.energy;
        }
        if (fields <= in_fields && energy <= in_energy)
            return count;
    }
    return 0;
}
