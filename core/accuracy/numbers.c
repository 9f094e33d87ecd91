#include "core/accuracy/numbers.h"

#include "core/accuracy/across.h"
#include "core/results/level-forces.h"

/* Forces that cancel along a wall leave a reaction of nothing. It is measured against this share of
 * their magnitudes, or those of the loads. */
#define LEAST_REACTION 0.1

static const BtSolvedPart *part_of(const BtSolution *solution, const BtLayer *layer) {
    return &g_array_index(solution->parts, BtSolvedPart, layer->part);
}

static double layer_energy(const BtSolvedPart *part, int layer) {
    double energy = part->is_sliced ? 0 : bt_solved_part_body(part, 0, 0)->energy;
    for (int s = 0; part->is_sliced && s < part->stations.count; s++)
        energy += part->stations.weights[s] * bt_across_energy(part, layer, s);
    return energy;
}

/* What a layer's energy would change by, if all its level sets changed as its borders do. Those are
 * the only ones that both orders solve. */
static double change_along(const BtSolvedPart *fine, const BtSolvedPart *coarse, int layer) {
    double change = 0, energy = 0;
    for (int end = 0; end < 2; end++) {
        double own = bt_solved_part_body(fine, layer, end * (fine->stations.count - 1))->energy;
        change += fabs(
            own - bt_solved_part_body(coarse, layer, end * (coarse->stations.count - 1))->energy);
        energy += fabs(own);
    }
    return energy > 0 ? change / energy * fabs(layer_energy(fine, layer)) : 0;
}

static double stress_change(const BtRow *row) {
    return row->is_inside_layer
               ? 0
               : row->sums.changes[BT_MEMBER_STRESS] + row->sums.changes[BT_BULK_STRESS];
}

/* The rows share the change along a layer as they do that of its stress. */
static void compare_energies(BtDifference *difference, BtLayer *layer) {
    const BtSolvedPart *fine = part_of(difference->fine, layer),
                       *coarse = part_of(difference->coarse, layer);
    double scale = difference->energy_scale, sum = 0;
    if (!(scale > 0))
        return;
    layer->energy_change =
        fabs(layer_energy(fine, layer->index) - layer_energy(coarse, layer->index)) / scale;
    double along = fine->is_sliced && fine->stations.shares_ends
                       ? change_along(fine, coarse, layer->index) / scale
                       : layer->energy_change;
    difference->energy += fmax(along, layer->energy_change);
    BtRow *rows = bt_difference_row(difference, layer->first_row);
    for (int s = 0; s < layer->n_rows; s++)
        sum += stress_change(&rows[s]);
    for (int s = 0; s < layer->n_rows; s++)
        rows[s].changes[BT_IN_ENERGY] = sum > 0  ? along * stress_change(&rows[s]) / sum
                                        : s == 0 ? along
                                                 : 0;
}

/* Adds up the nodal forces of each condition, and their magnitudes. */
static double add_reactions(const BtSolvedBody *body, double factor, BtVector *sums) {
    double gross = 0;
    for (guint k = 0; k < body->forces->len; k++) {
        const BtLevelForce *force = &g_array_index(body->forces, BtLevelForce, k);
        if (force->condition != BT_OF_LOADS) {
            bt_add_scaled(sums[force->condition], factor, force->force);
            gross += bt_norm(force->force);
        }
    }
    return fmax(gross, body->gross_load);
}

/* Those of the row's body: a level set, or all that a whole part has. */
static double reaction_change(const BtDifference *difference, const BtLayer *layer,
                              const BtRow *row) {
    const BtSolvedPart *fine = part_of(difference->fine, layer),
                       *coarse = part_of(difference->coarse, layer);
    int count = difference->fine->problem->n_conditions;
    g_autofree BtVector *own = g_new0(BtVector, 2 * count + 1);
    double factors[BT_MAX_STATIONS] = {1}, change = 0;
    double gross = add_reactions(
        bt_solved_part_body(fine, layer->index, fine->is_sliced ? row->station : 0), 1, own);
    if (fine->is_sliced)
        bt_stations_interpolate(&coarse->stations, fine->stations.places[row->station], factors);
    for (int s = 0; s < (fine->is_sliced ? coarse->stations.count : 1); s++)
        add_reactions(bt_solved_part_body(coarse, layer->index, s), factors[s], own + count);
    double greatest = LEAST_REACTION * gross;
    for (int c = 0; c < count; c++) {
        greatest = fmax(greatest, bt_norm(own[c]));
        change = fmax(change, bt_distance(own[c], own[count + c]));
    }
    return greatest > 0 ? change / greatest / (fine->is_sliced ? row->scales[BT_MEMBER_STRESS] : 1)
                        : NAN;
}

static double limit_change(const BtDifference *difference, const BtRow *row) {
    double own = bt_level_limit_load_factor(difference->fine, row->level);
    double other = bt_level_limit_load_factor(difference->coarse, row->level);
    return isnan(own) || isnan(other) ? NAN : fabs(other / own - 1);
}

void bt_difference_compare_numbers(BtDifference *difference) {
    difference->energy_scale = fmax(fabs(difference->fine->energy), difference->fine->least_energy);
    for (guint l = 0; l < difference->layers->len; l++)
        compare_energies(difference, bt_difference_layer(difference, l));
    for (guint r = 0; r < difference->rows->len; r++) {
        BtRow *row = bt_difference_row(difference, r);
        row->changes[BT_IN_REACTIONS] =
            row->counts
                ? reaction_change(difference, bt_difference_layer(difference, row->layer), row)
                : NAN;
        row->changes[BT_IN_LIMIT] = row->counts ? limit_change(difference, row) : NAN;
    }
}
