#include "core/accuracy/estimate.h"
#include "core/geometry/features/features.h"
#include "core/meshing/common/quality.h"
#include "core/results/contacts.h"
#include "core/results/peak.h"

/* The factor falls as a power of the ratio of two changes. The displacement gathers the errors of
 * the whole level set, which may cancel in one order, so its rate is trusted less. A slow error may
 * hide under a fast one, so the factor has a least value. */
#define STRESS_POWER 1.75
#define DISPLACEMENT_POWER 0.6
#define LEAST_FACTOR 0.015

/* Where a membrane's data have a narrow peak or step, the orders converge by fits and starts. */
#define LEAST_UNEVEN_FACTOR 0.1

/* The stress at one point converges more slowly than its mean square: by this power of the factor.
 */
#define PEAK_POWER 0.3

/* Errors of opposite sign can hide each other in an energy. */
#define ENERGY_SAFETY 4.0

/* The few quadrature points of a rope add an error of either sign, so one order can be right by
 * chance, and the next no better. This is the least factor of a rope's energy. */
#define LEAST_ROPE_ENERGY 0.3

/* Two orders can agree at a peak by chance. This share of their greatest difference in its element
 * still counts. */
#define ELSEWHERE_SHARE 0.25

#define ROUNDING 1e-13

/* At worst the error falls as 1 / order. It is then about orthogonal to the change, as the error of
 * a best approximation is. This is the square of the change, for an error of 1 at order 1. */
static double slowest_change(const BtDifference *difference) {
    return pow(difference->coarse->mesh->order, -2) - pow(difference->fine->mesh->order, -2);
}

static double slowest_factor(const BtDifference *difference) {
    return 1 / (difference->fine->mesh->order * sqrt(slowest_change(difference)));
}

/* Over that of the whole level set, on the worst of an element's. */
static double greatest_change(const BtDifference *difference, int element, BtCompared field) {
    const GArray *shares = difference->elements[element].shares;
    double square = 0;
    for (const BtRowShare *share = (BtRowShare *)shares->data;
         share < (BtRowShare *)shares->data + shares->len; share++) {
        const BtRow *row = bt_difference_row(difference, share->row);
        if (row->counts && row->sums.squares[field] > 0)
            square = fmax(square, share->sums.changes[field] / row->sums.squares[field]);
    }
    return square;
}

/* Each element has its own rate, so that a slow one does not hide among the fast. An order that is
 * off by more than the stress itself has locked, and shows no rate. */
static double find_factor(const BtDifference *difference, const BtEvidence *evidence, int element,
                          BtCompared field) {
    const BtDifference *before = evidence->difference;
    if (!before || before->stress > 1)
        return evidence->factors && !before ? evidence->factors[element].of[field]
                                            : slowest_factor(difference);
    double slowness =
        sqrt(greatest_change(difference, element, field) / greatest_change(before, element, field) *
             slowest_change(before) / slowest_change(difference));
    double factor =
        slowest_factor(difference) *
        pow(fmin(slowness, 1), field == BT_DISPLACEMENT ? DISPLACEMENT_POWER : STRESS_POWER);
    /* A rate that has suddenly sped up may be a coincidence. */
    if (before->coarse->mesh->order >= 4)
        factor = fmax(factor, sqrt(factor * evidence->factors[element].of[field]));
    const BtSolution *fine = difference->fine;
    bool is_uneven = fine->mesh->dimension == 3 && bt_features_have_peaks(fine->geometry->features);
    return fmax(factor, is_uneven ? LEAST_UNEVEN_FACTOR : LEAST_FACTOR);
}

/* The energy's error is about the square of the stress's. A change that is smaller than that rate
 * explains is a coincidence. */
static double find_energy_factor(const BtDifference *difference, const BtDifference *before,
                                 double gain) {
    double slowest = pow(slowest_factor(difference), 2);
    if (difference->fine->mesh->dimension == 2)
        gain = fmax(gain, LEAST_ROPE_ENERGY / ENERGY_SAFETY);
    if (!before || !(before->energy > 0 && difference->energy > 0))
        return ENERGY_SAFETY * fmin(slowest, gain);
    double seen = difference->energy / before->energy,
           ratio = fmax(seen, pow(fmin(difference->stress / before->stress, 1), 2));
    return ENERGY_SAFETY * fmin(slowest, fmax(ratio, gain)) *
           fmin(ratio / seen, 1 / (seen * LEAST_FACTOR));
}

static double field_share(const BtEstimate *estimate, int element, const BtRowShare *share,
                          BtCompared field) {
    const BtRow *row = bt_difference_row(estimate->difference, share->row);
    return row->counts && row->sums.squares[field] > 0
               ? pow(estimate->factors[element].of[field], 2) * share->sums.changes[field] /
                     row->sums.squares[field]
               : 0;
}

double bt_estimate_share(const BtEstimate *estimate, int element, const BtRowShare *share) {
    double sum = 0;
    for (BtCompared field = 0; field < BT_N_COMPARED; field++)
        sum += field_share(estimate, element, share, field);
    return sum;
}

/* Gives the rows their errors of discretisation in the fields. A solution that is judged by a
 * higher order has the change as well as the error of that one. */
static void estimate_fields(BtEstimate *estimate, const BtEvidence *before, bool judges_lower) {
    const BtDifference *difference = estimate->difference;
    double(*squares)[BT_N_COMPARED] = g_malloc0_n(difference->rows->len, sizeof *squares),
    worst = 0;
    for (int e = 0; e < difference->fine->mesh->n_elements; e++)
        for (BtCompared field = 0; field < BT_N_COMPARED; field++) {
            estimate->factors[e].of[field] =
                find_factor(difference, before, e, field) + (judges_lower && !before->factors);
            const GArray *shares = difference->elements[e].shares;
            for (const BtRowShare *share = (BtRowShare *)shares->data;
                 share < (BtRowShare *)shares->data + shares->len; share++)
                squares[share->row][field] += field_share(estimate, e, share, field);
        }
    for (guint r = 0; r < difference->rows->len; r++) {
        BtLocalErrors *own = &estimate->rows[r];
        own->of[BT_IN_STRESS] =
            sqrt(fmax(squares[r][BT_MEMBER_STRESS], squares[r][BT_BULK_STRESS]));
        own->of[BT_IN_DISPLACEMENT] = sqrt(squares[r][BT_DISPLACEMENT]);
        own->square =
            squares[r][BT_MEMBER_STRESS] + squares[r][BT_BULK_STRESS] + squares[r][BT_DISPLACEMENT];
        worst = fmax(worst, own->of[BT_IN_STRESS]);
    }
    g_free(squares);
    estimate->gain = difference->stress > 0 ? worst / difference->stress : LEAST_FACTOR;
}

/* The body of the judged solution that is nearest to a row. */
static const BtSolvedBody *judged_body(const BtSolution *judged, const BtDifference *difference,
                                       const BtRow *row) {
    const BtLayer *layer = bt_difference_layer(difference, row->layer);
    const BtSolvedPart *part = &g_array_index(judged->parts, BtSolvedPart, layer->part);
    int station =
        (int)round((double)row->station * (part->stations.count - 1) / MAX(layer->n_rows - 1, 1));
    return part->is_sliced ? bt_solved_part_body(part, layer->index, station)
                           : part->bodies->pdata[0];
}

static void spread(BtHiddenError hidden, const BtRow *row, double energy,
                   double errors[BT_N_NUMBERS]) {
    for (int k = 0; k < BT_N_NUMBERS; k++)
        errors[k] = row->counts ? hidden.stress : 0;
    errors[BT_IN_DISPLACEMENT] = row->counts ? hidden.displacement / row->displacement : 0;
    errors[BT_IN_ENERGY] = energy > 0 ? hidden.energy * row->weight / energy : 0;
    errors[BT_IN_LIMIT] =
        isnan(row->changes[BT_IN_LIMIT]) ? 0 : fmin(hidden.stress, errors[BT_IN_DISPLACEMENT]);
}

/* Returns the row's errors with those of the iteration. */
static BtLocalErrors estimate_row(BtEstimate *estimate, const BtSolution *judged, int index,
                                  double energy_factor) {
    const BtDifference *difference = estimate->difference;
    const BtRow *row = bt_difference_row(difference, index);
    const BtSolvedBody *body = judged_body(judged, difference, row);
    BtLocalErrors *own = &estimate->rows[index], all;
    spread(body->of_data, row, difference->energy_scale, own->of_data);
    /* Where the mesh's level sets are off, a point shows the fields of a neighbour. */
    BtAcrossError slope = bt_across_slope(&estimate->evidence.across, row->layer);
    double offset =
        row->counts
            ? fmin(body->of_data.level / bt_difference_layer(difference, row->layer)->width, 1)
            : 0;
    own->of_data[BT_IN_STRESS] += offset * slope.stress / row->scales[BT_MEMBER_STRESS];
    own->of_data[BT_IN_DISPLACEMENT] += offset * slope.displacement / row->scales[BT_DISPLACEMENT];
    spread(body->of_iteration, row, difference->energy_scale, all.of);
    estimate->of_data = fmax(estimate->of_data, own->of_data[BT_IN_STRESS]);
    estimate->of_others =
        fmax(estimate->of_others, own->of_data[BT_IN_STRESS] + all.of[BT_IN_STRESS]);
    estimate->iteration_energy += all.of[BT_IN_ENERGY];
    for (int k = 0; k < BT_N_NUMBERS; k++) {
        if (k > BT_IN_DISPLACEMENT)
            own->of[k] = (k == BT_IN_ENERGY ? energy_factor : estimate->gain) * row->changes[k];
        own->of[k] += own->of_data[k];
        all.of[k] += own->of[k];
    }
    return all;
}

/* The orders differ across a layer too, unless the higher one has solved no more level sets. */
static void estimate_layer(BtEstimate *estimate, const BtSolution *judged, int index,
                           double energy_factor, double totals[BT_N_NUMBERS]) {
    const BtLayer *layer = bt_difference_layer(estimate->difference, index);
    const BtSolvedPart *part = &g_array_index(judged->parts, BtSolvedPart, layer->part);
    BtAcrossError tail =
        part->is_sliced ? bt_across_error(&estimate->evidence.across, index, part->stations.count)
                        : (BtAcrossError){0};
    double *across = estimate->layers[index].of, along = 0;
    across[BT_IN_STRESS] = tail.stress;
    across[BT_IN_REACTIONS] = fmax(tail.stress, tail.displacement);
    across[BT_IN_LIMIT] = fmax(across[BT_IN_REACTIONS], layer->limit_border);
    estimate->of_others = fmax(estimate->of_others, tail.stress);
    across[BT_IN_DISPLACEMENT] = tail.displacement;
    across[BT_IN_ENERGY] =
        fmax(tail.energy, part->is_sliced ? energy_factor * layer->energy_change : 0);
    for (int r = layer->first_row; r < layer->first_row + layer->n_rows; r++) {
        BtLocalErrors all = estimate_row(estimate, judged, r, energy_factor);
        const BtRow *row = bt_difference_row(estimate->difference, r);
        for (int k = 0; k < BT_IN_ENERGY; k++)
            totals[k] = fmax(totals[k],
                             row->counts && !isnan(all.of[k]) ? fmax(all.of[k], across[k]) : NAN);
        along += estimate->rows[r].of[BT_IN_ENERGY];
        if (row->counts)
            g_array_append_val(
                estimate->members,
                ((BtMemberError){row->level,
                                 ROUNDING + row->scales[BT_MEMBER_STRESS] *
                                                fmax(all.of[BT_IN_STRESS], tail.stress)}));
    }
    totals[BT_IN_ENERGY] += fmax(along, across[BT_IN_ENERGY]);
}

double bt_estimate_peak_excess(const BtEstimate *estimate, int element) {
    const BtDifference *difference = estimate->difference;
    double excess = 0;
    for (int field = 0; field < BT_N_STRESSES; field++) {
        const BtElementPeak *peak = &difference->elements[element].peaks[field];
        double doubt = fmax(peak->highest - peak->value,
                            peak->own_change + ELSEWHERE_SHARE * (peak->change - peak->own_change));
        double factor = fmax(estimate->factors[element].of[field], estimate->gain);
        factor = fmax(factor, pow(factor, PEAK_POWER));
        if (difference->peaks[field] > 0)
            excess = fmax(excess, (peak->value + factor * doubt) / difference->peaks[field] - 1);
    }
    return excess;
}

/* It has the errors that all the stress of a level set may have besides. */
static double peak_error(const BtEstimate *estimate) {
    double error = 0;
    for (int e = 0; e < estimate->difference->fine->mesh->n_elements; e++)
        error = fmax(error, bt_estimate_peak_excess(estimate, e));
    return estimate->singular_points->len > 0 ? NAN
                                              : error + estimate->of_others + BT_PEAK_RESOLUTION;
}

void bt_estimate_worst_place(const BtEstimate *estimate, double place[3]) {
    const BtDifference *difference = estimate->difference;
    int worst = 0;
    double most = 0;
    for (int e = 0; e < difference->fine->mesh->n_elements; e++)
        for (guint k = 0; k < difference->elements[e].shares->len; k++) {
            double own = bt_estimate_share(
                estimate, e, &g_array_index(difference->elements[e].shares, BtRowShare, k));
            worst = own > most ? e : worst;
            most = fmax(most, own);
        }
    bt_mesh_element_center(difference->fine->mesh, worst, place);
}

BtEstimate *bt_estimate_new(BtSolution *judged, BtSolution *other, const BtEvidence *before,
                            double defect, int threads) {
    bool judges_lower = judged->mesh->order < other->mesh->order;
    BtDifference *difference =
        bt_difference_new(judges_lower ? other : judged, judges_lower ? judged : other, threads);
    BtEstimate *estimate = g_new(BtEstimate, 1);
    *estimate = (BtEstimate){difference,
                             .factors = g_new0(BtFieldFactors, judged->mesh->n_elements),
                             .rows = g_new0(BtLocalErrors, difference->rows->len),
                             .layers = g_new0(BtLocalErrors, difference->layers->len),
                             .singular_points = bt_singular_points_new(),
                             .members = g_array_new(false, false, sizeof(BtMemberError))};
    estimate->evidence =
        (BtEvidence){difference, estimate->factors,
                     bt_across_update(&before->across, difference->fine), before->growth};
    estimate->has_rate = !judges_lower && (before->difference || before->factors);
    estimate_fields(estimate, before, judges_lower);
    double energy_factor =
        find_energy_factor(difference, before->difference, estimate->gain) + judges_lower;
    double totals[BT_N_NUMBERS] = {[BT_IN_REACTIONS] = NAN, [BT_IN_LIMIT] = NAN};
    for (guint l = 0; l < difference->layers->len; l++)
        estimate_layer(estimate, judged, (int)l, energy_factor, totals);
    estimate->lasting_energy = estimate->iteration_energy + defect + ROUNDING;
    estimate->errors = (BtErrors){
        .energy = totals[BT_IN_ENERGY] + estimate->lasting_energy,
        .stress = totals[BT_IN_STRESS] + ROUNDING,
        .displacement = fmax(totals[BT_IN_DISPLACEMENT], bt_solution_intrusion(judged)) + ROUNDING,
        .reactions = totals[BT_IN_REACTIONS] + ROUNDING,
        .limit = totals[BT_IN_LIMIT] + ROUNDING};
    bt_singular_corners_find(difference, estimate->singular_points);
    if (estimate->evidence.growth.is_unbounded)
        bt_singular_peaks_add(difference, estimate->singular_points);
    estimate->at_peak = peak_error(estimate);
    /* At the tip of a round patch, stress goes as the root of the sliver that the mesh lacks. */
    estimate->errors.peak = estimate->at_peak + sqrt(defect);
    if (estimate->errors.peak < estimate->errors.stress) /* two orders can miss a peak alike */
        estimate->errors.peak = estimate->errors.stress;
    /* A structure that moves without strain has no stress to be wrong about. */
    if (fmax(fabs(judged->energy), fabs(other->energy)) <= judged->least_energy &&
        judged->least_displacement == 0)
        estimate->errors.stress = estimate->errors.peak = estimate->errors.reactions = 0;
    return estimate;
}

void bt_estimate_free(BtEstimate *estimate) {
    bt_difference_free(estimate->difference);
    g_array_unref(estimate->evidence.across.errors);
    g_free(estimate->factors);
    g_free(estimate->rows);
    g_free(estimate->layers);
    g_array_unref(estimate->singular_points);
    g_array_unref(estimate->members);
    g_free(estimate);
}

void bt_estimate_follow_peak(BtEstimate *estimate) {
    if (!bt_peak_growth_add(&estimate->evidence.growth, estimate->difference))
        return;
    bt_singular_peaks_add(estimate->difference, estimate->singular_points);
    estimate->errors.peak = estimate->at_peak = NAN;
}
