#include "core/design/sweep.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/linear/blas.h"

/* Evaluating a dozen membranes costs as much as solving their family. */
enum { USUAL_ROPES = 21, USUAL_MEMBRANES = 11 };
enum { FIRST_VALUES = 13, MOST_VALUES = 40, MOST_HALVINGS = 4 };

/* An interval is halved if a chord over it misses the curve by this share of the curve's range. A
 * range that is under the second share of the curve's size is only noise. */
#define STRAIGHTNESS 0.01
#define NOISE 0.02

BtSweepPoint *bt_sweep_point_ref(BtSweepPoint *point) {
    return g_atomic_rc_box_acquire(point);
}

static void clear_point(void *data) {
    BtSweepPoint *point = data;
    g_clear_pointer(&point->members, bt_member_table_free);
    g_clear_pointer(&point->result, bt_result_unref);
    g_clear_error(&point->failure);
    g_free(point->warning);
}

void bt_sweep_point_unref(BtSweepPoint *point) {
    g_atomic_rc_box_release_full(point, clear_point);
}

static BtProblem *pose_at(const BtSweep *sweep, double value, GError **error) {
    g_autoptr(BtSource) source = bt_source_copy(sweep->source);
    bt_source_set(source, "parameters", sweep->parameter, bt_number_exact(value).text);
    bt_source_remove(source, "solver", "steps");
    return bt_source_compile(source, NULL, error);
}

BtSweepPoint *bt_sweep_solve(const BtSweep *sweep, BtSolver *solver, double value,
                             const BtSweepOptions *options) {
    BtSweepPoint *point = g_atomic_rc_box_new0(BtSweepPoint);
    point->value = value;
    BtSolveOptions solve = {.threads = options->threads, .cancellable = options->cancellable};
    g_autoptr(BtProblem) problem = pose_at(sweep, value, &point->failure);
    g_autoptr(BtResult) result =
        problem ? bt_solver_solve(solver, problem, &solve, &point->failure) : NULL;
    if (!result)
        return point;
    if (result->warnings->len > 0)
        point->warning = g_strdup(g_array_index(result->warnings, BtWarning, 0).message);
    if (result->failure) {
        point->failure = g_error_copy(result->failure);
    } else if (options->n_members != BT_NO_MEMBERS) {
        int usual = problem->dimension == 2 ? USUAL_ROPES : USUAL_MEMBRANES;
        g_autoptr(BtProfile) profile =
            bt_profile_new(result->solution, options->n_members ? options->n_members : usual);
        point->members = bt_member_table_new(result->solution, profile->levels, profile->n_levels);
    }
    point->result = options->keeps_results ? g_steal_pointer(&result) : NULL;
    return point;
}

typedef struct {
    BtSweep *sweep;
    BtSweepOptions options; /* with the threads of one worker */
    BtParameter slider;
    GPtrArray *solvers; /* one for each worker */
    GMutex lock;        /* of the sweep's points */
    int planned;
} SweepRun;

typedef struct {
    SweepRun *run;
    BtSolver *solver;
    const double *values, *end;
    GThread *thread;
} SweepWorker;

static void *work(void *data) {
    const SweepWorker *worker = data;
    SweepRun *run = worker->run;
    for (const double *value = worker->values; value < worker->end; value++) {
        BtSweepPoint *point = bt_sweep_solve(run->sweep, worker->solver, *value, &run->options);
        bool is_cancelled = g_cancellable_is_cancelled(run->options.cancellable);
        g_mutex_lock(&run->lock);
        g_ptr_array_add(run->sweep->points, point);
        if (run->options.on_point && !is_cancelled)
            run->options.on_point(point, (int)run->sweep->points->len, run->planned,
                                  run->options.data);
        g_mutex_unlock(&run->lock);
        if (is_cancelled)
            break;
    }
    return NULL;
}

static int compare_points(const void *a, const void *b) {
    double first = (*(BtSweepPoint *const *)a)->value, second = (*(BtSweepPoint *const *)b)->value;
    return (first > second) - (first < second);
}

/* The calling thread takes the first share, and any for which no thread can be made. */
static void solve_values(SweepRun *run, const GArray *values) {
    int count = (int)values->len, n_workers = (int)MIN(run->solvers->len, values->len);
    g_autofree SweepWorker *workers = g_new0(SweepWorker, n_workers);
    run->planned += count;
    for (int w = 0; w < n_workers; w++) {
        const double *all = (const double *)values->data;
        workers[w] =
            (SweepWorker){run, run->solvers->pdata[w], all + bt_share_start(count, w, n_workers),
                          all + bt_share_start(count, w + 1, n_workers), NULL};
        workers[w].thread = w > 0 ? g_thread_try_new("sweep", work, &workers[w], NULL) : NULL;
    }
    for (int w = 0; w < n_workers; w++)
        if (workers[w].thread)
            g_thread_join(workers[w].thread);
        else
            work(&workers[w]);
    g_ptr_array_sort(run->sweep->points, compare_points);
}

/* A value that the slider can take. The division makes 3 steps of 0.1 exactly 0.3. */
static double on_slider(const BtParameter *slider, double value) {
    double step = bt_parameter_step(slider), steps = round(value / step);
    if (value <= slider->min || value >= slider->max)
        return CLAMP(value, slider->min, slider->max);
    return CLAMP(step < 1 ? steps / round(1 / step) : steps * step, slider->min, slider->max) + 0.0;
}

static double value_at(const BtSweep *sweep, guint index) {
    return ((BtSweepPoint *)sweep->points->pdata[index])->value;
}

/* Marks the intervals, by their upper end, beside each point at which a column bends. */
static void mark_bends(const BtSweep *sweep, int column, bool *is_marked) {
    guint count = sweep->points->len;
    g_autofree double *worst = g_new(double, count);
    double least = NAN, greatest = NAN;
    for (guint i = 0; i < count; i++) {
        const BtMemberTable *members = ((BtSweepPoint *)sweep->points->pdata[i])->members;
        worst[i] = members ? bt_member_table_worst(members, column, BT_GOAL_NONE) : NAN;
        least = fmin(least, worst[i]);
        greatest = fmax(greatest, worst[i]);
        is_marked[i] |= i > 0 && isnan(worst[i]) != isnan(worst[i - 1]);
    }
    double allowed = STRAIGHTNESS * fmax(greatest - least, NOISE * fmax(-least, greatest));
    for (guint i = 1; i + 1 < count; i++) {
        double share = (value_at(sweep, i) - value_at(sweep, i - 1)) /
                       (value_at(sweep, i + 1) - value_at(sweep, i - 1));
        /* The chord over both intervals misses four times as far as that over one. */
        if (fabs(worst[i] - (1 - share) * worst[i - 1] - share * worst[i + 1]) > 4 * allowed)
            is_marked[i] = is_marked[i + 1] = true;
    }
}

/* Only the numbers that are not zero by symmetry are looked at. */
static GArray *further_values(const SweepRun *run) {
    static const char *const telling[] = {"max_displacement", "max_force", "limit_load_factor",
                                          NULL};
    const BtSweep *sweep = run->sweep;
    g_autofree bool *is_marked = g_new0(bool, sweep->points->len);
    for (int column = 0; sweep->columns[column]; column++)
        if (g_strv_contains(telling, sweep->columns[column]))
            mark_bends(sweep, column, is_marked);
    GArray *values = g_array_new(false, false, sizeof(double));
    for (guint i = 1; i < sweep->points->len && sweep->points->len + values->len < MOST_VALUES;
         i++) {
        double middle = on_slider(&run->slider, (value_at(sweep, i - 1) + value_at(sweep, i)) / 2);
        if (is_marked[i] && value_at(sweep, i - 1) < middle && middle < value_at(sweep, i))
            g_array_append_val(values, middle);
    }
    return values;
}

/* A given count is kept, even where the slider has fewer steps. */
static GArray *first_values(const BtParameter *slider, int given) {
    GArray *values = g_array_new(false, false, sizeof(double));
    int count = given ? given : FIRST_VALUES;
    for (int i = 0; i < count; i++) {
        double share = i / fmax(count - 1, 1);
        double value = on_slider(slider, (1 - share) * slider->min + share * slider->max);
        if (given || i == 0 || value > g_array_index(values, double, values->len - 1))
            g_array_append_val(values, value);
    }
    return values;
}

static void solve_all(SweepRun *run, const BtProblem *problem) {
    g_autoptr(GArray) first = first_values(&run->slider, run->options.count);
    int threads = run->options.threads > 0 ? run->options.threads : bt_default_threads();
    /* Several solids in 3D would not fit in memory, and one keeps all cores busy. */
    bool is_large = bt_problem_has_bulk(problem) && problem->dimension == 3;
    int n_workers = is_large ? 1 : CLAMP((int)first->len / 2, 1, threads);
    run->options.threads = threads / n_workers;
    g_autoptr(GPtrArray) solvers = run->solvers =
        g_ptr_array_new_with_free_func((GDestroyNotify)bt_solver_free);
    for (int w = 0; w < n_workers; w++)
        g_ptr_array_add(solvers, bt_solver_new());
    solve_values(run, first);
    for (int round = 0; round < MOST_HALVINGS && !run->options.count &&
                        !g_cancellable_is_cancelled(run->options.cancellable);
         round++) {
        g_autoptr(GArray) further = further_values(run);
        solve_values(run, further);
    }
}

static bool has_result(const BtSweep *sweep, GError **error) {
    for (guint i = 0; i < sweep->points->len; i++) {
        const BtSweepPoint *point = sweep->points->pdata[i];
        if (!point->failure || point->result)
            return true;
    }
    g_propagate_prefixed_error(error,
                               g_error_copy(((BtSweepPoint *)sweep->points->pdata[0])->failure),
                               "No value of %s could be solved. At %s: ", sweep->parameter,
                               bt_show_number(value_at(sweep, 0)).text);
    return false;
}

BtSweep *bt_sweep_run(const BtSource *source, const char *parameter, const BtSweepOptions *options,
                      GError **error) {
    SweepRun run = {.options = *options};
    g_autoptr(BtProblem) problem = bt_source_compile(source, NULL, error);
    if (!problem || !bt_source_find_slider(source, parameter, &run.slider, error))
        return NULL;
    g_autoptr(BtSweep) sweep = run.sweep = g_new(BtSweep, 1);
    *sweep = (BtSweep){bt_source_copy(source), g_strdup(parameter), bt_member_columns(problem),
                       g_ptr_array_new_with_free_func((GDestroyNotify)bt_sweep_point_unref)};
    g_mutex_init(&run.lock);
    solve_all(&run, problem);
    g_mutex_clear(&run.lock);
    if (g_cancellable_set_error_if_cancelled(options->cancellable, error) ||
        !has_result(sweep, error))
        return NULL;
    return g_steal_pointer(&sweep);
}

void bt_sweep_free(BtSweep *sweep) {
    bt_source_free(sweep->source);
    g_free(sweep->parameter);
    g_strfreev(sweep->columns);
    g_ptr_array_unref(sweep->points);
    g_free(sweep);
}
