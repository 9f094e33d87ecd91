#include "core/solver/error-estimate.h"

/* Safety factors on the energy, since errors of opposite sign can hide each other. Ropes can afford
 * more. */
#define SAFETY_2D 5
#define SAFETY_3D 2

/* The slowest rate that the fit considers, which bounds the extrapolation. */
#define SLOWEST_RATE 0.8

/* Fields that converge geometrically have an error of the last ratio times the last change. The
 * ratio may worsen, and a slow error from a singular point may hide under a fast one. */
#define FIELD_SAFETY 2.0
#define LEAST_SMOOTH_FACTOR 0.06
#define LEAST_DISPLACEMENT_FACTOR 0.12
#define LEAST_SINGULAR_FACTOR 0.3

/* A stress has not settled if its last change is over this share of the one before. */
#define UNSETTLED_RATIO 0.5

static const BtOrderRecord *from_last(const BtConvergenceHistory *history, int back) {
    return &history->records[history->count - 1 - back];
}

/* The relative change of the energy, into the record `back` from the last. */
static double energy_change(const BtConvergenceHistory *history, int back) {
    double scale = fmax(fabs(from_last(history, 0)->energy), history->energy_scale);
    double change = fabs(from_last(history, back)->energy - from_last(history, back + 1)->energy);
    return scale > 0 ? change / scale : 0;
}

/* If the error is C order^-rate, this is a record's error over the change that led to it. */
static double remainder_share(const BtConvergenceHistory *history, int back, double rate) {
    double growth = (double)from_last(history, back)->order / from_last(history, back + 1)->order;
    return 1 / (pow(growth, rate) - 1);
}

static double change_ratio(const BtConvergenceHistory *history, double rate) {
    return remainder_share(history, 1, rate) / (1 + remainder_share(history, 0, rate));
}

/* The best rate that is plausible. Wrinkles and folds converge erratically, and never fast. */
static double fastest_rate(const BtConvergenceHistory *history) {
    return history->is_wrinkled ? 3 : 2.0 * from_last(history, 0)->order - 2;
}

/* Fits error = C order^-rate to the last three energies. 0 if there are fewer, or if the first
 * locked and tells nothing. */
static double fit_rate(const BtConvergenceHistory *history) {
    if (history->count < 3 || energy_change(history, 1) > 1)
        return 0;
    double rate = SLOWEST_RATE;
    while (rate < fastest_rate(history) &&
           energy_change(history, 1) * change_ratio(history, rate + 0.1) >
               energy_change(history, 0))
        rate += 0.1;
    return rate;
}

void bt_history_restart(BtConvergenceHistory *history) {
    if (fit_rate(history) > 0)
        history->energy_rate = fit_rate(history);
    history->field_ratio = bt_history_field_ratio(history);
    history->count = 0;
}

static double assumed_rate(const BtConvergenceHistory *history) {
    double rate = history->energy_rate > 0
                      ? fmin(history->energy_rate, history->may_be_singular ? 2.5 : 4)
                      : 1.5;
    return fmin(rate, fastest_rate(history));
}

/* On a smooth solution, raising the order converges faster than any power. A change that is smaller
 * than any plausible rate explains is taken for a coincidence. */
static double extrapolate_energy(const BtConvergenceHistory *history) {
    double rate = fit_rate(history), recent = energy_change(history, 0);
    if (rate == 0)
        return recent * remainder_share(history, 0, assumed_rate(history));
    double plausible = history->has_narrow_peaks ? fmin(rate, from_last(history, 0)->order) : rate;
    recent = fmax(recent, energy_change(history, 1) * change_ratio(history, plausible));
    double lasting = fmin(rate, from_last(history, 0)->order + 0.5);
    /* A rate well under the best may be that of a smooth error which dies out over a slow one. */
    if (history->may_be_singular)
        lasting = fmin(lasting, fmax(2, 3 * rate - 2 * fastest_rate(history)));
    return recent * remainder_share(history, 0, lasting);
}

/* Beside a narrow peak, the energy of a rope has not settled while its stress has not. */
static double unsettled_energy(const BtConvergenceHistory *history) {
    if (!history->has_narrow_peaks || history->count < 3 ||
        bt_history_field_ratio(history) < UNSETTLED_RATIO)
        return 0;
    return fmin(energy_change(history, 1), from_last(history, 0)->stress_change);
}

/* Where two energies agree by chance, the error of the stress still shows: the error
 * in energy is at least its square. */
double bt_history_energy_error(const BtConvergenceHistory *history) {
    if (history->count < 2)
        return INFINITY;
    double error = (history->dimension == 2 ? SAFETY_2D : SAFETY_3D) * extrapolate_energy(history);
    double of_stress = bt_history_field_factor(history) * from_last(history, 0)->stress_change;
    return fmax(fmax(error, unsettled_energy(history)), 2 * of_stress * of_stress);
}

double bt_history_field_ratio(const BtConvergenceHistory *history) {
    if (history->count < 3 || from_last(history, 1)->stress_change > 1)
        return history->field_ratio;
    const BtOrderRecord *last = from_last(history, 0), *before = from_last(history, 1);
    return before->stress_change > 0 ? last->stress_change / before->stress_change : 0;
}

/* At worst the error falls as 1 / order. It is then about orthogonal to the change, as the error of
 * a best approximation is. */
double bt_history_field_factor(const BtConvergenceHistory *history) {
    double slowest = sqrt(remainder_share(history, 0, 2)), ratio = bt_history_field_ratio(history);
    if (history->is_wrinkled || ratio == 0)
        return slowest;
    double least = history->may_be_singular ? LEAST_SINGULAR_FACTOR : LEAST_SMOOTH_FACTOR;
    return fmin(fmax(FIELD_SAFETY * ratio, least), slowest);
}

void bt_field_rule_raise(const BtFieldRule *rule, BtErrors *errors) {
    errors->stress = fmax(errors->stress, rule->least_stress);
    double least = fmax(rule->least_displacement, rule->displacement_per_stress * errors->stress);
    errors->displacement = fmax(errors->displacement, least);
}

void bt_field_rule_apply(const BtFieldRule *rule, double stress_change, double displacement_change,
                         BtErrors *errors) {
    double factor = fmax(rule->factor, LEAST_DISPLACEMENT_FACTOR);
    errors->stress = rule->factor * stress_change + rule->unseen;
    errors->displacement = factor * displacement_change + rule->unseen;
    bt_field_rule_raise(rule, errors);
}
