#include "core/design/goal.h"

enum { SAMPLED_MEMBERS = 41, MOST_STEPS = 30 };

/* Shares of the range that is searched. Near an extreme the quantity changes with the square of the
 * distance, so the solver's error blurs its place far more than that of a crossing. */
#define CROSSING_WIDTH 1e-7
#define EXTREME_WIDTH 1e-4

/* Shares of the quantity's size: an extreme may hide beside a sample that is the first from the
 * best, and two extremes that are the second apart are equal. A crossing may miss by the third, as
 * where the mesh changes; beyond that the quantity has jumped over the goal. */
#define CANDIDATE_SHARE 0.01
#define EQUAL_SHARE 1e-5
#define MISSED_SHARE 0.01

/* `miss` is the quantity less the wanted number; or the quantity, turned so that less is better. */
typedef struct {
    double at, miss;
} GoalSample;

typedef struct GoalSearch GoalSearch;
struct GoalSearch {
    const BtGoal *goal;
    int column;
    double (*evaluate)(GoalSearch *search, double at); /* the quantity, or NAN */
    GArray *samples;                                   /* GoalSample, by rising place */
    double range;

    const BtSolution *solution;
    const BtSweep *sweep;
    const BtSweepOptions *options;
    BtSolver *solver;
};

static double miss_of(const BtGoal *goal, double quantity) {
    return goal->kind == BT_GOAL_NUMBER  ? quantity - goal->number
           : goal->kind == BT_GOAL_LEAST ? quantity
                                         : -quantity;
}

static double quantity_of(const BtGoal *goal, double miss) {
    return goal->kind == BT_GOAL_NUMBER ? miss + goal->number : miss_of(goal, miss);
}

static GoalSample sample(GoalSearch *search, double at) {
    return (GoalSample){at, miss_of(search->goal, search->evaluate(search, at))};
}

/* The Illinois variant of false position. Returns the sample that misses least. */
static GoalSample find_crossing(GoalSearch *search, GoalSample a, GoalSample b) {
    GoalSample best = fabs(a.miss) < fabs(b.miss) ? a : b;
    for (int step = 0; step < MOST_STEPS; step++) {
        double at = b.at - b.miss * (b.at - a.at) / (b.miss - a.miss);
        GoalSample next = fabs(at - b.at) > CROSSING_WIDTH * search->range ? sample(search, at)
                                                                           : (GoalSample){at, NAN};
        if (isnan(next.miss))
            break;
        best = fabs(next.miss) < fabs(best.miss) ? next : best;
        if ((next.miss < 0) == (b.miss < 0))
            a.miss /= 2;
        else
            a = b;
        b = next;
    }
    return best;
}

/* The vertex of the parabola through three samples. */
static double vertex_of(GoalSample a, GoalSample b, GoalSample c) {
    double p = (b.at - a.at) * (b.miss - c.miss), q = (b.at - c.at) * (b.miss - a.miss);
    return b.at - ((b.at - a.at) * p - (b.at - c.at) * q) / (2 * (p - q));
}

/* Steps to the vertex of a parabola, and by golden section where that has not halved the bracket.
 * `best` lies between the others, or is one of them at an end of the range or of a gap. */
static GoalSample find_least(GoalSearch *search, GoalSample low, GoalSample best, GoalSample high) {
    double width = EXTREME_WIDTH * search->range, widths[2] = {INFINITY, INFINITY};
    for (int step = 0; step < MOST_STEPS && high.at - low.at > 3 * width; step++) {
        double far = high.at - best.at > best.at - low.at ? high.at : low.at;
        bool is_at_end = best.at == low.at || best.at == high.at;
        double at = is_at_end ? best.at + 0.01 * (far - best.at) : vertex_of(low, best, high);
        if (!(low.at < at && at < high.at) || high.at - low.at > widths[step % 2] / 2)
            at = best.at + 0.382 * (far - best.at);
        if (fabs(at - best.at) < width)
            at = best.at + copysign(width, far - best.at);
        widths[step % 2] = high.at - low.at;
        GoalSample next = sample(search, at);
        if (next.miss < best.miss) {
            *(at < best.at ? &high : &low) = best;
            best = next;
        } else if (is_at_end || isnan(next.miss)) {
            break;
        } else {
            *(at < best.at ? &low : &high) = next;
        }
    }
    return best;
}

static void seek_crossings(GoalSearch *search, double size, BtGoalResult *result) {
    const GoalSample *samples = (void *)search->samples->data;
    for (guint i = 0; i < search->samples->len; i++) {
        GoalSample found = samples[i];
        if (i > 0 && samples[i - 1].miss * found.miss < 0)
            found = find_crossing(search, samples[i - 1], found);
        else if (found.miss != 0 || (i > 0 && samples[i - 1].miss == 0))
            continue;
        if (fabs(found.miss) >
            MISSED_SHARE * (search->goal->number != 0 ? fabs(search->goal->number) : size))
            continue;
        g_array_append_val(result->at, found.at);
        result->value = quantity_of(search->goal, found.miss);
    }
}

/* Of a run of equal samples, only the first counts. */
static void seek_extremes(GoalSearch *search, double size, BtGoalResult *result) {
    const GoalSample *samples = (void *)search->samples->data;
    guint count = search->samples->len;
    double sampled = miss_of(search->goal, result->nearest_value), least = sampled;
    g_autoptr(GArray) found = g_array_new(false, false, sizeof(GoalSample));
    for (guint i = 0; i < count; i++) {
        GoalSample own = samples[i];
        GoalSample low = i > 0 && !isnan(samples[i - 1].miss) ? samples[i - 1] : own;
        GoalSample high = i + 1 < count && !isnan(samples[i + 1].miss) ? samples[i + 1] : own;
        if (!(own.miss <= fmin(fmin(low.miss, high.miss), sampled + CANDIDATE_SHARE * size)))
            continue;
        bool is_flat = fmax(low.miss, high.miss) - own.miss <= EQUAL_SHARE * size;
        bool repeats = found->len > 0 && (is_flat || low.miss == own.miss) && low.at < own.at;
        if (repeats)
            continue;
        own = is_flat ? own : find_least(search, low, own, high);
        least = found->len > 0 ? fmin(least, own.miss) : own.miss;
        g_array_append_val(found, own);
    }
    for (guint i = 0; i < found->len; i++)
        if (g_array_index(found, GoalSample, i).miss <= least + EQUAL_SHARE * size)
            g_array_append_val(result->at, g_array_index(found, GoalSample, i).at);
    result->value = quantity_of(search->goal, least);
}

static BtGoalResult *seek(GoalSearch *search) {
    BtGoalResult *result = g_new(BtGoalResult, 1);
    *result = (BtGoalResult){g_array_new(false, false, sizeof(double)), NAN, NAN, NAN};
    const GoalSample *samples = (void *)search->samples->data;
    bool is_number = search->goal->kind == BT_GOAL_NUMBER;
    double nearest = INFINITY, size = 0;
    for (guint i = 0; i < search->samples->len; i++) {
        double quantity = quantity_of(search->goal, samples[i].miss);
        size = fmax(size, fabs(quantity));
        if (!((is_number ? fabs(samples[i].miss) : samples[i].miss) < nearest))
            continue;
        nearest = is_number ? fabs(samples[i].miss) : samples[i].miss;
        result->nearest_at = samples[i].at;
        result->nearest_value = quantity;
    }
    search->range = samples[search->samples->len - 1].at - samples[0].at;
    (is_number ? seek_crossings : seek_extremes)(search, size, result);
    return result;
}

static void add_sample(GoalSearch *search, double at, double quantity) {
    g_array_append_val(search->samples, ((GoalSample){at, miss_of(search->goal, quantity)}));
}

static double worst_of(const GoalSearch *search, const BtSweepPoint *point) {
    return point->members
               ? bt_member_table_worst(point->members, search->column, search->goal->kind)
               : NAN;
}

static double evaluate_value(GoalSearch *search, double value) {
    g_autoptr(BtSweepPoint) point =
        bt_sweep_solve(search->sweep, search->solver, value, search->options);
    return worst_of(search, point);
}

BtGoalResult *bt_goal_seek_over_sweep(const BtSweep *sweep, const BtGoal *goal,
                                      const BtSweepOptions *options, GError **error) {
    g_autoptr(BtProblem) problem = bt_source_compile(sweep->source, NULL, error);
    int column = problem ? bt_member_column(problem, goal->quantity, error) : -1;
    if (column < 0)
        return NULL;
    g_autoptr(GArray) samples = g_array_new(false, false, sizeof(GoalSample));
    g_autoptr(BtSolver) solver = bt_solver_new();
    GoalSearch search = {goal,
                         column,
                         evaluate_value,
                         samples,
                         .sweep = sweep,
                         .options = options,
                         .solver = solver};
    for (guint i = 0; i < sweep->points->len; i++) {
        const BtSweepPoint *point = sweep->points->pdata[i];
        add_sample(&search, point->value, worst_of(&search, point));
    }
    g_autoptr(BtGoalResult) result = seek(&search);
    return g_cancellable_set_error_if_cancelled(options->cancellable, error)
               ? NULL
               : g_steal_pointer(&result);
}

static double evaluate_member(GoalSearch *search, double c) {
    BtLevel level;
    if (search->solution->problem->levelset.discrete ||
        !bt_level_evaluate(search->solution, c, &level, NULL))
        return NAN;
    g_autoptr(BtMemberTable) table = bt_member_table_new(search->solution, &level, 1);
    return bt_member_table_at(table, 0, search->column);
}

BtGoalResult *bt_goal_seek_over_members(const BtSolution *solution, const BtGoal *goal,
                                        GError **error) {
    int column = bt_member_column(solution->problem, goal->quantity, error);
    if (column < 0)
        return NULL;
    g_autoptr(GArray) samples = g_array_new(false, false, sizeof(GoalSample));
    GoalSearch search = {goal, column, evaluate_member, samples, .solution = solution};
    g_autoptr(BtProfile) profile = bt_profile_new(solution, SAMPLED_MEMBERS);
    g_autoptr(BtMemberTable) table =
        bt_member_table_new(solution, profile->levels, profile->n_levels);
    for (int row = 0; row < table->n_rows; row++)
        add_sample(&search, profile->levels[row].c,
                   profile->levels[row].undeformed_measure > 0
                       ? bt_member_table_at(table, row, column)
                       : NAN);
    return seek(&search);
}

void bt_goal_result_free(BtGoalResult *result) {
    g_array_unref(result->at);
    g_free(result);
}
