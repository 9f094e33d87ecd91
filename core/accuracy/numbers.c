#include "core/accuracy/numbers.h"

#include "core/accuracy/across.h"
#include "core/accuracy/singularities.h"
#include "core/results/anchors.h"
#include "core/results/level-forces.h"

/* Forces that cancel along a wall leave a reaction of nothing. It is measured against this share of
 * their magnitudes, or those of the loads. */
#define LEAST_REACTION 0.1

/* Until the mesh resolves the cone at a post, its force settles only as 1 / log of the elements'
 * size, and two orders differ by a small part of what is left. */
#define POST_FACTOR 8.0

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

/* Those of a row, of one solution. */
typedef struct {
    BtVector *sums; /* the load, and then by condition */
    GArray *anchors;
    BtVector gross; /* the magnitudes in each direction */
    double load;    /* as BtSolvedBody's gross load */
} Reactions;

static void clear_reactions(Reactions *reactions) {
    g_free(reactions->sums);
    g_array_unref(reactions->anchors);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reactions, clear_reactions)

static void add_gross(Reactions *reactions, double factor, const double force[3]) {
    for (int i = 0; i < 3; i++)
        reactions->gross[i] += factor * fabs(force[i]);
}

static void add_body(Reactions *reactions, double factor, const BtSolvedBody *body) {
    reactions->load += factor * body->gross_load;
    for (guint k = 0; k < body->forces->len; k++) {
        const BtLevelForce *force = &g_array_index(body->forces, BtLevelForce, k);
        bt_add_scaled(reactions->sums[1 + force->condition], factor, force->force);
        add_gross(reactions, factor * (force->condition != BT_OF_LOADS), force->force);
    }
}

/* In a bulk material only the totals have a meaning. `height` is the row's in a sliced layer. */
static Reactions find_reactions(const BtSolution *solution, const BtLayer *layer, const BtRow *row,
                                double height) {
    const BtSolvedPart *part = part_of(solution, layer);
    Reactions reactions = {g_new0(BtVector, 1 + solution->problem->n_conditions),
                           g_array_new(false, false, sizeof(BtAnchor)),
                           {0},
                           0};
    double factors[BT_MAX_STATIONS] = {bt_problem_has_bulk(solution->problem) ? 1
                                                                              : 1 / layer->width};
    if (part->is_sliced) {
        bt_stations_interpolate(&part->stations, height, factors);
        bt_anchors_add_sliced(part, layer->index, height, reactions.anchors);
    }
    for (int s = 0; s < (part->is_sliced ? part->stations.count : 1); s++)
        add_body(&reactions, factors[s], bt_solved_part_body(part, layer->index, s));
    if (part->is_sliced || bt_problem_has_bulk(solution->problem))
        return reactions;
    bt_level_forces(solution, row->level, reactions.sums);
    bt_anchors_add_whole(part, row->level, reactions.anchors);
    bt_scale(reactions.gross, solution->mesh->dimension == 2 ? LEAST_REACTION : 1);
    return reactions;
}

static double force_change(const Reactions *reactions, const double own[3], const double other[3]) {
    double least =
        LEAST_REACTION *
        (reactions->load > 0 ? reactions->load : LEAST_REACTION * bt_norm(reactions->gross));
    double change = NAN;
    for (int i = 0; i < 3; i++) {
        double scale = fmax(fabs(own[i]), fmax(LEAST_REACTION * reactions->gross[i], least));
        change = fmax(change, scale > 0 ? fabs(own[i] - other[i]) / scale : NAN);
    }
    return change;
}

static const BtAnchor *nearest_anchor(const GArray *anchors, const BtAnchor *to) {
    const BtAnchor *nearest = NULL;
    for (const BtAnchor *anchor = (BtAnchor *)anchors->data;
         anchor < (BtAnchor *)anchors->data + anchors->len; anchor++)
        if (anchor->condition == to->condition &&
            (!nearest ||
             bt_distance(anchor->place, to->place) < bt_distance(nearest->place, to->place)))
            nearest = anchor;
    return nearest ? nearest : to;
}

static double reaction_change(const BtDifference *difference, const BtLayer *layer,
                              const BtRow *row) {
    const BtProblem *problem = difference->fine->problem;
    const BtSolvedPart *part = part_of(difference->fine, layer);
    double height = part->is_sliced ? part->stations.places[row->station] : 0, change = NAN;
    g_auto(Reactions) fine = find_reactions(difference->fine, layer, row, height);
    g_auto(Reactions) coarse = find_reactions(difference->coarse, layer, row, height);
    for (int c = 0; c < problem->n_conditions; c++)
        if (bt_condition_holds(&problem->conditions[c]))
            change = fmax(change, force_change(&fine, fine.sums[1 + c], coarse.sums[1 + c]));
    for (guint k = 0; k < fine.anchors->len; k++) {
        const BtAnchor *anchor = &g_array_index(fine.anchors, BtAnchor, k);
        double factor = bt_condition_is_post(problem, anchor->condition) ? POST_FACTOR : 1;
        change = fmax(change, factor * force_change(&fine, anchor->force,
                                                    nearest_anchor(coarse.anchors, anchor)->force));
    }
    return change / (part->is_sliced ? row->scales[BT_MEMBER_STRESS] : 1);
}

static double limit_change(const BtDifference *difference, const BtRow *row) {
    double own = bt_level_limit_load_factor(difference->fine, row->level);
    double other = bt_level_limit_load_factor(difference->coarse, row->level);
    return isnan(own) || isnan(other) ? NAN : fabs(other / own - 1);
}

/* Between a station that has passed its limit and one that has not, the members' limits are known
 * only as well as that of the first differs from its load. */
static double limit_border(const BtSolvedPart *part, int layer) {
    BtOwnLoad own;
    double error = 0;
    for (int s = 1; bt_layer_own_load(part, layer, &own) && s < own.stations.count; s++)
        if (isnan(own.limits[s]) != isnan(own.limits[s - 1]))
            for (int k = s - 1; k <= s; k++)
                error = fmax(error, fabs(own.load_factors[k] / own.limits[k] - 1));
    return error;
}

void bt_difference_compare_numbers(BtDifference *difference) {
    difference->energy_scale = fmax(fabs(difference->fine->energy), difference->fine->least_energy);
    for (guint l = 0; l < difference->layers->len; l++) {
        BtLayer *layer = bt_difference_layer(difference, l);
        compare_energies(difference, layer);
        layer->limit_border = limit_border(part_of(difference->fine, layer), layer->index);
    }
    for (guint r = 0; r < difference->rows->len; r++) {
        BtRow *row = bt_difference_row(difference, r);
        row->changes[BT_IN_REACTIONS] =
            row->counts
                ? reaction_change(difference, bt_difference_layer(difference, row->layer), row)
                : NAN;
        row->changes[BT_IN_LIMIT] = row->counts ? limit_change(difference, row) : NAN;
    }
}
