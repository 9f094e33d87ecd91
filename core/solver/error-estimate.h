/* Estimates the error of the last of several solutions on the same elements, with rising orders, by
 * Richardson extrapolation of how their energies and fields change. */
#pragma once

#include "core/results/result.h"

/* What one order gave. */
typedef struct {
    int order;
    double energy;
    double stress_change, displacement_change; /* from the order before, as in BtDifference */
} BtOrderRecord;

typedef struct {
    int count;
    BtOrderRecord records[BT_MAX_ORDER];

    int dimension;
    double energy_scale; /* an energy below this counts as none */
    bool is_wrinkled, may_be_singular;
    bool has_narrow_peaks; /* on ropes, where two orders often err alike in their length */

    /* What three orders on a coarser mesh showed, for as long as there are only two here; or 0. */
    double energy_rate, field_ratio;
} BtConvergenceHistory;

/* Goes on to another mesh. */
void bt_history_restart(BtConvergenceHistory *history);

/* The relative error of the last energy; INFINITY with fewer than two. */
double bt_history_energy_error(const BtConvergenceHistory *history);

/* The error of the last fields, over their change from the order before. */
double bt_history_field_factor(const BtConvergenceHistory *history);

/* The last change of stress over the one before it; 0 if that is not known. */
double bt_history_field_ratio(const BtConvergenceHistory *history);

/* How the difference of two orders becomes an error of the fields, at the last load step and at
 * those before it. */
typedef struct {
    double factor;
    double unseen; /* what both orders share: that of the iterations, and across the layers */
    double least_stress, least_displacement, displacement_per_stress;
} BtFieldRule;

/* Raises the errors of stress and displacement to the least that the rule allows. */
void bt_field_rule_raise(const BtFieldRule *rule, BtErrors *errors);

/* Sets the errors of stress and displacement, from the changes of those. */
void bt_field_rule_apply(const BtFieldRule *rule, double stress_change, double displacement_change,
                         BtErrors *errors);
