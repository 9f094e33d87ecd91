#include "app/gui/phi-range.h"

static void set_end(BtSource *source, const char *key, double value) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    bt_source_set(source, "levelset", key,
                  isfinite(value) ? g_ascii_dtostr(text, sizeof text, value) : "");
}

static BtProblem *over_interval(const BtSource *source, BtInterval interval) {
    g_autoptr(BtSource) wide = bt_source_copy(source);
    if (isinf(interval.min))
        bt_source_remove(wide, "levelset", "value");
    set_end(wide, "min", interval.min);
    set_end(wide, "max", interval.max);
    return bt_source_compile(wide, NULL, NULL);
}

/* `last` may be NULL, and is returned again if it still holds. */
static BtGeometry *survey(const BtSource *source, BtGeometry *last, GCancellable *cancellable) {
    g_autoptr(BtProblem) posed = bt_source_compile(source, NULL, NULL);
    if (!posed)
        return NULL;
    double min = posed->levelset.min, max = posed->levelset.max, margin = (max - min) / 2;
    const BtInterval widest_first[] = {
        {-INFINITY, INFINITY}, {min - margin, max + margin}, {min, max}};
    g_autoptr(GPtrArray) problems =
        g_ptr_array_new_with_free_func((GDestroyNotify)bt_problem_unref);
    for (size_t i = 0; i < G_N_ELEMENTS(widest_first); i++) {
        BtProblem *problem = over_interval(source, widest_first[i]);
        if (problem)
            g_ptr_array_add(problems, problem);
        if (problem && last && i < 2 && bt_problem_same_geometry(problem, last->problem))
            return bt_geometry_ref(last);
    }
    BtGeometry *phi_range = NULL;
    for (guint i = 0; !phi_range && i < problems->len; i++)
        phi_range = bt_geometry_new(problems->pdata[i], cancellable, NULL);
    return phi_range;
}

/* The task does not hold the model, whose last reference must not go on another thread. */
typedef struct {
    BtSource *source;
    BtGeometry *last;
} RangeJob;

static void free_job(void *data) {
    g_autofree RangeJob *job = data;
    bt_source_free(job->source);
    g_clear_pointer(&job->last, bt_geometry_unref);
}

static void work(GTask *task, G_GNUC_UNUSED void *object, void *data, GCancellable *cancellable) {
    const RangeJob *job = data;
    BtGeometry *range = survey(job->source, job->last, cancellable);
    g_task_return_pointer(task, range, range ? (GDestroyNotify)bt_geometry_unref : NULL);
}

static void on_surveyed(G_GNUC_UNUSED GObject *object, GAsyncResult *task, void *data) {
    g_autoptr(BtSolveModel) model = data;
    g_autoptr(GError) cancelled = NULL;
    g_autoptr(BtGeometry) range = g_task_propagate_pointer(G_TASK(task), &cancelled);
    if (!cancelled)
        bt_solve_model_set_phi_range(model, range);
}

void bt_phi_range_update(BtSolveModel *model, const BtSource *source, GCancellable *cancellable) {
    BtGeometry *last = bt_solve_model_get(model)->phi_range;
    RangeJob job = {bt_source_copy(source), last ? bt_geometry_ref(last) : NULL};
    g_autoptr(GTask) task = g_task_new(NULL, cancellable, on_surveyed, g_object_ref(model));
    g_task_set_task_data(task, g_memdup2(&job, sizeof job), free_job);
    g_task_run_in_thread(task, work);
}
